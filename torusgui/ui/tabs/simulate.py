"""The Simulate tab."""

from collections.abc import Callable

from torusgui.analysis.simulation import MAX_EYES, Design, sample_csv
from torusgui.analysis.trial import DIFFERENCES, TOTAL_SDS
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.stats.toroidal.fitting import MIN_PAIRS
from torusgui.system.saving import write_whole
from torusgui.topics.simulation import text as simulation
from torusgui.topics.trial.text import measured_scatter
from torusgui.ui.controls import dialogs
from torusgui.ui.controls.form import Form
from torusgui.ui.options.law import LawControls
from torusgui.ui.results.page import Keyed, keyed
from torusgui.ui.tabs.base import Tab
from torusgui.ui.tabs.torus import add_ratio
from torusgui.work.workspace import Workspace

_TOPICS = [
    ("How many patients for a trial?", "trial"),
    ("What the parameters mean", "law"),
    ("How many eyes show dependence?", "planner"),
    ("Sampling on a torus", "samplers"),
]


class SimulateTab(Tab):
    needs_study = False

    def __init__(self, workspace: Workspace, analyse: Callable[[Design], None]) -> None:
        super().__init__(workspace)
        self._drawn: tuple[object, ...] = ()
        self._building = False
        form = self.form
        form.choice("", "What to simulate", _TOPICS, *self.bind("view.topic"), "Topic")
        self._add_trial(form.part(lambda: workspace.view.topic == "trial"))
        form = form.part(lambda: workspace.view.topic != "trial")
        with_law = form.part(lambda: workspace.view.topic != "samplers")
        LawControls(workspace).add_to(with_law)
        with_law.heading("The sample")
        with_law.number(
            "Eyes", "The size of a simulated sample", (MIN_PAIRS, MAX_EYES), 10, *self.bind("view.design.eyes")
        )
        samplers = form.part(lambda: workspace.view.topic == "samplers")
        add_ratio(samplers, workspace)
        tip = "How many points each sampler draws"
        samplers.number("Points", tip, (100, 100_000), 500, *self.bind("view.points"))
        seed = self.bind("view.design.seed")
        form.number("Seed", "The same seed gives the same sample", (0, 2**31), 1, *seed)
        planner = form.part(lambda: workspace.view.topic == "planner")
        tip = "How many studies to simulate. More are steadier and slower."
        planner.number("Studies", tip, (20, 10_000), 100, *self.bind("view.design.samples"))
        planner.button(
            "Run the study", "Simulate recovery at this size, and power at many", workspace.run_planner, primary=True
        )
        drawing = form.part(lambda: workspace.view.topic != "planner")
        drawing.button("Draw another sample", "Move on to the next seed", lambda: seed.put(seed.get() + 1))
        sample = form.part(lambda: workspace.view.topic == "law")
        sample.button("Save the sample…", "Save the simulated axes as a CSV file", self._save)
        tip = "Open it as data, with the true curve drawn beside the fitted one"
        sample.button("Analyse the sample", tip, lambda: analyse(self._design), primary=True)

    def obstacle(self) -> str | None:
        if self.workspace.view.topic == "planner" and self.workspace.planning is None:
            return (
                "Set the model that you expect, or take it from your own fit, and press “Run the study”. It shows how "
                "many eyes reveal the dependence, and how well the parameters are recovered."
            )
        return None

    def start_over(self) -> None:
        self._drawn = ()
        super().start_over()

    def show_obstacle(self, text: str) -> None:
        self._drawn, self._building = (), False
        super().show_obstacle(text)

    def show_results(self) -> None:
        """A page under way is left to finish, so that the pictures keep moving while a slider does."""
        view, planning, analysis = self.workspace.view, self.workspace.planning, self.workspace.analysis
        wanted = view, planning, self._scatter() if view.topic == "trial" else None
        if (self._building and self.workspace.tasks.is_busy(self.lane)) or wanted == self._drawn:
            return

        def arrived(blocks: Keyed) -> None:
            self._building = False
            self.page.show_blocks(blocks)
            self.refresh()

        self._drawn, self._building = wanted, True
        self.workspace.tasks.run(self.lane, lambda _: keyed(simulation.page(view, planning, analysis)), arrived)

    @property
    def _design(self) -> Design:
        return self.workspace.view.design

    def _scatter(self) -> Scatter | None:
        return measured_scatter(self.workspace.analysis, self.workspace.view.trial)

    def _add_trial(self, form: Form) -> None:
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

    def _save(self) -> None:
        design = self._design
        if path := dialogs.file_to_save(self, "Save the sample", "simulated_sample.csv", "CSV"):
            self.workspace.write(path, lambda _: write_whole(path, sample_csv(design)))
