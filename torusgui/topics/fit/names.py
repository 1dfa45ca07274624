"""The predictor and the response, as they read in a sentence."""

import re

from torusgui.analysis.results import Analysis
from torusgui.clinic.study import Visit
from torusgui.content.names import at, bare, kind_of, time_of, visit_name

_A_TIME = re.compile(r"\d+ ?(d|w|m|y)[a-z]*|(day|week|month|year|visit) ?\d+", re.IGNORECASE)


def pair_names(analysis: Analysis, noun: str = "") -> list[str]:
    """Such as "the axis before surgery" and "the axis at 3 months"."""
    cohort = analysis.cohort
    pair, noun = (cohort.predictor, cohort.response), noun or cohort.scale.noun
    kinds = [kind_of(visit) if pair[0].series != pair[1].series else "" for visit in pair]
    names = [_by_time(visit, kind + noun) or _by_name(visit, noun) for visit, kind in zip(pair, kinds, strict=True)]
    return names if names[0] != names[1] else [f"the {bare(visit.name)} {noun}" for visit in pair]


def _by_time(visit: Visit, noun: str) -> str | None:
    reads_as_time = _A_TIME.fullmatch(time_of(visit)) or not at(visit).startswith("at ")
    return f"the {noun} {at(visit)}" if reads_as_time else None


def _by_name(visit: Visit, noun: str) -> str:
    name = visit_name(visit)
    return f"the {name}" if noun in name.casefold() else f"the {name} {noun}"
