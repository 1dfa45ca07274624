import csv
from math import inf, isnan, log10

import numpy as np
import pytest

from tests.support import REAL, needs_real_eyes
from torusgui.clinic.acuity import Notation, notations_of, read_acuity, write_acuity
from torusgui.topics.vision.results import DENOMINATORS, error_counts, lines_gained, seeing


@pytest.mark.parametrize(
    ("cell", "notation", "logmar"),
    [
        ("20/25", None, log10(1.25)),
        ("6/7,5", None, log10(1.25)),
        ("8/10", None, log10(1.25)),
        ("20/25-2", None, log10(1.25) + 0.04),
        ("6/6 +1", None, -0.02),
        ("20/20-2+1", None, 0.02),
        ("6/9p", None, log10(1.5)),
        ("20/20-", None, 0),
        ("0,8", Notation.DECIMAL, log10(1.25)),
        ("−0.1", Notation.LOGMAR, -0.1),
        ("70", Notation.LETTERS, 0.3),
        ("40", Notation.FEET, log10(2)),
        ("4.7", Notation.FIVE_POINT, 0.3),
        ("666", Notation.FEET, inf),
        *((cell, None, inf) for cell in ("CF", "CF 1m", "hm", "LP", "NLP", "FC 2 mt", "手动")),
    ],
)
def test_each_notation(cell, notation, logmar):
    assert read_acuity(cell, notation) == pytest.approx(logmar)


@pytest.mark.parametrize("cell", ["", "2024-06-12", "6-Dec", "999", "20/0", "0", "45455", "CF ring Mrs Smith"])
def test_what_is_no_acuity(cell):
    assert isnan(read_acuity(cell, Notation.DECIMAL))


@pytest.mark.parametrize(
    ("cells", "allowed"),
    [
        ("0.5 0.8 1.0", ["Decimal", "logMAR"]),
        ("0.5 0 0.1", ["logMAR"]),
        ("0.1 " * 90 + "-0.1", ["logMAR"]),
        ("0.8 " * 90 + "0", ["Decimal", "logMAR"]),
        ("73 81 85", ["ETDRS letters"]),
        ("20 25 40", ["ETDRS letters", "20/x"]),
        ("20 25 200", ["20/x"]),
        ("7 8 10", ["x/10"]),
        ("80 90 100", []),
        ("4.7 5.0 4.9", ["5-point"]),
        ("6/6 6/9 CF 3/60", ["6/x"]),
    ],
)
def test_a_scale_is_taken_only_on_evidence(cells, allowed):
    assert notations_of(cells.split()) == allowed


@pytest.mark.parametrize("notation", Notation)
def test_each_line_of_the_chart_reads_back_as_itself(notation):
    for line in DENOMINATORS:
        assert read_acuity(write_acuity(line, notation), notation) == pytest.approx(log10(line / 20), abs=0.011)


def test_lines_ties_and_eyes_off_the_chart():
    first, second = np.array([log10(1.5), 0.15, 0, 0.3, inf, inf, np.nan]), np.array([0, 0, 0.15, inf, 1, inf, 0])
    assert lines_gained(first, second).tolist() == [2, 2, -2, -inf, inf]
    assert seeing(np.array([0.2, 0.21, inf, 0]), 32).value == 0.5
    assert seeing(np.array([0.1, 0.11]), 25).value == 0.5
    assert error_counts(np.array([0.135, -0.505, 0.51, -3])) == [1, 0, 0, 0, 1, 1, 0, 1, 0, 0, 0]


@needs_real_eyes
def test_the_real_denominators():
    with (REAL / "nhanes_vision_2007.csv").open() as file:
        cells = [row["VIDRVA"] for row in csv.DictReader(file)]
    assert notations_of(cells) == [Notation.FEET]
    values = np.array([read_acuity(cell, Notation.FEET) for cell in cells])
    assert (np.isfinite(values).sum(), values[np.isfinite(values)].mean()) == pytest.approx((6384, 0.150), abs=5e-4)
