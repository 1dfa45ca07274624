"""An analysis: a cohort, and the results that have been worked out for it."""

import platform
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.analysis.simulation import Planning
from torusgui.analysis.terms import Terms, terms_of
from torusgui.clinic.aims import Aim, Purpose
from torusgui.clinic.axes import Scale
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.pair import Eyes
from torusgui.importing.reading.study import Imported
from torusgui.stats.arrays import Indices
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.version import __version__

ALL = -1
"""Stands for all eyes among the codes of groups."""


@dataclass(frozen=True)
class Result:
    """`value` holds plain numbers alone, so a project can store it. It is None where the eyes gave none."""

    value: Any
    versions: dict[str, str]
    """Of the software that computed it."""
    has_failed: bool = False


@dataclass(frozen=True, eq=False)
class Analysis:
    inputs: Inputs
    cohort: Cohort
    imported: Imported
    purpose: Purpose
    fingerprints: dict[str, str]
    """Of what each result rests on, by its stage's key."""
    results: dict[str, Result] = field(default_factory=dict)
    refusal: str | None = None
    """Why there is nothing at all to analyse."""
    running: bool = False
    planning: Planning | None = None
    """A simulation that the user ran beside it, which joins it for a report."""

    @property
    def settings(self) -> Settings:
        return self.inputs.settings

    @property
    def eyes(self) -> Eyes:
        return self.cohort.eyes

    @property
    def scale(self) -> Scale:
        return self.cohort.scale

    @property
    def terms(self) -> Terms:
        return terms_of(self.cohort)

    @property
    def aim(self) -> Aim:
        return self.purpose.aim

    @property
    def aims(self) -> tuple[Aim, ...]:
        """Whose sections lead. The published protocol puts the paper's question first, whatever the aim."""
        return (Aim.PREDICTION, self.aim) if self.settings.is_published_protocol else (self.aim,)

    @property
    def set_aside(self) -> Indices:
        """The eyes that the aim's findings leave out. A zero cylinder has no axis, but only prediction needs one."""
        eyes = self.cohort.set_aside
        return eyes if self.aim is Aim.PREDICTION else np.setdiff1d(eyes, self.cohort.analysed)

    @property
    def versions(self) -> list[dict[str, str]]:
        """Each set of versions that computed a result, the oldest first."""
        distinct = {tuple(result.versions.items()): result.versions for result in self.results.values()}
        by_age = sorted(distinct.values(), key=lambda made: [*map(int, re.findall(r"\d+", made["torusgui"]))])
        return by_age or [current_versions()]

    @property
    def true_law(self) -> JointLaw | None:
        """Only while the angles are those that were drawn."""
        rules, roles = self.cohort.rules, self.inputs.roles
        if self.inputs.truth is None:
            return None
        as_drawn = (rules.multiplier, rules.swapped, rules.mirror_left) == (self.inputs.truth_multiplier, False, False)
        pair = [roles.readings[visit.reading] for visit in (self.cohort.predictor, self.cohort.response)]
        in_order = [reading.measures[0].axis for reading in pair] == self.inputs.table.names[-2:]
        steep = all(measure.meridian.endswith("steep") for measure in roles.measures)
        return self.inputs.truth if as_drawn and in_order and steep and not roles.radians else None


def current_versions() -> dict[str, str]:
    return {
        "torusgui": __version__,
        "Python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
    }
