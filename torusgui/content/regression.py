"""Given the first axis, where will the second be, and how sure is that?"""

from torusgui.analysis import prediction
from torusgui.analysis.prediction import LEVELS, MAIN_MODEL, Prediction
from torusgui.analysis.results import Analysis
from torusgui.content import comparison
from torusgui.content.blocks import Block, Heading, Paragraph, Style, Table, shown
from torusgui.content.fit_cautions import about_curve
from torusgui.content.view import View
from torusgui.content.words import either_axis, joined, number, quoted_names
from torusgui.figures import regression as figures
from torusgui.figures.dials import prediction_dial
from torusgui.stats.circular import signed
from torusgui.stats.regression.comparison import MODELS


def page(analysis: Analysis, view: View) -> list[Block]:
    key = view.model_for(analysis)
    cautions = [*(about_curve(analysis) if key == MAIN_MODEL else ()), *comparison.about_model(analysis, key)]
    lead, *rest = prediction_section(analysis, view, "lead")
    return [
        lead,
        *rest[:2],
        *cautions,
        *rest[2:],
        Heading("Which model predicts best?"),
        *comparison_section(analysis, view),
    ]


def prediction_section(analysis: Analysis, view: View, style: Style = "body") -> list[Block]:
    key, cylinder, scale = view.model_for(analysis), view.cylinder_for(analysis), analysis.cohort.scale
    found = predicted(analysis, view)
    blocks: list[Block] = [
        Paragraph(sentence(analysis, found), style),
        shown(figures.curve(analysis, key, cylinder, view.levels, view.reverse), prediction_dial(scale, found)),
        _intervals(analysis, found),
    ]
    if view.reverse:
        blocks.append(Paragraph(_reverse_sentence(analysis, found.axis)))
    return blocks + equation(analysis, key)


def comparison_section(analysis: Analysis, view: View) -> list[Block]:
    compared = analysis.results.comparison
    blocks: list[Block] = [Paragraph(comparison.verdict(analysis))]
    if compared:
        blocks += [comparison.table(analysis, compared), comparison.parameters_table(analysis, compared)]
        blocks.append(shown(figures.qq_plots(analysis, [MAIN_MODEL, "mobius"])))
    return [*blocks, shown(figures.residuals(analysis, view.model_for(analysis)))]


def predicted(analysis: Analysis, view: View) -> Prediction:
    key = view.model_for(analysis)
    cylinder = view.cylinder_for(analysis) if MODELS[key].needs_vectors else None
    limit = analysis.cohort.scale.limit
    return prediction.predict(analysis, key, view.axis % limit or limit, cylinder)


def sentence(analysis: Analysis, found: Prediction) -> str:
    (predictor, response), scale = quoted_names(analysis), analysis.cohort.scale
    given = f"{found.axis:g}°" if found.cylinder is None else f"{found.cylinder:.2f} D @ {found.axis:g}°"
    text = (
        f"Where {predictor} is {given}, the model “{MODELS[found.model].name}” expects {response} at "
        f"{either_axis(scale, found.expected)}. Its 95% interval is ±{found.half_widths[-1]:.0f}°."
    )
    jump, from_seam = (
        scale.degrees(analysis.estimates.law.seam_jump),
        abs(scale.degrees(signed(scale.angle(found.axis)))),
    )
    if found.model == MAIN_MODEL and jump >= 2 and from_seam <= 5:
        text += f" The curve jumps by {jump:.0f}° close to this axis, so do not rely on it here."
    return text


def equation(analysis: Analysis, key: str = MAIN_MODEL) -> list[Block]:
    (predictor, response), law, scale = quoted_names(analysis), analysis.estimates.law, analysis.cohort.scale
    start, term = float(scale.degrees(law.mean_direction(0.0))), f"{'−' if law.lam > 0 else '+'} {abs(law.lam):.4f}"
    model = f"φ = 3π/2 + {number(law.mu2, 4)} {term} (θ − {number(law.mu1, 4)})"
    reduce = (
        "subtract 90° from a predictor of 90° or more, and enter 180° as 0°"
        if scale.multiplier == 4
        else f"enter {scale.span:g}° as 0°"
    )
    return [
        Paragraph(
            f"{'The' if key == MAIN_MODEL else 'For comparison, the dashed'} toroidal curve, in degrees and in the "
            "model's own angles:"
        ),
        Paragraph(f"{response} = {start:.2f}° {term} × {predictor}  (mod {scale.span:g}°)", "equation"),
        Paragraph(f"{model}  (mod 2π)", "equation"),
        Paragraph(
            f"To use the first, {reduce}. θ and φ are {scale.multiplier} × the two axes, in radians from 0 to 2π.",
            "small",
        ),
    ]


def _intervals(analysis: Analysis, found: Prediction) -> Table:
    scale = analysis.cohort.scale
    rows = []
    for level, width in zip(LEVELS, found.half_widths, strict=True):
        arcs = [f"{scale.write(axis - width)} to {scale.write(axis + width)}" for axis in found.expected]
        rows.append((f"{level:.0%} of eyes", f"±{width:.1f}°", joined(arcs, "or")))
    note = (
        f"Each range runs anticlockwise, through {scale.limit:g}° if need be. The intervals take the fitted model as "
        "exact, and hold their share only if it is right. They are for research, not for planning a patient's care."
    )
    if analysis.cohort.rules.mirror_left:
        note += " Left eyes are mirrored: for a left eye, enter and read 180° minus the axis."
    return Table("Prediction intervals", ("Interval", "Either side", "Range"), "lrw", tuple(rows), note)


def _reverse_sentence(analysis: Analysis, axis: float) -> str:
    predictor, response = quoted_names(analysis)
    expected = either_axis(analysis.cohort.scale, prediction.predict_in_reverse(analysis, axis))
    return (
        f"In reverse, by the fitted toroidal law: where {response} is {axis:g}°, the mean of {predictor} is {expected}."
    )
