"""Numbers at a visit. A kind that is only an entry in the list is guessed, pointed at, read, saved and redacted."""

import zipfile
from dataclasses import replace
from math import nan

import numpy as np
import pytest

from tests.support import CLEAN, inputs_of, workbook_of
from torusgui.analysis.questions import next_question
from torusgui.clinic.notation import read_number
from torusgui.importing.meaning.numbers import KINDS, OTHER, NumberKind, kind_of
from torusgui.importing.meaning.values import numbers_in
from torusgui.importing.pointing import edits
from torusgui.project import preferences
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import prepare

VISITS = ("Pre-op", "1 day", "3 months")
VALUES = np.random.default_rng(2).integers(10, 30, (3, 30)).astype(float)
LAYOUTS = ("wide", "both eyes", "long", "long with both eyes", "another sheet")
SLIT = NumberKind(
    "slit",
    "Slit",
    "For this test alone",
    {"whole": lambda cell: 0.0 if cell == "shut" else read_number(cell), "tenths": lambda c: read_number(c) / 10},
    words=("zone",),
    unless=("target",),
    scales_of=lambda column: ["whole"] if "shut" in column.values or numbers_in(column).max() < 31 else [],
)


@pytest.fixture
def slit():
    KINDS.append(SLIT)
    yield SLIT
    KINDS.remove(SLIT)


def written(layout, name, values=VALUES):
    """The astigmatism is not measured on day 1."""

    def cells(eye, visit):
        return [*(("", "") if visit == 1 else CLEAN[eye][2 + visit : 4 + visit]), values[visit][eye]]

    parts, eyes, visits = ("cyl", "axis", name), range(30), range(3)
    if layout == "long":
        return [
            ["Patient", "Eye", "Visit", *parts],
            *([*CLEAN[e][:2], VISITS[v], *cells(e, v)] for e in eyes for v in visits),
        ]
    sided = [f"{side} {part}" for side in ("OD", "OS") for part in parts]
    if layout == "long with both eyes":
        rows = ([CLEAN[e][0], VISITS[v], *cells(e, v), *cells(e + 1, v)] for e in eyes[::2] for v in visits)
        return [["Patient", "Visit", *sided], *rows]
    if layout == "both eyes":
        rows = ([CLEAN[e][0], *(c for v in visits for c in cells(e, v) + cells(e + 1, v))] for e in eyes[::2])
        return [["Patient", *(f"{visit} {part}" for visit in VISITS for part in sided)], *rows]
    rows = [["Patient", "Eye", *(f"{visit} {part}" for visit in VISITS for part in parts)]]
    rows += [[*CLEAN[e][:2], *(c for v in visits for c in cells(e, v))] for e in eyes]
    if layout == "wide":
        return rows
    sheets = {
        "A": [[*row[:4], *row[8:10]] for row in rows],
        "B": [[*row[:2], *row[4::3]] for row in rows[:1] + rows[:0:-1]],
    }
    return workbook_of(sheets)


def assert_numbers(inputs, kind, name, values=VALUES):
    numbers = prepare(inputs).eyes.numbers
    found = sorted((n.place, n.kind, n.name, n.when, n.days, n.before_surgery) for n in numbers)
    assert found == [
        (0, kind, name, "Pre-op", None, True),
        (0.5, kind, name, "1 day", 1, False),
        (1, kind, name, "3 months", pytest.approx(91.2), False),
    ]
    np.testing.assert_allclose([n.values for n in sorted(numbers, key=lambda n: n.place)], values)


def reopened(inputs, path):
    save_project(path, Project(inputs))
    return open_project(path).inputs


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_other_number_is_pointed_at_once(layout, tmp_path):
    inputs = inputs_of(written(layout, "IOP"))
    assert not inputs.roles.numbers
    name = next(name for name in inputs.table.names if "IOP" in name)
    inputs = replace(inputs, roles=edits.with_role(inputs.table, inputs.roles, [name], kind_of(OTHER)))
    assert_numbers(inputs, OTHER, "IOP")
    assert_numbers(reopened(inputs, tmp_path / "a.torus"), OTHER, "IOP")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_new_kind_is_guessed_saved_and_redacted(layout, slit, tmp_path):
    cells, values = VALUES.tolist(), VALUES.copy()
    cells[2][4:6], values[2, 4:6] = ["shut", "ask Zzname"], [0, nan]
    inputs = inputs_of(written(layout, "ring", cells))
    assert next_question(inputs) is None
    assert_numbers(inputs, "slit", "Slit", values)
    (remark,) = [each for each in prepare(inputs).imported.remarks if each.code == "slit_unusable"]
    assert "ring” is not readable in row" in remark.message and len(prepare(inputs).cohort) == 30
    assert_numbers(reopened(inputs, tmp_path / "a.torus"), "slit", "Slit", values)
    assert b"Zzname" not in zipfile.ZipFile(tmp_path / "a.torus").read("data.csv")


def test_a_scale_that_the_column_leaves_open_is_asked_and_never_guessed(slit):
    inputs = inputs_of(written("wide", "ring", 10 * VALUES))
    asked = next_question(inputs)
    assert not prepare(inputs).eyes.numbers and not asked.has_likely_answer
    assert [answer.text for answer in asked.answers] == ["whole", "tenths"] and asked.remaining == 0
    assert_numbers(replace(inputs, roles=asked.answers[1].roles), "slit", "Slit")
    assert not inputs_of(written("wide", "target ring")).roles.numbers


def test_lens_axes_that_an_older_version_remembered_are_still_known():
    inputs = inputs_of(written("wide", "qq"))
    preferences.remember_roles(inputs)
    ((key, saved),) = preferences.recall("roles", {}).items()
    del saved["roles"]["numbers"], saved["roles"]["by_hand"]
    saved["roles"]["lens_achieved"] = [{"axes": ["1 day qq"], "visit": "1 day"}]
    preferences.remember("roles", {key: saved})
    (axes,) = prepare(preferences.with_remembered_roles(inputs)).eyes.lens.achieved
    assert axes.name == "1 day" and axes.axis.tolist() == VALUES[1].tolist()
