"""What a future trial is to show, and how much its eyes will scatter."""

from torusgui.analysis.trial import DIFFERENCES, TOTAL_SDS
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.topics.trial.text import measured_scatter
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls


class TrialControls(Controls):
    def basis(self) -> object:
        """What the plan takes from the open study."""
        return self._scatter()

    def _scatter(self) -> Scatter | None:
        return measured_scatter(self.workspace.analysis, self.workspace.view.trial)

    def add_to(self, form: Form) -> None:
        def measured() -> Scatter | None:
            return self._scatter() if self.workspace.view.trial.from_study else None

        form.heading("Two groups of equal size")

        def is_of_vectors() -> bool:
            return self.workspace.view.trial.outcome == "vector"

        outcomes = [("Mean vector (SIA)", "vector"), ("Cylinder left", "cylinder")]
        form.choice("Outcome", "What the two groups will be compared on", outcomes, *self.bind("view.trial.outcome"))
        margin = self.bind("view.trial.margin")
        form.part(lambda: not is_of_vectors()).check(
            "Show non-inferiority", "That one treatment is no worse than the other", *margin.switch(0.25)
        )
        form.part(lambda: self.workspace.view.trial.is_non_inferiority).number(
            "Margin", "How much more cylinder would still be acceptable", DIFFERENCES, 0.05, *margin, " D"
        )
        tip = "The least difference worth finding"
        form.part(lambda: not self.workspace.view.trial.is_non_inferiority).number(
            "Difference", tip, DIFFERENCES, 0.05, *self.bind("view.trial.difference"), " D"
        )
        form.check(
            "Both eyes of each patient", "Fellow eyes add less than new patients do", *self.bind("view.trial.both_eyes")
        )
        form.heading("Scatter between eyes")
        tip = "As is left after allowing for the first reading"
        form.part(self._scatter).check("Take it from the open study", tip, *self.bind("view.trial.from_study"))
        form.part(lambda: not measured() and not is_of_vectors()).number(
            "SD", "Of the cylinder left within a group", TOTAL_SDS, 0.05, *self.bind("view.trial.cylinder_sd"), " D"
        )
        typed = form.part(lambda: not measured() and is_of_vectors())
        typed.number(
            "Total SD", "Of the vector change within a group", TOTAL_SDS, 0.05, *self.bind("view.trial.total_sd"), " D"
        )
        typed.note("Papers give it for the SIA. It is √(variance of x + variance of y).")
        tip = "Between the changes in a patient's two eyes"
        form.part(lambda: getattr(measured(), "correlation", None) is None).number(
            "Correlation", tip, (0, 1), 0.1, *self.bind("view.trial.correlation")
        )
