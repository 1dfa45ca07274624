"""The paper's law and the extended one, on the same eyes."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.inputs import Stream
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.cohort import Cohort
from torusgui.progress import Progress
from torusgui.stats.arrays import Array, Indices, Mask
from torusgui.stats.patients.clusters import folds
from torusgui.stats.regression.margin import FOLDS, Margin, margin
from torusgui.stats.toroidal.extended import ExtendedToroidal, fit_extended
from torusgui.stats.toroidal.fitting import fit_by_profile
from torusgui.stats.toroidal.joint_scores import JointLaw, JointScore, PairGains, hold_out
from torusgui.topics.fit.stages import can_fit


@dataclass(frozen=True)
class Contest:
    """On patients whom neither law had seen."""

    toroidal: JointScore
    extended: JointScore
    lead: Margin
    """Of the extended law."""

    @property
    def winner(self) -> str | None:
        """The key of the law that is ahead by more than noise, if it also beats an even spread."""
        if self.lead.is_clear and self.extended.gain > 0:
            return "extended"
        return "toroidal" if self.lead.high < 0 < self.toroidal.gain else None


@dataclass(frozen=True)
class Laws:
    extended: ExtendedToroidal
    loglik: float
    contest: Contest | None
    """None with too few patients to hold any out."""


def can_extend(analysis: Analysis) -> bool:
    """Multiplier 4 is the published protocol's. It merges the two humps, and the paper's law is alone there."""
    return can_fit(analysis) and not analysis.scale.is_folded


def laws(analysis: Analysis, progress: Progress) -> Laws:
    cohort = analysis.cohort
    has_enough = len(np.unique(cohort.clusters[~cohort.imputed])) >= FOLDS
    held_out = held_out_laws(analysis, progress.part(0, 0.85)) if has_enough else None
    return laws_of(cohort, held_out, progress.part(0.85, 1))


def folds_of(analysis: Analysis) -> Indices:
    """The same for the laws and the regression models, pooled or by group."""
    return folds(analysis.cohort.clusters, FOLDS, analysis.settings.rng(Stream.FOLDS))


def held_out_laws(analysis: Analysis, progress: Progress, members: Mask | None = None) -> dict[str, PairGains]:
    """Each law's scores on unseen patients, by its key. With `members`, it is fitted to those eyes alone."""

    def fit_toroidal(theta: Array, phi: Array, part: Progress) -> JointLaw:
        return fit_by_profile(theta, phi, analysis.settings.lambda_bound, part).distribution

    cohort = analysis.cohort
    pairs = cohort.theta, cohort.phi, folds_of(analysis), cohort.angle_step
    scores = {"toroidal": hold_out(fit_toroidal, *pairs, progress.part(0, 0.5), members)}
    if can_extend(analysis):
        scores["extended"] = hold_out(fit_extended, *pairs, progress.part(0.5, 1), members)
    return scores


def laws_of(cohort: Cohort, held_out: dict[str, PairGains] | None, progress: Progress) -> Laws:
    extended = fit_extended(cohort.theta, cohort.phi, progress)
    loglik = float(extended.logpdf(cohort.theta, cohort.phi).sum())
    return Laws(extended, loglik, _contest(cohort, held_out["toroidal"], held_out["extended"]) if held_out else None)


def _contest(cohort: Cohort, toroidal: PairGains, extended: PairGains) -> Contest:
    measured = ~cohort.imputed
    lead = margin((extended.gain - toroidal.gain)[measured], cohort.clusters[measured])
    return Contest(toroidal.summary(measured), extended.summary(measured), lead)


LAWS = Stage("laws", "Fitting the extended model", laws, can_extend, "axes patients bound seed", 0.3)
