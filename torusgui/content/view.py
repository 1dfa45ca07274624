"""The user's choices of what to show. They change pages and reports, but no result."""

from dataclasses import dataclass, field
from typing import Final, Literal

from torusgui.analysis.simulation import Design
from torusgui.analysis.trial import Trial
from torusgui.clinic.notation import LARGEST_CYLINDER
from torusgui.figures.torus.scene import TorusOptions
from torusgui.stats.circular import require_within

LEVELS = (0.5, 0.8, 0.95)
MAIN_MODEL = "toroidal"
BEST = "best"
SIDE_BY_SIDE: Final = "each"
Picked = int | Literal["each"]
"""A group's code, ALL for all eyes together, or SIDE_BY_SIDE."""
Simulated = Literal["trial", "law", "samplers", "planner"]


@dataclass(frozen=True)
class ReportOptions:
    title: str = ""
    author: str = ""
    left_out: tuple[str, ...] = ("samplers",)
    """Keys of sections."""
    identifiers: bool = False
    paper: Literal["a4", "us-letter"] = "a4"
    short: bool = False
    model_details: bool = False
    """Whether a surgical study's full report gives the models of the axis as fully as a study of prediction does."""


@dataclass(frozen=True)
class View:
    tab: str = "data"
    model: str = MAIN_MODEL
    """A model's key, or BEST."""
    levels: tuple[float, ...] = LEVELS
    reverse: bool = False
    axis: float = 90.0
    cylinder: float | None = None
    """For the prediction. None stands for the cohort's median."""
    torus: TorusOptions = field(default_factory=TorusOptions)
    topic: Simulated = "law"
    """Of the Simulate tab."""
    design: Design = field(default_factory=Design)
    points: int = 3000
    """For the comparison of samplers."""
    report: ReportOptions = field(default_factory=ReportOptions)
    terms: tuple[tuple[str, float], ...] = ()
    """The predicted eye's group and covariates, as in `Given`."""
    regions: Literal["polygons", "ellipses"] = "polygons"
    trial: Trial = field(default_factory=Trial)
    section: str = "summary"
    """Of the Results tab."""
    other_aims: bool = False
    """Whether the sections that the aim leaves out are shown all the same."""
    standard_graphs: bool = False
    """Whether a study of incisions gets them too."""
    group: Picked | None = None
    """Whose eyes Model fit, Regression and Torus show. None is side by side where that predicts better."""
    simulates_study: bool = False
    """Whether `topic` and `design` follow the open study, as they do until the user chooses either."""

    def __post_init__(self) -> None:
        require_within("The axis", self.axis, 0, 360)
        require_within("The number of points", self.points, 100, 100_000)
        if self.cylinder is not None:
            require_within("The cylinder", self.cylinder, 0.01, LARGEST_CYLINDER)
        for _, value in self.terms:
            require_within("A covariate", value, -1e9, 1e9)
        if not set(self.levels) <= set(LEVELS):
            raise ValueError(f"Prediction bands must be among {LEVELS}.")


AS_IT_OPENS = View()
"""For the findings, and whatever else no choice of the user's changes."""
