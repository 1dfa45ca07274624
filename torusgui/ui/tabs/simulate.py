"""The Simulate tab."""

from collections.abc import Callable

from torusgui.analysis.simulation import MAX_EYES, Design, sample_csv
from torusgui.stats.toroidal.fitting import MIN_PAIRS
from torusgui.system.saving import write_whole
from torusgui.topics.simulation import text as simulation
from torusgui.ui.controls import dialogs
from torusgui.ui.options.law import LawControls
from torusgui.ui.options.trial import TrialControls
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
        self._trial = TrialControls(workspace)
        self._trial.add_to(form.part(lambda: workspace.view.topic == "trial"))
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
        wanted = view, planning, self._trial.basis() if view.topic == "trial" else None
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

    def _save(self) -> None:
        design = self._design
        if path := dialogs.file_to_save(self, "Save the sample", "simulated_sample.csv", "CSV"):
            self.workspace.write(path, lambda _: write_whole(path, sample_csv(design)))
