"""What a figure of the torus shows, as plain values. Angles are in radians, and curves run along CURVE."""

from dataclasses import dataclass

from torusgui.clinic.axes import Scale
from torusgui.figures.layers import Points
from torusgui.stats.arrays import Array
from torusgui.stats.regression.base import Forecast
from torusgui.stats.toroidal.joint_scores import JointLaw


@dataclass(frozen=True, eq=False)
class Curve:
    mean: Array
    label: str


@dataclass(frozen=True, eq=False)
class GroupCurve:
    group: int
    mean: Array
    label: str


@dataclass(frozen=True)
class PredictedEye:
    theta: float
    phi: float
    label: str


@dataclass(frozen=True, eq=False)
class Subject:
    scale: Scale
    names: tuple[str, str]
    """The titles of θ and φ."""
    eyes: tuple[Points, ...]
    """x is θ and y is φ."""
    model: str
    """As the legend names its curve."""
    forecast: Forecast
    joint_law: JointLaw | None = None
    """Colours the surface in place of the forecast."""
    group: int = -1
    """That the forecast is for, which gives the curve and the band their colour."""
    companion: Curve | None = None
    """Another model's curve, for comparison."""
    groups: tuple[GroupCurve, ...] = ()
    predicted: PredictedEye | None = None
    truth: Curve | None = None
    title: str = ""
    """Of its panel, among several."""
