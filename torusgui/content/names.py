"""The user's names for groups and visits, as they read in a sentence."""

import re
from collections.abc import Mapping
from typing import TypeVar

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.levels import natural_order
from torusgui.clinic.study import KERATOMETRY, REFRACTION, Visit
from torusgui.content.words import joined

T = TypeVar("T")
_A_TIME = re.compile(r"\d+ ?(d|w|m|y)[a-z]*|(day|week|month|year|visit) ?\d+", re.IGNORECASE)
_READS_PLAINLY = re.compile(r"[\w][\w.+/°-]*( [\w.+/°-]+){0,3}")
_NEEDS_A_NOUN = re.compile(r"[\d.]+|[A-Za-z]|I{2,3}|IV")
_NAMES_A_GROUP = re.compile(r"\b(group|grp|arm|grupo|groupe|gruppe)\b", re.IGNORECASE)
_ANY_TIME = re.compile(r"(pre|post)[- ]?(op(erative(ly)?)?)?|(before|after)( surgery)?|baseline", re.IGNORECASE)
_COMMON_NOUN = re.compile(r"^(Day|Week|Month|Year|Visit|Exam|Scan|Final|Last|Keratometry|Refraction|Glasses)\b")
_IS_A_PHRASE = re.compile(r"(after|before|at|on) \w", re.IGNORECASE)
_KINDS = {KERATOMETRY: "corneal ", REFRACTION: "refractive "}


def bare(name: str) -> str:
    """In quotation marks only if it could be taken for part of the sentence."""
    return name if _READS_PLAINLY.fullmatch(name) else f"“{name}”"


def group_label(analysis: Analysis, group: int) -> str:
    """For tables and keys."""
    return "All eyes" if group == ALL else analysis.eyes.groups[group]


def short_group(analysis: Analysis, group: int) -> str:
    name = analysis.eyes.groups[group]
    return f"group {name}" if _NEEDS_A_NOUN.fullmatch(name) else bare(name)


def the_group(analysis: Analysis, group: int) -> str:
    name = short_group(analysis, group)
    if _NAMES_A_GROUP.match(name):
        return name
    return f"the {name}" if _NAMES_A_GROUP.search(name) else f"the {name} group"


def in_order(analysis: Analysis, by_group: Mapping[int, T]) -> dict[int, T]:
    """With the groups in their natural order, which the order of the file's rows does not change."""
    return {group: by_group[group] for group in (ALL, *natural_order(analysis.eyes.groups)) if group in by_group}


def in_each_group(analysis: Analysis, values: Mapping[int, str]) -> str:
    """Such as "0.29 D in the Toric group and 1.25 D in the Monofocal group"."""
    return joined(
        [
            text if group == ALL else f"{text} in {the_group(analysis, group)}"
            for group, text in in_order(analysis, values).items()
        ]
    )


def in_a_sentence(name: str) -> str:
    return _COMMON_NOUN.sub(lambda found: found[0].lower(), bare(name))


def visit_name(visit: Visit) -> str:
    return in_a_sentence(visit.name)


def time_of(visit: Visit) -> str:
    """Without its series."""
    return in_a_sentence(_time_named(visit))


def _time_named(visit: Visit) -> str:
    return visit.when if visit.when and visit.name == visit.key else visit.name


def at(visit: Visit) -> str:
    """Such as "before surgery" or "at 3 months"."""
    return at_time(_time_named(visit), visit.before_surgery)


def at_time(name: str, is_before_surgery: bool) -> str:
    time = in_a_sentence(name)
    if _ANY_TIME.fullmatch(time) and (is_before_surgery or time.casefold().startswith(("post", "after"))):
        return "before surgery" if is_before_surgery else "after surgery"
    return time[0].lower() + time[1:] if _IS_A_PHRASE.match(time) else f"at {time}"


def kind_of(visit: Visit) -> str:
    """What goes before "cylinder", with its space."""
    return _KINDS.get(visit.series, "")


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
