import numpy as np
import pytest

from torusgui.progress import SILENT
from torusgui.stats.circular import unit
from torusgui.stats.toroidal.lambda_set import lambda_confidence_set
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.shuffled_resultants import ShuffledResultants
from torusgui.stats.toroidal.uncertainty import lambda_profile

STRONG = ToroidalCardioid(0.4, 0.8, -1.57, 0.8, 3.6)


def set_of(theta, phi, bound=5, clusters=None):
    clusters = np.arange(len(theta)) if clusters is None else clusters
    return lambda_confidence_set(theta, phi, clusters, bound, np.random.default_rng(0), permutations=199)


def test_shuffled_resultants_match_a_fine_grid():
    theta, phi = STRONG.rvs(30, 0)
    shuffled = ShuffledResultants(theta, phi, [np.arange(30)[:, None]], 5, 200, np.random.default_rng(1), SILENT)
    same = np.random.default_rng(1)
    part = same.choice(30, 30, replace=False)
    orders = same.permuted(np.tile(np.arange(30), (200, 1)), axis=1)
    # A peak is followed for one step beyond the bound.
    waves = unit(np.outer(theta[part], np.linspace(-5.125, 5.125, 4001) + 1))
    longest = np.abs(unit(phi - theta)[part][orders] @ waves).max(axis=1)
    for length in np.quantile(longest, [0.5, 0.95]):
        assert shuffled.count_reaching(-1, length) == pytest.approx(np.sum(longest >= length), abs=1)


def test_it_covers_with_weak_dependence():
    law, rng = ToroidalCardioid(0.3, 0.15, -1, 0, 0), np.random.default_rng(2)
    sets = [set_of(*law.rvs(50, rng)) for _ in range(30)]
    assert sum(any(low <= -1 <= high for low, high in pieces) for pieces in sets) >= 26


@pytest.mark.parametrize(("n", "bound"), [(500, 5), (500, 40), (20_000, 5)])
def test_with_strong_dependence_it_is_about_the_profiles(n, bound):
    theta, phi = STRONG.rvs(n, 3)
    ((low, high),), ((left, right),) = set_of(theta, phi, bound), lambda_profile(theta, phi, 5).confidence_set
    assert 0.8 < (high - low) / (right - left) < 1.7
    assert low < (left + right) / 2 < high


def test_a_copied_fellow_eye_adds_nothing():
    theta, phi = STRONG.rvs(200, 4)
    twice = set_of(theta.repeat(2), phi.repeat(2), clusters=np.arange(400) // 2)
    assert np.array(twice) == pytest.approx(np.array(set_of(theta, phi)), abs=0.003)


def test_exact_data_and_a_truth_beyond_the_bound_leave_a_set():
    theta = np.linspace(0, 6, 40)
    ((low, high),) = set_of(theta, theta)
    assert low <= -1 <= high < low + 0.001
    assert set_of(theta, theta, bound=0.7)[0][0] == -0.7


def test_tied_peaks_are_all_kept():
    theta = np.tile(np.arange(3) * 2 * np.pi / 3, 400)
    pieces = set_of(theta, -0.32 * theta + np.random.default_rng(5).normal(0, 0.1, 1200))
    assert [(low + high) / 2 for low, high in pieces] == pytest.approx([-2.68, 0.32, 3.32], abs=0.01)
