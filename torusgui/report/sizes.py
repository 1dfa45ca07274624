"""The sizes that all formats share."""

from torusgui.content.blocks import Figures

TEXT_WIDTH_MM = 170.0
BESIDE_A_HEADLINE_MM = 116.0
_GUTTER_MM = 6.0
COLUMN_WIDTHS_MM = {"Single column": 85.0, "Double column": 175.0}
FIGURE_KINDS = ("png", "tiff", "svg", "pdf")


def figure_width(row: Figures) -> float:
    if len(row.figures) > 1:
        return (TEXT_WIDTH_MM - _GUTTER_MM) / 2
    figure = row.figures[0]
    if figure.wide:
        return BESIDE_A_HEADLINE_MM if row.headline else 160.0
    return TEXT_WIDTH_MM if figure.is_wide else COLUMN_WIDTHS_MM["Single column"]
