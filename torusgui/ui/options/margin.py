"""The difference that matters, which is also the margin of non-inferiority."""

from dataclasses import replace

from torusgui.analysis.inputs import LARGEST_MARGIN
from torusgui.clinic.question import NO_FACTOR
from torusgui.topics.question.outcome import DIOPTRES, Unit
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.plan import filled_in
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls
from torusgui.work.binding import Binding


class MarginControls(Controls):
    """One margin serves every outcome in dioptres. An outcome in another unit has its own."""

    def add_to(self, form: Form) -> None:
        in_dioptres, own = self.bind("settings.margin"), Binding(self._own, self._put_own)
        tip = "The difference that matters, if you chose one beforehand. It also tests for non-inferiority."
        part = form.part(lambda: in_dioptres.get() or self._unit() is DIOPTRES)
        part.check("Set a margin", tip, *in_dioptres.switch(DIOPTRES.matters))
        part.part(in_dioptres.get).number("Margin", tip, (0.01, LARGEST_MARGIN), 0.05, *in_dioptres, " D")
        part = form.part(lambda: self._unit() not in (None, DIOPTRES))
        part.check("Set a margin for this outcome", tip, lambda: own.get() is not None, self._switch_own)
        tip = "In degrees for an angle, and in percent for a ratio or a share"
        part.part(own.get).number("Its margin", tip, (0.01, 1000), 1.0, *own)

    def _unit(self) -> Unit | None:
        """Of the leading outcome, if it is compared."""
        latest = self.workspace.latest
        assert latest is not None
        question = filled_in(latest, self.inputs.settings.questions[0])
        outcome = outcome_named(latest, question.outcome)
        return outcome.unit if outcome and question.factor != NO_FACTOR else None

    def _own(self) -> float | None:
        return self.inputs.settings.questions[0].margin

    def _put_own(self, margin: float | None) -> None:
        settings = self.inputs.settings
        self.workspace.change_inputs(settings=settings.asking(replace(settings.questions[0], margin=margin)))

    def _switch_own(self, is_on: bool) -> None:
        unit = self._unit()
        self._put_own(((unit and unit.matters) or 1.0) if is_on else None)
