"""Every figure of a report as a journal takes them: a file each, and the legends as text."""

import io
import zipfile

from torusgui.manuscript.document import Document
from torusgui.progress import Progress
from torusgui.report import pictures
from torusgui.report.sizes import COLUMN_WIDTHS_MM

_DPI = {"tiff": 600, "pdf": 300}


def write(document: Document, progress: Progress) -> bytes:
    output, (single, double), figures = io.BytesIO(), COLUMN_WIDTHS_MM.values(), document.figures
    with zipfile.ZipFile(output, "w") as archive:
        for number, (figure, (_, part)) in enumerate(zip(figures, progress.batches(len(figures), 1), strict=True), 1):
            for kind, dpi in _DPI.items():
                picture = pictures.render(figure, kind, double if figure.is_wide else single, dpi, part)
                archive.writestr(f"Figure {number} {figure.name}.{kind}", picture)
        byline = [f"{document.byline}\n"] if document.byline else []
        legends = "\n".join([*byline, *(figure.legend_text for figure in figures)])
        archive.writestr("Legends.txt", legends.encode("utf-8-sig"))
    return output.getvalue()
