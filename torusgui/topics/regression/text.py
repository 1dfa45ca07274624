"""Given the first reading, what will the second be, and how sure is that?"""

from dataclasses import replace

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import GROUP
from torusgui.clinic.vectors import vectors_of
from torusgui.content.blocks import Block, Caution, Heading, Paragraph, Style, Table, shown
from torusgui.content.names import bare, pair_names
from torusgui.content.view import BEST, LEVELS, MAIN_MODEL, View
from torusgui.content.words import dioptres, either_axis, joined, percent, reading
from torusgui.stats.circular import signed
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit.cautions import toroidal_note
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import equation
from torusgui.topics.regression import comparison, figures, prediction
from torusgui.topics.regression.figures import prediction_dial
from torusgui.topics.regression.prediction import SMALL_CYLINDERS, Prediction, chosen_model, given_eye
from torusgui.topics.regression.stages import COMPARISON


def page(analysis: Analysis, view: View) -> list[Block]:
    if view.model == BEST and analysis.running and COMPARISON.of(analysis) is None:
        return [Paragraph("Finding the model that predicts best…", "lead")]
    lead, *rest = prediction_section(analysis, view, "lead")
    cautions = comparison.about_model(analysis, chosen_model(analysis, view))
    return [lead, *cautions, *rest, Heading("Which model predicts best?"), *comparison_section(analysis, view)]


def prediction_section(analysis: Analysis, view: View, style: Style = "body") -> list[Block]:
    key, given, found = chosen_model(analysis, view), given_eye(analysis, view), predicted(analysis, view)
    curve = figures.curve(analysis, key, given, view.levels, view.reverse)
    dial = prediction_dial(analysis.scale, found)
    blocks: list[Block] = [Paragraph(sentence(analysis, view, found), style)]
    blocks += _beyond_the_study(analysis, view, found)
    of_whom = f" The prediction is by {comparison.IN_A_SENTENCE[key]}, where {_given_eye(analysis, view, found)}."
    dial = replace(dial, caption=dial.caption + of_whom)
    if found.reading:
        whole = figures.expected_reading(given, found.reading)
        blocks += [shown(curve, replace(whole, caption=whole.caption + of_whom)), _intervals(analysis, found)]
        if style == "lead" or not view.report.short:
            blocks.append(shown(dial))
    else:
        blocks += [shown(curve, dial), _intervals(analysis, found)]
    if view.reverse:
        blocks.append(Paragraph(_reverse_sentence(analysis, found.axis)))
    if key == MAIN_MODEL and style == "lead":
        blocks += [*toroidal_note(analysis), *equation(analysis)]
    return blocks


def comparison_section(analysis: Analysis, view: View) -> list[Block]:
    compared = COMPARISON.of(analysis)
    blocks: list[Block] = [Paragraph(comparison.verdict(analysis))]
    if compared:
        blocks += [comparison.table(analysis, compared), comparison.parameters_table(analysis, compared)]
        blocks.append(shown(figures.qq_plots(analysis, [MAIN_MODEL, "mobius"])))
    return [*blocks, shown(figures.residuals(analysis, chosen_model(analysis, view)))]


def predicted(analysis: Analysis, view: View) -> Prediction:
    key, given = chosen_model(analysis, view), given_eye(analysis, view)
    return prediction.predict(analysis, key, given if MODELS[key].needs_vectors else replace(given, cylinder=None))


def sentence(analysis: Analysis, view: View, found: Prediction) -> str:
    response = pair_names(analysis, "reading" if found.reading else "")[1]
    scale, given = analysis.scale, _given_eye(analysis, view, found)
    model, width = comparison.IN_A_SENTENCE[found.model], f"±{found.half_widths[-1]:.0f}°"
    if whole := found.reading:
        limits = zip(SMALL_CYLINDERS, whole.within, strict=True)
        chances = joined([f"{dioptres(limit)} is {_chance(share)}" for limit, share in limits])
        return (
            f"Where {given}, {model} expects {response} to be {reading(whole.vector)}. Of such eyes, 95% "
            f"should end within {dioptres(whole.radii[-1])} of that, and with the axis within {width}. The chance of "
            f"a cylinder of at most {chances.replace(' and ', ', and of at most ')}."
        )
    text = (
        f"Where {given}, {model} expects {response} to be {either_axis(scale, found.expected)}. Its 95% "
        f"interval is {width}."
    )
    jump = scale.degrees(ESTIMATES(analysis).law.seam_jump)
    from_seam = abs(scale.degrees(signed(scale.angle(found.axis))))
    if found.model == MAIN_MODEL and jump >= 2 and from_seam <= 5:
        text += f" The curve jumps by {jump:.0f}° close to this axis, so do not rely on it here."
    return text


def _chance(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else percent(share)


def _given_eye(analysis: Analysis, view: View, found: Prediction) -> str:
    given = f"{found.axis:g}°" if found.cylinder is None else f"{found.cylinder:.2f} D @ {found.axis:g}°"
    predictor = pair_names(analysis, "" if found.cylinder is None else "reading")[0]
    return f"{predictor} is {given}{_given_terms(analysis, view) if found.reading else ''}"


def _given_terms(analysis: Analysis, view: View) -> str:
    parts, terms = [], analysis.terms
    for coded, value in zip(terms.coded, terms.completed(dict(view.terms)).values(), strict=True):
        factor = coded.factor
        name = "the group" if factor.column == GROUP else bare(factor.name)
        if factor.levels is not None:
            parts.append(f"{name} is {bare(factor.levels[int(value)])}")
        else:
            parts.append(
                f"{name} is {value:g}" if factor.column in dict(view.terms) else f"{name} is average ({value:.3g})"
            )
    return "".join(f" and {part}" for part in parts)


def _beyond_the_study(analysis: Analysis, view: View, found: Prediction) -> list[Caution]:
    terms, chosen = analysis.terms, dict(view.terms)
    if found.reading is None:
        return []
    seen = {"The cylinder": (found.cylinder, np.abs(vectors_of(analysis.cohort.predictor, terms.eyes)))}
    for factor in (coded.factor for coded in terms.coded if not coded.levels):
        seen[bare(factor.name)] = chosen.get(factor.column), factor.values[terms.eyes]
    cautions = []
    for name, (value, values) in seen.items():
        if value is not None and not values.min() - 1e-9 <= value <= values.max() + 1e-9:
            text = f"They run from {values.min():.4g} to {values.max():.4g}, so the prediction is a guess."
            cautions.append(Caution("beyond_the_study", f"{name} is beyond those of this study", text))
    return cautions


def _intervals(analysis: Analysis, found: Prediction) -> Table:
    scale = analysis.scale
    rows = []
    for place, (level, width) in enumerate(zip(LEVELS, found.half_widths, strict=True)):
        arcs = [f"{scale.write(axis - width)} to {scale.write(axis + width)}" for axis in found.expected]
        whole = [dioptres(found.reading.radii[place])] if found.reading else []
        rows.append((f"{level:.0%} of eyes", *whole, f"±{width:.1f}°", joined(arcs, "or")))
    exactness = "allow for the uncertainty of the fitted model" if found.reading else "take the fitted model as exact"
    note = (
        f"Each range runs anticlockwise, through {scale.limit:g}° if need be. The intervals {exactness}, and hold "
        "their share only if it is right. They are for research, not for planning a patient's care."
    )
    if analysis.cohort.rules.mirror_left:
        note += " Left eyes are mirrored: for a left eye, enter and read 180° minus the axis."
    columns = ("Interval", *(["Whole reading within"] if found.reading else []), "Axis within", "Range of the axis")
    return Table("Prediction intervals", columns, "l" + "r" * (len(columns) - 2) + "w", rows, note)


def _reverse_sentence(analysis: Analysis, axis: float) -> str:
    predictor, response = pair_names(analysis)
    expected = either_axis(analysis.scale, prediction.predict_in_reverse(analysis, axis))
    return f"In reverse, by the toroidal model: where {response} is {axis:g}°, {predictor} averages {expected}."
