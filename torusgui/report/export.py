"""Save a report in the format that its file name asks for. Each writer is loaded when it is needed."""

from importlib import import_module
from pathlib import Path

from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning
from torusgui.content.view import View
from torusgui.errors import InputError
from torusgui.progress import SILENT, Progress
from torusgui.system import memory
from torusgui.system.saving import write_whole

FORMATS = {".pdf": "PDF", ".docx": "Word", ".html": "web page", ".xlsx": "Excel workbook", ".zip": "figures"}
_WRITERS = {".pdf": "pdf", ".docx": "word", ".html": "html", ".zip": "figure_set"}


def check_name(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"A report's name must end in {', '.join(FORMATS)}, and {path.name} does not.")


def export_report(
    path: Path, analysis: Analysis, view: View, planning: Planning | None = None, progress: Progress = SILENT
) -> str | None:
    """Returns a warning if the file has letters that no font can print."""
    from torusgui.manuscript import document, eye_table

    check_name(path)
    report, suffix = document.build(analysis, view, planning), path.suffix.lower()
    memory.give_back()
    progress = progress.part(0, 1, f"Writing {path.name}")
    if suffix == ".xlsx":
        from torusgui.report import workbook

        data = workbook.write(report, eye_table.eye_columns(analysis, view.report.identifiers), progress)
        warning = None
    else:
        from torusgui.report import fonts

        data = import_module(f"torusgui.report.{_WRITERS[suffix]}").write(report, progress)
        # Word and browsers set the text themselves, with the reader's fonts.
        warning = fonts.warning(report if suffix == ".pdf" else fonts.drawn_in(report.figures))
    progress(1)
    write_whole(path, data)
    memory.give_back()
    return warning
