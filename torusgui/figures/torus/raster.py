"""Draw a torus scene without OpenGL: for reports, and for the window on a PC that has none."""

from collections.abc import Iterator

from PIL import Image

from torusgui.figures.torus.marks import Dots
from torusgui.figures.torus.projection import Projection
from torusgui.figures.torus.raster_marks import MarkPainter
from torusgui.figures.torus.raster_surface import paint_surface
from torusgui.figures.torus.scene import Scene
from torusgui.progress import SILENT, Progress

_LARGEST_SMOOTHED = 2600  # pixels across; beyond this a jagged edge is too fine to see
_TALLEST_SMOOTHED_LINE = 64  # pixels, which likewise means about 500 dpi
_PIXELS_IN_A_BAND = 1_000_000  # painting takes about 25 bytes for each


def render(
    scene: Scene,
    width: int,
    height: int,
    line: float,
    palette: dict[str, str],
    draft: bool = False,
    progress: Progress = SILENT,
) -> Image.Image:
    """`line` is the height in pixels of a line of the labels. A draft is quick enough to follow the mouse."""
    picture = Image.new("RGB", (width, height))
    for top, band in bands(scene, (width, height), range(height), line, palette, draft, progress):
        picture.paste(band, (0, top))
    return picture


def bands(
    scene: Scene,
    size: tuple[int, int],
    rows: range,
    line: float,
    palette: dict[str, str],
    draft: bool,
    progress: Progress,
) -> Iterator[tuple[int, Image.Image]]:
    """These rows of the picture, a few at a time, each band with the number of its first."""
    width, height = size
    factor = 1 if draft or width > _LARGEST_SMOOTHED or line > _TALLEST_SMOOTHED_LINE else 2
    view = Projection(scene.pose, factor * width, factor * height, factor * line)
    step = max(_PIXELS_IN_A_BAND // (factor**2 * width), 1)
    for top in rows[::step]:
        band = Image.new("RGB", (factor * width, factor * min(step, rows.stop - top)), palette["paper"])
        _paint(band, view.from_row(factor * top), scene, palette, draft, progress)
        yield top, band.reduce(factor) if factor > 1 else band


def _paint(
    image: Image.Image, view: Projection, scene: Scene, palette: dict[str, str], draft: bool, progress: Progress
) -> None:
    paint_surface(image, view, scene.texture, 28 if draft else 96, progress)
    for marks, hidden in ((scene.hairlines, False), (scene.faint_marks, True), (scene.marks, False)):
        painter = MarkPainter(image, view, palette, hidden)
        for mark in marks:
            progress()
            if isinstance(mark, Dots):
                painter.dots(mark)
            else:
                painter.stroke(mark)
