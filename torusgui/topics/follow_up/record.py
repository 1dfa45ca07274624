"""The record of the follow-up."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.stability import GroupStability, Stability
from torusgui.content.json_parts import with_groups
from torusgui.content.names import group_label
from torusgui.content.view import View
from torusgui.content.words import dioptres
from torusgui.topics.follow_up import text
from torusgui.topics.follow_up.early import early_result
from torusgui.topics.follow_up.stages import (
    BY_VISIT,
    OVER_TIME,
    STABILITY,
    STEPS,
    can_settle,
    followed,
    has_follow_up,
    settling,
)
from torusgui.topics.follow_up.verdicts import finding, in_brief
from torusgui.topics.record import Cite, Line, Section, Topic

_LONGEST_LINE = 45  # words


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    yield "In the follow-up each visit used the eyes seen at it, and each change those seen at both ends."
    if found := STABILITY.of(analysis):
        yield (
            "A group was stable from a visit if, from it and from every later one, the 95% confidence region of the "
            f"mean vector change to the last visit lay within {dioptres(found.margin)} of zero, as did the 95% "
            "confidence interval of the mean change in cylinder."
        )


def _stability(analysis: Analysis) -> dict[str, Any] | None:
    if (found := STABILITY.of(analysis)) is None:
        return None
    names = [visit.name for visit in settling(analysis.cohort)]

    def named(each: Stability | GroupStability) -> dict[str, Any]:
        fields = asdict(each)
        first = fields.pop("stable_from")
        return {"from": None if first is None else names[first], **fields}

    groups = [
        named(each) | {"group": None if each.group is None else group_label(analysis, each.group)}
        for each in found.groups
    ]
    return named(found) | {"visits": names, "groups": groups}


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
    return {
        "names": names,
        **courses,
        "stability": _stability(analysis),
        "drop_out": asdict(steps.drop_out),
        **asdict(models),
    }


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    return {"changes": _changes(analysis), "follow_up": _follow_up(analysis), "stability": _stability(analysis)}


def _lines(analysis: Analysis) -> list[Line]:
    forms = [text for text in [finding(analysis)] if len(text.split()) <= _LONGEST_LINE]
    lines = [*early_result(analysis), Line((*forms, in_brief(analysis)))]
    return [] if analysis.aim is Aim.AGREEMENT else lines


TOPIC = Topic(
    stages=(STABILITY, STEPS, BY_VISIT, OVER_TIME),
    sections=(
        Section(
            "follow_up",
            "Follow-up",
            text.section,
            STEPS,
            text.details,
            applies=lambda analysis, _: has_follow_up(analysis) or can_settle(analysis),
            short_for=(Aim.INDUCTION,),
            left_out_for=(Aim.AGREEMENT,),
        ),
    ),
    ranks={Aim.INDUCTION: 5, Aim.CORRECTION: 7},
    answers=lambda analysis: (
        {} if analysis.aim is Aim.AGREEMENT else {"When was the astigmatism stable?": finding(analysis)}
    ),
    lines=_lines,
    cautions=text.cautions,
    methods=_methods,
    json=_json,
)
