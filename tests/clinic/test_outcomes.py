"""Lens rotation, agreement and stability."""

import numpy as np
import pytest
import scipy

from tests.studies import StudyFile, assert_can_be_saved, noise
from torusgui.clinic.agreement import agreement, repeatability
from torusgui.clinic.rotation import lens_rotation, rotation
from torusgui.clinic.stability import stability

DAYS = (None, 1, 7, 42, 91)


def test_rotation_matches_the_reference():
    study = StudyFile("toric_series")
    axes, intended = study.column("Achieved IOL axis")[:, None], study.column("Intended IOL axis")
    (found,) = lens_rotation(axes, intended, study.patients, study.groups).overall.from_intended
    assert found.absolute.value == pytest.approx(3.35)
    assert [share.value for share in found.within] == pytest.approx([50 / 60, 59 / 60, 1])


def test_rotation_between_visits_and_by_group():
    study = StudyFile("lens_rotation_only")
    axes = np.column_stack([study.column("IOL axis day 1"), study.column("IOL axis 1 month")])
    found = lens_rotation(axes, np.full(24, np.nan), study.patients, study.is_right.astype(int))
    assert found.overall.from_intended == (None, None)
    assert (found.overall.between_visits[0].eyes, found.overall.between_visits[0].patients) == (24, 16)
    assert found.groups[1].between_visits[0].signed.value == pytest.approx(np.diff(axes[study.is_right]).mean())


def test_rotation_takes_the_short_way():
    assert rotation(np.array([2, 178, 100.1, 8.3]), np.array([178, 2, 10.1, 3.3])).tolist() == [4, -4, -90, 5]


def test_agreement_matches_the_reference():
    study = StudyFile("two_devices")
    found = agreement(study.earlier, study.later, study.patients)
    values = (found.bias.value, found.lower_limit.value, found.upper_limit.value)
    assert values == pytest.approx((-0.1956, -0.7893, 0.3980), abs=1e-4)
    assert found.distance_95 == np.sort(np.abs(study.later - study.earlier))[75]
    clear = study.table[(study.table["IOLMaster cyl"] >= 1) & (study.table["Pentacam cyl"] >= 1)]
    gaps = (clear["IOLMaster axis"] - clear["Pentacam axis"]).abs()
    assert (found.axis_eyes, found.axes_within.value) == (len(clear), ((gaps <= 10) | (gaps >= 170)).mean())


def test_repeatability_matches_the_reference_and_ignores_single_readings():
    study = StudyFile("repeat_scans")
    found = repeatability(study.readings, study.patients)
    assert found.within_sd.value == pytest.approx(0.1834, abs=1e-4)
    assert repeatability(np.vstack([study.readings, [9, np.nan, np.nan]]), np.arange(41)) == found
    assert repeatability(study.readings[:, :1], study.patients) is None


def test_repeats_differ_by_less_than_the_limit_in_95_percent():
    readings = 5 + noise(np.random.default_rng(0), (20_000, 2), 0.13)
    found = repeatability(readings, np.arange(20_000))
    assert np.mean(np.abs(np.diff(readings)) < found.limit.value) == pytest.approx(0.95, abs=0.005)
    assert np.mean(np.abs(np.diff(np.abs(readings))) < found.cylinder_limit.value) == pytest.approx(0.95, abs=0.005)


def test_limits_and_within_eye_sd_are_covered_with_like_fellow_eyes():
    rng, patients, covered = np.random.default_rng(1), np.arange(80) // 2, []
    for _ in range(400):
        gaps = rng.normal(0, 0.24, 40)[patients] + rng.normal(0, 0.18, 80)
        limit = agreement(np.full(80, 3 + 0j), 3 + gaps + 0j, patients).lower_limit
        sd = repeatability(noise(rng, (40, 3), 0.24)[patients] + noise(rng, (80, 3), 0.18), patients).within_sd
        covered.append([limit.low < -1.96 * 0.3 < limit.high, sd.low < 0.3 * 2**0.5 < sd.high])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.03)


def stability_of(name, **options):
    study = StudyFile(name)
    return stability(study.readings, study.patients, study.groups, DAYS, **options)


def test_the_verdicts_match_the_reference():
    settled, drifting = stability_of("superior_vs_temporal"), stability_of("still_drifting")
    assert (settled.verdict, settled.stable_from) == ("stable", 3)
    assert stability_of("settled_but_noisy").verdict == "stable"
    assert (drifting.verdict, drifting.stable_from) == ("changing", None)
    assert drifting.groups[0].drift_a_month == pytest.approx(0.26 / 49 * 30.44, abs=0.005)


def test_the_margin_decides():
    assert stability_of("still_drifting", margin=0.6).stable_from == 2
    strict = stability_of("settled_but_noisy", margin=0.05)
    assert strict.verdict == "undecided"
    assert stability_of("settled_but_noisy", margin=strict.largest_drift).verdict == "stable"
    with pytest.raises(ValueError, match="more than zero"):
        stability_of("still_drifting", margin=0)


def test_the_last_step_is_hotellings_test():
    changes = 0.1 + noise(np.random.default_rng(0), 20, 0.3)
    points = np.array([changes.real, changes.imag])
    distance = 20 * points.mean(axis=1) @ np.linalg.solve(np.cov(points), points.mean(axis=1))
    found = stability(np.column_stack([0 * changes, changes]), np.arange(20), np.full(20, -1))
    assert found.groups[0].to_last[0].p == pytest.approx(scipy.stats.f.sf(distance * 18 / 38, 2, 18))
    assert found.largest_drift_a_month is None


def test_opposite_drifts_do_not_cancel_even_along_one_meridian():
    groups = np.arange(40) % 2
    changes = groups - 0.5 + np.random.default_rng(0).normal(0, 0.1, 40) + 0j
    assert stability(np.column_stack([0 * changes, changes]), np.arange(40), groups).verdict == "changing"


def test_the_verdict_over_groups_allows_for_their_number():
    scatter = np.exp(2j * np.pi * np.arange(20) / 20)
    changes = np.concatenate([0.47 + scatter, 0.01 * scatter])
    found = stability(np.column_stack([-changes / 2, changes / 2]), np.arange(40), np.arange(40) // 20)
    assert 0.025 < found.groups[0].to_last[0].p < 0.05
    assert [group.verdict for group in found.groups] == ["changing", "stable"]
    assert found.verdict == "undecided"


def test_a_settled_group_is_called_stable_and_a_drifting_one_is_not():
    rng, plan = np.random.default_rng(2), (np.arange(40), np.full(40, -1))
    verdicts = [
        [stability(noise(rng, (40, 2), 0.22) + np.array([0, drift]), *plan).verdict for drift in (0, 0.25)]
        for _ in range(300)
    ]
    assert np.mean(np.array(verdicts) == "stable", axis=0) == pytest.approx([0.96, 0], abs=0.035)


@pytest.mark.parametrize("seed", range(40))
def test_any_small_study_can_be_saved(seed):
    rng, eyes = np.random.default_rng(seed), seed // 3
    patients, groups = rng.integers(0, 8, eyes), rng.integers(-1, 2, eyes)
    readings = rng.choice([0j, np.nan, 1, 2j][: 1 + seed % 4], (eyes, 3))
    assert_can_be_saved(agreement(readings[:, 0], readings[:, 1], patients))
    assert_can_be_saved(repeatability(readings, patients))
    assert_can_be_saved(stability(readings, patients, groups, (1, 7, 7)))
    assert_can_be_saved(lens_rotation(readings.real, readings[:, 0].imag, patients, groups))
