"""The record of agreement."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.json_parts import plain
from torusgui.content.view import View
from torusgui.content.words import resampling_unit
from torusgui.topics.agreement import text
from torusgui.topics.agreement.stages import AGREEMENT, REPEATABILITY, SHIFTS, repeats_of
from torusgui.topics.record import Cite, Section, Topic


def _is_of_two(analysis: Analysis) -> bool:
    """Of three or more scans, the findings do not single out a pair."""
    return analysis.aim is Aim.AGREEMENT and len(repeats_of(analysis.cohort)) < 3


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    yield (
        f"Limits of agreement were the mean difference in cylinder ± 1.96 SD {cite(references.BLAND_ALTMAN)}, with "
        f"confidence intervals clustered by {resampling_unit(analysis)}."
    )
    if REPEATABILITY.of(analysis):
        yield (
            "The within-eye SD was the root mean square distance of each scan from its eye's mean. The repeatability "
            "limit was 2.45 times it for vectors, and 2.77 times that of the cylinder for cylinders."
        )
        yield "Each later scan was compared with the first by Hotelling's test, with Holm's correction."


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found, repeats = AGREEMENT.of(analysis), REPEATABILITY.of(analysis)
    if found is None:
        return {"agreement": None}
    headline = {
        "size_bias": found.bias.value,
        "size_limits": found.lower_limit and found.upper_limit and [found.lower_limit.value, found.upper_limit.value],
        "within_eye_sd": repeats and repeats.within_sd.value,
    }
    return {"agreement": headline | asdict(found) | {"repeatability": plain(repeats)}}


TOPIC = Topic(
    stages=(AGREEMENT, REPEATABILITY, SHIFTS),
    sections=(Section("agreement", "Agreement", text.section, AGREEMENT, short_for=(Aim.AGREEMENT,)),),
    ranks={Aim.AGREEMENT: 1},
    answers=lambda analysis: {
        "How repeatable are the scans?": text.repeatability_finding(analysis),
        "Do the two measurements agree?": text.agreement_finding(analysis) if _is_of_two(analysis) else "",
    },
    methods=_methods,
    json=_json,
)
