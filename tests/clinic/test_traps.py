import numpy as np
import pandas as pd
import pytest

from tests.studies import STUDIES, StudyFile, assert_can_be_saved, noise
from tests.support import REAL, needs_real_eyes
from torusgui.clinic.incision import flattening, turn_to_incision
from torusgui.clinic.traps.baseline import baseline_balance
from torusgui.clinic.traps.leavers import compare_leavers, completed_readings
from torusgui.clinic.traps.placement import follows_the_axis, sides_are_mirrored
from torusgui.clinic.traps.suspects import suspect_readings
from torusgui.clinic.vectors import to_vector

FILES = {path.stem: StudyFile(path.stem) for path in STUDIES.glob("*.csv") if path.stem != "lens_rotation_only"}


def files_where(condition):
    return {name for name, study in FILES.items() if condition(study)}


def balance_of(study):
    return baseline_balance(study.earlier, study.later, study.patients, study.groups)


def test_groups_chosen_by_their_axis_are_imbalanced():
    # Two randomised trials differ by chance, which Student's test of the oblique part shows too.
    by_chance = {"non_inferiority", "toric_vs_monofocal"}
    assert files_where(lambda study: balance_of(study).imbalanced) == {"confounded", "wtr_atr", *by_chance}
    assert balance_of(FILES["confounded"]).p < 1e-9
    assert balance_of(FILES["confounded"]).change_p > 0.05
    assert balance_of(FILES["superior_vs_temporal"]).change_p < 1e-6
    assert balance_of(FILES["unequal_cylinder"]).cylinder_p < 1e-6


def test_the_slips_are_suspect_and_hardly_any_other_eye():
    found = {name: suspect_readings(study.earlier, study.later, study.groups) for name, study in FILES.items()}
    rows = {name: [place + 2 for place in places] for name, places in found.items() if places}
    # The two lone eyes come from the noise's heavy tail.
    assert rows == {"typing_slips": [5, 20, 33, 51], "confounded": [2], "unequal_cylinder": [76]}


@pytest.mark.parametrize("name", ["laser", "toric_vs_monofocal", "superior_vs_temporal", "ten_toric_eyes"])
def test_a_slip_is_found_among_zeros_and_unlike_groups(name):
    study = FILES[name]
    later = np.append(study.later[:-1], 7.5)
    assert suspect_readings(study.earlier, later, study.groups) == (len(later) - 1,)


def test_leavers_are_noticed_at_their_last_visit():
    study = FILES["drop_out"]
    found = compare_leavers(study.readings, study.patients, study.groups)
    sizes, left = np.abs(study.readings[:, 2]), np.isnan(study.later)
    assert (found.stayed, found.left) == (55, 45)
    assert found.cylinder.value == pytest.approx(sizes[left].mean() - sizes[~left].mean())
    assert found.p < 0.001


def test_predicting_the_leavers_removes_the_bias():
    rng = np.random.default_rng(0)
    readings = noise(rng, (5000, 1), 0.4) + noise(rng, (5000, 3), 0.12) + np.array([0, 0, 0.1])
    truth = readings[:, -1].copy()
    readings[(np.abs(readings[:, 1]) < 0.5) & (rng.random(5000) < 0.7), -1] = np.nan
    vectors, cylinders = completed_readings(readings, np.full(5000, -1))
    assert np.nanmean(np.abs(readings[:, -1])) > np.abs(truth).mean() + 0.08
    assert (vectors.mean(), cylinders.mean()) == pytest.approx((truth.mean(), np.abs(truth).mean()), abs=0.01)


def test_leaving_by_chance_at_any_visit_or_more_from_one_group_is_no_alarm():
    rng, patients, alarms = np.random.default_rng(1), np.arange(90) * 2 // 3, []
    groups = patients % 2
    for _ in range(200):
        readings = noise(rng, (60, 1), 0.4)[patients] + noise(rng, (90, 4), 0.2) + np.outer(groups, [0, 2, 1, 1])
        leaves = rng.random((60, 3))[patients] < 0.05 + 0.15 * groups[:, None]
        readings[:, 1:][leaves.cumsum(axis=1) > 0] = np.nan
        alarms.append(compare_leavers(readings, patients, groups).p < 0.05)
    assert np.mean(alarms) < 0.08


def test_incisions_on_the_measured_axis_are_noticed():
    def follows(name, group=-1):
        study = FILES[name]
        meridians = np.where(study.groups == group, study.column("Incision axis"), np.nan)
        return follows_the_axis(study.earlier, meridians, study.patients)

    assert follows("no_effect_high_cylinder") and follows("on_axis", 1)
    assert not (follows("on_axis", 0) or follows("typing_slips") or follows("mirrored_with_incision", 0))
    chosen = FILES["confounded"]
    assert follows_the_axis(chosen.earlier, 90.0 * (chosen.groups == 0), chosen.patients)
    idle = FILES["no_effect_high_cylinder"]
    on_its_own_axis = turn_to_incision(idle.later - idle.earlier, np.degrees(np.angle(idle.earlier)) / 2)
    assert flattening(on_its_own_axis).mean() == pytest.approx(0.31, abs=0.005)


def test_only_mirrored_incisions_have_opposite_oblique_parts():
    def opposite(study):
        return sides_are_mirrored(study.later - study.earlier, study.patients, study.is_right, ~study.is_right)

    # Toric lenses undo each eye's own astigmatism, whose oblique part is mirrored. A correction gets no such caution.
    assert files_where(opposite) == {"mirrored", "mirrored_with_incision", "toric_by_axis"}


@needs_real_eyes
def test_real_incisions_at_one_meridian_are_not_mirrored():
    eyes = pd.read_csv(REAL / "induced_astigmatism.csv")
    sia, is_right = to_vector(eyes["CSIA_mag"], eyes["CSIA_meridian"]), (eyes["eye"] == "OD").to_numpy()
    assert not sides_are_mirrored(sia, pd.factorize(eyes["patient_id"])[0], is_right, ~is_right)


@pytest.mark.parametrize("seed", range(60))
def test_any_small_study_can_be_saved(seed):
    rng, eyes = np.random.default_rng(seed), seed // 2
    patients, groups = rng.integers(0, 12, eyes), rng.integers(-1, seed % 3, eyes)
    readings = rng.choice([0j, np.nan, 1, 2j][: 1 + seed % 4], (eyes, 3))
    earlier, _, later = readings.T
    assert_can_be_saved(baseline_balance(earlier, later, patients, groups))
    assert_can_be_saved(suspect_readings(earlier, later, groups))
    assert_can_be_saved(compare_leavers(readings, patients, groups))
    assert_can_be_saved(follows_the_axis(earlier, 45 * later.real, patients))
    assert_can_be_saved(sides_are_mirrored(later, patients, groups == 0, groups == 1))
    seen = np.isfinite(later)
    assert np.array_equal(completed_readings(readings, groups)[0][seen], later[seen])
