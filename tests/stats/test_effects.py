import json
from dataclasses import asdict
from functools import partial

import numpy as np
import pytest
from scipy import stats

from tools.checks.eyes import clinic
from torusgui.stats.circular import TAU, unit
from torusgui.stats.effects.reading_fit import fit_readings
from torusgui.stats.effects.score_test import _ScoreStatistic
from torusgui.stats.effects.terms import Redundancy, Term, first_redundant, shuffle_of, shuffle_of_level
from torusgui.stats.effects.trial_planning import (
    Scatter,
    patients_needed,
    power_curve,
    scatter_from_total_sd,
    scatter_of_study,
)
from torusgui.stats.effects.turns import turn_effects
from torusgui.stats.effects.vector import vector_effects
from torusgui.stats.patients.hotelling import power_of
from torusgui.stats.regression.vector import fit_vector_regression

PATIENTS = np.arange(60) // 2


def plane(rng, n):
    return rng.normal(size=n) + 1j * rng.normal(size=n)


def category(labels, name="group"):
    return Term(name, np.eye(labels.max() + 1)[labels, 1:], is_category=True)


def study(seed):
    rng = np.random.default_rng(seed)
    earlier = plane(rng, 60)
    return earlier, earlier + 0.2 * plane(rng, 60) + 0.2 * plane(rng, 30)[PATIENTS], rng


def test_the_statistic_is_the_one_written_out_longhand():
    earlier, later, rng = study(0)
    x, fit = rng.normal(size=60), fit_vector_regression(earlier, later)
    law = fit.fitted(earlier)
    r = (later - law.mean) / law.scale
    weighted = r * 5 / (3 + abs(r) ** 2)
    columns = np.column_stack([earlier, np.ones(60), np.full(60, 1j), x, 1j * x]) / law.scale[:, None]
    others, term = np.split(np.vstack([columns.real, columns.imag]), [3], axis=1)
    left = term - others @ np.linalg.lstsq(others, term)[0]
    scores = (left * np.r_[weighted.real, weighted.imag][:, None]).reshape(2, 30, 2, 2).sum(axis=(0, 2))
    expected = scores.sum(axis=0) @ np.linalg.solve(scores.T @ scores, scores.sum(axis=0))
    statistic = _ScoreStatistic(fit_readings(earlier, later, None).scaled, PATIENTS)
    assert statistic(x[None, :, None])[0] == pytest.approx(expected)


def test_the_clinic_example_shows_its_built_in_difference():
    eyes = clinic()
    (found,) = vector_effects(*eyes[:3], [category(eyes.extra.astype(int))], 999, np.random.default_rng(0))
    (effect,) = found.effects
    assert (effect.x, effect.y, found.p) == pytest.approx((0.2449, -0.0123, 0.001), abs=1e-4)
    estimate = complex(effect.x, effect.y)
    assert effect.region.holds(0.3 - estimate) and not effect.region.holds(-estimate)
    assert all(effect.region.holds(0.99 * d) and not effect.region.holds(1.01 * d) for d in effect.region.outline(9))


def test_false_alarms_and_coverage_with_correlated_fellow_eyes():
    alarms, covered = [], []
    for seed in range(200):
        earlier, later, rng = study(seed)
        (found,) = vector_effects(earlier, later, PATIENTS, [category(PATIENTS % 2)], 39, rng)
        alarms.append(found.p <= 0.05)
        covered.append(found.effects[0].region.holds(complex(found.effects[0].x, found.effects[0].y)))
    assert 0.02 <= np.mean(alarms) <= 0.09 and 0.91 <= np.mean(covered) <= 0.99


def test_only_the_level_that_differs_is_found_and_units_do_not_matter():
    earlier, later, rng = study(1)
    levels, age = PATIENTS % 3, rng.normal(size=(30, 1))[PATIENTS]
    later = later + 0.9j * (levels == 2)
    small, large = (
        vector_effects(earlier, later, PATIENTS, [category(levels), Term("age", x)], 199, np.random.default_rng(0))
        for x in (age, 1e7 * age + 1e9)
    )
    same, different = small[0].effects
    assert same.p > 0.05 and different.p == 2 / (2 * 199 + 1) and different.y == pytest.approx(0.9, abs=0.25)
    assert large[1].p == small[1].p
    assert large[1].effects[0].detectable * 1e7 == pytest.approx(small[1].effects[0].detectable)


def test_no_change_at_all_is_no_evidence_and_no_resamples_give_no_p():
    earlier, _, rng = study(2)
    terms = [category(PATIENTS % 2)]
    (found,) = vector_effects(earlier, earlier, PATIENTS, terms, 50, rng)
    (turned,) = turn_effects(np.angle(earlier), np.angle(earlier), PATIENTS, terms, 50, rng)
    json.dumps([asdict(found), asdict(turned)], allow_nan=False)
    assert found.p == turned.p == 1 and found.effects[0].region.holds(0j)
    (untested,) = vector_effects(earlier, earlier, PATIENTS, terms, 0, rng)
    assert untested.p is None and untested.effects[0].region == found.effects[0].region


def test_a_group_of_one_patient_has_no_region():
    earlier, later, rng = study(3)
    (found,) = vector_effects(earlier, later, PATIENTS, [category((PATIENTS == 0).astype(int))], 0, rng)
    assert found.effects[0].region is None and found.effects[0].detectable is None


def test_shuffles_respect_patients_and_the_levels_not_compared():
    rng = np.random.default_rng(0)
    apart = shuffle_of(category(np.arange(60) % 2), PATIENTS)(20, rng).reshape(20, 30, 2)
    assert (apart.sum(axis=2) == 1).all() and 0.3 < apart[:, :, 0].mean() < 0.7
    by_eye = shuffle_of(Term("x", np.arange(60.0)[:, None]), PATIENTS)(20, rng).reshape(20, 30, 2)
    assert (np.diff(by_eye) == 1).all() and by_eye[:, 0, 0].std() > 5
    second = shuffle_of_level(category(PATIENTS % 3), 1, PATIENTS)(20, rng)[:, :, 0]
    assert not second[:, PATIENTS % 3 == 1].any() and second[:, PATIENTS % 3 == 0].any()


def test_redundant_terms_are_named():
    earlier, _, rng = study(4)
    group, age = category(PATIENTS % 2), Term("age", rng.normal(size=(60, 1)))
    assert first_redundant([group, age], earlier) is None
    assert first_redundant([group, Term("site", np.full((60, 1), 0.1))]) == Redundancy("site", "constant")
    assert first_redundant([age, group, Term("code", 3 - group.columns)]) == Redundancy("code", "collinear", ("group",))
    assert first_redundant([group], group.columns[:, 0] * 1j) == Redundancy("group", "earlier")


@pytest.mark.parametrize("added", [0.5, 2.8])
def test_a_turn_is_found_across_the_seam(added):
    rng = np.random.default_rng(5)
    theta, labels = rng.uniform(0, TAU, 60), PATIENTS % 2
    phi = (theta + 0.3 + added * labels + rng.normal(0, 0.2, 60)) % TAU
    (found,) = turn_effects(theta, phi, PATIENTS, [category(labels)], 99, rng)
    by_means = np.angle(unit(phi - theta)[labels == 1].sum() / unit(phi - theta)[labels == 0].sum())
    low, high = found.turns[0].interval
    assert found.turns[0].turn == pytest.approx(by_means, abs=0.03) and found.p == 0.01
    assert (high - low) / 2 == pytest.approx(2.05 * 0.2 * np.sqrt(2 / 30), rel=0.3)


def test_power_is_the_noncentral_f():
    assert power_of(9.0, 2, 21.0) == pytest.approx(stats.ncf(2, 20, 9).sf(stats.f(2, 20).ppf(0.95)), abs=1e-5)


def test_the_plan_is_the_fewest_patients_with_the_power():
    scatter = Scatter(0.5, 0.4)
    needed = patients_needed(partial(power_curve, 0.05, scatter))
    assert needed == pytest.approx(2 * 9.635 * (0.5 / 0.05) ** 2, abs=3)
    assert (power_curve(0.05, scatter, np.array([needed - 1, needed])) >= 0.8).tolist() == [False, True]
    assert patients_needed(partial(power_curve, 0.05, scatter, both_eyes=True)) == pytest.approx(0.7 * needed, abs=3)
    assert (
        patients_needed(partial(power_curve, 0, scatter)) is None
        and patients_needed(partial(power_curve, 50, scatter)) == 6
    )


def test_a_normal_study_has_the_scatter_of_its_typed_sd():
    rng = np.random.default_rng(6)
    earlier, patients = plane(rng, 8000), np.arange(8000) // 2
    change = 0.3 * plane(rng, 8000) + 0.3 * plane(rng, 4000)[patients]
    found = scatter_of_study(earlier, earlier + change, patients)
    assert found.sd == pytest.approx(scatter_from_total_sd(0.6).sd, rel=0.03)
    assert found.correlation == pytest.approx(0.5, abs=0.06)


def test_least_squares_keeps_its_level_and_coverage_when_half_the_readings_are_zero():
    alarms, covered = [], []
    for seed in range(200):
        rng = np.random.default_rng(seed)
        later = (0.5 * plane(rng, 60) + 0.5 * plane(rng, 30)[PATIENTS] + 0.3) * (rng.random(60) < 0.5)
        (term,) = vector_effects(plane(rng, 60), later, PATIENTS, [category(PATIENTS % 2)], 39, rng)
        alarms.append(term.p <= 0.05)
        covered.append(term.effects[0].region.holds(complex(term.effects[0].x, term.effects[0].y)))
    assert 0.02 <= np.mean(alarms) <= 0.09 and 0.91 <= np.mean(covered) <= 0.99


@pytest.mark.parametrize("size", [1, 2.5, 5])
def test_a_huge_effect_in_a_small_group_does_not_pass_for_outliers(size):
    for seed in range(10):
        rng, group = np.random.default_rng(seed), (np.arange(40) < 8).astype(int)
        earlier = plane(rng, 40)
        later = earlier + size * group + 0.15 * plane(rng, 40)
        assert vector_effects(earlier, later, np.arange(40), [category(group)], 199, rng)[0].p <= 0.02
