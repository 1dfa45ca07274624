"""What a reviewer would raise about the answers."""

from collections.abc import Iterator
from dataclasses import replace

from torusgui.analysis.readings import groups_on_the_axis, has_before_and_after, misses_the_lens
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.study import REFRACTION
from torusgui.content.blocks import Caution, Remedy
from torusgui.content.names import at, in_order, the_group, visit_name
from torusgui.content.view import View
from torusgui.content.words import capitalised, joined, p_value
from torusgui.topics.question.answer import CLEAR, Answer
from torusgui.topics.question.checks import Confounder, OtherFactor
from torusgui.topics.question.factors import factors_of
from torusgui.topics.question.outcome import DIOPTRES
from torusgui.topics.question.outcomes import outcome_named
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.term_cautions import about_terms
from torusgui.topics.question.wording import Wording, factor_name, outcome_name


def cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    answers, checks = all_answers(analysis), CHECKS.of(analysis)
    if checks and checks.confounder:
        yield _about_confounder(analysis, answers[0], checks.confounder)
    if checks and checks.other_factor:
        yield _about_other_factor(analysis, checks.other_factor)
    yield from _about_imbalance(analysis, answers)
    yield from _about_noise(analysis, answers)
    yield from about_terms(analysis)
    refracted = any(visit.series == REFRACTION and not visit.before_surgery for visit in analysis.eyes.visits)
    if refracted and has_before_and_after(analysis) and misses_the_lens(analysis):
        text = "A toric lens does not change the cornea. To judge it, choose the aim of correction on the Data tab."
        yield Caution("cornea_only", "The refraction after surgery is not used", text, flags="--aim correction")
    compares_dioptres = any(each.compared and Wording(analysis, each).outcome.unit is DIOPTRES for each in answers)
    if analysis.settings.margin is not None and answers and not compares_dioptres:
        yield Caution("margin_not_used", "The margin is not used", "It applies to a comparison in dioptres.")


def _button_name(analysis: Analysis, key: str | None) -> str:
    return factors_of(analysis)[key or ""].name


def _about_confounder(analysis: Analysis, leading: Answer, found: Confounder) -> Caution:
    column, factor = (factor_name(analysis, key) for key in (found.column, leading.question.factor))
    title = f"{capitalised(column)} may explain the result"
    if found.adjusted is None:
        said = f"The effect of {factor} cannot be told from that of {column}."
        return Caution("confounder", title, said, for_paper=said)
    said = (
        f"{capitalised(column)} went with {factor}, and adjusting for it changes the leading result. The other "
        "comparisons are not adjusted for it either."
    )
    asked = analysis.settings.questions[0]
    adjusted = replace(asked, adjusted_for=(*asked.adjusted_for, found.column))
    remedy = Remedy(f"Adjust for {_button_name(analysis, found.column)}", question=adjusted)
    return Caution("confounder", title, said, for_paper=said, remedy=remedy, flags=f'--covariate "{found.column}"')


def _about_other_factor(analysis: Analysis, found: OtherFactor) -> Caution:
    question = found.question
    name, factor = outcome_name(analysis, question.outcome), factor_name(analysis, question.factor)
    outcome = outcome_named(analysis, question.outcome)
    among = f", among eyes alike in {outcome.before(analysis).name}" if outcome and outcome.before else ""
    verb = {True: "rose", False: "fell", None: "varied"}[found.rises]
    said = (
        f"In an exploratory look at what else the file holds, the {name} also {verb} with {factor} "
        f"(Holm-adjusted {p_value(found.holm_p)}){among}."
    )
    return Caution(
        "other_factor",
        f"{capitalised(factor)} seems to matter too",
        said,
        for_paper=said,
        remedy=Remedy(f"Compare by {_button_name(analysis, question.factor)}", question=question),
        flags=f'--outcome "{question.outcome}" --by "{question.factor}"',
    )


def _about_imbalance(analysis: Analysis, answers: tuple[Answer, ...]) -> Iterator[Caution]:
    earlier = analysis.eyes.earlier
    when = at(earlier) if analysis.eyes.is_in_time else f"in {visit_name(earlier)}"
    apart = {each.question.factor: (each, each.imbalance.p) for each in reversed(answers) if each.imbalance}
    for answer, p in reversed(apart.values()):
        said = (
            f"The astigmatism already differed {Wording(analysis, answer).by} {when} ({p_value(p)}). Noise in that "
            "reading can then pass for a difference in how the eyes changed."
        )
        yield Caution("baseline_imbalance", "The eyes did not start alike", said, for_paper=said)


def _about_noise(analysis: Analysis, answers: tuple[Answer, ...]) -> Iterator[Caution]:
    """Regression to the mean."""
    left = next((each for each in answers if each.question.outcome == "cylinder" and each.overall), None)
    fall = left.overall.change if left and left.overall and len(analysis.eyes.groups) < 2 else None
    if fall and fall.p is not None and fall.p < CLEAR and fall.value < 0 and analysis.eyes.spans_surgery:
        said = (
            "No control group was compared. Where eyes are chosen for a high cylinder, it can fall by a few tenths "
            "of a dioptre with no surgery at all (regression to the mean)."
        )
        yield Caution("regression_to_mean", "Some of the fall may not be due to surgery", said, for_paper=said)
    if any(each.question.outcome == "flattening" and each.means for each in answers) and (
        following := groups_on_the_axis(analysis)
    ):
        arms = in_order(analysis, dict.fromkeys(following))
        where = joined([the_group(analysis, arm) for arm in arms if arm != ALL])
        said = (
            f"The incisions{f' in {where}' if where else ''} followed each eye's measured axis. Measurement noise then "
            "passes for flattening, even with no surgery at all (regression to the mean), so the flattening is "
            "overstated."
        )
        advice = "Do not enter it in a lens calculator."
        yield Caution("regression_to_mean", "Some of the flattening is noise", f"{said} {advice}", for_paper=said)
