"""Samples and studies from a law that the user sets."""

import hashlib
from dataclasses import dataclass
from typing import Literal

import numpy as np

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.clinic.axes import Scale
from torusgui.clinic.cohort import Rules
from torusgui.importing.roles import Measure, Reading, Roles
from torusgui.importing.table import Column, Source, Table
from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU, require_within
from torusgui.stats.toroidal.cardioid import Cardioid, sample_by_rejection
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.stats.toroidal.fitting import DEFAULT_LAMBDA_BOUND, MIN_PAIRS
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.studies import PowerCurve, Recovery, power_curve, recovery_study
from torusgui.stats.toroidal.surface import Torus, quadrant_shares

NAMES = ("Earlier axis (simulated)", "Later axis (simulated)")
MAX_EYES = 100_000
PAPER_ESTIMATES = ToroidalCardioid(0.98, 0.98, -1.14, 0.64, 1.47)
PRESETS = {
    "The paper's estimates": (PAPER_ESTIMATES, 39),
    "The paper's simulation 1": (ToroidalCardioid(0.3, -0.4, 1.3, 0.0, 0.0), 50),
    "The paper's simulation 2": (ToroidalCardioid(0.4, -0.6, -3.8, 0.0, 4.25), 100),
    "The paper's simulation 3": (ToroidalCardioid(0.4, 0.8, -1.57, 0.8, 3.6), 500),
    "The paper's simulation 4": (ToroidalCardioid(0.8, 0.7, 2.1, 1.5, 1.5), 1000),
}
# Rounded from the fit to corneal and refractive axes after cataract surgery in NHANES 2007-2008.
OPERATED_EYES = ExtendedToroidal(0.24, 6.17, 0.43, 0.03, -0.09, 0.65, 0.03, 0.97, 0.87, 0.52, 1.58)


@dataclass(frozen=True)
class Design:
    law: ToroidalCardioid = PAPER_ESTIMATES
    eyes: int = 39
    seed: int = 1
    samples: int = 300
    """For the recovery study and for each point of the power curve."""
    extended: ExtendedToroidal | None = None
    """Where it is set, the sample is drawn from it. The studies of recovery and power are always of `law`."""
    multiplier: Literal[1, 2, 4] = 2
    """At which the law's angles are read as axes."""

    def __post_init__(self) -> None:
        require_within("The number of eyes", self.eyes, MIN_PAIRS, MAX_EYES)
        require_within("The number of samples", self.samples, 20, 10_000)
        require_within("The seed", self.seed, 0)
        require_within("λ", self.law.lam, -50, 50)

    @property
    def scale(self) -> Scale:
        return Scale(self.multiplier)

    @property
    def bound(self) -> float:
        return max(DEFAULT_LAMBDA_BOUND, float(np.ceil(abs(self.law.lam))))

    @property
    def sampled_law(self) -> JointLaw:
        return self.extended or self.law

    def draw(self) -> tuple[Array, Array]:
        return self.sampled_law.rvs(self.eyes, self.seed)


@dataclass(frozen=True)
class Planning:
    design: Design
    recovery: Recovery
    power: PowerCurve


@dataclass(frozen=True, eq=False)
class SamplerComparison:
    torus: Torus
    by_area: tuple[Array, Array]
    by_angle: tuple[Array, Array]
    quadrants: Array
    """Three tables of shares: the surface's, the area-uniform points' and the flat-uniform points'."""
    acceptance: dict[float, float]
    """Of the rejection sampler, by ν."""


def plan(design: Design, progress: Progress = SILENT) -> Planning:
    rng = np.random.default_rng(design.seed)
    law, samples, bound = design.law, design.samples, design.bound
    recovery = recovery_study(law, design.eyes, samples, bound, rng, progress.part(0, 0.3, "Recovery study"))
    return Planning(design, recovery, power_curve(law, samples, bound, rng, progress.part(0.3, 1, "Power curve")))


def try_samplers(ratio: float, points: int, seed: int) -> SamplerComparison:
    rng, torus = np.random.default_rng(seed), Torus(ratio)
    by_area, by_angle = torus.sample_uniform(points, rng), (TAU * rng.random(points), TAU * rng.random(points))
    quadrants = np.array([torus.quadrant_areas(), quadrant_shares(*by_area), quadrant_shares(*by_angle)])
    acceptance = {tenths / 10: sample_by_rejection(Cardioid(tenths / 10), points, rng)[1] for tenths in range(1, 11)}
    return SamplerComparison(torus, by_area, by_angle, quadrants, acceptance)


def sample_csv(design: Design) -> bytes:
    return "".join(f"{first},{second}\n" for first, second in [NAMES, *zip(*_cells(design), strict=True)]).encode()


def sample_inputs(design: Design) -> Inputs:
    source = Source("Simulated sample", hashlib.sha256(sample_csv(design)).hexdigest(), simulated=True)
    columns = tuple(Column.of(name, cells) for name, cells in zip(NAMES, _cells(design), strict=True))
    roles = Roles((Reading((Measure(NAMES[0]),), "Earlier"), Reading((Measure(NAMES[1]),), "Later")))
    table, settings = Table(source, columns, np.arange(design.eyes) + 2), Settings(Rules(design.multiplier))
    return Inputs(table, roles, settings, design.sampled_law, truth_multiplier=design.multiplier)


def _cells(design: Design) -> list[list[str]]:
    # Rounding down keeps an angle just short of a full turn on its own side of the seam.
    axes = np.floor(design.scale.degrees(design.draw()) * 1000) / 1000
    return [[f"{axis:.3f}" for axis in column] for column in axes.tolist()]
