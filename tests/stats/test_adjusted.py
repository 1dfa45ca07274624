from functools import partial

import numpy as np
import pytest
import scipy

from tests.studies import StudyFile, assert_can_be_saved, noise
from torusgui.clinic.incision import flattening, turn_to_incision
from torusgui.stats.effects.adjusted import (
    Difference,
    adjusted_differences,
    adjusted_shares,
    group_term,
    vectors_differ,
)
from torusgui.stats.effects.terms import Term
from torusgui.stats.effects.trial_planning import Scatter, outcome_power, patients_needed
from torusgui.stats.patients.vector_dependence import vector_dependence_p


def first_difference(outcome, patients, groups, adjust_for=None, method=adjusted_differences):
    return method(outcome, patients, [group_term("Group", groups)], adjust_for).terms[0].differences[0]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("toric_vs_monofocal", (-0.9595, -1.1313, -0.7877)),
        ("relaxing_incisions", (-0.7265, -0.8686, -0.5844)),
        ("on_axis", (-0.4403, -0.5879, -0.2927)),
        ("non_inferiority", (0.2069, 0.0394, 0.3744)),
        ("unequal_cylinder", (-0.0547, -0.4008, 0.2914)),
        ("contralateral", (-0.0391, -0.1972, 0.1189)),
    ],
)
def test_the_cylinder_left_matches_the_reference(name, expected):
    study = StudyFile(name)
    found = first_difference(np.abs(study.later), study.patients, study.groups, np.abs(study.earlier))
    assert (found.value, found.low, found.high) == pytest.approx(expected, abs=1e-4)


def outcome_patients_needed(difference, scatter, power=0.8, **design):
    return patients_needed(partial(outcome_power, difference, scatter, **design), power)


def test_flattening_matches_the_reference():
    study = StudyFile("mirrored_with_incision")
    flattened = flattening(turn_to_incision(study.later - study.earlier, study.column("Incision axis")))
    found = first_difference(flattened, study.patients, study.groups)
    assert (found.value, found.low, found.high) == pytest.approx((0.4426, 0.3238, 0.5614), abs=1e-4)


def textbook_cr2(outcome, design, patients, contrasts):
    """Pustejovsky and Tipton (2018) with whole matrices: the estimates, their covariance, the freedom and p."""
    bread = np.linalg.inv(design.T @ design)
    rest = np.eye(len(outcome)) - design @ bread @ design.T
    root = np.linalg.inv(scipy.linalg.sqrtm(contrasts @ bread @ contrasts.T))
    maps = []
    for patient in np.unique(patients):
        own = patients == patient
        adjustment = np.linalg.inv(scipy.linalg.sqrtm(rest[np.ix_(own, own)]))
        maps.append(contrasts @ bread @ design[own].T @ adjustment @ rest[own])
    covariance = sum(np.outer(each @ outcome, each @ outcome) for each in maps)
    products = [root @ first @ second.T @ root for first in maps for second in maps]
    count = len(contrasts)
    freedom = count * (count + 1) / sum(np.trace(each @ each) + np.trace(each) ** 2 for each in products)
    estimates = contrasts @ bread @ design.T @ outcome
    statistic = estimates @ np.linalg.solve(covariance, estimates) * (freedom - count + 1) / (freedom * count)
    return estimates, covariance, freedom, scipy.stats.f.sf(statistic, count, freedom - count + 1)


@pytest.mark.parametrize("seed", range(4))
def test_the_sandwich_is_the_textbooks(seed):
    rng = np.random.default_rng(seed)
    patients = rng.permutation(np.repeat(3 * np.arange(24), [1, 2, 2] * 7 + [3, 1, 8]))
    groups, (age, size) = rng.integers(0, 3, len(patients)), rng.normal(70, 9, (2, len(patients)))
    outcome = rng.normal(size=72)[patients] + rng.normal(size=len(patients)) * (1 + groups) + groups
    found = adjusted_differences(outcome, patients, [group_term("Group", groups), Term("Age", age[:, None])], size)
    design = np.column_stack([groups == 1, groups == 2, age, size, np.ones(len(age))])
    differences = [*found.terms[0].differences, *found.terms[1].differences]
    for difference, contrast in zip(differences, np.eye(3, 5), strict=True):
        (value,), ((variance,),), freedom, p = textbook_cr2(outcome, design, patients, contrast[None])
        limits = scipy.stats.t.interval(0.95, freedom, value, np.sqrt(variance))
        assert (difference.value, difference.low, difference.high, difference.p) == pytest.approx((value, *limits, p))
    assert found.terms[0].p == pytest.approx(textbook_cr2(outcome, design, patients, np.eye(2, 5))[3])
    smaller = min(differences[:2], key=lambda difference: difference.p)
    assert smaller.holm_p == pytest.approx(min(2 * smaller.p, 1))
    assert found.residual_sd**2 == pytest.approx(np.linalg.lstsq(design, outcome)[1][0] / (len(age) - 5))


def test_fellow_eyes_correlation_is_recovered():
    rng, patients = np.random.default_rng(0), np.arange(4000) // 2
    outcome = rng.normal(size=2000)[patients] + rng.normal(size=4000)
    assert adjusted_differences(outcome, patients, []).fellow_correlation == pytest.approx(0.5, abs=0.05)


def test_what_cannot_be_had_is_none():
    rng, patients, groups = np.random.default_rng(0), np.arange(12), np.arange(12) // 6
    outcome = rng.random(12)
    assert first_difference(np.zeros(12), patients, groups) == Difference(0.0)
    assert first_difference(0.5 * groups, patients, groups) == Difference(0.5)
    assert first_difference(outcome, patients, groups, 3.0 * groups) == Difference()
    assert first_difference(outcome * np.nan, patients, groups) == Difference()
    assert first_difference(outcome, patients, (patients == 0).astype(int)).p is None
    assert first_difference(outcome * groups, patients, groups).p < 0.05
    plain = first_difference(outcome, patients, groups)
    assert first_difference(outcome, patients, groups, np.full(12, 0.1)).p == pytest.approx(plain.p)
    # A slope that one patient decides has no interval.
    assert adjusted_differences(outcome, patients, [Term("x", np.eye(12, 1))]).terms[0].p is None


def test_a_lone_patient_or_an_eye_without_a_group_leaves_the_others_compared():
    outcome, groups = np.random.default_rng(0).random(14), np.array([0] * 6 + [1] * 6 + [2, -1])
    found = adjusted_differences(outcome, np.arange(14), [group_term("Group", groups)])
    assert found.eyes == 13
    assert found.terms[0].p == pytest.approx(first_difference(outcome[:12], np.arange(12), groups[:12]).p)


def test_shares_keep_an_interval_at_none_and_at_all():
    patients, groups = np.arange(40), np.arange(40) // 20
    alike = first_difference(np.ones(40, dtype=bool), patients, groups, method=adjusted_shares)
    assert (alike.value, alike.p) == pytest.approx((0, 1))
    assert 0.1 < alike.high == pytest.approx(-alike.low)
    apart = first_difference(groups == 1, patients, groups, method=adjusted_shares)
    assert (apart.value, apart.high) == (1, 1)
    assert 0.7 < apart.low < 0.85


def test_false_alarms_with_unequal_groups_and_fellow_eyes():
    rng, patients = np.random.default_rng(1), np.arange(60) * 2 // 3
    groups, alarms = (patients < 8).astype(int), []
    for _ in range(300):
        vectors, size = noise(rng, 40, 0.3)[patients] + noise(rng, 60, 0.3), rng.random(60)
        cylinder = first_difference(np.abs(vectors), patients, groups, size)
        share = first_difference(np.abs(vectors) < 0.9, patients, groups, size, adjusted_shares)
        alarms.append([cylinder.p, share.p, vectors_differ(vectors, patients, group_term("", groups)).p])
    assert np.all(np.mean(np.array(alarms) < 0.05, axis=0) < 0.08)


@pytest.mark.parametrize("seed", range(40))
def test_any_small_study_can_be_saved(seed):
    rng = np.random.default_rng(seed)
    eyes = seed // 3
    patients, groups = rng.integers(0, 8, eyes), rng.integers(-1, 3, eyes)
    outcome, column = rng.choice([0, 0, 1, 1, np.nan], (2, eyes))
    terms = [group_term("Group", groups), Term("x", rng.integers(0, 2, (eyes, 1)))]
    assert_can_be_saved(adjusted_differences(outcome, patients, terms, column))
    assert_can_be_saved(adjusted_shares(outcome, patients, terms))
    assert_can_be_saved(vectors_differ(outcome + 0j, patients, terms[0]))


def test_the_planner_gives_the_usual_sizes():
    # Student's test needs 64 a group for half an SD, and 86 at 90% power. The adjustment costs up to one more.
    assert outcome_patients_needed(0.2, Scatter(0.4)) in (64, 65)
    assert outcome_patients_needed(0, Scatter(0.4), 0.9, margin=0.2) in (86, 87)
    assert outcome_patients_needed(0.2, Scatter(0.4, 0.5), both_eyes=True) in (49, 50)
    assert outcome_patients_needed(-0.1, Scatter(0.4), margin=0.1) in (64, 65)
    assert outcome_patients_needed(0.3, Scatter(0.4), margin=0.25) is None
    assert outcome_patients_needed(0, Scatter(0.4)) is None
    assert outcome_power(0.25, Scatter(0.4), np.array([10, 500]), margin=0.25) == pytest.approx(0.025)
    with pytest.raises(ValueError, match="more than zero"):
        outcome_patients_needed(0, Scatter(0.4), margin=0)


def test_the_planned_trial_has_its_power():
    rng, size = np.random.default_rng(2), outcome_patients_needed(0, Scatter(0.4, 0.5), both_eyes=True, margin=0.4)
    patients, shown = np.arange(4 * size) // 2, []
    for _ in range(400):
        outcome = (rng.normal(size=2 * size)[patients] + rng.normal(size=4 * size)) * 0.4 / 2**0.5
        shown.append(first_difference(outcome, patients, patients % 2, rng.random(2 * size)[patients]).high < 0.4)
    assert 0.76 < np.mean(shown) < 0.88


def test_dependence_is_found_after_a_large_shift():
    study, rng = StudyFile("superior_only"), np.random.default_rng(0)
    assert vector_dependence_p(study.earlier, study.later, study.patients, study.is_right, 999, rng) == 0.001
    assert vector_dependence_p(study.earlier, 0 * study.later, study.patients, study.is_right, 999, rng) is None


@pytest.mark.parametrize(("count", "studies"), [(20, 200), (5001, 40)])
def test_like_fellow_eyes_do_not_pass_for_dependence(count, studies):
    rng, eyes = np.random.default_rng(3), np.arange(2 * count)
    readings = (noise(rng, (2, count))[:, eyes // 2] + 2 for _ in range(studies))
    p_values = [vector_dependence_p(*pair, eyes // 2, eyes % 2, 199, rng) for pair in readings]
    assert scipy.stats.kstest(p_values, "uniform").pvalue > 0.01
