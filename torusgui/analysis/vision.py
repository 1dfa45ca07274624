"""The acuities, spherical equivalents and other numbers of a study, before surgery and at its follow-up."""

from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from torusgui.analysis.inputs import Operation
from torusgui.analysis.results import Analysis
from torusgui.clinic.acuity import CDVA, TARGET_SPHERE, UDVA
from torusgui.clinic.aims import Aim, has_toric_lenses, names_a_laser
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.pair import ENOUGH_SHARE
from torusgui.clinic.study import KERATOMETRY, Number, Study, Visit
from torusgui.stats.arrays import Array

MONOVISION = 0.75
"""An eye aimed further from plano than this is not meant to see far without glasses."""
_AGE_OF_CATARACT = 55
_CLOUDED = 0.2  # logMAR


class Guess(NamedTuple):
    operation: Operation
    reason: str


@dataclass(frozen=True, eq=False)
class Vision:
    """An eye that does not count has NaN throughout. Refractions are at the spectacle plane, as acuity is."""

    udva: Number | None
    cdva: Number | None
    cdva_before: Number | None
    equivalents: tuple[Number, ...]
    equivalent: Number | None
    equivalent_before: Number | None
    cylinder: Number | None
    cylinder_before: Number | None
    target: Array
    has_targets: bool
    operation: Operation = "cornea"

    @property
    def reference(self) -> Number | None:
        """A cataract spoils the acuity before surgery, so a lens is judged by the one after."""
        return self.cdva_before if self.operation == "cornea" else self.cdva

    @property
    def distance_udva(self) -> Number | None:
        is_for_distance = np.abs(self.target) <= MONOVISION + 1e-9
        return self.udva and replace(self.udva, values=np.where(is_for_distance, self.udva.values, np.nan))

    @property
    def error(self) -> Number | None:
        return self.equivalent and replace(self.equivalent, values=(self.equivalent.values - self.target).round(9))

    @property
    def is_empty(self) -> bool:
        return not (self.udva or self.cdva or self.equivalent)


def vision_of(analysis: Analysis) -> Vision:
    operation = analysis.settings.operation or guessed_operation(analysis).operation
    return replace(_vision(analysis.cohort, analysis.imported.study), operation=operation)


def guessed_operation(analysis: Analysis) -> Guess:
    eyes, vision = analysis.eyes, _vision(analysis.cohort, analysis.imported.study)
    if names_a_laser(eyes):
        return Guess("cornea", "The file names a laser treatment.")
    if vision.equivalent_before is None:
        return Guess("lens", "The file has no refraction before surgery.")
    if (before := vision.cdva_before) is not None:
        if np.nanmedian(before.values) >= _CLOUDED:
            return Guess("lens", "Most eyes saw poorly before surgery, even with glasses.")
        return Guess("cornea", "Most eyes saw well with glasses before surgery.")
    ages = next((each.values for each in eyes.columns if each.about == "age" and each.levels is None), None)
    if ages is not None and np.nanmedian(ages) >= _AGE_OF_CATARACT:
        return Guess("lens", f"Most patients were {_AGE_OF_CATARACT} or older.")
    if has_toric_lenses(eyes) or eyes.predictions or analysis.aim is Aim.INDUCTION:
        return Guess("lens", "The study is of lenses or of their incisions.")
    return Guess("cornea", "The file has refractions before and after surgery, and no sign of a lens.")


def counted(cohort: Cohort, numbers: list[Number]) -> list[Number]:
    """In order of time, for the eyes that count. A visit that none of them attended is dropped."""
    kept = [replace(each, values=np.where(cohort.included, each.values, np.nan)) for each in numbers]
    return sorted((each for each in kept if _eyes_in(each)), key=lambda each: -1 if each.place is None else each.place)


def at_follow_up(cohort: Cohort, numbers: list[Number]) -> Number | None:
    """That of the pair's later visit or, failing that, the last that is well attended. It is never before surgery."""
    after = [each for each in numbers if not each.before_surgery]
    attended = [each for each in after if _eyes_in(each) >= ENOUGH_SHARE * max(map(_eyes_in, after))]
    with_the_pair = [each for each in after if cohort.eyes.has_pair and each.place == cohort.eyes.later.place]
    return next(iter(with_the_pair + attended[::-1]), None)


def before_surgery(numbers: list[Number]) -> Number | None:
    return next((each for each in reversed(numbers) if each.before_surgery), None)


@lru_cache(maxsize=2)
def _vision(cohort: Cohort, as_read: Study) -> Vision:
    def of_kind(kind: str) -> list[Number]:
        return counted(cohort, [each for each in cohort.eyes.numbers if each.kind == kind and each.place is not None])

    refractions = _refractions(cohort, as_read)
    equivalents = counted(cohort, [equivalent for equivalent, _ in refractions])
    cylinders = counted(cohort, [cylinder for _, cylinder in refractions])
    targets = [each.values for each in cohort.eyes.numbers if each.kind == TARGET_SPHERE]
    target = reduce(
        lambda known, more: np.where(np.isnan(known), more, known), targets, np.full(len(cohort.eyes), np.nan)
    )
    return Vision(
        udva=at_follow_up(cohort, of_kind(UDVA)),
        cdva=at_follow_up(cohort, of_kind(CDVA)),
        cdva_before=before_surgery(of_kind(CDVA)),
        equivalents=tuple(equivalents),
        equivalent=at_follow_up(cohort, equivalents),
        equivalent_before=before_surgery(equivalents),
        cylinder=at_follow_up(cohort, cylinders),
        cylinder_before=before_surgery(cylinders),
        target=np.nan_to_num(target),
        has_targets=bool(targets),
    )


def _refractions(cohort: Cohort, as_read: Study) -> list[tuple[Number, Number]]:
    """Each visit's spherical equivalent and cylinder, in one series. With no surgery there is no error to speak of."""
    eyes = cohort.eyes
    if not any(visit.before_surgery for visit in eyes.visits):
        return []
    # The cohort's own may have been converted to the corneal plane, but it has the user's names.
    visits = [replace(read, name=own.name) for read, own in zip(as_read.visits, eyes.visits, strict=True)]
    visits = [each for each in visits if each.series != KERATOMETRY and each.sphere is not None]
    visits = [each for each in visits if not each.stands_in or each.key == eyes.later.key]
    series = next((each.series for each in visits if each.key == eyes.later.key), visits[-1].series if visits else "")
    return [_parts(each) for each in visits if each.series == series and each.cylinder is not None]


def _parts(visit: Visit) -> tuple[Number, Number]:
    assert visit.sphere is not None and visit.cylinder is not None
    when = visit.when if visit.when and visit.name == visit.key else visit.name
    cylinder = Number("", "", visit.cylinder, (), "", when, visit.place, visit.days, visit.before_surgery)
    return replace(cylinder, values=visit.sphere + visit.cylinder / 2), cylinder


def _eyes_in(number: Number) -> int:
    return int(np.sum(~np.isnan(number.values)))
