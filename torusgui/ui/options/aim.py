"""What the study asks."""

from dataclasses import replace
from functools import partial

from torusgui.analysis.methods import methods_of
from torusgui.clinic.aims import QUESTIONS, Aim
from torusgui.content.words import joined, mid_sentence
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls
from torusgui.work.workspace import Workspace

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

    def _is_chosen(self, aim: Aim) -> bool:
        return bool(self.workspace.latest and self.workspace.latest.aim is aim)

    def _why(self) -> str:
        if (latest := self.workspace.latest) is None:
            return ""
        if latest.purpose.refusal:
            return f"This study cannot serve the aim that you chose. {latest.purpose.refusal}"
        return f"Guessed. {latest.purpose.reason}" if self.inputs.settings.aim in (None, "auto") else ""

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
