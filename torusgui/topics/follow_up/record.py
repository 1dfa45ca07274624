"""The record of the follow-up."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.follow_up import STABLE_WITHIN
from torusgui.content import references
from torusgui.content.json_parts import with_groups
from torusgui.content.view import View
from torusgui.topics.follow_up import text
from torusgui.topics.follow_up.stages import OVER_TIME, STEPS, followed, has_follow_up
from torusgui.topics.record import Cite, Section, Topic


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    if STEPS.of(analysis) and has_follow_up(analysis):
        yield (
            "In the follow-up nothing was imputed: each visit used the eyes seen at it, and each change those seen "
            f"at both ends, with Holm's correction {cite(references.HOLM)} over the steps. An eye counted as "
            "stable when it "
            f"was within {STABLE_WITHIN:.2f} D of its last reading, as a vector; such shares have Clopper-Pearson "
            "intervals for the effective number of eyes."
        )


def _changes(analysis: Analysis) -> list[dict[str, Any]]:
    cohort, found = analysis.cohort, STEPS.of(analysis)
    steps = dict(zip(pairwise(followed(cohort)), found.overall.steps, strict=True)) if found else {}
    changes = []
    for first, second in steps or pairwise(cohort.eyes.timeline):
        step = steps.get((first, second))
        change = asdict(step.change) if step and step.change else {}
        eyes = int(np.sum(first.is_seen & second.is_seen & cohort.included))
        entry = {"from": first.name, "to": second.name, "eyes": eyes, "x": change.get("x"), "y": change.get("y")}
        changes.append(entry | {"p": step and step.holm_p, "p_unadjusted": change.get("p")})
    return changes


def _follow_up(analysis: Analysis) -> dict[str, Any] | None:
    steps, models = STEPS.of(analysis), OVER_TIME.of(analysis)
    if not (steps and models):
        return None
    courses = with_groups(analysis, {ALL: steps.overall} | steps.groups) or {}
    names = [visit.name for visit in followed(analysis.cohort)]
    return {"names": names, **courses, "drop_out": asdict(steps.drop_out), **asdict(models)}


TOPIC = Topic(
    stages=(STEPS, OVER_TIME),
    sections=(
        Section(
            "follow_up",
            "Follow-up",
            lambda analysis, view: text.section(analysis, short=view.report.short),
            STEPS,
            applies=lambda analysis, _: has_follow_up(analysis),
        ),
    ),
    answers=lambda analysis: {"When were the eyes stable?": text.headline(analysis)},
    cautions=lambda analysis, _: text.cautions(analysis),
    methods=_methods,
    json=lambda analysis, _: {"changes": _changes(analysis), "follow_up": _follow_up(analysis)},
)
