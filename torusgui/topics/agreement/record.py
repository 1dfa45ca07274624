"""The record of agreement."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from torusgui.analysis.methods import methods_of, scans_by_device
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content import references
from torusgui.content.json_parts import plain
from torusgui.content.view import View
from torusgui.content.words import resampling_unit
from torusgui.topics.agreement import text
from torusgui.topics.agreement.stages import AGREEMENT, METHODS
from torusgui.topics.record import Cite, Section, Topic


def _answers(analysis: Analysis) -> dict[str, str]:
    if (found := METHODS.of(analysis)) is None:
        return {}
    return {
        "How repeatable are the scans?": text.repeatability_finding(analysis, found),
        "Do the measurements agree?": text.agreement_finding(analysis, found) if analysis.aim is Aim.AGREEMENT else "",
    }


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    yield (
        f"Limits of agreement were the mean difference in cylinder ± 1.96 SD {cite(references.BLAND_ALTMAN)}, with "
        f"confidence intervals clustered by {resampling_unit(analysis)}."
    )
    if (found := METHODS.of(analysis)) and found.devices:
        yield (
            "The within-eye SD was the root mean square distance of each scan from its eye's mean. The repeatability "
            "limit was 2.45 times it for vectors, and 2.77 times that of the cylinder for cylinders."
        )


def _design(analysis: Analysis) -> Iterator[str]:
    if analysis.aim is Aim.AGREEMENT:
        yield "Measurements of the same eyes were compared as vectors, and by the limits of agreement of the cylinder."


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found, methods = AGREEMENT.of(analysis), METHODS.of(analysis)
    if found is None or methods is None:
        return {"agreement": None}
    names, devices = list(methods_of(analysis)), list(scans_by_device(analysis))
    by_device = {devices[place]: each for place, each in methods.devices.items()}
    repeats = by_device.get(analysis.eyes.earlier.series)
    of_all = {
        "pairs": [
            {"level": names[pair.second], "reference": names[pair.first], **asdict(pair.agreement)}
            for pair in methods.pairs
        ],
        "devices": [{"name": name, **asdict(each)} for name, each in by_device.items()],
    }
    headline = {
        "size_bias": found.bias.value,
        "size_limits": found.lower_limit and found.upper_limit and [found.lower_limit.value, found.upper_limit.value],
        "within_eye_sd": repeats and repeats.within_sd.value,
    }
    return {"agreement": headline | asdict(found) | {"repeatability": plain(repeats)} | of_all}


TOPIC = Topic(
    stages=(AGREEMENT, METHODS),
    sections=(Section("agreement", "Agreement", text.section, METHODS, short_for=(Aim.AGREEMENT,)),),
    ranks={Aim.AGREEMENT: 1},
    answers=_answers,
    headline=text.headline,
    design=_design,
    methods=_methods,
    json=_json,
)
