import numpy as np
import pytest
from scipy.spatial import ConvexHull

from tools.checks.journal import draw_patients, draw_scatter
from torusgui.stats.patients import regions
from torusgui.stats.patients.regions import Polygon, centroid_polygon, data_polygon


def area_by_definition(points):
    offsets = points - points.mean()
    along = np.round((offsets[:, None].conj() / np.abs(offsets[:, None]) * offsets).real, 11)
    below, above = (along[:, None] <= along[..., None]).sum(axis=2), (along[:, None] >= along[..., None]).sum(axis=2)
    depths = np.minimum(below, above).min(axis=0)
    rows = np.column_stack([points.real, points.imag])
    depths[ConvexHull(rows).vertices] = depths.min()
    return ConvexHull(rows[depths >= np.sort(depths)[int(0.05 * len(points) + 0.5) - 1]]).volume


@pytest.mark.parametrize("decimals", [0, 1, 6])
def test_the_data_polygon_follows_its_definition_with_and_without_ties(decimals):
    points = np.round(np.random.default_rng(decimals).standard_t(4, (260, 2)), decimals) @ [1, 1j]
    polygon = data_polygon(points)
    assert polygon.area == pytest.approx(area_by_definition(points))
    assert 0.95 * 260 <= polygon.eyes_inside == polygon.contains(points).sum() < 260


def test_a_fan_of_directions_gives_nearly_the_same_polygon(monkeypatch):
    points = draw_scatter(np.arange(1900), np.random.default_rng(0))
    exact = data_polygon(points)
    monkeypatch.setattr(regions, "_MOST_PROJECTIONS", 1)
    assert data_polygon(points).area == pytest.approx(exact.area, rel=0.02)


def test_polygons_turn_and_move_with_the_cloud():
    rng = np.random.default_rng(1)
    clusters = draw_patients(200, rng)
    points = draw_scatter(clusters, rng)
    moved = points * 2 * np.exp(1j) + 3
    assert data_polygon(moved).area == pytest.approx(4 * data_polygon(points).area)
    polygon = centroid_polygon(moved, clusters)
    assert polygon.area == pytest.approx(4 * centroid_polygon(points, clusters).area)
    assert polygon.contains(np.array([moved.mean(), 0])).tolist() == [True, False]


def test_an_edge_is_inside():
    square = Polygon(((0, 0), (1, 0), (1, 1), (0, 1)), 1)
    assert square.contains(np.array([0.5, 1 + 1j, 0.5 + 0.5j, 1.001, -0.001j])).tolist() == [1, 1, 1, 0, 0]


def test_a_copied_eye_adds_nothing_to_the_centroid_polygon():
    points = draw_scatter(np.arange(50), np.random.default_rng(2))
    copied = centroid_polygon(points.repeat(2), np.arange(50).repeat(2))
    assert copied.area == pytest.approx(centroid_polygon(points, np.arange(50)).area)


def test_the_normal_limit_agrees_with_the_bootstrap(monkeypatch):
    rng = np.random.default_rng(3)
    clusters = draw_patients(1000, rng)
    points = draw_scatter(clusters, rng)
    resampled = centroid_polygon(points, clusters)
    monkeypatch.setattr(regions, "MANY_PATIENTS", 1)
    assert centroid_polygon(points, clusters).area == pytest.approx(resampled.area, rel=0.15)


def test_the_fewest_eyes_and_patients():
    points = np.array([0, 1, 1j, 1 + 1j])
    assert data_polygon(points[:2]) is None and data_polygon(points[:3]).area == pytest.approx(0.5)
    assert centroid_polygon(points, np.array([0, 1, 2, 2])) is None
    assert 0 < centroid_polygon(points, np.arange(4)).area <= 1
