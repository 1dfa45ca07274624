import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.support import REAL, needs_real_eyes
from tools.checks import eyes as files
from torusgui.stats.circular import TAU, unit
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.regression.base import WholeReadings
from torusgui.stats.regression.comparison import compare_models
from torusgui.stats.regression.extra_visits import held_out_gain_of_extra_visits
from torusgui.stats.regression.held_out import HeldOut, with_useful_intervals
from torusgui.stats.regression.vector import fit_vector_regression
from torusgui.stats.regression.vector_forecast import VectorForecast


def plane(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def forecast(mean, scale, step=0.0):
    return VectorForecast(np.array([mean], dtype=complex), np.array([scale]), step)


def compared(eyes, terms=None):
    clusters = renumbered(eyes.patients[eyes.has_axes])
    return compare_models(eyes.sample(terms), clusters, np.ones(len(clusters), bool), (), np.random.default_rng(0))


def test_the_density_is_scipys():
    law = stats.multivariate_t([1, -2], 0.16 * np.eye(2), df=3)
    assert forecast(1 - 2j, 0.4).logpdf(np.array([0.5 + 1j]))[0] == pytest.approx(law.logpdf([0.5, 1]))


@pytest.mark.parametrize("phi", [0.0, 0.5, 2.0, 4.0])
def test_the_axis_density_is_the_integral_along_its_ray(phi):
    law = forecast(1 + 0.3j, 0.4)

    def ray(angle):
        return integrate.quad(lambda r: r * np.exp(law.logpdf(r * np.exp(1j * angle))[0]), 0, np.inf)[0]

    assert np.exp(law.axis().logpdf(phi))[0] == pytest.approx(ray(phi))
    assert np.exp(law.axis(2).logpdf(phi))[0] == pytest.approx((ray(phi / 2) + ray(phi / 2 + np.pi)) / 2)


@pytest.mark.parametrize("harmonic", [1, 2])
@pytest.mark.parametrize("length", [0, 0.07, 0.9, 3.3, 40, 900])
def test_axis_intervals_hold_their_share(length, harmonic):
    axis = forecast(length, 1.0).axis(harmonic)
    for level in (0.5, 0.8, 0.95):
        share = 2 * integrate.quad(lambda x: np.exp(axis.logpdf(x))[0], 0, axis.half_width(level)[0])[0]
        assert share == pytest.approx(level, abs=1e-4)


@pytest.mark.parametrize(("mean", "scale"), [(0, 0.3), (0.5, 0.02), (0.3 + 0.6j, 0.4), (4j, 1.0)])
def test_the_chance_of_a_low_cylinder_is_the_integral_over_the_disc(mean, scale):
    law = forecast(mean, scale, step=0.25)
    share = integrate.dblquad(lambda r, a: r * np.exp(law.logpdf(r * np.exp(1j * a))[0]), -np.pi, np.pi, 0, 0.5)[0]
    assert law.chance_within(0.5)[0] == pytest.approx(share, abs=1e-7)
    assert law.chance_recorded_within(0.5) == pytest.approx(law.chance_within(0.625))


def test_discs_hold_their_share():
    assert forecast(0, 0.3).radius(0.8)[0] == pytest.approx(0.3 * np.sqrt(2 * stats.f(2, 3).ppf(0.8)))


def test_scipy_finds_the_same_maximum_with_two_visits_and_a_term():
    rng = np.random.default_rng(0)
    earlier, x = plane(rng, 80, 2), rng.normal(size=80)
    later = earlier @ [0.3, 0.6] + 0.2 + 0.1j * x + 0.2 * (1 + abs(earlier[:, 1])) ** 0.7 * plane(rng, 80)

    def cost(p):
        error = later - earlier @ p[:2] - complex(*p[2:4]) - complex(*p[4:6]) * x
        scale = np.exp(p[6]) * (1 + abs(earlier[:, 1])) ** p[7]
        return np.sum(2.5 * np.log1p(abs(error / scale) ** 2 / 3) + np.log(TAU * scale**2))

    rival, fit = optimize.minimize(cost, np.zeros(8)), fit_vector_regression(earlier, later, x[:, None])
    assert [*fit.coefficients, fit.g0, fit.g1, fit.loglik] == pytest.approx([*rival.x, -rival.fun], abs=1e-4)


def test_predictions_widen_by_leverage():
    rng = np.random.default_rng(1)
    earlier = unit(rng.uniform(0, TAU, 12))
    fit = fit_vector_regression(earlier, earlier + 0.3 * plane(rng, 12))
    # With one scale for all, this is the leverage of ordinary least squares.
    leverage = 1 / 12 + abs(1j - earlier.mean()) ** 2 / (2 * np.sum(abs(earlier - earlier.mean()) ** 2))
    assert fit.predict(np.array([1j])).scale[0] == pytest.approx(np.exp(fit.g0) * np.sqrt((1 + leverage) * 24 / 19))


RING = unit(np.arange(6.0)) * np.arange(1, 7) / 4
DEGENERATE = {
    "no change": (RING, RING),
    "all zero": (0 * RING, 0 * RING),
    "corrected to zero": (RING, 0 * RING),
    "one meridian": (abs(RING) + 0j, abs(RING)[::-1] + 0j),
    "one reading": (0 * RING + 1, RING),
    "one cylinder": (RING / abs(RING), RING),
}


@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("terms", [None, np.eye(6)[:, :4] - 1 / 6])
def test_degenerate_studies_give_finite_forecasts(case, terms):
    fit = fit_vector_regression(*DEGENERATE[case], terms)
    json.dumps(asdict(fit), allow_nan=False)
    law = fit.predict(np.array([0, 1j, 6]))
    assert (law.scale >= 0.25 / np.sqrt(12)).all()
    assert np.isfinite([law.axis().logpdf(1.0), law.axis(2).half_width(0.95), law.chance_within(0.5)]).all()


@needs_real_eyes
def test_the_reference_fit():
    fit = fit_vector_regression(*files.operated(REAL)[:2])
    expected = [0.8901, 0.5519, 0.0277, -1.2026, 0.6492, -1321.6353]
    assert [*fit.coefficients, fit.g0, fit.g1, fit.loglik] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("weight", "helps"), [(0.0, False), (0.4, True)])
def test_an_extra_visit_helps_only_where_it_matters(weight, helps):
    rng = np.random.default_rng(2)
    earlier = plane(rng, 120, 2)
    later = earlier @ [weight, 0.6] + 0.3 * plane(rng, 120)
    assert held_out_gain_of_extra_visits(earlier, later, np.arange(120) // 2, rng).is_clear == helps
    assert held_out_gain_of_extra_visits(earlier, later, np.arange(120) % 4, rng) is None


def test_holding_out_an_eye_holds_out_its_fellow_with_no_axis():
    values = np.arange(5.0)
    readings = WholeReadings(values, values, None, np.array([7, 7, 8, 9, 3]), places=np.array([0, -1, 2, 3]))
    left = readings.without_patients_of(np.array([True, True, False, False]))
    assert left.later.tolist() == [2, 3, 4] and left.places.tolist() == [0, 1]


def test_the_clinic_prefers_the_vector_regression_which_gains_from_the_group():
    eyes = files.clinic()
    plain, grouped = compared(eyes), compared(eyes, eyes.extra[:, None] - eyes.extra.mean())
    assert plain.preferred == "vector" and plain.models["vector"].aic is None
    assert grouped.models["vector"].held_out.gain > plain.models["vector"].held_out.gain + 0.02
    assert grouped.models["mobius"] == plain.models["mobius"]


@pytest.mark.parametrize("rounded", [True, False])
def test_identical_readings_prefer_no_change(rounded):
    rng = np.random.default_rng(3)
    cylinders = rng.integers(1, 20, 30) / 4 if rounded else rng.uniform(1, 5, 30)
    readings = cylinders * unit(np.radians(2 * rng.integers(0, 180, 30)))
    assert compared(files.Eyes(readings, readings, np.arange(30), np.zeros(30))).preferred == "no_change"


def test_intervals_that_are_wide_or_do_not_cover_are_not_useful():
    good = HeldOut(0.8, 0, 0, (), 0.95, 0.5, 0.8, half_width=1.0)
    scores = {
        "good": good,
        "as good": replace(good, half_width=1.05),
        "wide": replace(good, half_width=1.3),
        "overconfident": replace(good, coverage=0.8, half_width=0.5),
    }
    assert with_useful_intervals(scores, 200, 0.99) == ["good", "as good"]
