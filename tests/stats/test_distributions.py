import numpy as np
import pytest
from scipy import integrate, stats

import torusgui
from torusgui import Cardioid, ToroidalCardioid
from torusgui.stats.circular import TAU, signed, wrap
from torusgui.stats.toroidal.cardioid import sample_by_rejection
from torusgui.stats.toroidal.surface import Torus, quadrant_shares

PAPER = ToroidalCardioid(0.98, 0.98, -1.14, 0.64, 1.47)


def random_laws(count):
    rng = np.random.default_rng(1)
    laws = [ToroidalCardioid(*rng.uniform([0, -1, -5, -7, -7], [1, 1, 5, 7, 7])) for _ in range(count)]
    return laws + [ToroidalCardioid(0.5, 0.7, lam, 1.0, 2.0) for lam in (-1, 0, 1, 2)]


def integral(function, high=TAU):
    return integrate.quad(lambda x: float(function(x)), 0, high, limit=200)[0]


def test_the_public_names():
    assert {"Cardioid", "ToroidalCardioid", "fit", "FitResult"} <= set(torusgui.__all__)


def test_reference_density():
    assert PAPER.logpdf(2, 1) == pytest.approx(-2.8565723075, abs=1e-9)
    assert PAPER.marginal_phi().pdf(1) == pytest.approx(0.2144, abs=5e-5)


@pytest.mark.parametrize("rho, mu", [(0, 0), (0.4, 1), (1, 4), (-0.7, 2), (-1, 0)])
def test_cardioid_functions_agree_with_integration(rho, mu):
    law = Cardioid(rho, mu)
    for x in (0.3, 2.0, 5.5, TAU):
        assert law.cdf(x) == pytest.approx(integral(law.pdf, x))
    shares = np.linspace(0, 1, 21)
    assert law.cdf(law.ppf(shares)) == pytest.approx(shares, abs=1e-12)


def test_cardioid_agrees_with_pycircstat2_whose_rho_is_half():
    from pycircstat2.distributions import cardioid

    x = np.linspace(0.1, 6, 9)
    assert Cardioid(0.6, 2).pdf(x) == pytest.approx(cardioid.pdf(x, mu=2, rho=0.3))


@pytest.mark.parametrize("rho, mu", [(0, 0), (0.5, 1), (1, 6), (-0.8, 3), (-1, -9)])
def test_both_samplers_follow_the_law(rho, mu):
    law = Cardioid(rho, mu)
    rejected, acceptance = sample_by_rejection(law, 40_000, 2)
    for draws in (law.rvs(40_000, rng=1), rejected):
        assert len(draws) == 40_000 and draws.min() >= 0 and draws.max() < TAU
        assert stats.kstest(draws, law.cdf).pvalue > 0.001
    assert acceptance == pytest.approx(0.5, abs=0.01)


def test_cardioid_fit_recovers_the_law():
    fitted = Cardioid.fit(Cardioid(-0.6, 1).rvs(50_000, rng=0))
    assert (fitted.rho, fitted.mu) == pytest.approx((0.6, 1 + np.pi), abs=0.03)


def test_the_narrowest_95_percent_interval():
    assert np.degrees(Cardioid(1).half_width(0.95)) == pytest.approx(122.9, abs=0.05)


@pytest.mark.parametrize("law", random_laws(6))
def test_marginals_conditionals_and_regressions_agree_with_integration(law):
    theta, phi = 2.3, 4.1
    assert law.marginal_theta().pdf(theta) == pytest.approx(integral(lambda p: law.pdf(theta, p)))
    assert law.marginal_phi().pdf(phi) == pytest.approx(integral(lambda t: law.pdf(t, phi)))
    assert integral(lambda t: law.pdf_theta_given_phi(t, phi)) == pytest.approx(1)
    forward = [integral(lambda p, f=f: f(p) * law.pdf_phi_given_theta(p, theta)) for f in (np.sin, np.cos)]
    reverse = [integral(lambda t, f=f: f(t) * law.pdf(t, phi)) for f in (np.sin, np.cos)]
    assert signed(law.mean_direction(theta) - np.arctan2(*forward)) == pytest.approx(0, abs=1e-7)
    assert signed(law.reverse_mean_direction(phi) - np.arctan2(*reverse)) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("law", random_laws(6))
def test_the_canonical_spelling_is_the_same_law(law):
    spelt = law.canonical()
    theta, phi = np.random.default_rng(0).uniform(0, TAU, (2, 50))
    assert spelt.kappa >= 0 and 0 <= spelt.mu1 < TAU and 0 <= spelt.mu2 < TAU
    assert spelt.pdf(theta, phi) == pytest.approx(law.pdf(theta, phi))
    assert law.seam_jump == pytest.approx(abs(signed(law.mean_direction(1e-12) - law.mean_direction(-1e-12))), abs=1e-9)


@pytest.mark.parametrize("law", random_laws(3))
def test_joint_draws_follow_the_density(law):
    grid = (np.arange(800) + 0.5) * TAU / 800
    expected = law.pdf(grid[:, None], grid).reshape(8, 100, 8, 100).sum(axis=(1, 3))
    counts = [np.histogram2d(*law.rvs(20_000, rng=seed), bins=8, range=[(0, TAU)] * 2)[0].ravel() for seed in range(20)]
    p_values = stats.chisquare(counts, expected.ravel() / expected.sum() * 20_000, axis=1).pvalue
    assert stats.kstest(p_values, "uniform").pvalue > 0.001


def test_a_seed_repeats_its_draws():
    assert np.array_equal(PAPER.rvs(9, rng=5), PAPER.rvs(9, rng=5))
    assert not np.array_equal(PAPER.rvs(9, rng=5), PAPER.rvs(9, rng=6))


@pytest.mark.parametrize("bad", [(1.1, 0, 0, 0, 0), (0, -1.1, 0, 0, 0), (0, 0, np.nan, 0, 0), (-0.1, 0, 0, 0, 0)])
def test_impossible_parameters_are_refused(bad):
    with pytest.raises(ValueError, match="must be"):
        ToroidalCardioid(*bad)


def test_wrap_never_returns_a_full_turn():
    assert wrap(-1e-20) == 0


def test_torus_area_element_and_uniform_law():
    torus, step = Torus(0.6), 1e-6
    here = torus.points(1.0, 2.0)
    patch = np.cross(torus.points(1 + step, 2.0) - here, torus.points(1.0, 2 + step) - here) / step**2
    assert torus.area_element(1.0) == pytest.approx(np.linalg.norm(patch), rel=1e-5)
    assert torus.uniform_pdf(1.0) == pytest.approx(torus.area_element(1.0) / (TAU**2 * 0.6))
    assert quadrant_shares(*torus.sample_uniform(200_000, 0)) == pytest.approx(torus.quadrant_areas(), abs=0.002)
    assert torus.quadrant_areas()[0, 0] == pytest.approx(integral(torus.uniform_pdf, np.pi / 2) * np.pi / 2)
