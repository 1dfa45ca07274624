"""The vector regression where groups differ or readings heap at zero, and the calibration of a group's intervals."""

import numpy as np
import pytest

from tests.studies import StudyFile, noise
from torusgui.stats.effects.carry_over import shares_carried_over
from torusgui.stats.regression.base import CauchyForecast, VectorPlan, WholeReadings
from torusgui.stats.regression.held_out import BANDS, Calibrated, PairScores
from torusgui.stats.regression.vector import fit_vector_regression
from torusgui.stats.regression.vector_forecast import VectorForecast
from torusgui.stats.regression.vector_groups import fit_as_planned, predict_each
from torusgui.stats.toroidal.joint_scores import learners

TRIAL = StudyFile("toric_vs_monofocal")
TORIC = (TRIAL.table["Group"] == "Toric").to_numpy()


def test_a_heap_at_zero_is_fitted_by_the_textbook_line_and_keeps_its_mean_cylinder():
    earlier, later = TRIAL.earlier[TORIC], TRIAL.later[TORIC]
    fit, none = fit_vector_regression(earlier, later, by_least_squares=True), np.empty((len(later), 0))
    centred = earlier - earlier.mean()
    slope = np.vdot(centred, later).real / np.vdot(centred, centred).real
    assert (fit.alphas[0], complex(*fit.shift)) == pytest.approx((slope, np.mean(later - slope * earlier)), abs=1e-7)
    assert fit.mean_cylinder(earlier, none).mean() == pytest.approx(np.abs(later).mean(), abs=0.02)
    law = fit.fitted(earlier)
    assert all(np.mean(np.abs(later - law.mean) <= law.radius(level)) >= level for level in (0.8, 0.95))


@pytest.mark.parametrize("mean", [0, 0.3j, -2])
def test_the_mean_cylinder_is_that_of_draws_from_the_law(mean):
    rng = np.random.default_rng(0)
    draws = mean + noise(rng, 400_000, 0.25) / np.sqrt(rng.chisquare(3, 400_000) / 3)
    law = VectorForecast(np.array([mean], complex), np.array([0.25]))
    assert law.mean_size()[0] == pytest.approx(np.abs(draws).mean(), rel=0.005)


def test_each_eye_is_predicted_by_its_own_groups_regression_with_its_covariates():
    rng, groups = np.random.default_rng(0), np.repeat([0, 1, 2], [200, 200, 4])
    earlier, age = noise(rng, 404), rng.normal(0, 10, 404)
    truth = np.where(groups == 0, earlier + 0.02 * age, 0.2 * earlier + 0.5j)
    terms = np.column_stack([groups == 1, groups == 2, age])
    plan = VectorPlan(own={0: False, 1: False}, group_columns=2)
    readings = WholeReadings(earlier, truth + noise(rng, 404, 0.1), terms, np.arange(404), np.arange(404), groups, plan)
    model = fit_as_planned(readings)
    assert np.abs(predict_each(model, earlier, terms, groups).mean - truth)[:400].max() < 0.08
    assert model.of(2) is model.pooled


@pytest.mark.parametrize("patients_are_shared", [False, True])
def test_the_slopes_intervals_cover_and_their_test_keeps_its_level(patients_are_shared):
    rng, first = np.random.default_rng(1), np.arange(48) < 24
    patients, covered, alarms = np.arange(48) % 24 if patients_are_shared else np.arange(48) // 2, [], []
    for _ in range(150):
        earlier = noise(rng, 24, 0.8)[patients] + noise(rng, 48, 0.4)
        later = 0.8 * earlier + 0.4 * first + noise(rng, 24, 0.2)[patients] + noise(rng, 48, 0.2)
        shares, p = shares_carried_over(earlier, later, np.empty((48, 0)), patients, [first, ~first])
        covered += [share.low <= 0.8 <= share.high for share in shares]
        alarms.append(p < 0.05)
    assert 0.91 <= np.mean(covered) <= 0.99 and np.mean(alarms) <= 0.09


@pytest.mark.parametrize("rho", [0.2, 0.9])
def test_calibrated_intervals_hold_their_share_of_new_errors_whatever_the_model_believed(rho):
    rng, forecast = np.random.default_rng(0), CauchyForecast(np.zeros(25), rho)
    widths, held = [forecast.half_width(level) for level in BANDS], []
    for _ in range(300):
        seen, new = np.abs(rng.vonmises(0, 4, (2, 25)))
        calibrated = Calibrated(forecast, PairScores(seen, seen, *widths).stretches(), 0.0)
        reaches = [calibrated.half_width(level)[0] for level in BANDS]
        assert reaches == sorted(reaches)
        held.append([np.mean(new <= reach) for reach in reaches])
    assert np.mean(held, axis=0) == pytest.approx(BANDS, abs=0.02)


def test_a_group_never_learns_from_the_fold_and_borrows_when_too_few_are_left():
    members, places = np.arange(30) < 10, np.arange(30)
    assert places[learners(members, places < 3)].tolist() == list(range(3, 10))
    assert places[learners(members, places < 7)].tolist() == list(range(7, 30))
