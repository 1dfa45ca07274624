from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path

from tests.support import analysed
from torusgui import Cardioid, ToroidalCardioid
from torusgui.clinic.axes import Scale
from torusgui.content.view import View
from torusgui.figures import flat
from torusgui.figures.drawing import pieces_of
from torusgui.figures.flat import CURVE
from torusgui.manuscript.document import build
from torusgui.stats.circular import signed
from torusgui.topics.regression.figures import residuals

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
        if figure.name not in ("lambda-profile", "prediction", "flow", "effects"):
            labels = " ".join(layer.label for layer in figure.legend).lower()
            assert all(word in labels for word in ("snare", "vectis", "imputed")), figure.name


def test_cylinder_ticks_name_their_places_exactly():
    rows = [[i, 7 * i, 0.06 if i == 1 else 1, 7 * i + i % 5, 1] for i in range(1, 21)]
    analysis = analysed([["id", "pre_axis", "pre_cyl", "post_axis", "post_cyl"], *rows])
    ticks = residuals(analysis, "toroidal").panels[1].x.ticks
    assert [text for _, text in ticks] == ["0.0625", "0.125", "0.25", "0.5", "1"]
