"""The Results tab: the findings, and then a page for each of the study's questions."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QGuiApplication

from torusgui.analysis.inputs import LARGEST_MARGIN, Operation
from torusgui.analysis.results import Analysis
from torusgui.analysis.vision import guessed_operation, vision_of
from torusgui.clinic.aims import Aim
from torusgui.clinic.question import MOST_LEVELS
from torusgui.content.blocks import Block, Caution, Paragraph, Remedy, Slot
from torusgui.content.own_text import described_factors
from torusgui.content.view import View
from torusgui.content.words import mid_sentence
from torusgui.manuscript.sections import applying, blocks_of, details_of
from torusgui.topics.question.stages import can_ask
from torusgui.topics.record import Section
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import button, column, holder, literal, row
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.options.margin import MarginControls
from torusgui.ui.options.question import QuestionControls
from torusgui.ui.options.surgery import SurgeryControls
from torusgui.ui.results.page import Keyed
from torusgui.ui.tabs.base import Tab
from torusgui.work.workspace import Workspace

_MOST_REMEDIES = 5
_MARGINS = (0.01, LARGEST_MARGIN)


class ResultsTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        tip = "The results are worked out again. Ctrl+Z undoes this."
        self._buttons = [button("", tip, partial(self._apply, place)) for place in range(_MOST_REMEDIES)]
        self._remedies: list[Remedy] = []
        super().__init__(workspace, {f"remedy {n}": holder(row(each, None)) for n, each in enumerate(self._buttons)})
        form, question = self.form, QuestionControls(workspace)
        self._add_question(question)
        form.pages("Section", "What to show", self._sections, *self.bind("view.section"))
        form.part(self._leaves_some_out).check(
            "Show other aims' sections", "Here and in the full report", *self.bind("view.other_aims")
        )
        form.part(lambda: self._shows("results")).button("Copy the text", "To paste it into a manuscript", self._copy)
        question.add_details(form.part(self._can_ask))
        self._add_margins(form)
        self._add_described(form.part(lambda: self._shows("data") and self._describable()))
        form.part(lambda: self._shows("vectors", "incision")).choice(
            "Regions",
            "Polygons follow the eyes' own spread, as journals now ask. Ellipses assume a normal one.",
            [("Polygons", "polygons"), ("Ellipses", "ellipses")],
            *self.bind("view.regions"),
        )
        self._add_vision(form.part(lambda: self._shows("vision") and self.workspace.latest))
        SurgeryControls(workspace).add_to(form)
        add_study_note(form, workspace)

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
            each.setText(literal(remedy.label))
        super().show_page(blocks)

    def _copy(self) -> None:
        paragraphs = (block.text for block in self.page.blocks if isinstance(block, Paragraph))
        QGuiApplication.clipboard().setText("\n\n".join(paragraphs))
        self.workspace.notified.emit("Copied the abstract and the limitations.", False)

    def _apply(self, place: int) -> None:
        self.workspace.change_inputs(settings=self._remedies[place].applied_to(self.settings))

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

    def _can_ask(self) -> bool:
        latest = self.workspace.latest
        return bool(latest and not self.workspace.question and can_ask(latest))

    def _add_question(self, question: QuestionControls) -> None:
        """It stands above the page, where it stays in sight."""
        top = Form()
        sentence = top.part(self._can_ask)
        sentence.setContentsMargins(20, 10, 20, 10)
        question.add_sentence(sentence)
        self.form.on_refresh(top.refresh)
        self.results.removeWidget(self.page)
        self.results.addLayout(column(top, self.page, spacing=0))

    def _describable(self) -> list[tuple[str, str]]:
        if (latest := self.workspace.latest) is None:
            return []
        usual = {each.column for each in described_factors(latest)} - set(latest.settings.described)
        taken = usual | set(latest.inputs.roles.measured_columns)
        columns = (each for each in latest.eyes.columns if len(each.levels or ()) <= MOST_LEVELS)
        return [(each.name, each.column) for each in columns if each.column not in taken]

    def _add_described(self, form: Form) -> None:
        form.heading("Also in the table")
        tip = "Further columns for the table of the eyes at baseline"
        form.checklist("Also in the table", tip, self._describable, *self.bind("settings.described"))

    def _add_vision(self, form: Form) -> None:
        workspace = self.workspace

        def operation() -> Operation:
            return vision_of(workspace.latest).operation if workspace.latest else "cornea"

        def reason() -> str:
            latest = workspace.latest
            return (
                f"Guessed: {mid_sentence(guessed_operation(latest).reason)}"
                if latest and not latest.settings.operation
                else ""
            )

        tip = "Corneal surgery is judged by the corrected acuity before it, and a lens by that after it"
        options = [("Corneal", "cornea"), ("Lens", "lens")]
        form.choice("Surgery", tip, options, operation, lambda chosen: workspace.change_settings(operation=chosen))
        form.part(reason).note(reason)
        asks = form.part(lambda: workspace.latest and workspace.latest.aim is not Aim.CORRECTION)
        asks.check("Show the standard graphs", "Here and in the report", *self.bind("view.standard_graphs"))

    def _add_margins(self, form: Form) -> None:
        MarginControls(self.workspace).add_to(form.part(self._can_ask))
        part, tip = form.part(lambda: self._shows("follow_up")), "The largest mean change that counts as stable"
        part.number("Stable within", tip, _MARGINS, 0.05, *self.bind("settings.stability_margin"), " D")
