import io
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv
from matplotlib.path import Path
from PIL import Image

from tests.support import analysed, inputs_of
from torusgui import Cardioid, ToroidalCardioid
from torusgui.analysis.inputs import Settings
from torusgui.analysis.readings import panel_vectors
from torusgui.clinic.alpins import eye_indices
from torusgui.clinic.axes import Scale
from torusgui.clinic.levels import natural_order
from torusgui.content.view import View
from torusgui.figures import flat
from torusgui.figures.drawing import group_bars, group_line, pieces_of
from torusgui.figures.flat import CURVE
from torusgui.figures.layers import Line, Points, Text
from torusgui.figures.palette import DARK, LIGHT, rgb
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.manuscript.document import build
from torusgui.report import pictures
from torusgui.report.sizes import TEXT_WIDTH_MM
from torusgui.runner.run import analyse
from torusgui.stats.circular import signed
from torusgui.topics.follow_up.figures import over_time
from torusgui.topics.follow_up.stages import STEPS, followed
from torusgui.topics.regression.figures import residuals
from torusgui.topics.surgery import figures as alpins
from torusgui.topics.surgery.stages import SURGERY
from torusgui.topics.vectors.figures import standard_panels
from torusgui.topics.vectors.stages import PANELS

SCALE = Scale(2)
LAWS = [ToroidalCardioid(0.5, 0.9, lam, 1, 2) for lam in (-1.15, 0, 4.6)]


def covered(area, x, y):
    return sum(Path(ring).contains_points(np.column_stack([x, y])) for ring in pieces_of(area.x, area.y)) % 2 == 1


@pytest.mark.parametrize("law", LAWS)
def test_the_flat_curve_never_crosses_the_square_and_lies_on_the_regression(law):
    line = flat.curve(SCALE, law.mean_direction(CURVE), "curve", "")
    pieces = pieces_of(line.x, line.y)
    assert max(np.abs(np.diff(piece, axis=0)).max() for piece in pieces) < 2
    assert sum(np.ptp(piece[:, 0]) for piece in pieces) >= 179.9
    x, y = np.concatenate([piece[1:-1] for piece in pieces]).T
    assert signed(law.mean_direction(SCALE.angle(x)) - SCALE.angle(y)) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("law", LAWS)
def test_bands_and_density_regions_hold_their_share_of_draws(law):
    x, y = SCALE.degrees(law.rvs(8000, 0))
    for level, region in zip((0.95, 0.8, 0.5), flat.density_regions(SCALE, law), strict=True):
        width = np.full(len(CURVE), Cardioid(law.kappa).half_width(level))
        band = flat.band(SCALE, law.mean_direction(CURVE), width, level)
        assert (covered(region, x, y).mean(), covered(band, x, y).mean()) == pytest.approx((level, level), abs=0.02)


def test_every_plot_of_eyes_shows_groups_and_marks_imputed_eyes(trial):
    for figure in build(trial, replace(View(), reverse=True)).figures:
        if figure.name not in ("lambda-profile", "prediction", "flow", "question-turn"):
            labels = " ".join(layer.label for layer in figure.legend).lower()
            assert all(word in labels for word in ("snare", "vectis", "imputed")), figure.name


def test_cylinder_ticks_name_their_places_exactly():
    rows = [[i, 7 * i, 0.06 if i == 1 else 1, 7 * i + i % 5, 1] for i in range(1, 21)]
    analysis = analysed([["id", "pre_axis", "pre_cyl", "post_axis", "post_cyl"], *rows])
    ticks = residuals(analysis, "toroidal").panels[1].x.ticks
    assert [text for _, text in ticks] == ["0.0625", "0.125", "0.25", "0.5", "1"]


ARMS = {"Superior": 0.7, "Temporal": -0.4, "SICS": 1.3, "Oblique": 0.6j}
TITLES = {"earlier": "Pre-op", "change": "SIA", "later": "Month 3"}


@pytest.fixture(scope="module")
def four_arms():
    """The analysis, and its readings by arm, eye and visit. Each arm has its own shift, and corrects its own share."""
    rng = np.random.default_rng(3)
    before, noise = rng.normal(size=(4, 10, 2)) @ [0.8, 0.8j], rng.normal(size=(4, 10, 3, 2)) @ [0.1, 0.1j]
    sia = np.array([*ARMS.values()])[:, None] - 0.2 * np.arange(4)[:, None] * before
    readings = before[..., None] + sia[..., None] * [0, 1.4, 1] + noise
    header = [
        "Patient",
        "Group",
        *(f"{visit} {part}" for visit in ("Pre-op", "Week 1", "Month 3") for part in ("cyl", "axis")),
    ]
    rows = [
        [f"{arm}{eye}", arm, *(cell for z in visits for cell in (abs(z), np.angle(z, deg=True) / 2 % 180))]
        for arm, eyes in zip(ARMS, readings, strict=True)
        for eye, visits in enumerate(eyes)
    ]
    analysis = analyse(replace(inputs_of([header, *rows]), settings=Settings(resamples=0, aim="correction")))
    return analysis, readings[[list(ARMS).index(arm) for arm in analysis.cohort.eyes.groups]]


def double_angle_of(analysis, titles=TITLES):
    return standard_panels(analysis.cohort, PANELS.of(analysis), panel_vectors(analysis.cohort), titles, "polygons")


def alpins_of(analysis):
    cohort = analysis.cohort
    indices = eye_indices(*cohort.eyes.vectors(cohort.with_vectors))
    return alpins.standard_panels(cohort, SURGERY.of(analysis).alpins, indices)


def follow_up_of(analysis):
    return over_time(analysis.cohort, followed(analysis.cohort), STEPS.of(analysis))


def assert_prints(panel, vectors_by_arm):
    for note, vectors in zip(panel.notes[1:], vectors_by_arm, strict=True):
        centroid = vectors.mean()
        axis = round(np.angle(centroid, deg=True) / 2) % 180 or 180
        expected = f"{len(vectors)} {abs(centroid):.2f} D @ {axis}° {np.abs(vectors).mean():.2f} D"
        assert " ".join(note.cells).split() == expected.split()


def test_double_angle_panels_print_each_arms_numbers_on_one_scale(four_arms):
    analysis, readings = four_arms
    before, after = readings[..., 0], readings[..., -1]
    panels = double_angle_of(analysis).panels
    in_order = list(natural_order(analysis.eyes.groups))
    of_each_arm = [arm for vectors in (before, after - before, after) for arm in vectors[in_order]]
    for panel, vectors in zip(panels, of_each_arm, strict=True):
        assert_prints(panel, [vectors])
    assert len({panel.x for panel in panels}) == 1
    assert_prints(follow_up_of(analysis).panels[0], after)


def test_a_rings_label_lies_on_a_ring_of_that_size_and_hides_no_point(four_arms):
    for panel in (*double_angle_of(four_arms[0]).panels, follow_up_of(four_arms[0]).panels[0]):
        grid = panel.layers[0]
        points = np.concatenate([each.x + 1j * each.y for each in panel.layers if isinstance(each, Points)])
        labels = [each for each in panel.layers if isinstance(each, Text) and each.text.endswith(" D")]
        assert labels
        for label in labels:
            place, size = complex(label.x, label.y), float(label.text.split()[0])
            assert abs(place) == pytest.approx(size)
            assert np.isclose(np.hypot(grid.x, grid.y), size).sum() > 100
            assert np.abs(points - place).min() > 0.05 * panel.y.high


def test_alpins_panels_pool_no_arms(four_arms):
    analysis, readings = four_arms
    panels = alpins_of(analysis).panels
    tia, sia = -readings[..., 0], readings[..., -1] - readings[..., 0]
    kept = np.abs(tia) >= 0.25
    lines = {layer.label: layer for layer in panels[0].layers if isinstance(layer, Line) and layer.label}
    assert list(lines) == list(analysis.cohort.eyes.groups)
    for arm, line in enumerate(lines.values()):
        fitted = np.polyfit(np.abs(tia[arm, kept[arm]]), np.abs(sia[arm, kept[arm]]), 1)
        assert line.y[:-1] == pytest.approx(np.polyval(fitted, line.x[:-1]))
    assert_prints(panels[4], [vectors[mask] for vectors, mask in zip(sia, kept, strict=True)])


def test_a_change_alone_is_one_row_that_speaks_of_no_readings(four_arms):
    analysis, readings = four_arms
    found, change = PANELS.of(analysis), {"change": panel_vectors(analysis.cohort)["change"]}
    found = replace(found, summaries={"change": found.summaries["change"]})
    figure = standard_panels(analysis.cohort, found, change, {"change": "SIA"}, "ellipses")
    for panel, arm in zip(figure.panels, natural_order(analysis.eyes.groups), strict=True):
        assert_prints(panel, [readings[arm, :, -1] - readings[arm, :, 0]])
    assert "reading" not in figure.legend_text


@pytest.mark.parametrize(("figure_of", "share"), [(double_angle_of, 0.6), (follow_up_of, 0.3), (alpins_of, 0.5)])
def test_figures_of_four_arms_keep_to_their_share_of_a_page(four_arms, figure_of, share):
    figure = figure_of(four_arms[0])
    picture = Image.open(io.BytesIO(pictures.render(figure, "png", TEXT_WIDTH_MM, 50)))
    caption_mm = 4 * np.ceil(len(figure.legend_text) / 110)
    assert picture.height / 50 * 25.4 + caption_mm <= share * 297


@pytest.mark.parametrize("mark", ["line", "bar"])
def test_four_groups_differ_in_a_grey_print(mark):
    def printed(group):
        across = np.array([0.0, 1.0])
        layer = group_line(group, across, np.full(2, 0.5)) if mark == "line" else group_bars(group, [0.5], [1], 1)
        figure = Figure("", "", "", (Panel((layer,), Axis(0, 1), Axis(0, 1)),))
        ink = 255.0 - np.asarray(Image.open(io.BytesIO(pictures.render(figure, "png", 20, 300))).convert("L"))
        # A line's shade is too thin to go by, so only its pattern counts.
        return 255 * (ink > ink.max() / 2) if mark == "line" else ink

    for first, second in combinations(map(printed, range(4)), 2):
        assert np.abs(first - second)[first + second > 0].mean() > 30


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_no_groups_colour_is_near_the_curves(colours):
    def hue(role):
        return rgb_to_hsv(np.array(rgb(colours[role])) / 255)[0] * 360

    assert min(abs((hue(f"group{group}") - hue("curve") + 180) % 360 - 180) for group in range(8)) > 22
