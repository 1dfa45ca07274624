"""The Model fit tab."""

from torusgui.analysis.inputs import LIMITS
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block
from torusgui.content.view import View
from torusgui.topics.fit import text as fit
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.ui.controls.form import Form
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.options.groups import add_group_picker
from torusgui.ui.tabs.base import Tab
from torusgui.work.workspace import Workspace

_LARGEST_TYPED_SEED = 2**53  # a number box holds a float


class FitTab(Tab):
    needs = ESTIMATES

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        form = self.form
        add_study_note(form, workspace)
        add_group_picker(form, workspace)
        form.heading("Does the model describe these eyes?")
        form.note(
            "The toroidal model gives the first axis one broad hump, and lets the second follow it along a straight "
            "line that wraps round."
        )
        form.part(lambda: not self.settings.rules.scale.is_folded).note(
            "The extended model adds a second hump, for with and against the rule, and lets the line bend and the eyes "
            "follow it more closely."
        )
        form.heading("Intervals and tests")
        tip = "For the bootstrap, the permutation tests and the check of fit. 0 skips them."
        self._add_number(form, "Resamples", tip, "resamples", 500)
        form.note("More resamples give steadier intervals and take longer.")
        advanced = form.folded("Advanced", "The optimizer, the range of λ and the seed")
        advanced.choice(
            "Optimizer",
            "The profile method always finds the best fit. Nelder-Mead is the paper's method, and can miss it.",
            [("Profile method", "profile"), ("Nelder-Mead", "nelder-mead")],
            *self.bind("settings.optimizer"),
        )
        simplex = advanced.part(lambda: self.settings.optimizer == "nelder-mead")
        self._add_number(simplex, "Starts", "How many random starting points Nelder-Mead tries", "starts", 10)
        self._add_number(
            advanced, "Largest |λ|", "Some huge λ fits any sample, so the search has a limit", "lambda_bound", 1.0
        )
        self._add_number(
            advanced, "Seed", "The same seed gives the same resamples, so results can be repeated", "seed", 1
        )

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        return fit.page(analysis, view)

    def _add_number(self, form: Form, label: str, tip: str, name: str, step: float) -> None:
        low, high = LIMITS[name]
        form.number(label, tip, (low, min(high, _LARGEST_TYPED_SEED)), step, *self.bind(f"settings.{name}"))
