"""The Regression tab."""

from functools import partial

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import State
from torusgui.clinic.axes import transpose
from torusgui.clinic.notation import LARGEST_CYLINDER, read_axis, read_cylinder
from torusgui.content.blocks import Block
from torusgui.content.view import BEST, LEVELS, MAIN_MODEL, View
from torusgui.content.words import capitalised
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import one_eye
from torusgui.topics.regression import text as regression
from torusgui.topics.regression.comparison import DESCRIPTIONS, IN_A_SENTENCE
from torusgui.topics.regression.models import available_models, best_model, chosen_model, comparison_of
from torusgui.topics.regression.prediction import given_eye
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.ui.controls.form import Form
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.options.groups import add_group_picker
from torusgui.ui.options.terms import TermControls
from torusgui.ui.tabs.base import Tab
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace


def current_model(workspace: Workspace) -> str:
    return chosen_model(workspace.analysis, workspace.view) if workspace.analysis else MAIN_MODEL


def add_model_choice(form: Form, workspace: Workspace) -> None:
    def options() -> list[tuple[str, str]]:
        keys = available_models(workspace.analysis, workspace.view) if workspace.analysis else [MAIN_MODEL]
        return [(MODELS[key].name, key) for key in keys]

    tip = "Whose curve and prediction to show, here, on the torus and in the report"
    form.choice("Model", tip, options, partial(current_model, workspace), bind(workspace, "view.model").put)


class RegressionTab(Tab):
    needs = ESTIMATES

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        form = self.form
        add_study_note(form, workspace)
        add_group_picker(form, workspace)
        add_model_choice(form, workspace)
        form.note(lambda: DESCRIPTIONS[current_model(workspace)])
        better = form.part(lambda: self._best() != current_model(workspace))
        better.note(
            lambda: f"{capitalised(IN_A_SENTENCE[self._best()])} predicts these eyes better. See the table below."
        )
        tip = "Switch to the model that did best on unseen eyes"
        better.button("Use the best model", tip, lambda: workspace.change_view(model=BEST))
        self._add_prediction(form)
        form.heading("On the plot")
        for level in LEVELS:
            tip = f"The band that should hold {level:.0%} of eyes"
            form.check(f"{level:.0%} band", tip, partial(self._shows, level), partial(self._show, level))
        tip = "The mean predictor for each response, from the same fitted toroidal law"
        form.check("Reverse regression", tip, *self.bind("view.reverse"))
        form.heading("Fit the other way round")
        tip = "Predict the first reading from the second. The models are fitted again."
        form.check("Swap predictor and response", tip, *self.bind("settings.rules.swapped"))

    def obstacle(self) -> str | None:
        analysis = self.workspace.analysis
        if analysis and ESTIMATES.state(analysis) is State.DOES_NOT_APPLY and CARRY_OVER.of(analysis):
            return None
        return super().obstacle()

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        return regression.page(analysis, view)

    def _add_prediction(self, form: Form) -> None:
        workspace = self.workspace
        form.heading("Predict for one eye")
        tip = "The steep meridian, or a whole reading such as −1.25 x 90. Press Enter to predict."
        form.entry("Steep axis", tip, lambda: f"{workspace.view.axis:g}", self._put_axis)
        form.part(self._uses_a_cylinder).entry(
            "Cylinder", "In dioptres. It starts at the cohort's median.", self._cylinder, self._put_cylinder
        )
        form.note("For a minus cylinder, type the whole reading as the axis, such as −1.25 x 90.")
        with_terms = form.part(lambda: MODELS[current_model(workspace)].needs_readings or not workspace.analysis)
        TermControls(workspace).add_to(with_terms)

    def _uses_a_cylinder(self) -> bool:
        """A model of the axis alone gives a cylinder too, where the axis is nearly random."""
        analysis, view = self.workspace.analysis, self.workspace.view
        if MODELS[current_model(self.workspace)].needs_vectors:
            return True
        if analysis is None or not ESTIMATES.of(analysis):
            return False
        return any(found.mean_cylinder is not None for found in one_eye.shown(analysis, view))

    def _put_axis(self, text: str) -> str | None:
        limit = self.settings.rules.scale.limit
        found = read_axis(text, limit)
        if not found.axis >= 0:
            return f"Type an axis from 0 to {limit:g}, or a cylinder with its axis."
        steep = (float(transpose(found.axis)) or 180.0) if found.sign < 0 else found.axis
        self.workspace.change_view(
            axis=steep, cylinder=max(found.cylinder, 0.01) if found.cylinder > 0 else self.workspace.view.cylinder
        )
        return None

    def _cylinder(self) -> str:
        analysis = self.workspace.analysis
        return f"{(analysis and given_eye(analysis, self.workspace.view).cylinder) or 0:.2f}"

    def _put_cylinder(self, text: str) -> str | None:
        found = read_cylinder(text)
        if found.sign < 0:
            return "A minus cylinder turns the axis by 90°. Type it with its axis in the box above."
        if not found.cylinder >= 0.01:
            return f"Type a cylinder above 0 and at most {LARGEST_CYLINDER:g} D."
        self.workspace.change_view(cylinder=found.cylinder)
        return None

    def _best(self) -> str:
        analysis, view = self.workspace.analysis, self.workspace.view
        return (
            best_model(analysis, view) if analysis and comparison_of(analysis, view) else current_model(self.workspace)
        )

    def _shows(self, level: float) -> bool:
        return level in self.workspace.view.levels

    def _show(self, level: float, on: bool) -> None:
        self.workspace.change_view(
            levels=tuple(other for other in LEVELS if (on if other == level else self._shows(other)))
        )
