"""Files that hold a change already worked out, a lens's axes, several devices or repeated scans."""

import numpy as np
import pytest

from tests.support import CLEAN, HEADER, inputs_of
from torusgui.cli.arguments import parse
from torusgui.cli.roles import with_columns
from torusgui.importing.reading.study import read_study


def read(rows, *flags):
    inputs = inputs_of(rows)
    roles = with_columns(parse(["analyse", "file", *flags]), inputs.table, inputs.roles)
    assert not roles.outcomes.questions
    return read_study(inputs.table, roles)


def numbers(place):
    return [float(row[place]) for row in CLEAN]


@pytest.mark.parametrize(
    "header, flags",
    [(["CSIA_mag", "CSIA_meridian"], []), (["u", "v"], ["--change", "v", "--change-cylinder", "u"])],
)
def test_a_file_may_hold_the_change_alone(header, flags):
    rows = [["ID", "Eye", *header, "SPA1"], *([*row[:4], 70 + (37 * i) % 90] for i, row in enumerate(CLEAN))]
    study = read([row[:4] for row in rows] if flags else rows, *flags).study
    assert study.visits == () and len(study.patients) == 15
    assert (study.change.cylinder.tolist(), study.change.axis.tolist()) == (numbers(2), numbers(3))


@pytest.mark.parametrize(
    "header, flags",
    [
        (["IOL cylinder", "Intended axis", "IOL axis 1 month", "IOL axis day 1"], []),
        (
            ["IOL cylinder", "u", "1 month", "Day 1"],
            ["--lens-intended=u", "--lens-achieved=Day 1", "--lens-achieved=1 month"],
        ),
    ],
)
def test_a_lens_axis_out_of_range_costs_the_eye_nothing_else(header, flags):
    rows = [["ID", "Eye", *header], *([p, e, a, b, d, b] for p, e, a, b, _, d in CLEAN)]
    rows[3][4] = 662
    imported = read(rows, *flags)
    lens = imported.study.lens
    assert imported.study.target is None and imported.study.treatments
    assert [axes.name for axes in lens.achieved] == ["Day 1", "1 month"]
    assert (lens.intended.tolist(), lens.cylinder.tolist()) == (numbers(3), numbers(2))
    assert np.flatnonzero(np.isnan(lens.achieved[1].axis)).tolist() == [2]
    assert f"“{header[2]}” is outside 0 to 180° in row 4." in imported.remarks[-1].message


def test_a_lens_in_a_file_with_a_row_for_each_visit():
    rows = [["ID", "Eye", "Visit", "Cyl", "Axis", "Intended IOL axis", "IOL axis"]]
    for p, e, a, b, c, d in CLEAN:
        rows += [[p, e, "Pre-op", a, b, b, ""], [p, e, "Month 1", c, d, "", d]]
    lens = read(rows).study.lens
    assert lens.intended.tolist() == numbers(3)
    assert [(axes.name, axes.axis.tolist()) for axes in lens.achieved] == [("Month 1", numbers(5))]


@pytest.mark.parametrize("names, repeats", [(["IOLMaster", "Pentacam"], False), (["Scan 1", "Scan 2"], True)])
def test_devices_and_repeats_are_not_in_time(names, repeats):
    study = read([[*HEADER[:2], *(f"{name} {part}" for name in names for part in ("cyl", "axis"))], *CLEAN]).study
    assert [(v.name, v.place, v.is_repeat) for v in study.visits] == [(name, 0, repeats) for name in names]
    assert study.lens is None


@pytest.mark.parametrize("cell", [999, -99, "2024-03-01", "unseen"])
def test_a_lens_axis_that_is_left_out_is_named_by_its_row(cell):
    rows = [["ID", "Eye", "Intended IOL axis", "IOL axis day 1"], *([p, e, b, b] for p, e, _, b, _, _ in CLEAN)]
    rows[5][3] = cell
    (caution,) = [remark.message for remark in read(rows).remarks if remark.doubtful]
    assert "“IOL axis day 1”" in caution and "in row 6." in caution
