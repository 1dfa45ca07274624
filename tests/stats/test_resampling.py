import numpy as np
import pytest

from torusgui import ToroidalCardioid, fit
from torusgui.progress import Cancelled, Progress
from torusgui.stats.circular import TAU, wrap
from torusgui.stats.patients import clusters
from torusgui.stats.toroidal import resampling
from torusgui.stats.toroidal.studies import PowerCurve, power_curve, recovery_study
from torusgui.stats.toroidal.uncertainty import standard_errors

LAW = ToroidalCardioid(0.4, 0.8, -1.57, 0.8, 3.6)


def rng(seed=0):
    return np.random.default_rng(seed)


def test_bootstrap_agrees_with_standard_errors_and_ignores_copied_eyes():
    theta, phi = LAW.rvs(400, rng=0)
    law = fit(theta, phi).distribution
    single = resampling.bootstrap(law, theta, phi, np.arange(400), 5, 300, rng())
    doubled = resampling.bootstrap(law, theta.repeat(2), phi.repeat(2), np.arange(400).repeat(2), 5, 300, rng())
    for name, error in standard_errors(law, theta, phi, 5).items():
        assert np.ptp(single.intervals[name]) == pytest.approx(3.92 * error, rel=0.3)
        assert doubled.intervals[name] == pytest.approx(single.intervals[name], abs=1e-3)


def test_an_interval_across_zero_stays_short():
    theta, phi = ToroidalCardioid(0.8, 0.8, -1.3, 0.0, 1.0).rvs(300, rng=1)
    found = resampling.bootstrap(fit(theta, phi).distribution, theta, phi, np.arange(300), 5, 200, rng())
    assert np.ptp(found.intervals["mu1"]) < 0.6 and np.ptp(found.intervals["mu2"]) < 1.5


@pytest.mark.parametrize("rows, columns", [(1, 1), (200, 2), (30, 70)])
def test_combined_codes_are_numpys_for_distinct_rows(rows, columns):
    table = rng().integers(-1, 2, (rows, columns)) * 10**17
    assert np.array_equal(clusters.combined_codes(*table.T), np.unique(table, axis=0, return_inverse=True)[1].ravel())


def test_the_permutation_test_is_a_loop_over_whole_fits():
    theta, phi = rng(3).uniform(0, TAU, (2, 20))
    patients, sides = np.arange(20) // 2, np.arange(20) % 2
    orders = clusters.permute_blocks(clusters.exchangeable_blocks(patients, sides), 60, rng())
    slow = sum(fit(theta, phi[order]).loglik >= fit(theta, phi).loglik - 1e-6 for order in orders)
    assert 0 < slow < 60
    assert resampling.dependence_p(theta, phi, patients, sides, 5, 60, rng()) == (slow + 1) / 61


def test_dependence_is_found():
    theta, phi = LAW.rvs(100, rng=0)
    assert resampling.dependence_p(theta, phi, np.arange(100), np.zeros(100), 5, 99, rng()) == 0.01


def test_resampling_keeps_patients_whole():
    patients, sides = np.array([0, 0, 1, 2, 2, 3, 4, 4]), np.array([1, 2, 1, 2, 1, 1, 1, 2])
    for order in clusters.permute_blocks(clusters.exchangeable_blocks(patients, sides), 20, rng()):
        assert sorted(order) == list(range(8)) and (sides[order] == sides).all()
        assert patients[order[0]] == patients[order[1]]
    weights, fold = clusters.bootstrap_weights(patients, 20, rng()), clusters.folds(patients, 5, rng())
    assert (weights[:, 3] == weights[:, 4]).all() and fold[3] == fold[4] and len(set(fold)) == 5
    labels = np.array([0, 0, 1, 0, 1, 0, 1, 1])
    shuffled = clusters.label_shuffle(labels, patients)(30, rng())
    assert (shuffled[:, 0] == shuffled[:, 1]).all() and (shuffled[:, 3] != shuffled[:, 4]).all()
    assert 0 < shuffled[:, 0].mean() < 1


@pytest.mark.parametrize("turn, differs", [(0.0, False), (2.0, True)])
def test_group_difference(turn, differs):
    theta, phi = LAW.rvs(160, rng=5)
    labels = np.arange(160) % 2
    p = resampling.group_difference_p(theta, wrap(phi + turn * labels), np.arange(160), labels, 5, 99, rng())
    assert (p < 0.05) == differs


def test_the_check_of_fit_passes_the_model_and_fails_tight_data():
    theta, phi = LAW.rvs(150, rng=2)
    assert resampling.check_fit(theta, phi, 0.01, 5, 99, rng()).p > 0.05
    tight = resampling.check_fit(theta, wrap(theta + rng().normal(0, 0.3, 150)), 0.01, 5, 99, rng())
    assert tight.p_scatter == 0.01 and tight.tightness > tight.expected_tightness[1]


def test_recovery_matches_the_reference_spread():
    study = recovery_study(LAW, 500, 200, 5, rng())
    assert [study.parameters[name].sd for name in ("nu", "kappa", "lam")] == pytest.approx(
        [0.058, 0.042, 0.035], rel=0.2
    )
    assert 0.9 <= study.profile_coverage <= 0.99


def test_power_grows_with_the_sample():
    curve = power_curve(LAW, 60, 5, rng())
    assert curve.power[0] < 0.4 and curve.power[-1] > 0.99
    assert PowerCurve(1, (10, 20, 30), (0.2, 0.7, 0.9)).size_for(0.79) == 25
    assert PowerCurve(1, (10, 20), (0.2, 0.7)).size_for(0.8) is None


def test_a_listener_can_cancel():
    def listener(done, label):
        raise Cancelled

    theta, phi = LAW.rvs(50, rng=0)
    with pytest.raises(Cancelled):
        resampling.bootstrap(LAW, theta, phi, np.arange(50), 5, 100, rng(), Progress(listener))
