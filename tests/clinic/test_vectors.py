import numpy as np
import pytest
from scipy import stats

from torusgui.clinic.axes import Scale, orientation, rounding_step
from torusgui.clinic.vectors import from_vector, summarise, to_vector, transitions
from torusgui.stats.circular import circular_mean


def test_worked_changes():
    assert from_vector(to_vector(1, 100) - to_vector(1, 90)) == pytest.approx((0.3473, 140), abs=1e-4)
    cylinder, axis = from_vector(to_vector(0.75, 110) - to_vector(1.25, 92))
    assert (round(cylinder, 4), round(axis, 2)) == (0.7798, 164.79)


def test_worked_centroid():
    found = summarise(to_vector([0.4, 0.3, 0.5, 0.2], [180, 170, 155, 85]), np.arange(4))
    assert (round(found.centroid_cylinder, 4), round(found.centroid_axis, 2)) == (0.2310, 165.39)
    assert found.mean_magnitude == pytest.approx(0.35) and found.cumulative[:2] == (0.25, 1)


def test_worked_means():
    scale = Scale(2)
    assert scale.write(scale.candidates(circular_mean(scale.angle([175, 5])))[0]) == "180°"
    assert circular_mean(scale.angle([0, 90])) is None
    assert scale.angle(180) == 0 == Scale(4).angle(90)


def test_with_the_rule_falls_on_the_left():
    assert to_vector(1, 90).real == pytest.approx(-1)
    assert orientation(np.array([60, 120, 30, 150, 180, 0, 31, 59, 121])).tolist() == [0, 0, 1, 1, 1, 1, 2, 2, 2]
    assert transitions(np.array([90, 90, np.nan]), np.array([180, 45, 90])) == (
        (0, 1, 1, 0),
        (0,) * 4,
        (0,) * 4,
        (1, 0, 0, 0),
    )


def test_ellipses_follow_their_formulas_and_allow_for_fellow_eyes():
    points = np.random.default_rng(0).multivariate_normal([1, 0], [[1, 0.5], [0.5, 0.6]], 25)
    vectors, inverse = points @ [1, 1j], np.linalg.inv(np.cov(points.T))
    found = summarise(vectors, np.arange(25))
    for ellipse, square in (
        (found.data_ellipse, 5.991),
        (found.centroid_ellipse, 2 * 24 / 23 * stats.f.ppf(0.95, 2, 23) / 25),
    ):
        edge = np.column_stack([ellipse.outline(0).real, ellipse.outline(0).imag])
        assert np.einsum("ij,jk,ik->i", edge, inverse, edge) == pytest.approx(square, rel=1e-4)
    doubled = summarise(vectors.repeat(2), np.arange(25).repeat(2))
    assert doubled.centroid_ellipse.long == pytest.approx(found.centroid_ellipse.long)


@pytest.mark.parametrize("step", [10, 5, 1, 0.1])
def test_rounding_step(step):
    assert rounding_step(np.round(np.random.default_rng(0).uniform(0, 180, 99) / step) * step) == step
