"""What the user should know about the eyes before any model is fitted."""

from collections.abc import Iterator

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import uses_least_squares
from torusgui.clinic.axes import axis_difference
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.rows import row_numbers
from torusgui.clinic.study import Cause
from torusgui.content.blocks import Caution
from torusgui.content.own_text import relabelled
from torusgui.content.words import count, percent
from torusgui.importing.evidence import FLAGS
from torusgui.importing.table import RAGGED
from torusgui.stats.arrays import Array, Indices

SMALL_SAMPLE = 30
_LARGE_CYLINDER = 8.0
_LARGE = f"a cylinder is above {_LARGE_CYLINDER:g} D"
_CROSSED = "the two axes differ by 80° or more"
_DOUBTED = {
    "visits": "the visits and their order",
    "meridian": "whether axes are steep or flat",
    "cylinder": "which column is the cylinder",
    "rows": "which rows are eyes of the study",
    "dates": "how the dates are written",
}
_NEEDS = {
    "one_eye": "One eye per patient needs a patient column.",
    "mirror_left": "Mirroring needs to know which eye is which.",
    "vertex_mm": "The corneal plane needs a refraction's sphere.",
}
_BY_CHOICE = (Cause.FILTERED, Cause.EXCLUDED, Cause.FELLOW_EYE, Cause.SMALL_CYLINDER)


def open_doubts(analysis: Analysis) -> list[Caution]:
    """One for each topic that the file left open and the user has not answered."""
    doubts, cautions = analysis.inputs.roles.outcomes.doubts, []
    for topic in dict.fromkeys(doubt.topic for doubt in doubts):
        asked = " ".join([doubt.text for doubt in doubts if doubt.topic == topic][:3])
        text = (
            f"{relabelled(analysis, asked)} The likely answer was taken. Answer on the Data tab, or use {FLAGS[topic]}."
        )
        cautions.append(Caution(f"unconfirmed_{topic}", f"Not confirmed: {_DOUBTED[topic]}", text))
    return cautions


def about_data(analysis: Analysis, with_doubts: bool = True) -> list[Caution]:
    return [
        *(open_doubts(analysis) if with_doubts else ()),
        *_about_reading(analysis),
        *_about_values(analysis),
        *_about_vectors(analysis),
        *about_settings(analysis),
    ]


def eyes_to_check(cohort: Cohort) -> dict[str, Array]:
    """Eyes that are used but look odd, by what is odd."""
    measured, visits = cohort.used[~cohort.imputed], (cohort.eyes.earlier, cohort.eyes.later)
    if not cohort.scale.is_astigmatism:
        return {}
    largest = np.fmax.reduce(
        [np.zeros(len(measured)), *(v.cylinder[measured] for v in visits if v.cylinder is not None)]
    )
    return {
        _CROSSED: measured[axis_difference(*(visit.axis[measured] for visit in visits)) >= 80],
        _LARGE: measured[largest > _LARGE_CYLINDER],
    }


def about_settings(analysis: Analysis) -> Iterator[Caution]:
    cohort = analysis.cohort
    if analysis.inputs.table.source.simulated:
        yield Caution("simulated", "These data are simulated", "They come from no real patient.")
    before = [visit.name for visit in cohort.eyes.visits if visit.before_surgery]
    if before and cohort.rules.pair is None and not cohort.eyes.earlier.before_surgery:
        text = f"Both readings are after surgery. For surgically induced astigmatism, compare from “{before[-1]}”."
        yield Caution("after_surgery", "This is not the effect of surgery", text)
    if not analysis.refusal and cohort.measured_count < SMALL_SAMPLE:
        text = f"With fewer than {SMALL_SAMPLE}, a model can follow chance patterns. Treat every estimate as rough."
        yield Caution("small_sample", f"Only {cohort.measured_count} eyes have both axes", text)
    if not cohort.knows_patients and analysis.inputs.truth is None and cohort.scale.is_astigmatism:
        text = (
            "Every eye counts as a separate patient. If some are fellow eyes, intervals are too narrow and p-values "
            "too small."
        )
        yield Caution("no_patients", "No patient column is chosen", text)
    if imputed := int(cohort.imputed.sum()):
        text = (
            f"For {count(imputed, 'eye')} the missing “{cohort.eyes.later.name}” axis was given the circular mean of "
            "the others. Such values are not measurements: they weaken any dependence and make the results look "
            "surer than they are."
        )
        yield Caution("imputed", "Some values are imputed", text)
    asked = analysis.inputs.settings.rules
    if lacking := [text for rule, text in _NEEDS.items() if getattr(asked, rule) != getattr(cohort.rules, rule)]:
        yield Caution("not_applied", "An option was not applied", " ".join(lacking))
    if cohort.scale.is_folded:
        text = (
            "It makes 0°, 90° and 180° one point, so every predicted axis has two candidates, 90° apart. On the "
            "plots, 30|120 means either of those axes."
        )
        yield Caution("multiplier_4", "Multiplier 4 cannot tell with-the-rule from against-the-rule", text)


def _about_reading(analysis: Analysis) -> Iterator[Caution]:
    cohort = analysis.cohort
    for remark in analysis.imported.remarks:
        if remark.doubtful:
            yield Caution(remark.code, "Check how the file was read", relabelled(analysis, remark.message))
    if rows := analysis.imported.ignored.get(RAGGED):
        text = f"Their values may have slipped sideways, so they are not used. Rows: {row_numbers(rows)}."
        yield Caution("ragged_rows", "Some rows have more cells than the header", text)
    lost = sum(amount for cause, amount in cohort.causes().items() if cause not in _BY_CHOICE)
    if lost > 0.2 * (lost + len(cohort)):
        text = "If they differ from the rest, the results may not hold for the whole cohort. Check the reasons."
        in_vectors = len(np.setdiff1d(cohort.with_vectors, cohort.used))
        if in_vectors:
            text += f" The vectors and effects do include {in_vectors:,} of them."
        title = (
            f"{percent(lost / (lost + len(cohort)))} of eyes could not be used{' for the axes' if in_vectors else ''}"
        )
        yield Caution("many_set_aside", title, text)


def _about_vectors(analysis: Analysis) -> Iterator[Caution]:
    cohort, eyes = analysis.cohort, analysis.cohort.eyes
    if eyes.mixes_planes and cohort.rules.vertex_mm is None and len(cohort.with_vectors):
        text = (
            "A refraction is measured in front of the eye, so with a large sphere its cylinder differs from the "
            "cornea's. If the other reading is keratometry, convert to the corneal plane on the Vectors tab, or use "
            "--corneal-plane."
        )
        yield Caution("mixed_planes", "The refraction is not converted to the corneal plane", text)
    if uses_least_squares(cohort):
        text = (
            "That is so for at least a fifth of the eyes, which would mislead the vector regression. So effects are "
            "fitted by least squares, and the whole reading is not predicted."
        )
        yield Caution("piled_readings", f"Many “{eyes.later.name}” readings are zero or unchanged", text)
    if eyes.spans_surgery and eyes.target is not None:
        unread = cohort.with_vectors[np.isnan(eyes.target[cohort.with_vectors])]
        if len(unread):
            rows = row_numbers(eyes.row[unread].tolist())
            text = f"They are left out of Alpins' indices and the prediction error. Rows: {rows}."
            yield Caution("target_unreadable", f"The target of {count(len(unread), 'eye')} cannot be read", text)


def _about_values(analysis: Analysis) -> Iterator[Caution]:
    cohort = analysis.cohort
    measured = cohort.used[~cohort.imputed]
    if not len(measured):
        return
    earlier, later = cohort.eyes.earlier, cohort.eyes.later
    if not analysis.inputs.roles.radians and max(earlier.axis[measured].max(), later.axis[measured].max()) < 6.3:
        yield Caution(
            "looks_like_radians", "These may be radians", "No value is above 6.3, yet they are read as degrees."
        )
    if not cohort.scale.is_astigmatism:
        return
    odd = eyes_to_check(cohort)
    if np.mean(axis_difference(earlier.axis[measured], later.axis[measured]) > 60) > 0.5:
        text = (
            "One column may hold flat meridians (minus-cylinder axes) and the other steep ones (plus-cylinder axes). "
            "Check what each axis is before you trust anything else."
        )
        yield Caution("ninety_degrees", "Most pairs differ by about 90°", text)
    elif len(odd[_CROSSED]):
        why = "That happens with weak cylinders, but also when a plus-cylinder axis is typed for a minus-cylinder one."
        yield _about_odd_eyes(cohort, "ninety_degree_eyes", _CROSSED, odd[_CROSSED], why)
    if len(odd[_LARGE]):
        yield _about_odd_eyes(cohort, "large_cylinder", _LARGE, odd[_LARGE], "That may be right, or may be a slip.")
    for visit in (earlier, later):
        zeros = float(np.mean(visit.axis[measured] == 0))
        if visit.cylinder is None and zeros > 0.03 and len(measured) >= SMALL_SAMPLE and cohort.step < 5:
            text = (
                f"{percent(zeros)} of “{visit.name}” is exactly 0, which devices write when there is no cylinder. "
                "Choose the cylinder column, so that such eyes can be set aside."
            )
            yield Caution("placeholder_axes", "Some axes may be placeholders", text)


def _about_odd_eyes(cohort: Cohort, code: str, oddity: str, eyes: Indices, why: str) -> Caution:
    text = f"{why} They are used as they are. Rows: {row_numbers(cohort.eyes.row[eyes].tolist())}."
    return Caution(code, f"In {count(len(eyes), 'eye')} {oddity}", text)
