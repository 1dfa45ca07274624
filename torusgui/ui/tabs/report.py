"""The Report tab, whose preview is the PDF's own pages."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Slot
from torusgui.manuscript import document
from torusgui.manuscript.sections import all_sections, for_report
from torusgui.progress import Progress
from torusgui.report.export import FORMATS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.record import Section
from torusgui.ui.controls.theme import theme
from torusgui.ui.controls.widgets import follow_width
from torusgui.ui.options.labels import add_labels_button
from torusgui.ui.results.page import keyed
from torusgui.ui.tabs.base import Tab
from torusgui.work.workspace import Workspace

if TYPE_CHECKING:
    from torusgui.report.pdf import Drawings

_PAGE_WIDTH = 820
_GAP = 16
_PAGES_AT_HAND = 3
_SIZE_IN_A_PNG = 16  # bytes from its start
_TIPS = {
    ".xlsx": "Every table, and each eye's vectors, indices and predictions",
    ".zip": "Every figure as TIFF and PDF at a journal's widths, with the legends as text, in one zip file",
}
_TYPING_PAUSE = 400  # milliseconds
_PAPER_INCHES = {"a4": 8.27, "us-letter": 8.5}
_TORUS_DPI = 200


class Sheets(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[bytes] = []
        """As PNG. Unpacked, a long report's would take tens of megabytes."""
        self._unpacked = lru_cache(_PAGES_AT_HAND)(lambda page: QImage.fromData(page))
        follow_width(self)

    def heightForWidth(self, width: int) -> int:
        return len(self.pages) * (self._size(width).height() + _GAP) if self.pages else 0

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setPen(theme["muted"])
            for index, page in enumerate(self.pages):
                size = self._size(self.width())
                place = QRect(QPoint((self.width() - size.width()) // 2, index * (size.height() + _GAP)), size)
                if place.intersects(event.rect()):
                    painter.drawImage(place, self._unpacked(page))
                    painter.drawRect(place.adjusted(0, 0, -1, -1))

    def _size(self, width: int) -> QSize:
        size = QSize(*struct.unpack_from(">II", self.pages[0], _SIZE_IN_A_PNG))
        return size.scaled(min(width, _PAGE_WIDTH), 10_000, Qt.AspectRatioMode.KeepAspectRatio)


class ReportTab(Tab):
    def __init__(self, workspace: Workspace, export: Callable[[str], None]) -> None:
        self.sheets = Sheets()
        super().__init__(workspace, {"sheets": self.sheets})
        self._drawn: tuple[object, ...] = ()
        self._drawings: Drawings | None = None
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self._typeset)
        form = self.form
        title = form.line(
            "Title", "Leave it empty for a title made from the visits' names", *self.bind("view.report.title")
        )
        form.on_refresh(
            lambda: title.setPlaceholderText(document.default_title(workspace.analysis) if workspace.analysis else "")
        )
        form.line("Author", "Printed under the title", *self.bind("view.report.author"))
        papers = [("A4", "a4"), ("US Letter", "us-letter")]
        form.choice("Paper", "The page size of the PDF and Word files", papers, *self.bind("view.report.paper"))
        lengths = [("Full", False), ("Short", True)]
        tip = "The short one has the findings, the journals' figures and the Methods, without the models' details"
        form.choice("Length", tip, lengths, *self.bind("view.report.short"))
        tip = "Without this, one appendix holds the toroidal model and the torus"
        form.part(self._has_models_in_brief).check(
            "Models of the axis in full", tip, *self.bind("view.report.model_details")
        )
        sections = form.folded("Sections", "Choose what goes into the report")
        for section in all_sections():
            sections.part(partial(self._is_available, section)).check(
                section.title,
                f"Include “{section.title}”",
                partial(self._includes, section),
                partial(self._include, section),
            )
        form.heading("Privacy")
        form.note("Labels lists all the text from your file that will be printed.")
        add_labels_button(form, workspace)
        form.check(
            "Include patient identifiers",
            "Lists the eyes set aside by patient, and adds the patient to the workbook. Names and birth dates never "
            "appear.",
            *self.bind("view.report.identifiers"),
        )
        for suffix, name in FORMATS.items():
            tip = _TIPS.get(suffix, "Save the report")
            self.footer.button(
                f"Export {name}…", tip, partial(export, suffix), workspace.can_report, primary=suffix == ".pdf"
            )

    @property
    def is_settled(self) -> bool:
        return super().is_settled and not self._pause.isActive()

    def obstacle(self) -> str | None:
        analysis = self.workspace.analysis
        waiting = "The preview follows when the analysis has finished." if analysis and analysis.running else None
        return super().obstacle() or waiting

    def start_over(self) -> None:
        self._drawn, self._drawings = (), None
        super().start_over()

    def show_obstacle(self, text: str) -> None:
        self._drawn, self.sheets.pages = (), []
        self._pause.stop()
        super().show_obstacle(text)

    def show_results(self) -> None:
        workspace = self.workspace
        # Which tab is open is no part of the report.
        view = replace(workspace.view, tab="report")
        under_the_title = replace(view, report=replace(view.report, title="", author=""))
        wanted = ((workspace.analysis, under_the_title, workspace.planning), view.report)
        if wanted == self._drawn:
            return
        is_typing = wanted[:1] == self._drawn[:1]
        self._drawn = wanted
        workspace.tasks.drop(self.lane)
        self._pause.start(_TYPING_PAUSE if is_typing else 0)
        if not is_typing:
            self.sheets.pages = []
            self.page.show_message("Laying out the pages…")

    def _typeset(self) -> None:
        analysis, view, planning = self.workspace.analysis, self.workspace.view, self.workspace.planning
        assert analysis is not None
        # Drawn at the size at which they are shown, the pages are sharp.
        pixels = min(self.page.viewport().width() - 40, _PAGE_WIDTH) * self.devicePixelRatioF()
        ppi = max(pixels / _PAPER_INCHES[view.report.paper], 30)
        later_pages = self.sheets.pages[1:]

        def work(progress: Progress) -> Iterator[list[bytes]]:
            progress = progress.part(0, 1, "Laying out the pages")
            from torusgui.report import pdf

            drawings = self._drawings = self._drawings or pdf.Drawings(_TORUS_DPI)
            report = document.build(analysis, view, planning)
            first = pdf.pages(pdf.opening(report), ppi, progress.part(0, 0.2), drawings)[0]
            yield [first, *later_pages]
            yield pdf.pages(report, ppi, progress.part(0.2, 1), drawings)
            drawings.forget_unused()

        self.workspace.tasks.stream(
            self.lane, work, self._show_pages, stopped=partial(self.show_obstacle, "The preview was cancelled.")
        )

    def _show_pages(self, pages: list[bytes]) -> None:
        self.sheets.pages = pages
        self.sheets.updateGeometry()
        self.page.show_blocks(keyed([Slot("sheets")]))

    def _is_available(self, section: Section) -> bool:
        analysis, view = self.workspace.analysis, self.workspace.view
        return bool(analysis and section in for_report(replace(analysis, planning=self.workspace.planning), view))

    def _includes(self, section: Section) -> bool:
        return section.key not in self.workspace.view.report.left_out

    def _include(self, section: Section, on: bool) -> None:
        kept = [each for each in all_sections() if (on if each is section else self._includes(each))]
        self.bind("view.report.left_out").put(tuple(each.key for each in all_sections() if each not in kept))

    def _has_models_in_brief(self) -> bool:
        latest, view = self.workspace.latest, self.workspace.view
        return bool(
            latest and not view.report.short and Aim.PREDICTION not in latest.aims and ESTIMATES.applies(latest)
        )
