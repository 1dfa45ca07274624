"""What a study asks. Its aim chooses the default pair, and orders and trims what is shown. It changes no number."""

import re
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.clinic.pair import ENOUGH_SHARE
from torusgui.clinic.study import KERATOMETRY, REFRACTION, Study, Visit

_TORIC = re.compile(r"\bt[oó]ri(c|que|sch)|торич", re.IGNORECASE)
_LASER = re.compile(r"lasik|lasek|\bprk\b|smile", re.IGNORECASE)
_CORRECTING = re.compile(
    rf"{_TORIC.pattern}|{_LASER.pattern}|\b(p?lri|occi|ak)s?\b|relax|arcuate|keratotom|on.axis|steep.axis",
    re.IGNORECASE,
)
_CORRECTED = 2 / 3  # of the mean cylinder is left, or less
_FEWEST_EYES = 6


class Aim(StrEnum):
    INDUCTION = "induction"
    CORRECTION = "correction"
    AGREEMENT = "agreement"
    PREDICTION = "prediction"


SURGICAL = (Aim.INDUCTION, Aim.CORRECTION)
QUESTIONS = {
    Aim.INDUCTION: "How much astigmatism does surgery induce?",
    Aim.CORRECTION: "How much astigmatism does surgery correct?",
    Aim.AGREEMENT: "Do two measurements agree?",
    Aim.PREDICTION: "How does one reading follow another?",
}


@dataclass(frozen=True)
class Purpose:
    aim: Aim
    guessed: Aim
    reason: str
    """For the guess."""
    refusal: str = ""
    """Why the aim that the user chose could not be served."""


def purpose_of(study: Study, chosen: Aim | None, scale: Scale, is_published_protocol: bool) -> Purpose:
    guessed, reason = _guess(study, scale)
    if is_published_protocol and len(study.visits) > 1:
        guessed, reason = Aim.PREDICTION, "The published protocol is on."
    refusal = _obstacle(study, chosen, scale) if chosen else ""
    return Purpose(chosen if chosen and not refusal else guessed, guessed, reason, refusal)


def pair_for(study: Study, aim: Aim) -> tuple[str, str] | None:
    """None leaves the last two visits."""
    pair = _across_surgery(study, aim) if aim in SURGICAL else _at_one_sitting(study) if aim is Aim.AGREEMENT else None
    return pair and (pair[0].key, pair[1].key)


def surgical_pair(study: Study, series: str) -> tuple[Visit, Visit] | None:
    """In one series: the last visit before surgery, and the last well-attended one after it."""
    before, after = _last_of(study, True, series), _last_of(study, False, series)
    return (before, after) if before and after else None


def has_toric_lenses(study: Study) -> bool:
    return bool(study.lens) or any(map(_TORIC.search, (*study.groups, *study.treatments)))


def names_a_laser(study: Study) -> bool:
    return any(map(_LASER.search, (*study.groups, *study.treatments)))


def _guess(study: Study, scale: Scale) -> tuple[Aim, str]:
    if len(study.visits) < 2:
        if study.change:
            return Aim.INDUCTION, "The file holds the change that surgery made."
        return Aim.CORRECTION, "The file holds the axes of toric lenses."
    if not scale.is_astigmatism or len(_with_cylinders(study)) < 2:
        return Aim.PREDICTION, "There are axes without their cylinders."
    if len({visit.place for visit in study.visits}) == 1:
        return Aim.AGREEMENT, "The readings were not taken one after another in time."
    if (pair := _across_surgery(study, Aim.INDUCTION)) is None:
        return Aim.PREDICTION, "The file has no readings both before and after surgery."
    if study.lens or study.treatments:
        return Aim.CORRECTION, "The file has a column for a toric lens or a planned treatment."
    if study.predictions:
        return Aim.CORRECTION, "The file has a calculator's prediction for each eye."
    if study.target is not None:
        return Aim.CORRECTION, "The file has a target for each eye."
    if named := next(filter(_CORRECTING.search, study.groups), None):
        return Aim.CORRECTION, f"The group “{named}” is named after a correction."
    if any(_has_corrected_group(study, *each) for each in (pair, _across_surgery(study, Aim.CORRECTION) or pair)):
        return Aim.CORRECTION, f"The mean cylinder{' of a group' if study.groups else ''} fell by a third or more."
    return Aim.INDUCTION, "There are readings before and after surgery, and no sign of a planned correction."


def _obstacle(study: Study, aim: Aim, scale: Scale) -> str:
    if aim is Aim.PREDICTION:
        return "" if len(study.visits) > 1 else "It needs two readings of each eye."
    if (aim is Aim.INDUCTION and study.change) or (aim is Aim.CORRECTION and study.lens):
        return ""
    readings = _with_cylinders(study)
    if len(readings) < 2 or not scale.is_astigmatism:
        return "It needs two readings of each eye, with their cylinders."
    if aim is Aim.AGREEMENT:
        is_across = len(readings) == 2 and readings[0].before_surgery != readings[1].before_surgery
        return "It needs two readings with no surgery between them." if is_across else ""
    if _across_surgery(study, aim) is None:
        return "It needs a reading before surgery and one after. If there is one before, mark it on the Data tab."
    return ""


def _with_cylinders(study: Study) -> list[Visit]:
    return [visit for visit in study.visits if visit.cylinder is not None and not visit.stands_in]


def _last_of(study: Study, before_surgery: bool, series: str | None) -> Visit | None:
    """The last visit on one side of surgery that half of the eyes attended, or failing that the best attended.

    Of several series at that visit, it is the first.
    """
    visits = [v for v in _with_cylinders(study) if v.before_surgery == before_surgery and series in (None, v.series)]
    seen = {visit: int(np.sum(visit.is_seen & (study.reason < 0))) for visit in visits}
    enrolled = np.sum(np.logical_or.reduce([visit.is_seen for visit in study.visits]) & (study.reason < 0))
    enough = min(ENOUGH_SHARE * enrolled, max(seen.values(), default=0))
    return max((visit for visit in visits if seen[visit] >= enough), key=lambda visit: visit.place, default=None)


def _across_surgery(study: Study, aim: Aim) -> tuple[Visit, Visit] | None:
    """What surgery induces is seen on the cornea, and what it leaves in the refraction."""
    cornea, refraction = _last_of(study, True, KERATOMETRY), _last_of(study, False, REFRACTION)
    # Before cataract surgery the refraction includes the lens that is about to be removed.
    is_laser = bool(study.treatments) and not study.lens and surgical_pair(study, REFRACTION)
    if aim is Aim.CORRECTION and cornea and refraction and not is_laser:
        return cornea, refraction
    series = [REFRACTION if aim is Aim.CORRECTION else KERATOMETRY, *(visit.series for visit in study.visits)]
    if pair := next(filter(None, (surgical_pair(study, each) for each in dict.fromkeys(series))), None):
        return pair
    before, after = _last_of(study, True, None), _last_of(study, False, None)
    return (before, after) if before and after else None


def _at_one_sitting(study: Study) -> tuple[Visit, Visit] | None:
    return next((pair for pair in pairwise(_with_cylinders(study)) if pair[0].place == pair[1].place), None)


def _has_corrected_group(study: Study, before: Visit, after: Visit) -> bool:
    assert before.cylinder is not None and after.cylinder is not None
    seen = before.is_seen & after.is_seen & (study.reason < 0)
    groups = (seen & (study.group == code) for code in np.unique(study.group[seen]))
    return any(
        inside.sum() >= _FEWEST_EYES and after.cylinder[inside].mean() <= _CORRECTED * before.cylinder[inside].mean()
        for inside in groups
    )
