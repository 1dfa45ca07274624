import json
import random
import re
import zipfile
from dataclasses import replace

import pytest

from tests.support import (
    CLEAN,
    EIGHT_FILES,
    HEADER,
    INPUTS,
    analysed,
    assert_is_the_clean_cohort,
    inputs_of,
    workbook_of,
)
from torusgui.analysis.simulation import Design, plan
from torusgui.content.view import ReportOptions, View
from torusgui.errors import InputError
from torusgui.importing.roles import Filter, Roles
from torusgui.manuscript import document, summary
from torusgui.project import preferences
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import finish, prepare
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.torus.record import torus_figure

VERSION_1 = INPUTS / "version_1" / "everything.torus"


def files_in(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def edited(path, change):
    files = files_in(VERSION_1)
    work = json.loads(files["project.json"])
    change(work)
    return rewritten(path, files | {"project.json": json.dumps(work)})


@pytest.mark.parametrize("source", EIGHT_FILES, ids=lambda path: path.name)
def test_every_kind_of_file_reopens_with_the_same_eyes(source, tmp_path):
    analysis = analysed(source.read_bytes())
    save_project(path := tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    reopened = open_project(path)
    assert_is_the_clean_cohort(reopened.analysis)
    assert (
        reopened.analysis.results == analysis.results and reopened.analysis.cohort.causes() == analysis.cohort.causes()
    )


def test_everything_comes_back_and_can_be_worked_out_again(trial, tmp_path):
    view, planning = View("torus", "mobius", (0.8,), report=ReportOptions("Title")), plan(Design(samples=20))
    save_project(path := tmp_path / "a.torus", Project(trial.inputs, view, trial, planning))
    reopened = open_project(path)
    assert (reopened.view, reopened.planning, reopened.inputs.settings) == (view, planning, trial.inputs.settings)
    assert reopened.analysis.results == trial.results == finish(prepare(reopened.inputs)).results


def test_names_birth_dates_and_free_text_stay_out(tmp_path):
    header = [*HEADER, "Nom", "Geburtsdatum", "Notes", "Column X", "Year", "Age"]
    rows = [
        [f"Mary Secret{p}", *rest, "Secret", "04.07.1950", f"ring Secret {p}", f"{int(p)}/07/1950", 1950, 75]
        for p, *rest in CLEAN
    ]
    rows.append(["Secret", "OD", 1, "ask Mr Secret", 1, "04/07/1950"])
    analysis = analysed([header, *rows])
    save_project(path := tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    files = files_in(path)
    assert b"Secret" not in b"".join(files.values()) and b"1950" not in files["data.csv"]
    reopened = open_project(path)
    assert reopened.analysis.results == analysis.results and "Age" in reopened.inputs.table.names
    assert reopened.analysis.cohort.eyes.label(2) == analysis.cohort.eyes.label(2) == "Patient #2 OD, row 4"


def test_work_with_an_open_question_can_be_saved(trial, tmp_path):
    save_project(path := tmp_path / "a.torus", Project(replace(trial.inputs, roles=Roles())))
    assert open_project(path).analysis is None and len(open_project(path).inputs.table) == 40


def test_results_that_do_not_match_are_worked_out_again(tmp_path):
    files = files_in(VERSION_1)
    tampered = rewritten(tmp_path / "b.torus", files | {"results.json": files["results.json"].replace(b"0.", b"1.")})
    for path in (edited(tmp_path / "a.torus", lambda work: work["settings"].update(seed=9)), tampered):
        project = open_project(path)
        assert "worked out again" in project.notice and ESTIMATES.of(project.analysis) is None


def test_newer_and_damaged_files(tmp_path):
    with pytest.raises(InputError, match=r"a\.torus was saved by a newer torusgui"):
        open_project(edited(tmp_path / "a.torus", lambda work: work.update(version=99, settings=None)))
    with pytest.raises(InputError, match=r"damaged.*settings\.rules\.multiplier"):
        open_project(edited(tmp_path / "a.torus", lambda work: work["settings"]["rules"].update(multiplier=3)))
    (tmp_path / "a.torus").write_bytes(VERSION_1.read_bytes()[:-200])
    with pytest.raises(InputError, match="damaged or cut short"):
        open_project(tmp_path / "a.torus")


@pytest.mark.parametrize("name, value", [("axis", 999), ("torus", {"ratio": "thick"}), ("levels", [0.3])])
def test_an_unreadable_choice_of_view_costs_only_itself(tmp_path, name, value):
    whole = open_project(VERSION_1)
    project = open_project(edited(tmp_path / "a.torus", lambda work: work["view"].update({name: value})))
    assert project.view == replace(whole.view, **{name: getattr(View(), name)}) != View()
    assert f"a.torus, and are reset: “{name}”." in project.notice and not whole.notice
    assert project.analysis.results == whole.analysis.results


def damage(files, rng):
    """One wrong value in the description, or a few wrong bytes anywhere."""
    if rng.random() < 0.3:
        name = rng.choice(list(files))
        data, at = files[name], rng.randrange(len(files[name]))
        return files | {
            name: data[:at] + rng.choice([b"", b'"', b"\n", b",", b"\xff", b"9" * 30]) + data[at + rng.randrange(9) :]
        }
    holder = work = json.loads(files["project.json"])
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.9):
            break
        holder = holder[key]
    holder[key] = rng.choice(
        [None, -1, 0, 10**30, 1e300, float("nan"), "", "Eye", "\ud800", [], {}, [10**30], [[]], True]
    )
    return files | {"project.json": json.dumps(work)}


def fuzz(path, seeds):
    files, opened = files_in(VERSION_1), 0
    for seed in seeds:
        try:
            project = open_project(rewritten(path, damage(files, random.Random(seed))))
        except InputError as error:
            assert path.name in str(error)
            continue
        opened += 1
        save_project(path, project)
        if project.analysis and ESTIMATES.of(project.analysis):
            summary.findings(project.analysis, project.view)
            torus_figure(project.analysis, project.view)
    return opened


def test_damage_gives_a_message_or_a_usable_project(tmp_path):
    assert 10 < fuzz(tmp_path / "a.torus", range(200, 400)) < 190


def test_confirmed_roles_are_remembered_for_the_same_headers(trial, clinic, home):
    roles = replace(trial.inputs.roles, group=None)
    preferences.remember_roles(replace(trial.inputs, roles=replace(roles, filter=Filter("Technique", ("Snare",)))))
    assert preferences.with_remembered_roles(trial.inputs).roles == roles
    assert preferences.with_remembered_roles(clinic.inputs) == clinic.inputs
    (home / "preferences.json").write_text("{broken")
    assert preferences.with_remembered_roles(trial.inputs) == trial.inputs


def test_notes_sheet_names_and_words_after_prescriptions_stay_out(tmp_path):
    rows = [["ID", "Eye", "Rx 1m", "Rx 3m", "Follow-up", "Lens notes", "Unused"]]
    rows += [[p, e, f"+{a}x{b} Dr Secret", f"+{c}x{d}", "done", "", 5] for p, e, a, b, c, d in CLEAN]
    rows[3][4:], rows[4][1] = ["ring Secret", "wife Secret", 7700900456], "Secret"
    analysis = analysed(workbook_of({"Mary Secret": rows, "Secret too": [["x"]]}))
    save_project(path := tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    assert not re.search(b"(?i)secret|7700900", b"".join(files_in(path).values()))
    assert "secret" not in repr([vars(block) for block in document.build(analysis, View()).blocks]).lower()
    assert_is_the_clean_cohort(reopened := open_project(path).analysis)
    assert reopened.results == analysis.results


def test_a_stray_last_row_stays_set_aside_when_patients_are_renumbered(tmp_path):
    analysis = analysed([HEADER, *CLEAN, ["whole sample", "", 1, 50, 1, 50]])
    save_project(path := tmp_path / "a.torus", Project(analysis.inputs, analysis=analysis))
    assert_is_the_clean_cohort(open_project(path).analysis)


def test_a_project_holds_no_personal_column_and_no_telephone_number(tmp_path):
    header = ["Patient", "Eye", "Cyl 1", "Axis 1", "Cyl 2", "Axis 2", "Birth month", "Initials"]
    rows = [[*row, 1 + place % 12, "QZ"[place % 2]] for place, row in enumerate(CLEAN)]
    rows[3][4] = "07700900123"
    save_project(path := tmp_path / "a.torus", Project(inputs_of([header, *rows]), View()))
    saved = zipfile.ZipFile(path).read("data.csv").decode()
    assert "Axis 2" in saved and not any(secret in saved for secret in ("Birth", "Initials", "7700900123"))
