"""Given the first reading, what will the second be, and how sure is that?"""

from dataclasses import replace

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.terms import GROUP
from torusgui.content.blocks import Block, Caution, Heading, Paragraph, Style, shown
from torusgui.content.view import MAIN_MODEL, View
from torusgui.content.words import sentences
from torusgui.stats.regression.comparison import MODELS
from torusgui.topics.fit import picker
from torusgui.topics.fit.cautions import toroidal_note
from torusgui.topics.fit.group_laws import members_of
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import equation
from torusgui.topics.question.stages import all_answers
from torusgui.topics.regression import accuracy, comparison, figures, models, one_eye
from torusgui.topics.regression.prediction import Prediction, given_eye, predict

WAITING = "Finding the model that predicts best…"


def page(analysis: Analysis, view: View) -> list[Block]:
    if ESTIMATES.of(analysis) is None:
        return _without_axes(analysis)
    if models.is_waiting(analysis, view):
        return [Paragraph(WAITING, "lead")]
    lead, *rest = prediction_section(analysis, view, "lead")
    cautions = [*_about_sides(analysis), *comparison.about_model(analysis, view, models.chosen_model(analysis, view))]
    return [lead, *cautions, *rest, Heading("Which model predicts best?"), *comparison_section(analysis, view)]


def prediction_section(analysis: Analysis, view: View, style: Style = "body") -> list[Block]:
    key, groups = models.chosen_model(analysis, view), picker.shown_groups(analysis, view)
    found = one_eye.shown(analysis, view)
    expects = one_eye.in_words(analysis, view, found)
    first, *others = filter(None, [accuracy.error(analysis, view), expects, accuracy.share_left(analysis, groups)])
    if not MODELS[key].needs_readings and analysis.eyes.spans_surgery:
        # After surgery the cylinder matters more than its axis, and no model of the axis predicts it.
        others += filter(None, [_whole_reading(analysis, view, found)])
    blocks: list[Block] = [Paragraph(first, style), *map(Paragraph, others)]
    blocks += [*models.about_pooling(analysis, view, key), *one_eye.beyond_the_study(analysis, view, found)]
    blocks += _of_one(analysis, view, found[0], style) if len(found) == 1 else _of_each(analysis, view, found)
    blocks += accuracy.shares_table(analysis, groups)
    if view.reverse:
        blocks.append(Paragraph(one_eye.in_reverse(analysis, view, found)))
    if key == MAIN_MODEL and style == "lead" and len(groups) == 1:
        blocks += [*(toroidal_note(analysis) if groups == [ALL] else []), *equation(analysis, groups[0])]
    return blocks


def comparison_section(analysis: Analysis, view: View) -> list[Block]:
    key, groups = models.chosen_model(analysis, view), picker.shown_groups(analysis, view)
    has_eyes = any(members_of(analysis.cohort, group).any() for group in groups)
    blocks: list[Block] = [Paragraph(comparison.verdict(analysis, view))]
    if models.comparison_of(analysis, view):
        blocks += [*comparison.models_table(analysis, view), *comparison.groups_table(analysis, view, key)]
        blocks.append(comparison.parameters_table(analysis, view, key))
    if has_eyes and "mobius" in models.available_models(analysis, view):
        blocks.append(shown(figures.qq_plots(analysis, [MAIN_MODEL, "mobius"], groups)))
    return [*blocks, shown(figures.residuals(analysis, key, groups))] if has_eyes else blocks


def predicted(analysis: Analysis, view: View) -> Prediction:
    """The one prediction that a script asks for: in the group that is picked or given, and otherwise pooled."""
    groups, given = picker.shown_groups(analysis, view), dict(view.terms).get(GROUP, ALL)
    group = groups[0] if len(groups) == 1 else int(given) if given in groups else ALL
    return predict(analysis, models.chosen_model(analysis, view), given_eye(analysis, view, group))


def _about_sides(analysis: Analysis) -> list[Caution]:
    text = "A prediction for both together fits neither. The findings on the Results tab say what to do."
    do_cancel = any(answer.sides_cancel for answer in all_answers(analysis))
    return [Caution("sides_differ", "Right and left eyes changed in opposite ways", text)] if do_cancel else []


def _whole_reading(analysis: Analysis, view: View, found: list[Prediction]) -> str:
    """By the vector regression, beside a model of the axis. A nearly random axis has its cylinder already."""
    said = accuracy.error_in_dioptres(analysis, picker.shown_groups(analysis, view))
    is_needed = len(found) <= accuracy.MOST_NAMED and not all(each.mean_cylinder for each in found)
    if not is_needed or "vector" not in models.available_models(analysis, view):
        return said
    return sentences(one_eye.in_words(analysis, view, one_eye.shown(analysis, replace(view, model="vector"))), said)


def _without_axes(analysis: Analysis) -> list[Block]:
    """Where nearly every eye ends at zero there is no axis to predict, but the vector regression still stands."""
    groups = analysis.terms.groups or [ALL]
    others = filter(None, [accuracy.share_left(analysis, groups), why_no_axis_model(analysis.cohort)])
    lead = Paragraph(accuracy.error_in_dioptres(analysis, groups), "lead")
    return [lead, *map(Paragraph, others), *accuracy.shares_table(analysis, groups)]


def _of_one(analysis: Analysis, view: View, found: Prediction, style: Style) -> list[Block]:
    curve, table = figures.curve(analysis, view), one_eye.intervals_table(analysis, found)
    eye = one_eye.described(analysis, view, found)
    of_whom = f" The prediction is by {comparison.IN_A_SENTENCE[found.model]}, where {eye}."
    dial = figures.prediction_dial(analysis.scale, found)
    dial = replace(dial, caption=dial.caption + of_whom)
    has_room = style == "lead" or not view.report.short
    if found.reading is None:
        return [shown(curve, dial) if has_room else shown(curve), table]
    whole = figures.expected_reading(given_eye(analysis, view), found.reading, found.group)
    blocks: list[Block] = [shown(curve, replace(whole, caption=whole.caption + of_whom)), table]
    return [*blocks, shown(dial)] if has_room and not found.is_nearly_random else blocks


def _of_each(analysis: Analysis, view: View, found: list[Prediction]) -> list[Block]:
    blocks: list[Block] = [shown(figures.curve(analysis, view)), one_eye.groups_table(analysis, view, found)]
    if len(found) > accuracy.MOST_NAMED:
        # The sentence leaves the numbers to the table.
        blocks.reverse()
    if readings := {each.group: each.reading for each in found if each.reading}:
        blocks.append(shown(figures.expected_readings(analysis, given_eye(analysis, view), readings)))
    return blocks
