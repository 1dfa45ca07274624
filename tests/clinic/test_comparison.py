"""The one model, against the textbook's formulas written out with whole matrices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

from tests.studies import StudyFile, noise
from torusgui.clinic.comparison import Comparison, Sample
from torusgui.clinic.drift import slopes
from torusgui.clinic.levels import are_ordered, natural_order
from torusgui.stats.effects.adjusted import group_term
from torusgui.stats.effects.vector import vector_effects


def by_the_book(values, design, patients, weights, contrast):
    """Bell and McCaffrey's interval for one contrast."""
    design, values = design * np.sqrt(weights)[:, None], values * np.sqrt(weights)
    solve = np.linalg.pinv(design)
    rest = np.eye(len(values)) - design @ solve
    parts = []
    for own in (patients == each for each in np.unique(patients)):
        adjust = linalg.inv(linalg.sqrtm(rest[np.ix_(own, own)])).real
        parts.append(rest[:, own] @ adjust @ (contrast @ solve)[own])
    parts = np.array(parts)
    squares = np.linalg.eigvalsh(parts @ parts.T)
    margin = stats.t.ppf(0.975, squares.sum() ** 2 / (squares @ squares)) * np.linalg.norm(parts @ values)
    value = contrast @ solve @ values
    return value, value - margin, value + margin


@pytest.mark.parametrize("seed", range(4))
def test_a_weighted_contrast_and_mean(seed):
    rng = np.random.default_rng(seed)
    patients, weights = rng.integers(0, 25, 40), rng.uniform(0.2, 5, 40)
    levels, other, values = np.eye(3)[np.arange(40) % 3][:, 1:], rng.normal(size=(40, 1)), rng.normal(size=40)
    sample = Sample(values, patients, weights)
    found, mean = Comparison(sample, levels, other).difference(np.array([1.0, -1.0])), sample.mean()
    design = np.column_stack([levels, other, np.ones(40)])
    expected = by_the_book(values, design, patients, weights, np.array([1.0, -1, 0, 0]))
    assert (found.value, found.low, found.high) == pytest.approx(expected)
    assert (mean.value, mean.low, mean.high) == pytest.approx(
        by_the_book(values, np.ones((40, 1)), patients, weights, np.ones(1))
    )


def test_a_mean_vector_is_hotellings():
    vectors = noise(np.random.default_rng(0), 20) + 0.4
    found, points = Sample(vectors, np.arange(20)).mean(), np.column_stack([vectors.real, vectors.imag])
    squared = 20 * points.mean(axis=0) @ np.linalg.solve(np.cov(points.T), points.mean(axis=0))
    assert found.p == pytest.approx(stats.f.sf(squared * 18 / (2 * 19), 2, 18))


def test_a_vector_change_has_the_released_estimate():
    study = StudyFile("contralateral")
    term = group_term("", study.groups)
    (released,) = vector_effects(study.earlier, study.later, study.patients, [term], 0, np.random.default_rng(0))
    sample = Sample(study.later - study.earlier, study.patients, earlier=study.earlier)
    found = Comparison(sample, term.columns, np.empty((len(study.later), 0))).difference(np.ones(1))
    assert found.point == pytest.approx(released.effects[0].vector, abs=1e-5)


@given(st.integers(0, 10_000), st.sampled_from(["number", "vector", "share", "one meridian"]))
def test_an_interval_and_its_p_never_disagree(seed, kind):
    rng = np.random.default_rng(seed)
    levels = np.arange(24) % 2
    values = noise(rng, 24) + 0.8 * levels
    values = {"number": values.real, "vector": values, "share": 1.0 * (values.real > 0)}.get(kind, values.real + 0j)
    sample = Sample(values, np.arange(24), is_share=kind == "share")
    found = Comparison(sample, levels[:, None], np.empty((24, 0)), levels).difference(np.ones(1))
    assert (found.p < 0.05) == (found.low > 0 or found.high < 0)
    if found.region:
        nearest = np.abs(found.region.outline(found.point, 2000)).min()
        assert found.p >= 0.05 or found.low == pytest.approx(nearest, abs=0.01)


def test_a_difference_that_another_column_explains_is_left_open():
    levels = (np.arange(20) % 2)[:, None]
    sample = Sample(np.random.default_rng(0).normal(size=20), np.arange(20))
    assert Comparison(sample, levels, 3.0 * levels).difference(np.ones(1)) is None


def test_weighted_slopes_are_one_regression_with_an_intercept_for_each_eye():
    rng, years = np.random.default_rng(0), np.array([0.1, 1, 3, 7])
    readings = np.where(rng.random((15, 4)) < 0.3, np.nan, rng.normal(size=(15, 4)))
    eyes, visits = np.nonzero(np.isfinite(readings))
    expected = np.linalg.lstsq(np.column_stack([years[visits], np.eye(15)[eyes]]), readings[eyes, visits])[0][0]
    found = slopes(readings, years)
    assert np.nansum(found.a_year * found.precisions) / found.precisions.sum() == pytest.approx(expected)


@pytest.mark.parametrize(
    "header, levels, is_ordered",
    [
        ("Group", ["Control", "Femto AK", "Toric"], False),
        ("Group", ["No surgery", "LRI", "Phaco"], False),
        ("Lens", ["Monofocal", "EDOF"], False),
        ("Surgeon", ["1", "2", "10"], False),
        ("Group", ["Group 1", "Group 2", "Group 3"], False),
        ("Type", ["I", "II", "III", "IV"], False),
        ("Pterygium", ["Grade I", "Grade II", "Grade III", "Grade IV"], True),
        ("Grade", ["1", "2", "3"], True),
        ("Group", ["1.8 mm", "2.2 mm", "2.75 mm", "10 mm"], True),
        ("Cataract", ["mild", "Moderate", "severe"], True),
        ("Age band", ["<60", "60-70", ">70"], True),
    ],
)
def test_levels_stand_in_their_natural_order(header, levels, is_ordered):
    mixed = levels[1:][::-1] + levels[:1]
    assert [mixed[place] for place in natural_order(mixed)] == levels
    assert are_ordered(header, levels) == is_ordered
