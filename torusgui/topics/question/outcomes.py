"""The outcomes, in the order in which they are offered. To add one, add its definition to the list."""

from dataclasses import replace

import numpy as np

from torusgui.analysis.methods import is_one_thing_twice, scans_by_device
from torusgui.analysis.readings import (
    has_before_and_after,
    has_incisions,
    has_two_readings,
    has_vectors,
    is_sequence,
    misses_the_lens,
    turned_changes,
)
from torusgui.analysis.results import Analysis
from torusgui.clinic.drift import healed_visits
from torusgui.clinic.incision import flattening, torque
from torusgui.clinic.levels import are_no_and_yes
from torusgui.clinic.notation import read_number
from torusgui.clinic.study import MISALIGNMENT, ROTATION, Factor
from torusgui.clinic.vectors import THRESHOLDS
from torusgui.content.names import at, at_time, bare, in_a_sentence, kind_of, time_of, visit_name
from torusgui.topics.question import measures
from torusgui.topics.question.measures import size
from torusgui.topics.question.of_numbers import outcomes_of_numbers
from torusgui.topics.question.outcome import DEGREES, PERCENT, Kind, Outcome, Unit

_TWO_READINGS = "two readings of each eye, with their cylinders"
_ACROSS_SURGERY = "readings before and after surgery that can show the correction"
_SEVERAL_VISITS = "two or more visits of a known time, a month or more after surgery"


def _change(analysis: Analysis) -> str:
    return "SIA" if analysis.eyes.spans_surgery else "change" if is_sequence(analysis) else "difference"


def _change_in_full(analysis: Analysis) -> str:
    first, second = analysis.eyes.earlier, analysis.eyes.later
    if not analysis.eyes.spans_surgery:
        return f"vector {_change(analysis)}"
    name = "surgically induced astigmatism (SIA), as a vector (the centroid)"
    if first.series != second.series and kind_of(first) and kind_of(second):
        name += f" from the {kind_of(first)}astigmatism before to the {kind_of(second)}astigmatism after"
    return f"{name},"


def _between_the_pair(analysis: Analysis) -> str:
    eyes = analysis.eyes
    if eyes.spans_surgery:
        return at(eyes.later) if eyes.has_pair else ""
    name = time_of if is_sequence(analysis) else visit_name
    return f"from {name(eyes.earlier)} to {name(eyes.later)}"


def _cylinder(analysis: Analysis) -> str:
    eyes = analysis.eyes
    if is_one_thing_twice(analysis):
        return "cylinder"
    return f"{kind_of(eyes.later)}cylinder{' left' if eyes.spans_surgery else ''}"


def _sees_the_correction(analysis: Analysis) -> bool:
    return has_before_and_after(analysis) and not misses_the_lens(analysis)


def _at_the_lenses_last_visit(analysis: Analysis) -> str:
    lens = analysis.eyes.lens
    return f"at {in_a_sentence(lens.achieved[-1].name)}" if lens and len(lens.achieved) > 1 else ""


def _over_the_healed_visits(analysis: Analysis) -> str:
    visits = healed_visits(analysis.eyes)
    return f"from {time_of(visits[0])} to {time_of(visits[-1])}"


def _within(limit: float) -> Outcome:
    return Outcome(
        f"within_{100 * limit:03.0f}",
        f"share of eyes within {limit:.2f}\u00a0D",
        lambda analysis: measures.is_within(analysis, limit),
        has_before_and_after,
        "readings before and after surgery",
        Kind.SHARE,
        PERCENT,
        adjustment=lambda analysis, _: measures.cylinder_before(analysis),
    )


def _of_lenses(kind: str, from_where: str, needs: str, definition: str) -> Outcome:
    """Of an angle that the file gives, nothing says from where it was measured."""
    name, as_recorded = f"{kind} of the lens", f"The {kind} was the absolute value of the angle that was recorded."

    def when(analysis: Analysis) -> str:
        if (given := measures.recorded_turn(analysis, kind)) is None:
            return _at_the_lenses_last_visit(analysis)
        return at_time(given.when, False) if given.when else ""

    return Outcome(
        kind,
        name,
        lambda analysis: measures.of_lenses(analysis, kind),
        lambda analysis: np.isfinite(measures.of_lenses(analysis, kind)).any(),
        needs,
        unit=DEGREES,
        lower_is_better=True,
        limits=(5, 10, 20),
        full_name=lambda analysis: name if measures.recorded_turn(analysis, kind) else f"{name} {from_where}",
        when=when,
        definition=lambda analysis: as_recorded if measures.recorded_turn(analysis, kind) else definition,
    )


OUTCOMES = [
    Outcome(
        "cylinder",
        _cylinder,
        lambda analysis: size(measures.later(analysis)),
        has_two_readings,
        _TWO_READINGS,
        lower_is_better=True,
        limits=(0.5, 1.0),
        before=measures.cylinder_before,
        by_method=lambda analysis: measures.by_device(analysis, size),
    ),
    _within(0.5),
    _within(1.0),
    Outcome(
        "cylinder_change",
        "change in cylinder",
        lambda analysis: size(measures.later(analysis)) - size(measures.earlier(analysis)),
        has_two_readings,
        _TWO_READINGS,
        Kind.SIGNED,
        lower_is_better=True,
        when=_between_the_pair,
        definition="The change in cylinder was the second cylinder less the first, whatever their axes.",
        is_change=True,
    ),
    Outcome(
        "residual",
        "astigmatism left as a vector",
        measures.later,
        has_before_and_after,
        "readings before and after surgery",
        Kind.VECTOR,
        full_name="astigmatism left, as a vector (the centroid),",
    ),
    Outcome(
        "sia",
        lambda analysis: f"{_change(analysis)} as a vector",
        measures.change,
        has_vectors,
        _TWO_READINGS,
        Kind.VECTOR,
        full_name=_change_in_full,
        when=_between_the_pair,
        earlier=measures.earlier,
        is_change=True,
    ),
    Outcome(
        "sia_size",
        lambda analysis: f"size of the {_change(analysis)}",
        lambda analysis: size(measures.change(analysis)),
        has_vectors,
        _TWO_READINGS,
        full_name=lambda analysis: f"size of each eye's {_change(analysis)}, whatever its direction,",
        when=_between_the_pair,
        definition="The size of a change ignores its direction, so it includes measurement noise.",
    ),
    Outcome(
        "flattening",
        "flattening",
        lambda analysis: flattening(turned_changes(analysis)),
        has_incisions,
        "the incision's meridian, and readings before and after surgery",
        Kind.SIGNED,
        full_name="flattening at the incision's meridian",
        definition="Flattening was the SIA's component along the incision's meridian.",
        adjustment=measures.reading_behind_a_dose,
        is_change=True,
        is_overstated=measures.flattening_is_noise,
    ),
    Outcome(
        "torque",
        "torque",
        lambda analysis: torque(turned_changes(analysis)),
        has_incisions,
        "the incision's meridian, and readings before and after surgery",
        Kind.SIGNED,
        definition="Torque was the steepening 45° anticlockwise of the incision.",
        is_change=True,
    ),
    Outcome(
        "correction_index",
        "correction index",
        lambda analysis: np.log(measures.of_alpins(analysis, "correction_index")),
        _sees_the_correction,
        _ACROSS_SURGERY,
        Kind.RATIO,
        Unit("", 2, 10.0),
        full_name="correction index (1 is ideal)",
        definition="Correction indices were compared as their logarithms.",
    ),
    Outcome(
        "angle_of_error",
        "absolute angle of error",
        lambda analysis: np.abs(measures.of_alpins(analysis, "angle_of_error")),
        _sees_the_correction,
        _ACROSS_SURGERY,
        unit=DEGREES,
        lower_is_better=True,
    ),
    Outcome(
        "prediction_error",
        "prediction error as a vector",
        measures.prediction_error,
        lambda analysis: measures.has_plans(analysis) and has_before_and_after(analysis),
        "a calculator's prediction, and readings before and after surgery",
        Kind.VECTOR,
        full_name="prediction error, as a vector (the centroid, or bias),",
        definition="The prediction error was the astigmatism after surgery less that predicted, as vectors.",
        by_method=measures.errors_by_calculator,
    ),
    Outcome(
        "prediction_error_size",
        "size of the prediction error",
        lambda analysis: size(measures.prediction_error(analysis)),
        lambda analysis: measures.has_plans(analysis) and has_before_and_after(analysis),
        "a calculator's prediction, and readings before and after surgery",
        lower_is_better=True,
        limits=THRESHOLDS,
        by_method=lambda analysis: {name: size(each) for name, each in measures.errors_by_calculator(analysis).items()},
    ),
    _of_lenses(
        MISALIGNMENT,
        "from its intended axis",
        "each lens's intended axis, and its axis at a visit",
        "Misalignment was the absolute angle from a lens's intended axis to its axis at the last visit.",
    ),
    _of_lenses(
        ROTATION,
        "from where it was first seen",
        "each lens's axis at two visits",
        "Rotation was the absolute angle from where a lens was first seen to its axis at the last visit.",
    ),
    Outcome(
        "drift",
        "drift as a vector",
        lambda analysis: measures.drift(analysis).a_year,
        measures.years_followed,
        _SEVERAL_VISITS,
        Kind.VECTOR,
        full_name="drift of the astigmatism, as a vector,",
        when=_over_the_healed_visits,
        definition="Drift was the slope of the readings on time within each eye, from the first visit at a month or "
        "later. Each eye was weighted by the spread of its visits in time.",
        precisions=lambda analysis: measures.drift(analysis).precisions,
        years=measures.years_followed,
    ),
    Outcome(
        "cylinder_drift",
        "drift in cylinder",
        lambda analysis: measures.drift(analysis, size).a_year,
        measures.years_followed,
        _SEVERAL_VISITS,
        Kind.SIGNED,
        lower_is_better=True,
        when=_over_the_healed_visits,
        definition="The drift in cylinder was its slope on time within each eye, from a month after surgery.",
        precisions=lambda analysis: measures.drift(analysis).precisions,
        years=measures.years_followed,
    ),
    Outcome(
        "reading",
        "astigmatism as a vector",
        measures.later,
        is_one_thing_twice,
        "two or more measurements at one sitting",
        Kind.VECTOR,
        by_method=measures.by_device,
    ),
    Outcome(
        "scan_gap",
        "distance between repeated scans",
        lambda analysis: next(iter(measures.gaps_between_scans(analysis).values())),
        scans_by_device,
        "repeated scans of each eye",
        lower_is_better=True,
        definition="Devices' repeatability was compared by each eye's mean distance from one scan to another.",
        by_method=measures.gaps_between_scans,
    ),
    Outcome(
        "turn",
        lambda analysis: f"anticlockwise turn of the {analysis.scale.noun}",
        measures.turn,
        lambda analysis: analysis.cohort.measured_count,
        "two axes of each eye",
        Kind.SIGNED,
        DEGREES,
        when=_between_the_pair,
        definition="The turn was the shorter way from the first axis to the second.",
        adjustment=measures.first_axis,
    ),
]


def outcome_named(analysis: Analysis, key: str | None) -> Outcome | None:
    """One of the list, or else a number at a visit, or a column."""
    if defined := next((outcome for outcome in OUTCOMES if outcome.key == key), None):
        return defined
    if of_a_number := next((outcome for outcome in outcomes_of_numbers(analysis) if outcome.key == key), None):
        return of_a_number
    return next((_of_column(column) for column in analysis.eyes.columns if column.column == key), None)


def _of_column(column: Factor) -> Outcome:
    """Numbers, or two answers of which the second counts. Nothing says how large a difference would matter."""
    levels, values = column.levels or (), column.values
    numbers = np.array([*map(read_number, levels), np.nan])
    outcome = Outcome(
        column.column,
        bare(column.name),
        lambda analysis: np.where(analysis.cohort.included, values, np.nan),
        lambda _: not levels,
        "a column of numbers, or of two answers such as yes and no",
        unit=Unit("", 2, None),
        when="",
    )
    if levels and np.isfinite(numbers[:-1]).all() and not are_no_and_yes(levels):
        values = numbers[np.nan_to_num(values, nan=-1).astype(int)]
        return replace(outcome, applies=lambda _: True)
    if len(levels) == 2:
        name = f"share of eyes with {bare(column.name)} {bare(levels[1])}"
        return replace(outcome, name=name, applies=lambda _: True, kind=Kind.SHARE, unit=PERCENT)
    return outcome
