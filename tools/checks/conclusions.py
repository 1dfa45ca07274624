"""Is page one's leading conclusion right? Each kind of study is simulated with its effect, and with none."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tools.checks import judges
from tools.checks.eyes import row
from tools.checks.judges import Judge, Judgement
from tools.checks.page_one import Stages, page_one
from tools.checks.studies import KINDS, simulate
from torusgui.importing.roles import Roles
from torusgui.topics.agreement.stages import METHODS
from torusgui.topics.follow_up.stages import STABILITY
from torusgui.topics.incision.stages import SIDES_OF_SIA
from torusgui.topics.rotation.stages import ROTATIONS
from torusgui.topics.traps.stages import DROPPED_OUT, DROPPED_OUT_LATER, SLIPS

STUDIES = 200
LEAST_RIGHT, MOST_FALSE, COVERAGE = 0.85, 0.07, (0.92, 0.98)
COLUMNS = ("Study", "Conclusion", "Right", "False claims", "Coverage", "Aim as intended", "Also")


@dataclass(frozen=True)
class Question:
    name: str
    judge: Judge
    stages: Stages = ()


@dataclass
class Tally:
    """Of one kind of study, either with its effect or with none."""

    name: str
    has_effect: bool
    judgements: dict[str, list[Judgement]] = field(default_factory=dict)
    aims: list[bool] = field(default_factory=list)
    cautions: list[set[str]] = field(default_factory=list)
    roles: Roles | None = None
    """Guessed in the first study and kept for the rest, which saves a fifth of the time."""

    def up_to(self, studies: int) -> "Tally":
        kind, questions = KINDS[self.name], QUESTIONS[self.name]
        stages = [SLIPS, *(stage for question in questions for stage in question.stages)]
        for seed in range(len(self.aims), studies):
            study = simulate(self.name, seed, self.has_effect)
            page = page_one(study.as_csv(), stages, self.roles, margin=kind.margin, seed=seed)
            self.roles = page.analysis.inputs.roles
            self.aims.append(page.analysis.aim == kind.aim)
            self.cautions.append(set(page.cautions))
            for question in questions:
                self.judgements.setdefault(question.name, []).append(question.judge(page, study.truth))
        return self


_LEFT = Question("Which group is left with less", judges.cylinder_difference)
_FALL = Question("The cylinder fell", judges.cylinder_fall)
_VECTORS = Question("The SIAs differ", judges.vector_effect, [SIDES_OF_SIA])
_STABLE = Question("Stable", judges.stability, [STABILITY])
QUESTIONS = {
    "toric_vs_monofocal": [_LEFT],
    "relaxing_incisions": [_LEFT],
    "on_axis": [_LEFT],
    "non_inferiority": [Question(_LEFT.name, judges.non_inferiority)],
    "unequal_cylinder": [_LEFT],
    "toric_series": [_FALL],
    "ten_toric_eyes": [_FALL],
    "laser": [_FALL],
    "drop_out": [Question("Leavers differed", judges.drop_out, [DROPPED_OUT, DROPPED_OUT_LATER])],
    "lens_rotation_only": [Question("Lenses turn one way", judges.rotation, [ROTATIONS])],
    "contralateral": [_VECTORS],
    "confounded": [_VECTORS],
    "mirrored": [Question("The SIAs differ, after the remedy", judges.mirrored, _VECTORS.stages)],
    "mirrored_with_incision": [Question("Which group flattens less", judges.flattening_difference)],
    "no_effect_high_cylinder": [Question("It flattens, with a warning", judges.flattening_on_axis)],
    "typing_slips": [Question("It flattens, after the remedy", judges.flattening_with_slips)],
    "superior_only": [Question("There is an SIA", judges.sia)],
    "superior_vs_temporal": [_VECTORS, _STABLE],
    "settled_but_noisy": [_VECTORS, _STABLE],
    "still_drifting": [Question("Still changing", judges.stability, [STABILITY])],
    "two_devices": [Question("One device reads less", judges.bias)],
    "repeat_scans": [Question("One scan is shifted", judges.repeatability, [METHODS])],
}


def run(data: Path | None) -> None:
    for name in KINDS:
        report(Tally(name, has_effect=True).up_to(STUDIES), Tally(name, has_effect=False).up_to(STUDIES))


def report(effect: Tally, none: Tally) -> None:
    """Where a cell has two shares, the first is with the effect. A miss is in bold."""
    name, both = effect.name, (effect, none)
    for question in QUESTIONS[name]:
        judged = [each.judgements[question.name] for each in both]
        right = share(each.finds_effect for each in effect.judgements[question.name])
        false = share(each.claims for each in none.judgements[question.name])
        coverage = [share(held for each in judgements for held in each.covers) for judgements in judged]
        also = {
            key: [share(hit for each in judgements for hit in each.also[key]) for judgements in judged]
            for key in judged[0][0].also
        }
        if question is QUESTIONS[name][0]:
            for code in sorted(set().union(*effect.cautions, *none.cautions)):
                also[f"`{code}`"] = [share(code in codes for codes in each.cautions) for each in both]
        row(
            f"`{name}`",
            question.name,
            marked(right, LEAST_RIGHT, 1),
            marked(false, 0, MOST_FALSE),
            ", ".join(marked(each, *COVERAGE) for each in coverage),
            ", ".join(marked(share(each.aims)) for each in both),
            "; ".join(f"{key} {', '.join(map(marked, shares))}" for key, shares in also.items()),
        )


def share(hits: Iterable[bool]) -> float | None:
    counted = list(hits)
    return sum(counted) / len(counted) if counted else None


def marked(value: float | None, least: float = 0, most: float = 1) -> str:
    if value is None:
        return "none"
    return f"{value:.1%}" if least <= value <= most else f"**{value:.1%}**"
