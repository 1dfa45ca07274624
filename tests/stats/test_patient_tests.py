from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from tools.checks.journal import covers, draw_patients, draw_scatter
from torusgui.progress import Cancelled, Progress
from torusgui.stats.patients import label_tests
from torusgui.stats.patients.estimates import Estimate, centroid_p, holm, mean_interval, share_interval
from torusgui.stats.patients.label_tests import means_differ_p, spreads_differ_p
from torusgui.stats.patients.rare_labels import RareLabels


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx((0.03, 0.06, 0.06, 0.02))
    assert holm([0.6, None, 0.7]) == (1, None, 1)
    assert holm([None, 0.02]) == (None, 0.02)


def test_the_mean_interval_is_students_on_patients():
    values = np.random.default_rng(0).normal(size=12)
    expected = (values.mean(), *stats.ttest_1samp(values, 0).confidence_interval())
    assert astuple(mean_interval(values.repeat(2), 7 * np.arange(12).repeat(2))) == pytest.approx(expected)
    assert mean_interval(np.array([1.0, 2.0]), np.array([4, 4])) == Estimate(1.5, None, None)


@pytest.mark.parametrize("hits", [0, 1, 13, 20])
@pytest.mark.parametrize("eyes_each", [1, 2])
def test_the_share_interval_is_exact_for_single_or_identical_eyes(hits, eyes_each):
    found = share_interval((np.arange(20) < hits).repeat(eyes_each), np.arange(20).repeat(eyes_each))
    assert astuple(found) == pytest.approx((hits / 20, *stats.binomtest(hits, 20).proportion_ci()))


@pytest.mark.parametrize("share", [0.5, 0.9, 0.98])
def test_the_share_interval_covers_in_a_small_study(share):
    rng, limit = np.random.default_rng(1), stats.norm.ppf(share, scale=0.5)
    cohorts = [draw_patients(12, rng) for _ in range(400)]
    assert np.mean([covers(share_interval(draw_scatter(c, rng).real < limit, c), share) for c in cohorts]) >= 0.94


def test_the_centroid_test_is_hotellings_on_patients():
    points = np.random.default_rng(2).normal(0.3, size=(20, 2))
    square = 20 * points.mean(axis=0) @ np.linalg.inv(np.cov(points.T)) @ points.mean(axis=0)
    found = centroid_p((points @ [1, 1j]).repeat(2), np.arange(20).repeat(2))
    assert found == pytest.approx(stats.f.sf(square * 18 / 38, 2, 18))


def test_copied_eyes_do_not_make_groups_differ():
    values, groups = np.random.default_rng(3).normal(size=60) + 0.3 * (np.arange(60) % 2), np.arange(60) % 2
    found = means_differ_p(values.repeat(2), np.arange(60).repeat(2), groups.repeat(2), 3999, np.random.default_rng(0))
    assert found == pytest.approx(stats.ttest_ind(values[::2], values[1::2]).pvalue, abs=0.025)


def test_fellow_eyes_in_different_groups_are_compared_in_pairs():
    rng, groups = np.random.default_rng(4), np.arange(40) % 2
    values = rng.normal(0, 5, 20).repeat(2) + rng.normal(0, 0.1, 40) + 0.3 * groups
    assert means_differ_p(values, np.arange(20).repeat(2), groups, 199, rng) <= 0.01
    assert means_differ_p(values, np.arange(40), groups, 199, rng) > 0.5


def test_a_shift_is_not_a_difference_in_spread():
    rng, clusters = np.random.default_rng(5), np.arange(80)
    points, groups = draw_scatter(clusters, rng), clusters % 2

    def p(points):
        return spreads_differ_p(points, clusters, groups, 199, np.random.default_rng(0))

    assert p(points + 5 * groups) == p(points) > 0.05
    assert p(points * (1 + 2 * groups)) == 1 / 200


def test_one_wild_eye_does_not_make_its_group_more_scattered():
    rng, eyes = np.random.default_rng(7), np.arange(16)
    studies = [draw_scatter(eyes, rng) + 12 * (eyes == 0) for _ in range(100)]
    assert np.mean([spreads_differ_p(points, eyes, eyes % 2, 99, rng) <= 0.05 for points in studies]) <= 0.1


@pytest.mark.parametrize("test", [means_differ_p, spreads_differ_p])
def test_the_large_sample_limit_agrees_with_permutation(test, monkeypatch):
    rng = np.random.default_rng(6)
    clusters = draw_patients(400, rng)
    study = (draw_scatter(clusters, rng), clusters, clusters % 3, 1999, rng)
    permuted = test(*study)
    monkeypatch.setattr(label_tests, "MANY_PATIENTS", 1)
    monkeypatch.setattr(label_tests, "_LARGE_GROUP", 1)
    assert test(*study) == pytest.approx(permuted, abs=0.04)


def test_the_sums_for_rare_labels_are_those_over_every_eye():
    rng = np.random.default_rng(8)
    clusters = np.sort(draw_patients(60, rng))
    points, touched = draw_scatter(clusters, rng) + 3, np.array([7, 2, 31, 55, 18])
    eyes = np.concatenate([np.flatnonzero(clusters == patient) for patient in touched])
    labels = np.zeros(len(clusters), dtype=int)
    labels[eyes] = np.arange(len(eyes)) % 3
    residuals = np.array([points.real - points.real.mean(), points.imag - points.imag.mean()])
    contrasts = [(labels == group) - np.mean(labels == group) for group in (1, 2)]
    scores = np.array([np.bincount(clusters, contrast * part) for contrast in contrasts for part in residuals])
    total, spread = RareLabels(label_tests._coordinates, points, clusters, labels).sums(touched, labels[eyes])
    assert total == pytest.approx(scores.sum(axis=1)) and spread == pytest.approx(scores @ scores.T)


@pytest.mark.parametrize("large_groups, by_eye", [(1, False), (2, False), (1, True)])
@pytest.mark.parametrize("outcome", ["centroid", "share", "spread"])
def test_permuting_only_the_small_group_agrees_with_permuting_all(outcome, large_groups, by_eye, monkeypatch):
    rng = np.random.default_rng(9)
    clusters = draw_patients(400, rng)
    is_small = np.arange(len(clusters)) % 60 == 0 if by_eye else clusters < 6
    groups, points = np.where(is_small, 0, 1 + clusters % large_groups), draw_scatter(clusters, rng)
    test = spreads_differ_p if outcome == "spread" else means_differ_p
    study = (np.abs(points) < 0.6 if outcome == "share" else points, clusters, groups, 1499, rng)
    permuted = test(*study)
    monkeypatch.setattr(label_tests, "MANY_PATIENTS", 1)
    monkeypatch.setattr(label_tests, "_LARGE_GROUP", 100)
    monkeypatch.setattr(label_tests, "label_shuffle", None)
    assert test(*study) == pytest.approx(permuted, abs=0.05)


def test_permutations_can_be_cancelled():
    def cancel(done, label):
        if done > 0.5:
            raise Cancelled

    eyes = np.arange(900)
    with pytest.raises(Cancelled):
        means_differ_p(eyes * 1.0, eyes, eyes % 2, 999, np.random.default_rng(0), Progress(cancel))
