"""What a future trial is to show, and how much its eyes will scatter."""

from dataclasses import replace
from typing import Any

from torusgui.analysis.trial import DIFFERENCES, TOTAL_SDS
from torusgui.content.words import capitalised
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.topics.question.outcome import DIOPTRES
from torusgui.topics.trial.plan import Plan, can_be_no_worse, plan_for
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_OF_THE_QUESTION = "question"


class TrialControls(Controls):
    def basis(self) -> object:
        """What the plan takes from the open study."""
        plan = self._plan
        return plan.trial, plan.measured, plan.words and plan.words.name

    def add_to(self, form: Form) -> None:
        form.heading("Two groups of equal size")
        form.choice("Outcome", "What the two groups will be compared on", self._outcomes, self._outcome, self._choose)
        margin = self.bind("view.trial.margin")
        form.part(self._can_be_no_worse).check(
            "Show non-inferiority", "That one treatment is no worse than the other", *margin.switch(0.25)
        )
        form.part(lambda: self._plan.trial.is_non_inferiority).number(
            "Margin", "How much more would still be acceptable", DIFFERENCES, 0.05, *margin, " D"
        )
        self._add_difference(form.part(lambda: not self._plan.trial.is_non_inferiority))
        form.check(
            "Both eyes of each patient", "Fellow eyes add less than new patients do", *self.bind("view.trial.both_eyes")
        )
        self._add_scatter(form.part(lambda: not self._plan.words or self._lacks_a_correlation()))

    @property
    def _plan(self) -> Plan:
        return plan_for(self.workspace.analysis, self.workspace.view.trial)

    def _outcomes(self) -> list[tuple[str, str]]:
        own = [("Mean vector (SIA)", "vector"), ("Cylinder left", "cylinder")]
        analysis = self.workspace.analysis
        words = plan_for(analysis, replace(self.workspace.view.trial, follows_question=True)).words
        return [(capitalised(words.name), _OF_THE_QUESTION), *own] if words else own

    def _outcome(self) -> str:
        return _OF_THE_QUESTION if self._plan.words else self._plan.trial.outcome

    def _choose(self, outcome: Any) -> None:
        trial = replace(self.workspace.view.trial, follows_question=True)
        if outcome != _OF_THE_QUESTION:
            difference = min(max(trial.difference, DIFFERENCES[0]), DIFFERENCES[1])
            trial = replace(trial, follows_question=False, outcome=outcome, difference=difference)
        self.workspace.change_view(trial=trial)

    def _can_be_no_worse(self) -> bool:
        plan = self._plan
        return can_be_no_worse(plan.words) if plan.words else plan.trial.outcome == "cylinder"

    def _add_difference(self, form: Form) -> None:
        def has_own_unit() -> bool:
            return (words := self._plan.words) is not None and words.outcome.unit is not DIOPTRES

        tip = "The least difference worth finding"
        form.part(lambda: not has_own_unit()).number(
            "Difference", tip, DIFFERENCES, 0.05, *self.bind("view.trial.difference"), " D"
        )
        own, put = form.part(has_own_unit), self.bind("view.trial.own_difference").put
        tip += ": in degrees for an angle, and in percent for a ratio or a share"
        own.number("Difference", tip, (0.01, 1000), 1.0, lambda: self._plan.difference, put)

    def _measured(self) -> Scatter | None:
        plan = self._plan
        return plan.measured if plan.trial.from_study else None

    def _lacks_a_correlation(self) -> bool:
        return getattr(self._measured(), "correlation", None) is None

    def _add_scatter(self, form: Form) -> None:
        form.heading("Scatter between eyes")
        tip = "As is left after allowing for the first reading"
        form.part(lambda: self._plan.measured and not self._plan.words).check(
            "Take it from the open study", tip, *self.bind("view.trial.from_study")
        )
        typed = form.part(lambda: not self._measured())
        typed.part(lambda: self._plan.trial.outcome == "cylinder").number(
            "SD", "Of the cylinder left within a group", TOTAL_SDS, 0.05, *self.bind("view.trial.cylinder_sd"), " D"
        )
        of_vectors = typed.part(lambda: self._plan.trial.outcome == "vector")
        of_vectors.number(
            "Total SD", "Of the vector change within a group", TOTAL_SDS, 0.05, *self.bind("view.trial.total_sd"), " D"
        )
        of_vectors.note("Papers give it for the SIA. It is √(variance of x + variance of y).")
        tip = "Between the changes in a patient's two eyes"
        form.part(self._lacks_a_correlation).number(
            "Correlation", tip, (0, 1), 0.1, *self.bind("view.trial.correlation")
        )
