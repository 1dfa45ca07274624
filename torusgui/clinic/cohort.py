"""The eyes that an analysis uses, and why the others are set aside."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from torusgui.clinic.axes import Scale, mirror, rounding_step
from torusgui.clinic.corneal_plane import to_corneal_plane
from torusgui.clinic.notation import LARGEST_CYLINDER
from torusgui.clinic.pair import Eyes, paired
from torusgui.clinic.study import SIDES, Cause, Reason, Study, Visit
from torusgui.errors import InputError
from torusgui.stats.arrays import Array, Indices, Mask
from torusgui.stats.circular import circular_mean
from torusgui.stats.patients.clusters import one_from_each

LONGEST_VERTEX_MM = 20.0


@dataclass(frozen=True)
class Rules:
    multiplier: Literal[1, 2, 4] = 2
    impute: bool = False
    """Give a missing later visit the circular mean of the others."""
    min_cylinder: float = 0.0
    one_eye: bool = False
    mirror_left: bool = False
    swapped: bool = False
    """Predict the earlier visit from the later."""
    excluded: tuple[int, ...] = ()
    """Keys of eyes."""
    pair: tuple[str, str] | None = None
    """The two readings to regress. None leaves the choice to `paired`."""
    vertex_mm: float | None = None
    """Where it is given, refractions are converted from this distance to the corneal plane."""

    @property
    def scale(self) -> Scale:
        return Scale(self.multiplier)

    def __post_init__(self) -> None:
        if not 0 <= (self.vertex_mm or 0) <= LONGEST_VERTEX_MM:
            raise InputError(f"The vertex distance must be from 0 to {LONGEST_VERTEX_MM:g} mm, not {self.vertex_mm}.")
        if not 0 <= self.min_cylinder <= LARGEST_CYLINDER:
            raise InputError(f"The minimum cylinder must be from 0 to {LARGEST_CYLINDER:g} D, not {self.min_cylinder}.")


@dataclass(frozen=True, eq=False)
class Cohort:
    """`used` and `with_vectors` are places in `eyes`. The arrays after them have an entry for each used eye."""

    eyes: Eyes
    rules: Rules
    reason: Array
    reasons: tuple[Reason, ...]
    included: Mask
    """Whether each eye counts wherever it has a reading, as it is not excluded, filtered out or a spare fellow eye."""
    with_vectors: Indices
    used: Indices
    theta: Array
    phi: Array
    imputed: Mask
    clusters: Indices

    def __len__(self) -> int:
        return len(self.used)

    @property
    def scale(self) -> Scale:
        return self.rules.scale

    @property
    def true_scale(self) -> Scale:
        """One that tells every axis from every other, whatever the multiplier."""
        return Scale(min(self.rules.multiplier, 2))

    @property
    def predictor(self) -> Visit:
        return self.eyes.later if self.rules.swapped else self.eyes.earlier

    @property
    def response(self) -> Visit:
        return self.eyes.earlier if self.rules.swapped else self.eyes.later

    @property
    def patient_count(self) -> int:
        return int(self.clusters.max(initial=-1)) + 1

    @cached_property
    def patients_with_vectors(self) -> int:
        return self.eyes.patient_count(self.with_vectors)

    @property
    def measured_count(self) -> int:
        """Of the eyes used, those with nothing imputed."""
        return int(np.sum(~self.imputed))

    @property
    def analysed(self) -> Indices:
        """The eyes behind the findings. With cylinders, an eye needs no axis to be among them."""
        if not self.eyes.has_pair:
            return np.flatnonzero(self.included)
        return self.with_vectors if len(self.with_vectors) else self.used

    @property
    def knows_patients(self) -> bool:
        return len(self.eyes.patients) > 0

    @property
    def group(self) -> Array:
        return self.eyes.group[self.used]

    @property
    def step(self) -> float:
        """What the response was rounded to, in degrees of axis."""
        return rounding_step(self.response.axis[self.used[~self.imputed]])

    @property
    def angle_step(self) -> float:
        """The same, in radians of the model's angle."""
        return float(np.radians(self.step * self.rules.multiplier))

    @property
    def set_aside(self) -> Array:
        return np.flatnonzero(self.reason >= 0)

    def reason_for(self, eye: int) -> Reason | None:
        return self.reasons[self.reason[eye]] if self.reason[eye] >= 0 else None

    def is_imputed(self, eye: int) -> bool:
        return bool(self.eyes.has_pair and self.reason[eye] < 0 and self.eyes.later.absent[eye])

    def describe(self, eye: int) -> str:
        """For a tooltip: who the eye is, and its two axes."""
        lines = [self.eyes.label(eye)]
        for visit in self.eyes.shown:
            lines.append(f"{visit.name}: {self.measurement(visit, eye) or 'none'}")
        if self.eyes.group[eye] >= 0:
            lines.append(self.eyes.groups[self.eyes.group[eye]])
        return "\n".join(lines)

    def measurement(self, visit: Visit, eye: int) -> str:
        cylinder, axis = np.nan if visit.cylinder is None else visit.cylinder[eye], float(visit.axis[eye])
        if np.isnan(axis):
            return "0.00 D, no axis" if cylinder == 0 else ""
        written = self.scale.write(axis, 0 if round(axis, 1).is_integer() else 1)
        if visit is self.eyes.later and self.is_imputed(eye):
            return f"{written} (imputed)"
        return written if np.isnan(cylinder) else f"{cylinder:.2f} D @ {written}"

    def causes(self) -> dict[Cause, int]:
        """Why eyes are not used for the axis."""
        return self._counted(self.reason)

    def losses(self) -> dict[Cause, int]:
        """Why eyes are not among those analysed. A zero or small cylinder is no cause, if vectors are analysed."""
        reason = self.reason.copy()
        if len(self.with_vectors) and self.eyes.has_pair:
            for visit in (self.eyes.later, self.eyes.earlier):
                reason = np.where(self.included & ~visit.is_seen, visit.reason, reason)
        return self._counted(np.delete(reason, self.analysed))

    def _counted(self, reasons: Indices) -> dict[Cause, int]:
        counts = dict.fromkeys(Cause, 0)
        for reason, count in zip(self.reasons, np.bincount(reasons[reasons >= 0]).tolist(), strict=False):
            counts[reason.cause] += count
        return {cause: count for cause, count in counts.items() if count}


def select(study: Study, rules: Rules, rng: np.random.Generator) -> Cohort:
    """The cohort's own rules are those that could be applied."""
    scale, eyes = rules.scale, paired(study, rules.pair)
    rules = replace(
        rules,
        vertex_mm=rules.vertex_mm if eyes.refractions else None,
        one_eye=rules.one_eye and len(eyes.patients) > 0,
        mirror_left=rules.mirror_left and bool(eyes.side.any()),
    )
    if rules.vertex_mm is not None:
        eyes = _at_the_cornea(eyes, rules.vertex_mm)
    if rules.mirror_left:
        eyes = _mirrored(eyes, scale)
    reasons, reason = list(eyes.reasons), eyes.reason.copy()

    def set_aside(which: Mask, cause: Cause, text: str | None = None) -> None:
        reason[which & (reason < 0)] = len(reasons)
        reasons.append(Reason(cause, text or str(cause)))

    set_aside(np.isin(eyes.key, rules.excluded), Cause.EXCLUDED)
    included = reason < 0
    if not eyes.has_pair:
        return _without_a_pair(eyes, rules, reason, reasons, rng)
    with_vectors = included & _has_vector(eyes.earlier) & _has_vector(eyes.later) & scale.is_astigmatism
    to_impute = eyes.later.absent & rules.impute
    for faults in (eyes.earlier.reason, np.where(to_impute, -1, eyes.later.reason)):
        reason[:] = np.where(reason < 0, faults, reason)
    for visit in (eyes.earlier, eyes.later):
        if visit.cylinder is not None:
            text = f"“{visit.name}” has a cylinder below {rules.min_cylinder:g} D"
            set_aside(visit.cylinder < rules.min_cylinder - 1e-9, Cause.SMALL_CYLINDER, text)
    if rules.one_eye:
        fellow = _fellow_eyes(eyes, reason < 0, with_vectors, rng)
        set_aside(fellow, Cause.FELLOW_EYE)
        with_vectors &= ~fellow
        included = _one_of_each(eyes, included & ~fellow, (reason < 0) | with_vectors, rng)
    if (to_impute & (reason < 0)).any():
        measured = eyes.later.axis[(reason < 0) & ~to_impute]
        mean = circular_mean(scale.angle(measured)) if len(measured) else None
        if mean is None:
            set_aside(to_impute, Cause.MISSING, "The later visit is missing, and the others have no mean to give it")
        else:
            axis = np.where(to_impute & (reason < 0), scale.degrees(mean), eyes.later.axis)
            eyes = eyes.with_visit(eyes.pair[1], replace(eyes.later, axis=axis))
    used = np.flatnonzero(reason < 0)
    angles = [scale.angle(visit.axis[used]) for visit in (eyes.earlier, eyes.later)]
    theta, phi = angles[::-1] if rules.swapped else angles
    vector_eyes = np.flatnonzero(with_vectors)
    return Cohort(
        eyes, rules, reason, (*reasons,), included, vector_eyes, used, theta, phi, to_impute[used], eyes.clusters(used)
    )


def _without_a_pair(
    eyes: Eyes, rules: Rules, reason: Indices, reasons: list[Reason], rng: np.random.Generator
) -> Cohort:
    """No eye has two axes, so `used` is empty. `with_vectors` are those that have a change."""
    if eyes.change:
        reason = np.where((reason < 0) & ~eyes.change.is_seen, eyes.change.reason, reason)
    if rules.one_eye:
        reason = np.where(_fellow_eyes(eyes, reason < 0, reason < 0, rng), len(reasons), reason)
        reasons = [*reasons, Reason(Cause.FELLOW_EYE, str(Cause.FELLOW_EYE))]
    included, none = reason < 0, np.empty(0, dtype=int)
    with_change = np.flatnonzero(included) if eyes.change and rules.scale.is_astigmatism else none
    return Cohort(eyes, rules, reason, (*reasons,), included, with_change, none, none, none, none > 0, none)


def _at_the_cornea(eyes: Eyes, vertex_mm: float) -> Eyes:
    """A refraction with no sphere cannot be converted, so it is set aside."""
    if (achieved := eyes.later) in eyes.refractions:
        eyes = _with_plans(eyes, lambda planned: _target_at_the_cornea(planned, achieved, vertex_mm))
    for visit in eyes.refractions:
        assert visit.sphere is not None and visit.cylinder is not None
        sphere, cylinder = to_corneal_plane(visit.sphere, visit.cylinder, vertex_mm / 1000)
        cylinder = np.where(visit.cylinder == 0, 0, cylinder)
        lost = visit.is_seen & np.isnan(cylinder)
        why = Reason(Cause.MISSING, f"“{visit.name}” has no sphere, which the corneal plane needs")
        reason, axis = np.where(lost, len(eyes.reasons), visit.reason), np.where(lost, np.nan, visit.axis)
        converted = replace(visit, sphere=sphere, cylinder=cylinder, reason=reason, axis=axis)
        eyes = replace(eyes.with_visit(eyes.visits.index(visit), converted), reasons=(*eyes.reasons, why))
    return eyes


def _with_plans(eyes: Eyes, change: Callable[[Array], Array]) -> Eyes:
    """With this change made to the target and to each calculator's prediction."""
    predictions = tuple(replace(each, vectors=change(each.vectors)) for each in eyes.predictions)
    return replace(eyes, target=None if eyes.target is None else change(eyes.target), predictions=predictions)


def _target_at_the_cornea(target: Array, achieved: Visit, vertex_mm: float) -> Array:
    """It is in the plane of the reading that aimed at it, and is given that reading's spherical equivalent."""
    assert achieved.sphere is not None and achieved.cylinder is not None
    size = np.abs(target)
    _, converted = to_corneal_plane(achieved.sphere + (achieved.cylinder - size) / 2, size, vertex_mm / 1000)
    return np.where(size == 0, 0, converted * np.exp(1j * np.angle(target)))


def _mirrored(eyes: Eyes, scale: Scale) -> Eyes:
    left = eyes.side == SIDES.index("OS")

    def mirrored(visit: Visit) -> Visit:
        return replace(visit, axis=np.where(left, mirror(visit.axis, scale.limit), visit.axis))

    return replace(
        _with_plans(eyes, lambda planned: np.where(left, planned.conj(), planned)),
        visits=tuple(map(mirrored, eyes.visits)),
        change=eyes.change and mirrored(eyes.change),
        incision=None if eyes.incision is None else np.where(left, mirror(eyes.incision, 360), eyes.incision),
    )


def _has_vector(visit: Visit) -> Array:
    return visit.is_seen & (visit.cylinder is not None)


def _one_of_each(eyes: Eyes, included: Mask, chosen: Mask, rng: np.random.Generator) -> Array:
    """The chosen eyes, and one eye of each patient who has none of those."""
    others = np.flatnonzero(included & ~chosen & ~np.isin(eyes.patient, eyes.patient[chosen & (eyes.patient >= 0)]))
    kept = chosen.copy()
    kept[others[one_from_each(eyes.clusters(others), rng)]] = True
    return kept


def _fellow_eyes(eyes: Eyes, usable: Mask, with_vectors: Mask, rng: np.random.Generator) -> Array:
    """All but one eye of each patient. An eye that the axis models can use is kept before one that they cannot."""
    fellow = usable | with_vectors
    spare = with_vectors & ~np.isin(eyes.patient, eyes.patient[usable & (eyes.patient >= 0)]) & ~usable
    for candidates in (np.flatnonzero(usable), np.flatnonzero(spare)):
        fellow[candidates[one_from_each(eyes.clusters(candidates), rng)]] = False
    return fellow
