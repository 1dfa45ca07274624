from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from torusgui import ToroidalCardioid
from torusgui.analysis.results import ALL
from torusgui.clinic.axes import Scale
from torusgui.content.view import View
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Points, Text
from torusgui.figures.palette import LIGHT, ramp, rgb
from torusgui.figures.torus import raster
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.facing import facing_camera
from torusgui.figures.torus.figure import bare_panel, figure
from torusgui.figures.torus.labels import overlay
from torusgui.figures.torus.pose import Pose
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.scene import TorusOptions
from torusgui.figures.torus.subject import Subject
from torusgui.stats.circular import TAU, signed
from torusgui.stats.regression.base import CauchyForecast
from torusgui.stats.toroidal.surface import Torus
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import prediction
from torusgui.topics.regression.models import line_of
from torusgui.topics.torus.record import torus_figure

SIZE = (900, 560, 16)
CAMERAS = [Camera(), Camera(200, 42, 1, 220, True), Camera(80, -30, 1.2, 40, True)]
ANGLES = np.random.default_rng(0).uniform(0, TAU, (2, 300))
SHARP = Subject(Scale(2), ("Before", "After"), (), "Sharp", CauchyForecast(CURVE + 1, 0.9))


def scene_of(subject, **options):
    return figure([subject], TorusOptions(**options)).panels[0].scene


def marks_by_label(shown):
    panel = shown.panels[0]
    return {key.label: mark for key, mark in zip(panel.layers, panel.scene.marks, strict=False)}


def colours_at(scene, theta, phi):
    x, y, _ = Projection(scene.pose, *SIZE).of_angles(theta, phi).astype(int).T
    return np.asarray(raster.render(scene, *SIZE, LIGHT)).astype(int)[y, x]


def test_a_camera_saved_with_three_numbers_shows_the_plain_torus():
    assert Pose(0.3, Camera(80, 30, 1.2)).shape.points(*ANGLES) == pytest.approx(Torus(0.3).points(*ANGLES))


@pytest.mark.parametrize("camera", CAMERAS)
def test_unrolling_moves_smoothly_and_ends_on_a_square_with_the_predictor_across(camera):
    path = np.array([Projection(Pose(0.45, camera, u), *SIZE).of_angles(*ANGLES) for u in np.linspace(0, 1, 201)])
    assert np.abs(np.diff(path, axis=0)).max() < 35
    flat = Projection(Pose(0.45, camera, 1), *SIZE)
    (left, bottom, _), (right, top, _) = flat.of_angles([0, TAU], [0, TAU])
    assert right - left == pytest.approx(bottom - top, abs=0.1) and 0 < top < 50 and 500 < bottom < 560
    expected = [left, bottom] + (right - left) * ANGLES.T / TAU * [1, -1]
    assert path[-1, :, :2] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("ratio", [0.1, 0.45, 0.9])
@pytest.mark.parametrize("unrolled", [0, 0.25, 0.55])
def test_visibility_agrees_with_the_triangles_in_front_of_each_point(ratio, unrolled):
    view = Projection(Pose(ratio, Camera(30, 25), unrolled), *SIZE)
    mesh = view.of_angles(np.linspace(0, TAU, 41)[:, None], np.linspace(0, TAU, 61))
    corners = [(mesh[:-1, :-1], mesh[1:, :-1], mesh[:-1, 1:]), (mesh[1:, 1:], mesh[1:, :-1], mesh[:-1, 1:])]
    triangles = np.concatenate([np.stack(three, axis=-1).reshape(-1, 3, 3) for three in corners])
    depths, places = triangles[:, 2].copy(), view.of_angles(*ANGLES)
    triangles[:, 2] = 1
    weights = np.linalg.inv(triangles) @ np.vstack([places[:, :2].T, np.ones(len(places))])
    in_front = (weights > 0).all(axis=1) & (np.einsum("tc,tcp->tp", depths, weights) < places[:, 2] - 0.04)
    hidden = in_front.any(axis=0)
    assert hidden.mean() > 0.1 and np.mean(view.pose.sees(view.pose.shape.points(*ANGLES)) != hidden) > 0.94


def test_the_far_side_is_hidden_unless_it_is_see_through():
    def colour_at(theta, see_through=False, drawn=True):
        dot = Points(np.array([theta]), np.zeros(1), "curve")
        scene = bare_panel(dot, Pose(0.45, Camera(0, 80)), "", 1).scene
        return tuple(colours_at(replace(scene, see_through=see_through, marks=scene.marks * drawn), theta, 0))

    top, underside = np.pi / 2, 3 * np.pi / 2
    assert colour_at(top) == rgb(LIGHT["curve"])
    assert colour_at(underside) == colour_at(underside, drawn=False)
    assert colour_at(underside, see_through=True) not in (colour_at(underside), rgb(LIGHT["curve"]))


def test_the_flat_plot_has_the_colour_that_the_key_gives_for_the_models_density():
    scene = scene_of(SHARP, unrolled=1, curve=False, band=None)
    texts = {layer.text: layer.x for layer in overlay(scene, *SIZE) if isinstance(layer, Text) and layer.x < 160}
    assert list(texts) == ["Density (even = 1)", "0", "1", "3", "19"]
    for density in (1, 3):
        miss = np.arccos((1.81 - 0.19 / density) / 1.8)
        share = (texts[str(density)] - texts["0"]) / (texts["19"] - texts["0"])
        assert colours_at(scene, 1.5, 2.5 + miss) == pytest.approx(255 * ramp(share), abs=12)


def test_the_surface_band_and_predicted_eye_belong_to_the_chosen_model(clinic):
    view = View(group=ALL, model="vector_shift", axis=30, cylinder=2.0)
    shown, forecast = (
        torus_figure(clinic, view),
        prediction.along_curve(clinic, "vector_shift", prediction.Given(30, 2.0)),
    )
    marks, density = marks_by_label(shown), shown.panels[0].scene.density.values
    assert signed(CURVE[density.argmax(axis=0)] - forecast.mean) == pytest.approx(0, abs=0.01)
    edge = shown.panels[0].scene.band_edges[0].ends[1:-1:7, 0]
    miss = signed(edge.imag - np.interp(edge.real, CURVE, np.unwrap(forecast.mean)))
    assert np.abs(miss) == pytest.approx(np.interp(edge.real, CURVE, forecast.half_width(0.8)), abs=0.02)
    assert miss.min() < 0 < miss.max()
    eye = next(mark.points for label, mark in marks.items() if label.startswith("Predicted eye: 30°"))
    assert (eye.x[0], eye.y[0]) == pytest.approx((CURVE[120], forecast.mean[120] % TAU))
    assert "Toroidal" in marks and ", given the first" in shown.caption and "logarithmic" in shown.caption


def test_the_toroidal_model_shows_its_joint_law_and_a_curve_for_each_group(clinic):
    shown = torus_figure(clinic, View(group=ALL))
    joint = ESTIMATES(clinic).law.pdf(CURVE[100], CURVE[300]) * TAU**2
    assert shown.panels[0].scene.density.values[300, 100] == pytest.approx(joint) and "pair of axes" in shown.caption
    for each in ESTIMATES(clinic).groups:
        middle = marks_by_label(shown)[f"{clinic.cohort.eyes.groups[each.group]}, fitted"].ends[40, 0]
        assert signed(each.fit.distribution.mean_direction(middle.real) - middle.imag) == pytest.approx(0, abs=1e-3)


def test_a_curve_that_does_not_close_is_not_joined_up():
    forecast = line_of(ToroidalCardioid(0.5, 0.9, -1.15, 1, 2)).forecast(CURVE, None)
    scene = scene_of(replace(SHARP, forecast=forecast), band=None)
    ends = scene.marks[0].ends
    segments = scene.pose.shape.points(ends.real, ends.imag)
    assert np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).max() < 0.12
    first, last = (segments.reshape(-1, 3)[pick(ends.real)] for pick in (np.argmin, np.argmax))
    assert np.linalg.norm(first - last) > 0.5
    assert segments[:-1, 1] == pytest.approx(segments[1:, 0], abs=1e-6)
    assert (ends.imag.min(), ends.imag.max()) == pytest.approx((0, TAU))
    captions = [figure([subject], TorusOptions()).caption for subject in (replace(SHARP, forecast=forecast), SHARP)]
    assert ["do not meet" in caption for caption in captions] == [True, False]


@pytest.mark.parametrize("centre", [(0, 0), (np.pi, np.pi), (4.5, 1)])
def test_the_default_view_puts_a_crowd_on_the_near_outer_upper_side(centre):
    theta, phi = np.random.default_rng(0).normal(centre, 0.3, (200, 2)).T
    pose = Pose(0.45, facing_camera(theta, phi))
    x, y, z = middle = pose.shape.points(*centre)
    assert pose.sees(pose.shape.points(theta, phi)).all()
    assert np.hypot(x, y) > 1.2 and z > 0.1 and middle @ pose.axes[2] > 1


def test_the_default_view_shows_more_of_the_clinic_and_yields_to_a_chosen_one(clinic):
    def share_facing(camera):
        pose = torus_figure(clinic, View(torus=TorusOptions(camera=camera))).panels[0].scene.pose
        angles = clinic.cohort.theta, clinic.cohort.phi
        return np.mean(pose.sees(pose.shape.points(*angles)) & (pose.shape.normals(*angles) @ pose.axes[2] > 0.6))

    assert share_facing(None) > share_facing(Camera()) + 0.1


@pytest.mark.parametrize("camera", CAMERAS[:2])
def test_labels_round_the_tube_lie_on_their_own_rings(camera):
    scene = scene_of(SHARP, camera=camera)
    labels = [layer for layer in overlay(scene, *SIZE) if isinstance(layer, Text) and "°" in layer.text]
    on_tube = [label for label in labels if label.colour == "second"]
    assert len(on_tube) >= 3 and len(labels) - len(on_tube) == 6
    for label in on_tube:
        ring = Projection(scene.pose, *SIZE).of_angles(Scale(2).angle(float(label.text.split("°")[0])), CURVE)
        assert np.hypot(ring[:, 0] - label.x, ring[:, 1] - label.y).min() < 5


@pytest.mark.parametrize("size", [SIZE, (241, 241, 9.75)])
def test_labels_stay_in_the_picture_and_apart_while_it_unrolls(size):
    scene, line = scene_of(replace(SHARP, names=("A long name " * 20,) * 2)), size[2]
    for unrolled in np.linspace(0, 1, 21):
        texts = [layer for layer in overlay(scene.posed(None, unrolled), *size) if isinstance(layer, Text)]
        assert all(0 < t.x < size[0] and 0 < t.y < size[1] and len(t.text) < 2.2 * size[0] / line for t in texts)
        assert all(abs(a.x - b.x) > 0.9 * line or abs(a.y - b.y) > 0.8 * line for a, b in combinations(texts, 2))
    assert [text.text for text in texts].count("150") == 2


@pytest.mark.parametrize("seed", range(12))
def test_the_rule_is_named_on_the_ring_and_the_tube_from_above_and_below(seed):
    azimuth, elevation, tube_start = np.random.default_rng(seed).uniform([0, 35, 0], [360, 90, 360]).tolist()
    scene = scene_of(SHARP, camera=Camera(azimuth, elevation * (-1) ** seed, 1, tube_start, True))
    texts = {layer.text.removesuffix(", behind") for layer in overlay(scene, *SIZE) if isinstance(layer, Text)}
    assert {"90° with the rule", "180° against the rule", "90° WTR", "180° ATR"} <= texts


@pytest.mark.parametrize("multiplier", [1, 4])
def test_the_rule_is_not_named_where_it_has_no_place(multiplier):
    shown = figure([replace(SHARP, scale=Scale(multiplier))], TorusOptions())
    texts = " ".join(layer.text for layer in overlay(shown.panels[0].scene, *SIZE) if isinstance(layer, Text))
    assert "rule" not in texts + shown.caption and "TR" not in texts


@pytest.mark.parametrize("camera", CAMERAS)
def test_no_eye_is_lost_at_any_angle(camera):
    theta, phi = ANGLES[:, :60]
    with_eyes, without = (
        scene_of(replace(SHARP, eyes=eyes), camera=camera, curve=False)
        for eyes in ((Points(theta, phi, "group0"),), ())
    )
    assert not with_eyes.pose.sees(with_eyes.pose.shape.points(theta, phi)).all()
    assert np.abs(colours_at(with_eyes, theta, phi) - colours_at(without, theta, phi)).max(axis=1).min() > 20


@pytest.mark.parametrize("density", [True, False])
def test_the_band_is_the_coloured_part_of_the_surface(density):
    scene, reach = scene_of(SHARP, unrolled=1, curve=False, density=density), 2 * np.arctan(np.tan(0.4 * np.pi) / 19)
    misses = reach * np.array([-1.2, -0.8, 0.8, 1.2])
    assert (np.ptp(colours_at(scene, 1.5, 2.5 + misses), axis=1) > 20).tolist() == [False, True, True, False]


def test_a_group_has_one_colour_which_nothing_else_has(clinic):
    for model in ("toroidal", "vector"):
        marks = marks_by_label(torus_figure(clinic, View(group=ALL, model=model)))
        for number, name in enumerate(clinic.cohort.eyes.groups):
            coloured = [label for label, mark in marks.items() if mark.ink.colour == f"surface_group{number}"]
            assert len(coloured) == 2 and all(name in label for label in coloured)
        assert sum(mark.ink.colour == "surface_curve" for mark in marks.values()) == (model == "toroidal")


def test_thousands_of_eyes_hide_neither_the_curve_nor_the_colours():
    rng = np.random.default_rng(0)
    theta = rng.uniform(0, TAU, 10_000)
    crowd = replace(SHARP, eyes=(Points(theta, (theta + 1 + rng.normal(0, 0.5, 10_000)) % TAU),))
    along = np.linspace(0.2, 5, 200)
    crowded, bare = (scene_of(subject, unrolled=1) for subject in (crowd, SHARP))
    assert np.abs(colours_at(crowded, along, along + 1) - rgb(LIGHT["surface_curve"])).max(axis=1).mean() < 15
    beside = [colours_at(scene, along, along + 1.15).mean(axis=0) for scene in (crowded, bare)]
    assert beside[0] == pytest.approx(beside[1], abs=45)
