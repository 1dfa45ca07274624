"""The two laws fitted to each group alone, and whether that predicts unseen patients better."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Mask
from torusgui.stats.patients.clusters import renumbered
from torusgui.stats.regression.margin import Margin, margin
from torusgui.stats.toroidal.fitting import FitResult, fit_by_profile
from torusgui.topics.fit.laws import Laws, can_extend, held_out_laws, laws_of
from torusgui.topics.fit.stages import can_fit

FEWEST_PATIENTS = 10  # with both axes, for a group to have models of its own


@dataclass(frozen=True)
class OwnLaws:
    toroidal: FitResult
    laws: Laws | None
    """None at multiplier 4."""


@dataclass(frozen=True)
class GroupLaws:
    """The gains are of the later axis in these groups' unseen eyes, each by the law that does better that way."""

    own: dict[int, OwnLaws]
    pooled_gain: float
    gain: float
    lead: Margin

    @property
    def is_better(self) -> bool:
        return self.lead.is_clear and self.gain > 0


def members_of(cohort: Cohort, group: int) -> Mask:
    """Among the eyes with both axes."""
    return np.ones(len(cohort), dtype=bool) if group == ALL else cohort.group == group


def cohort_of(analysis: Analysis, group: int) -> Cohort:
    """The cohort, with only this group's eyes in use for the axis."""
    cohort = analysis.cohort
    if group == ALL:
        return cohort
    inside = members_of(cohort, group)
    return replace(
        cohort,
        used=cohort.used[inside],
        theta=cohort.theta[inside],
        phi=cohort.phi[inside],
        imputed=cohort.imputed[inside],
        clusters=renumbered(cohort.clusters[inside]),
    )


def measured_patients(cohort: Cohort, group: int) -> int:
    return int(np.count_nonzero(np.bincount(cohort.clusters[members_of(cohort, group) & ~cohort.imputed])))


def can_stand_alone(cohort: Cohort, group: int) -> bool:
    return (
        measured_patients(cohort, group) >= FEWEST_PATIENTS and np.ptp(cohort.theta[members_of(cohort, group)]) > 1e-9
    )


def can_fit_by_group(analysis: Analysis) -> bool:
    if not can_fit(analysis) or len(present := present_groups(analysis)) < 2:
        return False
    return any(can_stand_alone(analysis.cohort, group) for group in present)


def present_groups(analysis: Analysis) -> list[int]:
    """Those with an eye that any model can use. After a toric lens, that eye may have no axis."""
    cohort = analysis.cohort
    codes = cohort.eyes.group[np.concatenate([cohort.used, cohort.with_vectors])]
    return np.flatnonzero(np.bincount(codes[codes >= 0])).tolist()


def group_laws(analysis: Analysis, progress: Progress) -> GroupLaws:
    cohort, bound = analysis.cohort, analysis.settings.lambda_bound
    groups = [group for group in present_groups(analysis) if can_stand_alone(cohort, group)]
    pooled = {key: scores.gain_given_theta for key, scores in held_out_laws(analysis, progress.part(0, 0.4)).items()}
    apart, own = {key: np.zeros(len(cohort)) for key in pooled}, {}
    for group, (_, part) in zip(groups, progress.part(0.4, 1).batches(len(groups), 1), strict=True):
        inside, eyes = members_of(cohort, group), cohort_of(analysis, group)
        held_out = held_out_laws(analysis, part.part(0, 0.8), inside)
        for key, scores in held_out.items():
            apart[key][inside] = scores.gain_given_theta
        toroidal = fit_by_profile(eyes.theta, eyes.phi, bound, part.part(0.8, 0.9))
        laws = laws_of(eyes, held_out, part.part(0.9, 1)) if can_extend(analysis) else None
        own[group] = OwnLaws(toroidal, laws)
    counted = np.isin(cohort.group, groups) & ~cohort.imputed
    together, alone = _of_the_better_law(pooled, counted), _of_the_better_law(apart, counted)
    lead = margin(alone - together, cohort.clusters[counted])
    return GroupLaws(own, float(together.mean()), float(alone.mean()), lead)


def _of_the_better_law(gains: dict[str, Array], counted: Mask) -> Array:
    return max((each[counted] for each in gains.values()), key=lambda each: each.mean())


GROUP_LAWS = Stage(
    key="group_laws",
    label="Fitting each group",
    compute=group_laws,
    applies=can_fit_by_group,
    rests_on="axes patients bound groups seed",
    effort=0.4,
)
