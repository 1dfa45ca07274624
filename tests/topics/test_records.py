"""The runner, the project file, the report and the JSON know a topic only by its record."""

import hashlib
import json
import re
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.support import CLEAN, HEADER, INPUTS, analysed, as_csv, json_of, prepared, study, text_of
from torusgui import __version__
from torusgui.analysis.stage import State
from torusgui.cli import main
from torusgui.content.view import View
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.report.terminal import as_text
from torusgui.runner.run import finish, prepare
from torusgui.runner.sharing import outstanding
from torusgui.system.faults import log_file
from torusgui.topics.question.stages import all_answers

MEDIAN = float(np.median([float(row[4]) for row in CLEAN]))


def with_stage(monkeypatch, topic, **changes):
    stage = replace(topic.stages[0], **changes)
    changed = replace(topic, stages=(stage,), sections=(replace(topic.sections[0], needs=stage),))
    monkeypatch.setattr(sys.modules["torusgui.topics.median_cylinder.record"], "TOPIC", changed)
    return stage


def saved(analysis, path, edit=lambda results: None):
    save_project(path, Project(analysis.inputs, analysis=analysis))
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    edit((found := json.loads(files["results.json"]))["results"])
    files["results.json"] = json.dumps(found).encode()
    files["results.sha256"] = hashlib.sha256(files["results.json"]).hexdigest()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return open_project(path)


def test_a_new_topic_reaches_the_report_the_json_and_a_reopened_project(median_topic, tmp_path):
    analysis = study([HEADER, *CLEAN])
    assert json_of(analysis)["median"] == {"dioptres": pytest.approx(MEDIAN)}
    assert f"The median was {MEDIAN:.2f} D." in text_of(analysis, "summary")
    assert re.search(r"Table \d+. The median .* Figure \d+. The median as a bar", text_of(analysis, "median"))
    assert f"The median\nDioptres\n    {MEDIAN:.2f}" in as_text(analysis, View(), [])
    reopened = saved(analysis, tmp_path / "a.torus")
    assert not reopened.notice and reopened.analysis.results["median"] == analysis.results["median"]


def test_a_stage_that_gives_nothing_does_not_apply(median_topic, monkeypatch):
    stage = with_stage(monkeypatch, median_topic, compute=lambda analysis, progress: None)
    before = prepared([HEADER, *CLEAN])
    after = analysed([HEADER, *CLEAN])
    assert (stage.state(before), stage.state(after)) == (State.NOT_YET, State.DOES_NOT_APPLY)
    assert json_of(after)["median"] is None and not text_of(after, "median")


def test_a_fault_is_logged_and_shown_in_its_place(median_topic, monkeypatch, faults_are_logged, tmp_path):
    stage = with_stage(monkeypatch, median_topic, compute=lambda analysis, progress: {}["Mary Smith"])
    analysis = analysed([HEADER, *CLEAN])
    found = json_of(analysis)
    assert stage.state(analysis) is State.FAILED and "Finding the median failed" in text_of(analysis, "median")
    assert found["median"] is None and found["fit"] and "failed" in [each["code"] for each in found["warnings"]]
    assert "KeyError" in log_file().read_text() and "Mary" not in log_file().read_text()
    assert outstanding(saved(analysis, tmp_path / "a.torus").analysis) == [stage]


def test_a_result_that_cannot_be_shown_costs_only_its_own_section(median_topic, faults_are_logged):
    analysis = study([HEADER, *CLEAN])
    analysis.results["median"] = replace(analysis.results["median"], value="not a median")
    assert "could not be worked out" in text_of(analysis, "median") and "Mean vectors" in text_of(analysis, "vectors")
    assert json_of(analysis)["vectors"]


@pytest.mark.parametrize(
    "edit, words",
    [
        (lambda results: results["median"].update(revision=0), "since been revised"),
        (lambda results: results["median"]["value"].update(dioptres="many"), "cannot be read"),
        (lambda results: results.update(median=[]), "cannot be read"),
        (lambda results: results["median"].update(versions={}), "cannot be read"),
    ],
)
def test_only_an_outdated_or_unreadable_result_is_worked_out_again(median_topic, tmp_path, edit, words):
    analysis = study([HEADER, *CLEAN])
    project = saved(analysis, tmp_path / "a.torus", edit)
    assert words in project.notice and "worked out again" in project.notice
    assert set(analysis.results) - set(project.analysis.results) == {"median"}


def test_the_methods_name_every_version_that_computed_a_result():
    analysis = finish(open_project(INPUTS / "version_1" / "everything.torus").analysis)
    assert f"Analyses used torusgui 1.0.0 and {__version__} " in text_of(analysis, "methods")
    by = json_of(open_project(INPUTS / "version_2" / "from_version_1.torus").analysis)["computed_by"]
    assert by["panels"] == "1.1.0"


@pytest.mark.parametrize("name", ["laser", "ten_toric_eyes", "lens_rotation_only"])
def test_a_study_with_too_few_axes_gets_its_report_and_project(name, tmp_path, capsys):
    report, project = tmp_path / "a.html", tmp_path / "a.torus"
    flags = ["--resamples", "0", "--json", "--report", report, "--report", tmp_path / "a.xlsx", "--save", project]
    assert main(["analyse", *map(str, [INPUTS / "studies" / f"{name}.csv", *flags])]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["vectors"] or found["rotation"]) and (found["fit"] or found["no_axis_model"])
    assert ("The models of the axis need" in report.read_text("utf-8")) == (found["fit"] is None)
    assert main(["analyse", str(project), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"] == found["summary"]


def test_the_interval_of_a_mean_cylinder_stops_at_zero():
    (left,) = (level.mean for level in all_answers(study("laser"))[0].means)
    assert left.low == 0 < left.value < left.high


def test_a_file_with_nothing_to_analyse_is_refused(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(as_csv([HEADER, *CLEAN[:2]]))
    assert main(["analyse", str(tmp_path / "a.csv")]) == 2 and "2 of 2 can be used" in capsys.readouterr().err


def test_a_result_goes_when_it_no_longer_applies():
    analysis = study("contralateral")
    roles = analysis.inputs.roles.revised(before_surgery=None)
    again = prepare(replace(analysis.inputs, roles=roles), previous=analysis)
    assert "residual" in analysis.results and "residual" not in again.results and "vectors" in again.results
