import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from torusgui.progress import SILENT
from torusgui.stats.circular import TAU, qq_distance, signed, wrap
from torusgui.stats.regression.base import CardioidForecast, CauchyForecast, Sample
from torusgui.stats.regression.comparison import MODELS, compare_models

STEP = np.radians(2)


def healed(n, seed, shift=0.4 - 0.2j):
    rng = np.random.default_rng(seed)
    vectors = rng.normal(0, 0.8, n) + 1j * rng.normal(0, 0.8, n)
    later = vectors + shift + rng.normal(0, 0.25, n) + 1j * rng.normal(0, 0.25, n)
    return Sample(wrap(np.angle(vectors)), wrap(np.angle(later)), STEP, 5, vectors)


def loglik(key, sample):
    model = MODELS[key].fit(sample, SILENT)
    return model, model.forecast(sample.theta, sample.vectors).logpdf(sample.phi).sum()


def test_cauchy_density_is_scipys():
    x = np.linspace(0.1, 6, 7)
    assert CauchyForecast(np.zeros(7), 0.6).logpdf(x) == pytest.approx(stats.wrapcauchy(0.6).logpdf(x))


@pytest.mark.parametrize("forecast", [CauchyForecast(np.zeros(1), 0.7), CardioidForecast(np.zeros(1), 0.8)])
@pytest.mark.parametrize("level", [0.5, 0.8, 0.95])
def test_intervals_hold_their_share(forecast, level):
    width = forecast.half_width(level)[0]
    assert integrate.quad(lambda x: np.exp(forecast.logpdf(x))[0], -width, width)[0] == pytest.approx(level)


def test_mobius_on_the_wind_data(wind):
    model, value = loglik("mobius", Sample(*wind, np.radians(1), 5))
    found = (model.arg_beta0, model.abs_beta1, model.arg_beta1, model.rho, value)
    assert found == pytest.approx((1.2708, 0.5283, 2.5906, 0.5495, -32.2567), abs=3e-4)


@pytest.mark.parametrize("key", ["mobius", "vector_shift"])
@pytest.mark.parametrize("seed", range(3))
def test_differential_evolution_does_not_beat_the_search(key, seed):
    sample = healed(40, seed)
    x = np.exp(1j * sample.theta)[:, None]

    def cost(p):
        if key == "mobius":
            beta = p[1] + 1j * p[2]
            mean, rho = p[0] + np.angle((x + beta) / (1 + np.conj(beta) * x)), special.expit(p[3])
        else:
            z = sample.vectors[:, None] + p[0] + 1j * p[1]
            mean, rho = np.angle(z), special.expit(p[2] + p[3] * np.log(np.maximum(abs(z), 0.01)))
        rho = np.minimum(rho, sample.rho_limit)
        return -np.log((1 - rho**2) / TAU / (1 + rho**2 - 2 * rho * np.cos(sample.phi[:, None] - mean))).sum(axis=0)

    rival = optimize.differential_evolution(
        cost, [(-4, 4)] * 4, seed=0, popsize=40, tol=1e-6, vectorized=True, updating="deferred", polish=False
    )
    assert loglik(key, sample)[1] >= -rival.fun - 1e-3


def test_vector_shift_recovers_the_shift():
    model, _ = loglik("vector_shift", healed(3000, 0))
    assert (model.shift_x, model.shift_y) == pytest.approx((0.4, -0.2), abs=0.03)
    assert model.b1 > 0


def test_exact_ties_stop_at_what_rounding_resolves():
    theta = np.radians(np.arange(0, 360, 20.0))
    sample = Sample(theta, theta, STEP, 5)
    for key in ("no_change", "mobius"):
        assert loglik(key, sample)[1] == pytest.approx(-len(theta) * np.log(STEP), abs=1e-3)


def test_the_closed_curve_has_no_seam_and_fits_no_better():
    sample = healed(80, 1)
    closed, value = loglik("toroidal_closed", sample)
    assert signed(np.diff(closed.forecast(np.array([0, TAU]), None).mean)) == pytest.approx(0, abs=1e-9)
    assert value <= loglik("toroidal", sample)[1]


def test_the_true_model_wins_and_its_interval_covers():
    sample = healed(400, 2)
    found = compare_models(sample, np.arange(400) // 2, np.ones(400, bool), (0.3, 0.7), np.random.default_rng(0))
    best = found.models["vector_shift"]
    assert found.ranking[0] == "vector_shift" and found.over_no_change["vector_shift"].is_clear
    assert best.held_out.coverage > 0.93
    assert best.held_out.gain < best.loglik / 400 + np.log(TAU)
    assert best.aic == pytest.approx(8 - 2 * best.loglik)
    assert found.models["toroidal"].aic == pytest.approx(6 - 2 * found.models["toroidal"].loglik)


def test_qq_distance_by_hand():
    assert qq_distance(np.array([3.0, 1.0]), np.array([1.5, 2.0])) == pytest.approx(0.75 / np.sqrt(2))
