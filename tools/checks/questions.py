"""Is the answer right for each kind of factor? Each study is simulated with its effect, and with none."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from tools.checks import question_designs as designs
from tools.checks.conclusions import COVERAGE, LEAST_RIGHT, MOST_FALSE, STUDIES, marked, share
from tools.checks.eyes import row
from tools.checks.judges import NO_CLAIM, Judgement, holds
from tools.checks.page_one import Page, Stages, page_one
from tools.checks.question_designs import Study
from tools.checks.study_parts import Recruiter
from torusgui.clinic.question import Question
from torusgui.importing.roles import Roles
from torusgui.topics.follow_up.stages import STABILITY
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.wording import Wording

COLUMNS = ("Study", "Right", "False claims", "Coverage", "Also")
POPULATION_SCALE = 500
_CLAIM = r"differed (between|by)|was (lower|higher)|(rose|fell) by"
Truth = dict[str, complex]


def of_the_leading_answer(page: Page, truth: Truth) -> Judgement:
    answer = all_answers(page.analysis)[0]
    said = page.says_of(answer)
    claims = bool(re.match(_CLAIM, page.which(f"{_CLAIM}|{NO_CLAIM}", within=said)[0]))
    also = {"an interaction is stated": ("interaction" in said,)} if answer.question.adjusted_for else {}
    if answer.slope and answer.levels:
        also["a trend is stated"] = ("As a trend" in said,)
    return Judgement(claims, claims, _covers(page, answer, truth), also)


def _covers(page: Page, answer: Answer, truth: Truth) -> tuple[bool, ...]:
    """Of every difference and slope or, with no factor, of the mean."""
    words, found = Wording(page.analysis, answer), []
    compared = [level for level in answer.levels if any(level.place in (p.level, p.reference) for p in answer.pairs)]
    for pair in answer.pairs:
        others = [each for each in compared if each.place != pair.level and pair.reference in (None, each.place)]
        rest = np.average([truth[words.label(each.place)] for each in others], weights=[each.eyes for each in others])
        found.append(holds(pair.difference, truth[words.label(pair.level)] - rest))
    if answer.slope:
        found.append(holds(answer.slope, truth["slope"]))
    return tuple(found) or (holds(answer.means[0].mean, truth["All eyes"]),)


def of_stability(page: Page, truth: Truth) -> Judgement:
    page.which("stable from", "still changing", "neither shown nor ruled out")
    changes = bool(re.search("still changing|a clear change", page.text))
    also = {"called stable": ("stable from" in page.text,)}
    return Judgement(changes, changes, _covers(page, all_answers(page.analysis)[0], truth), also)


def after_the_confounder(page: Page, truth: Truth) -> Judgement:
    also = {"the confounder is named": ("confounder" in page.cautions,)}
    return replace(of_the_leading_answer(page.after_remedy("confounder"), truth), also=also)


def of_the_other_factor(page: Page, truth: Truth) -> Judgement:
    named = page.cautions.get("other_factor")
    also = {"a confounder is named": ("confounder" in page.cautions,), "one SIA is offered": ("asks for" in page.text,)}
    covers = _covers(page, all_answers(page.analysis)[0], truth)
    return Judgement(bool(named and "Surgeon" in named.text), named is not None, covers, also)


@dataclass(frozen=True)
class Kind:
    design: Callable[[Recruiter, bool], Study]
    question: Question = Question()  # noqa: RUF009
    judge: Callable[[Page, Truth], Judgement] = of_the_leading_answer
    stages: Stages = ()


KINDS = {
    kind.design.__name__: kind
    for kind in (
        Kind(designs.four_arms),
        Kind(designs.three_incisions),
        Kind(designs.within_half, Question("within_050")),
        Kind(designs.five_surgeons, Question(factor="Surgeon")),
        Kind(designs.twenty_surgeons, Question(factor="Surgeon")),
        Kind(designs.grades, Question("sia_size", "Grade")),
        Kind(designs.dose, Question("flattening", "Arc length")),
        Kind(designs.two_factors, Question("flattening", "Width (mm)", ("Site",))),
        Kind(designs.orientation, Question("correction_index", "orientation")),
        Kind(designs.three_devices),
        Kind(designs.repeats_on_two_devices, Question("scan_gap")),
        Kind(designs.three_calculators, Question("prediction_error_size")),
        Kind(designs.trial_of_calculators),
        Kind(designs.drift),
        Kind(designs.two_visits, judge=of_stability, stages=[STABILITY]),
        Kind(designs.keratoconus, Question("cylinder_drift"), of_stability, [STABILITY]),
        Kind(designs.confounded_by_age, judge=after_the_confounder, stages=[CHECKS]),
        Kind(designs.idle_columns, judge=of_the_other_factor, stages=[CHECKS]),
    )
}


def run(data: Path | None) -> None:
    for name in KINDS:
        report(name, STUDIES)


def report(name: str, studies: int) -> None:
    """Where a cell has two shares, the first is with the effect. A miss is in bold."""
    both = [judged(name, effect, studies) for effect in (True, False)]
    also = {
        key: [share(hit for each in one for hit in each.also.get(key, ())) for one in both] for key in both[0][0].also
    }
    row(
        f"`{name}`",
        marked(share(each.finds_effect for each in both[0]), LEAST_RIGHT, 1),
        marked(share(each.claims for each in both[1]), 0, MOST_FALSE),
        ", ".join(marked(share(held for each in one for held in each.covers), *COVERAGE) for one in both),
        "; ".join(f"{key} {', '.join(map(marked, shares))}" for key, shares in also.items()),
    )


def judged(name: str, effect: bool, studies: int) -> list[Judgement]:
    kind, found = KINDS[name], []
    roles: Roles | None = None
    for seed in range(studies):
        study = kind.design(Recruiter(np.random.default_rng([seed, effect, *name.encode()])), effect)
        page = page_one(as_csv(study), kind.stages, roles, questions=(kind.question,))
        roles = page.analysis.inputs.roles
        found.append(kind.judge(page, truth_of(name, effect)))
    return found


@cache
def truth_of(name: str, effect: bool) -> Truth:
    return KINDS[name].design(Recruiter(np.random.default_rng(0), POPULATION_SCALE), effect).truth


def as_csv(study: Study) -> bytes:
    arm, text = study.arm, io.StringIO()
    columns = {"Patient": [f"P{each:04}" for each in arm.patients], "Eye": np.where(arm.is_right, "OD", "OS")}
    numbers = {name: ["" if np.isnan(n) else f"{n + 0.0:.6g}" for n in each] for name, each in arm.columns.items()}
    cells = [*columns.values(), *study.labels.values(), *numbers.values()]
    csv.writer(text).writerows([[*columns, *study.labels, *numbers], *zip(*cells, strict=True)])
    return text.getvalue().encode()
