"""Draw a figure with matplotlib, at the width that it will be printed."""

import io
from collections.abc import Iterator

import matplotlib.figure
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Affine2D

from torusgui.figures.spec import Figure
from torusgui.progress import SILENT, Progress
from torusgui.report import pixel_files
from torusgui.report.picture_layout import Sheet, compose
from torusgui.report.picture_style import styled
from torusgui.stats.arrays import Array
from torusgui.system import memory

_PIXELS_IN_A_BAND = 6_000_000  # a larger picture is never in memory whole
_PIXELS_WITH_A_TORUS = 1_000_000  # painting it takes memory too, and little else is drawn again for each band
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_PIXEL_WRITERS = {"png": pixel_files.png, "tiff": pixel_files.tiff}


def render(figure: Figure, kind: str, width_mm: float, dpi: int = 300, progress: Progress = SILENT) -> bytes:
    """`kind` is png, tiff, svg or pdf. In the last two, `dpi` applies to the torus alone."""
    with styled(figure, progress):
        page, shift = matplotlib.figure.Figure(dpi=dpi), Affine2D()
        points = Affine2D().scale(1 / 72) + page.dpi_scale_trans + shift
        sheet = compose(figure, width_mm / 25.4 * 72, dpi, points, progress)
        page.set_size_inches(sheet.width / 72, sheet.height / 72)
        try:
            if kind in _PIXEL_WRITERS:
                at_once = _PIXELS_WITH_A_TORUS if any(panel.scene for panel in figure.panels) else _PIXELS_IN_A_BAND
                return _PIXEL_WRITERS[kind](_bands(page, sheet, shift, at_once, progress), dpi, progress)
            page.add_artist(_Contents(sheet, progress))
            page.savefig(output := io.BytesIO(), format=kind, dpi=dpi, metadata=_UNDATED[kind])
            return output.getvalue()
        finally:
            # The page refers to itself, so it lives until the next full collection. What is large must not.
            sheet.artists.clear()
            memory.give_back()


class _Contents(Artist):
    """Draws a sheet's artists in order, and can be cancelled between them."""

    def __init__(self, sheet: Sheet, progress: Progress) -> None:
        super().__init__()
        self._sheet, self._progress = sheet, progress

    def draw(self, renderer: RendererBase) -> None:
        for artist in self._sheet.artists:
            self._progress()
            artist.set_figure(self.figure)
            artist.draw(renderer)


def _bands(
    page: matplotlib.figure.Figure, sheet: Sheet, shift: Affine2D, at_once: int, progress: Progress
) -> Iterator[Array]:
    """The picture's rows on white, from the top. Each band is drawn over the one before."""
    width, height = (int(side + 1e-6) for side in page.bbox.size)
    rows = min(at_once // width // pixel_files.ROWS_IN_A_STRIP * pixel_files.ROWS_IN_A_STRIP, height)
    renderer, contents = RendererAgg(width, rows, page.dpi), _Contents(sheet, progress)
    contents.set_figure(page)
    pixels = np.asarray(renderer.buffer_rgba())
    for top in range(0, height, rows):
        shift.clear().translate(0, top + rows - height)
        pixels[:] = 255
        contents.draw(renderer)
        yield pixels[: height - top]
