"""What a trial is planned on: the leading question's outcome, or the one that the user has chosen."""

from dataclasses import dataclass, replace

from torusgui.analysis.readings import has_before_and_after
from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS
from torusgui.analysis.trial import Trial, TrialSize, size_of
from torusgui.stats.effects.trial_planning import Scatter
from torusgui.topics.question.outcome import DIOPTRES, Kind
from torusgui.topics.question.stages import all_answers
from torusgui.topics.question.wording import Wording
from torusgui.topics.released.residual import RESIDUAL
from torusgui.topics.trial.stages import SCATTER


@dataclass(frozen=True)
class Plan:
    trial: Trial
    """In the outcome's own values."""
    measured: Scatter | None
    """In the open study."""
    words: Wording | None = None
    """For an outcome other than the planner's own two."""
    difference: float = 0.0
    """For such an outcome, as the user types it."""

    @property
    def size(self) -> TrialSize:
        return size_of(self.trial, self.measured)


def plan_for(analysis: Analysis | None, trial: Trial) -> Plan:
    if analysis is None:
        return Plan(trial, None)
    words = leading_outcome(analysis) if trial.follows_question else None
    if words and words.outcome.key == "sia":
        trial = replace(trial, outcome="vector")
    elif words and words.outcome.key == "cylinder" and has_before_and_after(analysis):
        trial = replace(trial, outcome="cylinder")
    elif words:
        return _on_another_outcome(trial, words)
    return Plan(trial, SCATTER.of(analysis) if trial.outcome == "vector" else _of_the_cylinder_left(analysis))


def leading_outcome(analysis: Analysis) -> Wording | None:
    """If the study shows how much it scatters between eyes."""
    answer = next(iter(all_answers(analysis)), None)
    if answer and answer.scatter and answer.overall and answer.overall.patients >= MIN_REGRESSED_PATIENTS:
        return Wording(analysis, answer)
    return None


def can_be_no_worse(words: Wording) -> bool:
    return words.outcome.lower_is_better and words.outcome.unit is DIOPTRES and not words.years


def _on_another_outcome(trial: Trial, words: Wording) -> Plan:
    outcome, scatter = words.outcome, words.answer.scatter
    assert scatter is not None
    difference = trial.difference
    if outcome.unit is not DIOPTRES:
        difference = trial.own_difference or outcome.unit.matters or float(f"{scatter.sd / 2:.1g}")
    planned = replace(
        trial,
        outcome="vector" if outcome.kind is Kind.VECTOR else "cylinder",
        difference=words.in_values(difference),
        from_study=True,
        margin=trial.margin if can_be_no_worse(words) else None,
    )
    return Plan(planned, scatter, words, difference)


def _of_the_cylinder_left(analysis: Analysis) -> Scatter | None:
    left = found.after.adjusted if (found := RESIDUAL.of(analysis)) else None
    if left is None or not left.residual_sd or left.residual_sd < 0.01 or left.patients < MIN_REGRESSED_PATIENTS:
        return None
    return Scatter(left.residual_sd, left.fellow_correlation)
