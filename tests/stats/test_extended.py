from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from torusgui import ExtendedToroidal, ToroidalCardioid
from torusgui.stats.circular import TAU, signed
from torusgui.stats.toroidal.extended_fit import fit_curve, fit_two_humps
from torusgui.stats.toroidal.extended_parts import ExtendedCurve, TwoHumps
from torusgui.stats.toroidal.joint_scores import REGIONS, hold_out, score_pairs

EYES = ExtendedToroidal(0.24, 6.17, 0.43, 0.03, -0.09, 0.65, 0.03, 0.8, 0.6, 0.9, 1.2)
GRID = (np.arange(720) + 0.5) * TAU / 720
CELL = TAU / len(GRID)


def random_law(seed):
    rng = np.random.default_rng(seed)
    nu, nu2, _ = rng.dirichlet([1, 1, 0.3])
    mu1, mu3, delta = rng.uniform(-7, 7, 3)
    return ExtendedToroidal(nu, mu1, nu2, mu3, delta, *rng.normal(0, 0.8, 2), *rng.random(2), *rng.normal(0.5, 0.7, 2))


LAWS = [EYES, replace(EYES, nu=0, nu2=0, weight=1), replace(EYES, nu=0, nu2=1, weight=0), *map(random_law, range(5))]


def test_the_density_is_that_of_scipys_wrapped_cauchy_in_the_formula():
    theta, phi = 2.0, 1.0
    z = np.exp(1j * (theta - 0.09)) + 0.65 + 0.03j
    miss, rho = (phi - np.angle(z)) % TAU, 0.98 * special.expit(0.9 + 1.2 * np.log(abs(z)))
    first = 1 + 0.24 * np.cos(theta - 6.17) + 0.43 * np.cos(2 * (theta - 0.03))
    second = 0.8 * TAU * stats.wrapcauchy.pdf(miss, rho) + 0.2 * (1 + 0.6 * np.cos(miss))
    assert EYES.logpdf(theta, phi) == pytest.approx(np.log(first * second / TAU**2), abs=1e-12)


@pytest.mark.parametrize("law", LAWS)
def test_the_density_integrates_to_one_and_to_its_marginals(law):
    density = law.pdf(GRID[:, None], GRID)
    assert density.min() >= 0 and density.sum() * CELL**2 == pytest.approx(1, abs=1e-6)
    assert law.marginal_theta().pdf(GRID) == pytest.approx(density.sum(axis=1) * CELL, abs=1e-6)
    assert law.marginal_phi().pdf(GRID[::40]) == pytest.approx(density.sum(axis=0)[::40] * CELL, abs=1e-3)
    assert law.pdf_theta_given_phi(GRID, 1.0).sum() * CELL == pytest.approx(1, abs=1e-2)


def test_the_nested_case_is_the_papers_law():
    papers = ToroidalCardioid(0.6, 0.8, -1, 0.7, 2.1)
    nested = ExtendedToroidal(0.6, 0.7, 0, 1.3, 1.5 * np.pi + 2.1 - 0.7, 0, 0, 0, 0.8, 0.4, 2.0)
    assert nested.pdf(GRID[::9, None], GRID) == pytest.approx(papers.pdf(GRID[::9, None], GRID), abs=1e-14)
    assert nested.marginal_phi().pdf(GRID[::9]) == pytest.approx(papers.marginal_phi().pdf(GRID[::9]), abs=1e-9)


@pytest.mark.parametrize("law", LAWS)
def test_the_sampler_follows_the_density_and_not_a_near_one(law):
    def p_against(other):
        cells = other.pdf(GRID[:, None], GRID).reshape(12, 60, 12, 60).sum(axis=(1, 3)).ravel()
        return stats.chisquare(counts.ravel(), counts.sum() * cells / cells.sum()).pvalue

    theta, phi = law.rvs(200_000, 1)
    counts = np.histogram2d(theta, phi, 12, [(0, TAU), (0, TAU)])[0]
    assert counts.sum() == 200_000 and p_against(law) > 0.001 > p_against(replace(law, delta=law.delta + 0.05))


def test_draws_have_the_shape_asked_for_and_repeat_with_their_seed():
    assert np.shape(EYES.rvs((3, 4), 5)) == (2, 3, 4) and np.array_equal(EYES.rvs(9, 5), EYES.rvs(9, 5))


@pytest.mark.parametrize("law", LAWS)
def test_each_interval_holds_its_share(law):
    forecast, steps = law.curve.forecast(GRID[::90]), np.linspace(-1, 1, 4001)[:, None]
    for level in REGIONS:
        width = forecast.half_width(level)
        held = np.trapezoid(forecast.pdf(forecast.mean + width * steps), width * steps, axis=0)
        assert held == pytest.approx(level, abs=1e-4)


@pytest.mark.parametrize("change", [{"nu": 0.6}, {"nu2": -0.1}, {"weight": 1.1}, {"kappa": -1}, {"b0": np.nan}])
def test_impossible_parameters_are_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        replace(EYES, **change)


def test_a_large_sample_gives_back_its_law_even_when_every_axis_turns_far():
    for law in (EYES, replace(EYES, delta=3.0, shift_x=0.1)):
        theta, phi = law.rvs(20_000, 2)
        fitted = ExtendedToroidal.fit(theta, phi)
        assert 0 < fitted.logpdf(theta, phi).sum() - law.logpdf(theta, phi).sum() < 16
        assert np.abs(signed(fitted.mean_direction(GRID) - law.mean_direction(GRID))).max() < 0.1


@pytest.mark.parametrize("seed", range(4))
def test_no_other_optimizer_climbs_higher(seed):
    theta, phi = random_law(seed).rvs(80, seed)
    theta = theta if seed else np.random.default_rng(0).normal(1, 0.2, 80) % TAU  # which puts ν + ν₂ at its limit
    centre, spread = np.array([0, 0, 0, 1, 1, 0.5, 0]), np.array([0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1])

    def of_curve(place):
        curve = ExtendedCurve(*place[:3], *special.expit(place[3:5]), *place[5:])
        return np.sum(((place - centre) / spread) ** 2) / 2 - curve.forecast(theta).logpdf(phi).sum()

    def of_humps(humps):
        return 2 * (humps.nu**2 + humps.nu2**2) - np.log(humps.pdf(theta)).sum()

    def humps_at(place):
        nu, nu2, _ = special.softmax([*place[:2], 0])
        return TwoHumps(nu, place[2], nu2, place[3])

    ours = np.array(astuple(fit_curve(theta, phi)))
    ours[3:5] = special.logit(ours[3:5])
    assert of_curve(ours) < min(optimize.minimize(of_curve, start).fun for start in (ours, centre)) + 1e-5
    rival = min(optimize.minimize(lambda place: of_humps(humps_at(place)), [0, 0, at, at]).fun for at in (1, 3, 5))
    assert of_humps(fit_two_humps(theta)) < rival + 1e-3


@pytest.mark.parametrize("shift", [0, np.pi, None])
def test_few_and_tied_pairs_still_give_a_law(shift):
    theta = np.radians([0, 0, 180, 180, 0, 180])
    phi = np.zeros(6) if shift is None else theta + shift
    assert np.isfinite(ExtendedToroidal.fit(theta, phi).logpdf(theta, phi)).all()
    with pytest.raises(ValueError, match="at least 6"):
        ExtendedToroidal.fit(theta[:5], phi[:5])


def test_a_true_laws_regions_hold_their_share_and_its_gain_is_its_divergence():
    score, density = score_pairs(EYES, *EYES.rvs(40_000, 3), 1e-3).summary(), EYES.pdf(GRID[:, None], GRID)
    assert score.inside == pytest.approx(REGIONS, abs=0.01)
    assert score.gain == pytest.approx(np.sum(density * np.log(TAU**2 * density)) * CELL**2, abs=0.02)


def test_no_pair_is_scored_by_a_law_that_saw_it():
    (theta, phi), fold, seen = EYES.rvs(30, 4), np.arange(30) % 3, []
    hold_out(lambda given, *_: seen.append(given) or EYES, theta, phi, fold, 0.01)
    assert [set(given) for given in seen] == [set(theta[fold != number]) for number in range(3)]
