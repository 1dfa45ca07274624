"""A piece of work, whole, and the parts in which it is saved."""

from dataclasses import dataclass, field
from typing import Any

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning
from torusgui.content.view import View
from torusgui.importing.roles import Roles
from torusgui.importing.table import RowSet, Source
from torusgui.stats.toroidal.joint_scores import JointLaw

SUFFIX = ".torus"


@dataclass(frozen=True, eq=False)
class Project:
    inputs: Inputs
    view: View = field(default_factory=View)
    analysis: Analysis | None = None
    planning: Planning | None = None
    notice: str = ""
    """Something to tell the user on opening."""


@dataclass(frozen=True)
class SavedWork:
    """project.json"""

    format: str
    version: int
    source: Source
    ignored_rows: dict[str, tuple[int, ...]]
    row_sets: tuple[RowSet, ...]
    sheet_columns: tuple[str, ...]
    roles: Roles
    settings: Settings
    labels: tuple[tuple[str, str], ...]
    truth: JointLaw | None
    view: View
    truth_multiplier: int = 2


@dataclass(frozen=True)
class SavedResult:
    """One entry of `results` in results.json."""

    value: Any
    revision: int
    """Of its method."""
    versions: dict[str, str]
    fingerprint: str


@dataclass(frozen=True)
class Remembered:
    """What the user confirmed for files with certain headers."""

    roles: Roles
    pair: tuple[str, str] | None
