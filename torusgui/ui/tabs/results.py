"""The Results tab: the findings, and then a page for each of the study's questions."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QGuiApplication

from torusgui.analysis.inputs import LARGEST_MARGIN
from torusgui.analysis.readings import has_before_and_after
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Caution, Paragraph, Remedy, Slot
from torusgui.content.view import View
from torusgui.manuscript.sections import applying, blocks_of, details_of
from torusgui.topics.record import Section
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import button, holder, row
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.options.surgery import SurgeryControls
from torusgui.ui.results.page import Keyed
from torusgui.ui.tabs.base import Tab
from torusgui.work.workspace import Workspace

_MOST_REMEDIES = 3
_USUAL_MARGIN = 0.25
_MARGINS = (0.01, LARGEST_MARGIN)


class ResultsTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        tip = "The results are worked out again. Ctrl+Z undoes this."
        self._buttons = [button("", tip, partial(self._apply, place)) for place in range(_MOST_REMEDIES)]
        self._remedies: list[Remedy] = []
        super().__init__(workspace, {f"remedy {n}": holder(row(each, None)) for n, each in enumerate(self._buttons)})
        form = self.form
        form.pages("Section", "What to show", self._sections, *self.bind("view.section"))
        form.part(self._leaves_some_out).check(
            "Show other aims' sections", "Here and in the full report", *self.bind("view.other_aims")
        )
        form.part(lambda: self._shows("results")).button("Copy the text", "To paste it into a manuscript", self._copy)
        add_study_note(form, workspace)
        self._add_margins(form)
        form.part(lambda: self._shows("vectors", "incision")).choice(
            "Regions",
            "Polygons follow the eyes' own spread, as journals now ask. Ellipses assume a normal one.",
            [("Polygons", "polygons"), ("Ellipses", "ellipses")],
            *self.bind("view.regions"),
        )
        SurgeryControls(workspace).add_to(form)

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        sections = applying(analysis, view)
        section = next((each for each in sections if each.key == view.section), sections[0])
        blocks, remedies = [], iter(range(_MOST_REMEDIES))
        for block in blocks_of(section, analysis, view) + details_of(section, analysis, view):
            blocks.append(block)
            if isinstance(block, Caution) and block.remedy and (place := next(remedies, None)) is not None:
                blocks.append(Slot(f"remedy {place}"))
        return blocks

    def show_page(self, blocks: Keyed) -> None:
        self._remedies = [block.remedy for _, block in blocks if isinstance(block, Caution) and block.remedy]
        for each, remedy in zip(self._buttons, self._remedies, strict=False):
            each.setText(remedy.label)
        super().show_page(blocks)

    def _copy(self) -> None:
        paragraphs = (block.text for block in self.page.blocks if isinstance(block, Paragraph))
        QGuiApplication.clipboard().setText("\n\n".join(paragraphs))
        self.workspace.notified.emit("Copied the Results paragraph.", False)

    def _apply(self, place: int) -> None:
        self.workspace.change_rules(**dict(self._remedies[place].rules))

    def _applying(self, view: View) -> list[Section]:
        latest = self.workspace.latest
        return [section for section in applying(latest, view) if section.in_results_tab] if latest else []

    def _sections(self) -> list[tuple[str, str]]:
        return [(section.title, section.key) for section in self._applying(self.workspace.view)]

    def _leaves_some_out(self) -> bool:
        few, every = (self._applying(replace(self.workspace.view, other_aims=on)) for on in (False, True))
        return len(few) < len(every)

    def _shows(self, *keys: str) -> bool:
        return self.workspace.view.section in keys

    def _add_margins(self, form: Form) -> None:
        def compares_cylinders() -> bool:
            latest = self.workspace.latest
            return bool(latest and latest.eyes.groups and has_before_and_after(latest))

        part, margin = form.part(lambda: compares_cylinders() or self.settings.margin), self.bind("settings.margin")
        tip = "Whether a group is left with no more cylinder than the other, give or take a margin chosen beforehand"
        part.check("Test for non-inferiority", tip, *margin.switch(_USUAL_MARGIN))
        tip = "How much more cylinder would still be acceptable"
        part.part(margin.get).number("Margin", tip, _MARGINS, 0.05, *margin, " D")
        part, tip = form.part(lambda: self._shows("follow_up")), "The largest mean change that counts as stable"
        part.number("Stable within", tip, _MARGINS, 0.05, *self.bind("settings.stability_margin"), " D")
