"""The Data tab."""

from collections.abc import Callable
from functools import partial

from torusgui.analysis.results import Analysis
from torusgui.clinic.notation import LARGEST_CYLINDER
from torusgui.content.blocks import Block
from torusgui.content.view import View
from torusgui.project import preferences
from torusgui.topics.eyes import text as data
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import column, holder
from torusgui.ui.options.aim import AimControls
from torusgui.ui.options.covariates import CovariateControls
from torusgui.ui.options.filtering import FilterControls
from torusgui.ui.options.labels import add_labels_button
from torusgui.ui.options.pair import PairControls
from torusgui.ui.options.sheets import SheetControls
from torusgui.ui.results.page import keyed
from torusgui.ui.sheet.advice import what_is_lacking
from torusgui.ui.sheet.pane import SheetPane
from torusgui.ui.shell.blanks import offer_blank_workbooks
from torusgui.ui.tabs.base import Tab
from torusgui.work.editing import Editing
from torusgui.work.workspace import Workspace


class DataTab(Tab):
    def __init__(self, workspace: Workspace, open_sheet: Callable[[str | None], None]) -> None:
        super().__init__(workspace)
        self.results.removeWidget(self.page)
        self.pane = SheetPane(Editing(workspace), self.page, partial(offer_blank_workbooks, workspace))
        self.results.addWidget(holder(column(self.pane), paper=True))
        form, pair = self.form, PairControls(workspace)
        AimControls(workspace).add_to(form)
        pair.add_to(form)
        # In a file with a column for each visit, the visit's own columns say whether it came before surgery.
        pair.add_surgery(form.part(lambda: self.workspace.current.roles.visits))
        CovariateControls(workspace).add_to(form)
        SheetControls(workspace).add_to(form, open_sheet)
        self._add_eye_options(
            form.folded("Which eyes to use", "Missing visits, small cylinders, fellow eyes and a filter")
        )
        self._add_scale(form.folded("Scale", "Radians, and the multiplier"))
        tip = "As Banerjee and Biswas did: multiplier 4, the circular mean for a missing later visit, and Nelder-Mead"
        form.check(
            "Use the published protocol", tip, lambda: self.settings.is_published_protocol, workspace.follow_protocol
        )
        add_labels_button(form, workspace)
        self.footer.button(
            "Confirm and see the results",
            "Go on to the results. These roles are remembered for files with the same headers.",
            self._confirm,
            lambda: workspace.analysis and not workspace.analysis.refusal,
            primary=True,
        )

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        return data.page(analysis)

    def obstacle(self) -> str | None:
        workspace = self.workspace
        if not workspace.question:
            return None if workspace.analysis else self.why_no_eyes()
        if workspace.asked and not workspace.asked.has_likely_answer:
            return "This file needs an answer."
        lacking = what_is_lacking(workspace.current.table, workspace.current.roles)
        return lacking or ("This file needs an answer." if workspace.asked else workspace.question)

    def show_obstacle(self, text: str) -> None:
        self.pane.show_verdict(text, None)

    def show_results(self) -> None:
        analysis, view = self.workspace.analysis, self.workspace.view
        assert analysis is not None
        lacking = what_is_lacking(self.workspace.current.table, self.workspace.current.roles)
        self.pane.show_verdict(lacking or f"{data.headline(analysis)} {analysis.refusal or ''}".strip(), analysis)
        self.workspace.tasks.run(self.lane, lambda _: keyed(self.blocks(analysis, view)), self.pane.show_account)

    def _confirm(self) -> None:
        preferences.remember_roles(self.workspace.current)
        self.workspace.change_view(tab="results", section="summary")

    def _add_scale(self, form: Form) -> None:
        form.choice(
            "Units", "What the axis columns hold", [("Degrees", False), ("Radians", True)], *self.bind("roles.radians")
        )
        form.choice(
            "Multiplier",
            "Axes are multiplied by this to become angles on a full circle",
            [("2 (clinical)", 2), ("4 (the paper's)", 4), ("1 (directions)", 1)],
            *self.bind("settings.rules.multiplier"),
        )
        form.note(lambda: data.MULTIPLIERS[self.settings.rules.multiplier])

    def _add_eye_options(self, form: Form) -> None:
        workspace = self.workspace

        def applies(test: Callable[[Analysis], object]) -> Callable[[], object]:
            return lambda: workspace.analysis is None or test(workspace.analysis)

        form.check(
            "Impute missing later visits",
            "Give them the circular mean of the others, instead of setting those eyes aside. They are marked "
            "wherever they show.",
            *self.bind("settings.rules.impute"),
        )
        form.check(
            "One eye per patient",
            "Chosen at random, by the seed. Needs a patient column.",
            *self.bind("settings.rules.one_eye"),
            applies(lambda analysis: analysis.cohort.knows_patients or self.settings.rules.one_eye),
        )
        form.check(
            "Mirror left eyes",
            "A left eye's axis becomes 180° minus the axis, so that nasal and temporal agree. Needs to know which "
            "eye is which.",
            *self.bind("settings.rules.mirror_left"),
            applies(lambda analysis: analysis.eyes.side.any() or self.settings.rules.mirror_left),
        )
        form.part(
            applies(lambda a: a.cohort.predictor.cylinder is not None or a.cohort.response.cylinder is not None)
        ).number(
            "Min. cylinder",
            "Eyes with less at either visit are set aside for the axis models. A zero cylinder always is.",
            (0, LARGEST_CYLINDER),
            0.25,
            *self.bind("settings.rules.min_cylinder"),
            " D",
        )
        FilterControls(workspace).add_to(form)
        tip = "Undo every exclusion made by hand"
        form.part(lambda: self.settings.rules.excluded).button(
            "Take back all excluded eyes", tip, lambda: workspace.change_rules(excluded=())
        )
