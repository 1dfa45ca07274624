import numpy as np
import pytest
from scipy import optimize

from torusgui import ToroidalCardioid, fit
from torusgui.stats.circular import TAU, fisher_lee, jammalamadaka_sengupta, wrap
from torusgui.stats.toroidal.fitting import fit_many
from torusgui.stats.toroidal.nelder_mead import fit_by_nelder_mead
from torusgui.stats.toroidal.resampling import round_to
from torusgui.stats.toroidal.uncertainty import DROP_95, lambda_profile, lower_limit_at_edge, standard_errors

LAW = ToroidalCardioid(0.4, 0.8, -1.57, 0.8, 3.6)


def sample(kind, n, seed):
    rng = np.random.default_rng(seed)
    theta = rng.vonmises(rng.uniform(0, TAU), rng.uniform(0, 2), n)
    if kind == "model":
        return ToroidalCardioid(*rng.uniform([0, -1, -5, 0, 0], [1, 1, 5, TAU, TAU])).rvs(n, rng)
    if kind == "shapeless":
        return rng.uniform(0, TAU, (2, n))
    phi = theta + rng.normal(0, 0.15, n)
    if kind == "outliers":
        phi[: 1 + n // 12] += np.pi
    if kind == "rounded":
        return round_to(theta, np.radians(20)), round_to(phi + rng.normal(0, 0.6, n), np.radians(20))
    return wrap(theta), wrap(phi)


def slow_conditional_maximum(theta, phi, lambdas):
    """A dense grid on (λ, direction, κ) and scipy from its best cells. It shares no code with the fit."""
    centred, directions = theta - np.pi, np.linspace(0, TAU, 36, endpoint=False)
    cells = []
    for lam in lambdas:
        cos = np.cos(phi + lam * centred - directions[:, None])
        for kappa in (0.15, 0.45, 0.75, 0.99):
            values = np.log1p(kappa * cos).sum(axis=1)
            cells.append((values.max(), kappa, lam, directions[values.argmax()]))

    def cost(point):
        return -np.log(np.maximum(1 + point[0] * np.cos(phi + point[1] * centred - point[2]), 1e-12)).sum()

    limits = [(0, 1), (lambdas[0], lambdas[-1]), (None, None)]
    return max(-optimize.minimize(cost, cell[1:], bounds=limits).fun for cell in sorted(cells)[-20:])


def conditional(law, theta, phi):
    return np.log(TAU * law.pdf_phi_given_theta(phi, theta)).sum()


@pytest.mark.parametrize("kind", ["model", "shapeless", "tight", "outliers", "rounded"])
@pytest.mark.parametrize("n", [8, 25, 120])
def test_no_slow_search_beats_the_fit(kind, n):
    for seed in range(6):
        theta, phi = sample(kind, n, seed)
        result = fit(theta, phi)
        assert result.loglik == pytest.approx(result.distribution.logpdf(theta, phi).sum(), abs=1e-6)
        slow = slow_conditional_maximum(theta, phi, np.linspace(-5, 5, 251))
        assert conditional(result.distribution, theta, phi) >= slow - 1e-5


def test_a_large_sample_recovers_the_law():
    theta, phi = LAW.rvs(100_000, rng=0)
    result = fit(theta, phi)
    law = result.distribution
    assert (law.nu, law.kappa, law.lam, law.mu1, law.mu2) == pytest.approx((0.4, 0.8, -1.57, 0.8, 3.6), abs=0.04)
    assert LAW.logpdf(theta, phi).sum() < result.loglik
    assert (result.aic, result.bic) == pytest.approx((10 - 2 * result.loglik, 5 * np.log(1e5) - 2 * result.loglik))


def test_tight_data_sit_exactly_on_the_edge():
    theta, phi = sample("tight", 50, 0)
    law = fit(theta, phi).distribution
    assert law.kappa == 1
    assert standard_errors(law, theta, phi, 5)["kappa"] is None


def test_a_tie_takes_the_smallest_lambda_and_names_the_others():
    theta = np.tile(np.arange(4) * np.pi / 2, 3)
    result = fit(theta, theta)
    assert result.distribution.lam == pytest.approx(-1, abs=1e-4)
    assert result.tied_lambdas == pytest.approx((-5, 3), abs=1e-3)


def test_the_bound_binds():
    theta, phi = LAW.rvs(300, rng=0)
    assert fit(theta, phi, lambda_bound=1.4).distribution.lam == -1.4


def test_batches_and_weights_agree_with_single_fits():
    theta, phi = LAW.rvs(40, rng=2)
    weights = np.random.default_rng(0).integers(0, 3, (8, 40))
    batch = fit_many(theta, phi, weights.astype(float), 5)
    for row, counts in enumerate(weights):
        repeated = theta.repeat(counts), phi.repeat(counts)
        assert batch.law(row).logpdf(*repeated).sum() == pytest.approx(fit(*repeated).loglik, abs=1e-6)


@pytest.mark.parametrize(
    "theta, phi, cause",
    [
        (range(5), range(5), "at least 6"),
        ([1] * 8, range(8), "same"),
        (range(8), range(7), "pairs"),
        ([*range(7), np.nan], range(8), r"theta\[7\]"),
    ],
)
def test_hopeless_input_is_refused(theta, phi, cause):
    with pytest.raises(ValueError, match=cause):
        fit(list(theta), list(phi))


def test_nelder_mead_reaches_the_same_maximum_from_some_starts():
    theta, phi = LAW.rvs(60, rng=1)
    run = fit_by_nelder_mead(theta, phi, 5, 30, rng=0)
    assert run.fit.loglik == pytest.approx(fit(theta, phi).loglik, abs=1e-3)
    assert run.fit.distribution.logpdf(theta, phi).sum() == pytest.approx(run.fit.loglik)
    assert 1 <= run.starts_at_best < 30


def test_published_wind_values(wind):
    result = fit(*wind)
    assert (result.distribution.lam, result.loglik) == pytest.approx((-1.2496, -70.6687), abs=1e-4)
    assert fisher_lee(*wind) == pytest.approx(0.191, abs=5e-4)
    assert jammalamadaka_sengupta(*wind) == pytest.approx(0.2704648, abs=1e-7)


def test_standard_errors_match_a_numerical_hessian():
    theta, phi = LAW.rvs(500, rng=4)
    law = fit(theta, phi).distribution
    point, steps = np.array([law.nu, law.kappa, law.lam, law.mu1, law.mu2]), 1e-4 * np.eye(5)

    def value(offset):
        return ToroidalCardioid(*(point + offset)).logpdf(theta, phi).sum()

    hessian = [[(value(a + b) - value(a - b) - value(b - a) + value(-a - b)) / 4e-8 for a in steps] for b in steps]
    expected = np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))
    assert list(standard_errors(law, theta, phi, 5).values()) == pytest.approx(expected, rel=1e-3)


def test_the_confidence_set_comes_in_pieces_that_end_at_the_cut_off():
    theta, phi = sample("shapeless", 40, 1)
    best = conditional(fit(theta, phi).distribution, theta, phi)
    pieces = lambda_profile(theta, phi, 5).confidence_set
    assert len(pieces) > 1
    for end in (end for piece in pieces for end in piece if abs(end) < 5):
        assert slow_conditional_maximum(theta, phi, [end, end + 1e-9]) == pytest.approx(best - DROP_95, abs=5e-3)


def test_the_lower_limit_at_the_edge_is_where_the_profile_drops():
    angles = np.random.default_rng(0).normal(1, 0.5, 30)
    directions = np.linspace(0, 2, 2001)[:, None]
    top, limit = (np.log1p(r * np.cos(angles - directions)).sum(axis=1).max() for r in (1, lower_limit_at_edge(angles)))
    assert top - limit == pytest.approx(DROP_95, abs=1e-3)
