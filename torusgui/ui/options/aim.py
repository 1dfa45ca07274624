"""What the study asks."""

from dataclasses import replace
from functools import partial

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.methods import methods_of
from torusgui.clinic.aims import QUESTIONS, Aim
from torusgui.content.words import joined, mid_sentence
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import literal
from torusgui.ui.options.base import Controls
from torusgui.work.workspace import Workspace

_LONGEST_NAME = 16
_NAMES = {
    Aim.INDUCTION: "What surgery induces",
    Aim.CORRECTION: "What surgery corrects",
    Aim.AGREEMENT: "Whether readings agree",
    Aim.PREDICTION: "Predicting the later axis",
}


class AimControls(Controls):
    def add_to(self, form: Form) -> None:
        part = form.part(lambda: self.eyes)
        part.heading("The study's aim")
        for aim, name in _NAMES.items():
            part.option(name, QUESTIONS[aim], partial(self._is_chosen, aim), partial(self._choose, aim))
        part.part(self._why).note(self._why)
        remedy = part.part(self._remedy)
        made = remedy.button("Put it right", "Change this, so that the study can serve the aim", self._apply_remedy)
        remedy.on_refresh(lambda: made.setText(literal(found[0]) if (found := self._remedy()) else ""))

    def _is_chosen(self, aim: Aim) -> bool:
        return bool(self.workspace.latest and self.workspace.latest.aim is aim)

    def _why(self) -> str:
        if (latest := self.workspace.latest) is None:
            return ""
        if latest.purpose.refusal:
            lacks_cylinders = any(visit.cylinder is None for visit in latest.eyes.visits)
            advice = " Click above each cylinder's column to give it that role." if lacks_cylinders else ""
            return f"This study cannot serve the aim that you chose. {latest.purpose.refusal}{advice}"
        return f"Guessed. {latest.purpose.reason}" if self.inputs.settings.aim in (None, "auto") else ""

    def _remedy(self) -> tuple[str, Inputs] | None:
        """The one change that would let the study serve the aim that was chosen, in words."""
        latest, inputs, roles = self.workspace.latest, self.inputs, self.roles
        if not (latest and latest.purpose.refusal):
            return None
        if not inputs.settings.rules.scale.is_astigmatism:
            rules = replace(inputs.settings.rules, multiplier=2)
            return "Read the angles as axes", replace(inputs, settings=replace(inputs.settings, rules=rules))
        visits = [visit for visit in latest.eyes.visits if visit.cylinder is not None and not visit.stands_in]
        if len(visits) < 2:
            return None
        if inputs.settings.aim == Aim.AGREEMENT:
            return "There was no surgery between them", replace(inputs, roles=roles.revised(before_surgery=None))
        first = visits[0]
        name = first.when or first.name
        text = f"“{name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + '…'}” is before surgery"
        if first.place < visits[-1].place and first.when:
            return text, replace(inputs, roles=roles.revised(before_surgery=first.when))
        if roles.visits:
            return None
        readings = tuple(
            replace(reading, visit="Pre-op" if place <= first.reading else reading.visit or "Post-op", is_repeat=False)
            for place, reading in enumerate(roles.readings)
        )
        return text, replace(inputs, roles=roles.revised(readings=readings, before_surgery="Pre-op"))

    def _apply_remedy(self) -> None:
        if found := self._remedy():
            self.workspace.change_inputs(roles=found[1].roles, settings=found[1].settings)

    def _choose(self, aim: Aim) -> None:
        """The pair follows the aim."""
        settings = self.inputs.settings
        self.workspace.change_settings(aim=aim, rules=replace(settings.rules, pair=None))


def add_study_note(form: Form, workspace: Workspace) -> None:
    """Names what was chosen on the Data tab."""

    def text() -> str:
        if (latest := workspace.latest) is None:
            return ""
        eyes = latest.eyes
        lines = [f"Aim: {mid_sentence(_NAMES[latest.aim])}."]
        if eyes.has_pair:
            lines.append(f"Readings: {joined(list(methods_of(latest)) or [eyes.earlier.name, eyes.later.name])}.")
        return "\n".join([*lines, "Change these on the Data tab."])

    part = form.part(lambda: workspace.latest)
    part.heading("The study")
    part.note(text)
