"""matplotlib's settings for an exported figure. They are the same on every PC, whatever its matplotlibrc says."""

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

from torusgui.figures.spec import Figure
from torusgui.progress import Progress
from torusgui.report import fonts

TYPE_SIZE = 7.5  # points, at any width
LINE = 1.3 * TYPE_SIZE
_STYLE: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
    "font.size": TYPE_SIZE,
    "text.parse_math": False,
    "hatch.linewidth": 0.6,
    "pdf.fonttype": 42,
    "svg.hashsalt": "torusgui",
}
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's settings and fonts are shared by all threads

logging.getLogger("matplotlib").setLevel(logging.ERROR)
logging.getLogger("fontTools").setLevel(logging.ERROR)
warnings.filterwarnings("ignore", "Glyph .* missing from font")  # `fonts.warning` says it plainly


@contextmanager
def styled(figure: Figure, progress: Progress) -> Iterator[None]:
    while not _ONE_AT_A_TIME.acquire(timeout=0.1):
        progress()
    try:
        with matplotlib.rc_context(_STYLE):
            matplotlib.rcParams["font.family"] = list(fonts.cover(figure.panels).families)
            yield
    finally:
        _ONE_AT_A_TIME.release()
