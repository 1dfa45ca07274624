"""What the user should know about the eyes before any model is fitted."""

from collections.abc import Iterator

import numpy as np

from torusgui.analysis.questions import about_pair
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.axes import axis_difference
from torusgui.clinic.cohort import Cohort
from torusgui.clinic.rows import row_numbers
from torusgui.clinic.study import Cause
from torusgui.content.blocks import Caution
from torusgui.content.names import at, visit_name
from torusgui.content.own_text import relabelled
from torusgui.content.words import count, percent
from torusgui.importing.evidence import FLAGS, Finding
from torusgui.importing.table import RAGGED
from torusgui.stats.arrays import Array, Indices
from torusgui.stats.toroidal.fitting import MIN_PAIRS

SMALL_SAMPLE = 30
_FEW_RESAMPLES = 200
_LARGE_CYLINDER = 8.0
_STRONG_SPHERE = 2.0
_LARGE = f"a cylinder is above {_LARGE_CYLINDER:g} D"
_DOUBTED = {
    "visits": "the visits and their order",
    "meridian": "whether axes are steep or flat",
    "cylinder": "which column is the cylinder",
    "rows": "which rows are eyes of the study",
    "dates": "how the dates are written",
    "group": "how a group's name is spelt",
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
    for topic in dict.fromkeys(doubt.topic for doubt in doubts if doubt.topic in _DOUBTED):
        asked = " ".join([_question(analysis, doubt) for doubt in doubts if doubt.topic == topic][:3])
        title, text = f"Not confirmed: {_DOUBTED[topic]}", f"{relabelled(analysis, asked)} The likely answer was taken."
        said = f"The file left open {_DOUBTED[topic]}; the likely answer was taken, and has not been confirmed."
        cautions.append(
            Caution(
                f"unconfirmed_{topic}", title, f"{text} Answer on the Data tab.", for_paper=said, flags=FLAGS[topic]
            )
        )
    return cautions


def _question(analysis: Analysis, doubt: Finding) -> str:
    names_pair = doubt.matter == "pair" and analysis.eyes.has_pair
    return about_pair(analysis.inputs.roles, analysis.eyes) if names_pair else doubt.text


def about_data(analysis: Analysis) -> list[Caution]:
    return [*_about_reading(analysis), *_about_values(analysis), *_about_vectors(analysis), *about_settings(analysis)]


def eyes_to_check(cohort: Cohort) -> dict[str, Array]:
    """Eyes that are used but look odd, by what is odd."""
    measured, visits = cohort.used[~cohort.imputed], (cohort.eyes.earlier, cohort.eyes.later)
    if not cohort.scale.is_astigmatism:
        return {}
    largest = np.fmax.reduce(
        [np.zeros(len(measured)), *(v.cylinder[measured] for v in visits if v.cylinder is not None)]
    )
    return {_LARGE: measured[largest > _LARGE_CYLINDER]}


def not_surgery(analysis: Analysis) -> str:
    """Where the study has a reading before surgery, and the pair leaves it out."""
    eyes = analysis.eyes
    if not (eyes.is_in_time and any(visit.before_surgery for visit in eyes.visits)) or eyes.earlier.before_surgery:
        return ""
    return (
        f"This is not the effect of surgery: the readings compared, {visit_name(eyes.earlier)} and "
        f"{visit_name(eyes.later)}, were both taken after it."
    )


def about_settings(analysis: Analysis) -> Iterator[Caution]:
    cohort = analysis.cohort
    if analysis.inputs.table.source.simulated:
        yield Caution("simulated", "These data are simulated", "They come from no real patient.")
    if analysis.purpose.refusal:
        title = f"This study cannot serve the aim of {analysis.settings.aim}"
        yield Caution("aim_not_served", title, f"{analysis.purpose.refusal} The aim is taken to be {analysis.aim}.")
    if not_surgery(analysis):
        before = [visit for visit in cohort.eyes.visits if visit.before_surgery][-1]
        text = (
            f"For surgically induced astigmatism, compare {visit_name(before)} with a visit after surgery, on "
            f"the Data tab."
        )
        yield Caution("after_surgery", "This is not the effect of surgery", text, flags="--aim auto")
    analysed = cohort.measured_count if analysis.aim is Aim.PREDICTION else len(cohort.analysed)
    if not analysis.refusal and 0 < analysed < SMALL_SAMPLE:
        text = f"With fewer than {SMALL_SAMPLE}, chance patterns count for much. Treat every estimate as rough."
        yield Caution("small_sample", f"Only {analysed} eyes are analysed", text)
    if not cohort.knows_patients and analysis.inputs.truth is None and cohort.scale.is_astigmatism:
        text = (
            "Every eye counts as a separate patient. If some are fellow eyes, intervals are too narrow and p-values "
            "too small."
        )
        yield Caution("no_patients", "No patient column is chosen", text)
    if imputed := int(cohort.imputed.sum()):
        text = (
            f"For {count(imputed, 'eye')} the missing axis {at(cohort.eyes.later)} was given the circular mean of "
            "the others. Such values are not measurements: they weaken any dependence and make the results look "
            "surer than they are."
        )
        said = f"A missing axis was imputed in {count(imputed, 'eye')}."
        yield Caution("imputed", "Some values are imputed", text, for_paper=said)
    if 0 < (resamples := analysis.settings.resamples) < _FEW_RESAMPLES:
        text = (
            f"With {resamples}, no resampled p-value can be below {1 / (resamples + 1):.3f} and the intervals are "
            "rough. Use 1,000 for results that you report."
        )
        yield Caution("few_resamples", "Too few resamples", text)
    asked = analysis.settings.rules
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
    is_of_axes = analysis.aim is Aim.PREDICTION
    causes, kept = (cohort.causes(), len(cohort)) if is_of_axes else (cohort.losses(), len(cohort.analysed))
    lost = sum(amount for cause, amount in causes.items() if cause not in _BY_CHOICE)
    if lost > 0.2 * (lost + kept):
        text = "If they differ from the rest, the results may not hold for the whole cohort. Check the reasons."
        title = f"{percent(lost / (lost + kept))} of eyes could not be used{' for the axes' if is_of_axes else ''}"
        yield Caution("many_set_aside", title, text)


def _about_vectors(analysis: Analysis) -> Iterator[Caution]:
    cohort, eyes = analysis.cohort, analysis.eyes
    if eyes.mixes_planes and cohort.rules.vertex_mm is None and _has_strong_spheres(cohort):
        text = (
            "A refraction is measured in front of the eye, so with a large sphere its cylinder differs from the "
            "cornea's. If the other reading is keratometry, convert to the corneal plane on the Results tab."
        )
        yield Caution(
            "mixed_planes", "The refraction is not converted to the corneal plane", text, flags="--corneal-plane"
        )
    if any(visit.axis_is_assumed for visit in eyes.shown):
        said = (
            "Only whether the steeper meridian was vertical or horizontal was recorded, so oblique astigmatism is "
            "unknown, and the scatter is understated."
        )
        yield Caution("assumed_axes", "The axes are taken as 90° or 180°", said, for_paper=said)
    if eyes.spans_surgery and eyes.target is not None:
        unread = cohort.with_vectors[np.isnan(eyes.target[cohort.with_vectors])]
        if len(unread):
            rows = row_numbers(eyes.row[unread].tolist())
            text = f"They are left out of Alpins' indices and the prediction error. Rows: {rows}."
            yield Caution("target_unreadable", f"The target of {count(len(unread), 'eye')} cannot be read", text)


def _has_strong_spheres(cohort: Cohort) -> bool:
    """Below this, the plane changes a cylinder by less than 5%."""
    spheres = (visit.sphere[cohort.with_vectors] for visit in cohort.eyes.shown if visit.sphere is not None)
    return any((np.abs(values) > _STRONG_SPHERE).any() for values in spheres)


def _are_crossed(cohort: Cohort, measured: Indices) -> bool:
    """Whether one reading seems turned by 90°. A large shift turns most axes too, but they still go together."""
    earlier, later = cohort.eyes.earlier, cohort.eyes.later
    if len(measured) < MIN_PAIRS or np.mean(axis_difference(earlier.axis[measured], later.axis[measured]) > 60) <= 0.5:
        return False
    if not len(cohort.with_vectors):
        return True
    first, second = cohort.eyes.vectors(cohort.with_vectors)
    return bool(np.vdot(first - first.mean(), second).real < 0)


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
    if _are_crossed(cohort, measured):
        text = (
            "One column may hold flat meridians (minus-cylinder axes) and the other steep ones (plus-cylinder axes). "
            "Check what each axis is before you trust anything else."
        )
        yield Caution("ninety_degrees", "Most pairs differ by about 90°", text)
    if len(odd[_LARGE]):
        rows = row_numbers(cohort.eyes.row[odd[_LARGE]].tolist())
        text = f"That may be right, or may be a slip. Nothing is changed or left out. Rows: {rows}."
        yield Caution("large_cylinder", f"In {count(len(odd[_LARGE]), 'eye')} {_LARGE}", text)
    for visit in (earlier, later):
        zeros = float(np.mean(visit.axis[measured] == 0))
        if visit.cylinder is None and zeros > 0.03 and len(measured) >= SMALL_SAMPLE and cohort.step < 5:
            text = (
                f"{percent(zeros)} of “{visit.name}” is exactly 0, which devices write when there is no cylinder. "
                "Choose the cylinder column, so that such eyes can be set aside."
            )
            yield Caution("placeholder_axes", "Some axes may be placeholders", text)
