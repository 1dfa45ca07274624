from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from tests.support import REAL, needs_real_eyes
from tools.checks.journal import clean_eyes, operated_eyes
from torusgui.clinic.alpins import ANGLE_EDGES, CORRECTION_INDEX_EDGES, CYLINDER_EDGES, eye_indices, summarise_alpins
from torusgui.clinic.vectors import from_vector, to_vector


def _upper_edge_labels(edges: tuple[float, ...]) -> tuple[str, ...]:
    between = (f"{low + 0.01:.2f} to {high:.2f}" for low, high in pairwise(edges))
    return (f"≤ {edges[0]:.2f}", *between, f"> {edges[-1]:.2f}")


def _angle_labels(edges: tuple[float, ...]) -> tuple[str, ...]:
    labels = (f"< {edges[0]:g}", *(f"{low:g} to {high:g}" for low, high in pairwise(edges)), f"> {edges[-1]:g}")
    return tuple(label.replace("-", "−") for label in labels)


CYLINDER_LABELS = _upper_edge_labels(CYLINDER_EDGES)
CORRECTION_INDEX_LABELS = _upper_edge_labels(CORRECTION_INDEX_EDGES)
ANGLE_LABELS = _angle_labels(ANGLE_EDGES)


def assert_matches_the_peer(found, index, index_counts, angle, angle_counts):
    assert (found.correction_index_mean, found.correction_index_sd) == pytest.approx(index, abs=5e-6)
    assert (found.angle_of_error_mean, found.absolute_angle_of_error_mean) == pytest.approx(angle, abs=5e-5)
    assert (found.correction_index_counts, found.angle_of_error_counts) == (index_counts, angle_counts)


def filled(labels, counts):
    return {label: count for label, count in zip(labels, counts, strict=True) if count}


def test_the_worked_eye():
    eye = eye_indices(to_vector([2], [90]), to_vector([0.5], [120]))
    assert from_vector(eye.sia[0]) == pytest.approx((1.8028, 173.05), rel=3e-5)
    assert (round(eye.correction_index[0], 4), round(eye.angle_of_error[0], 2)) == (0.9014, -6.95)
    assert (eye.index_of_success[0], eye.magnitude_of_error[0]) == pytest.approx((0.25, -0.1972), abs=5e-5)


def test_the_peers_values():
    index_counts, angle_counts = (3, 6, 10, 9, 1, 0, 1, 0, 0), (3, 3, 1, 0, 3, 8, 2, 1, 1, 4, 4)
    found = summarise_alpins(*clean_eyes())
    assert_matches_the_peer(found, (0.52190, 0.32748), index_counts, (4.0873, 31.9972), angle_counts)


@needs_real_eyes
def test_the_peers_values_on_real_eyes():
    index_counts, angle_counts = (25, 47, 149, 112, 58, 126, 54, 22, 74), (136, 37, 36, 32, 30, 59, 49, 45, 34, 52, 156)
    found = summarise_alpins(*operated_eyes(REAL))
    assert found.eyes == 667
    assert_matches_the_peer(found, (1.26442, 1.28013), index_counts, (2.6298, 42.7122), angle_counts)


def test_the_line_and_geometric_mean_agree_with_scipy():
    before, after, clusters = clean_eyes()
    found, line = summarise_alpins(before, after, clusters), stats.linregress(abs(before), abs(after - before))
    assert (found.line.slope, found.line.intercept) == pytest.approx((line.slope, line.intercept))
    assert found.line.r_squared == pytest.approx(line.rvalue**2)
    assert found.correction_index_geometric_mean == pytest.approx(stats.gmean(abs(after - before) / abs(before)))


def test_reaching_the_target_is_a_perfect_result():
    before, target, clusters = clean_eyes()
    found = summarise_alpins(before, target, clusters, target)
    assert (found.correction_index_mean, found.index_of_success_mean, found.dv_mean) == (1, 0, 0)
    assert found.absolute_angle_of_error_mean == 0


def test_edges_fall_the_same_way_on_every_meridian():
    axes = np.arange(180)
    before = to_vector(0.25, axes)
    worse = summarise_alpins(before, to_vector(0.5, axes), axes)
    assert (worse.eyes, worse.angle_of_error_mean, worse.line) == (180, -90, None)
    assert filled(CYLINDER_LABELS, worse.cylinder_after_counts) == {"0.26 to 0.50": 180}
    for error, label in ((5, "−5 to 5"), (-5, "−5 to 5"), (-45, "−45 to −35"), (15, "5 to 15")):
        found = summarise_alpins(before, before + to_vector(0.275, axes + 90 + error), axes)
        assert filled(ANGLE_LABELS, found.angle_of_error_counts) == {label: 180}
        assert filled(CORRECTION_INDEX_LABELS, found.correction_index_counts) == {"0.91 to 1.10": 180}


def test_small_aims_and_unchanged_eyes_are_counted():
    before, after = np.array([0, 0.2, 1, 2, 1], complex), np.array([1, 0, 1, 1, np.nan], complex)
    found = summarise_alpins(before, after, np.arange(5))
    assert (found.eyes, found.eyes_with_small_tia, found.eyes_with_zero_sia) == (2, 2, 1)
    assert (found.correction_index_mean, found.correction_index_geometric_mean) == pytest.approx((0.25, 0.5))
    assert (sum(found.angle_of_error_counts), sum(found.cylinder_before_counts)) == (1, 4)
