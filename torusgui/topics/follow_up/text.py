"""The follow-up's figure and tables."""

from collections.abc import Iterator
from itertools import pairwise

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS
from torusgui.clinic.follow_up import STABLE_WITHIN, Course, FollowUp
from torusgui.clinic.vectors import Centroid
from torusgui.content import words
from torusgui.content.blocks import Block, Caution, Paragraph, Table, shown
from torusgui.content.names import group_label, in_order, visit_name
from torusgui.content.view import View
from torusgui.content.words import NONE, count, joined, number, reading, with_interval
from torusgui.topics.follow_up.figures import over_time
from torusgui.topics.follow_up.stages import (
    BY_VISIT,
    MOST_FOLLOWED,
    OVER_TIME,
    STEPS,
    OverTime,
    followed,
    has_follow_up,
)
from torusgui.topics.follow_up.verdicts import finding, stability_table
from torusgui.topics.question.stages import Answers
from torusgui.topics.question.tables import comparison_rows
from torusgui.topics.question.wording import Wording


def section(analysis: Analysis, view: View) -> list[Block]:
    figure = over_time(analysis.cohort, followed(analysis.cohort), STEPS(analysis))
    return [Paragraph(said, "finding"), shown(figure)] if (said := finding(analysis)) else [shown(figure)]


def details(analysis: Analysis, view: View) -> list[Block]:
    found = STEPS(analysis)
    blocks: list[Block] = [*stability_table(analysis), _visits(analysis, found), _steps(analysis, found)]
    if by_visit := BY_VISIT.of(analysis):
        blocks += _groups_at_each_visit(analysis, by_visit)
    if models := OVER_TIME.of(analysis):
        blocks.append(Paragraph(_several_visits(analysis, models)))
    return blocks


def cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    if has_follow_up(analysis) and len(analysis.eyes.timeline) > MOST_FOLLOWED:
        text = f"The follow-up takes the {MOST_FOLLOWED} best attended."
        yield Caution("many_visits", "Not every visit is followed", text)


def _centroid(found: Centroid | None) -> str:
    return reading(found.vector) if found else NONE


def _courses(analysis: Analysis, found: FollowUp) -> dict[str, Course]:
    """By what follows a row's name. Groups are not pooled."""
    by_group = {
        f", {group_label(analysis, group)}": course for group, course in in_order(analysis, found.groups).items()
    }
    return by_group or {"": found.overall}


def _visits(analysis: Analysis, found: FollowUp) -> Table:
    visits, rows = followed(analysis.cohort), []
    for place, visit in enumerate(visits):
        for name, course in _courses(analysis, found).items():
            seen, settled = course.visits[place], course.settled[place] if place < len(course.settled) else None
            close = (NONE, NONE)
            if settled:
                close = number(settled.eyes, 0), with_interval(settled.share, as_percent=True)
            means = _centroid(seen.centroid), with_interval(seen.mean_cylinder)
            rows.append((visit.name + name, number(seen.eyes, 0), *means, *close))
    within = f"Within {STABLE_WITHIN:.2f} D of last (%)"
    columns = ("Visit", "Eyes", "Centroid", "Mean cylinder (D)", "Paired eyes", within)
    note = (
        f"With 95% intervals by {words.resampling_unit(analysis)}. Paired eyes were also seen at the last visit. Each "
        "visit uses the eyes seen at it, and nothing is imputed. Measurement noise counts as movement, so even "
        "stable eyes are not all within the limit."
    )
    return Table("Each visit", columns, "wr", rows, note)


def _steps(analysis: Analysis, found: FollowUp) -> Table:
    rows = []
    for place, (first, second) in enumerate(pairwise(followed(analysis.cohort))):
        for name, course in _courses(analysis, found).items():
            step, region = course.steps[place], NONE
            if step.change and step.change.ellipse:
                region = words.sizes_within(step.change.ellipse.outline(step.change.vector))
            change = _centroid(step.change), region, with_interval(step.moved, as_percent=True)
            rows.append((f"{first.name} to {second.name}{name}", number(step.eyes, 0), *change))
    columns = ("Step", "Eyes", "Mean change", "Size, 95% region", f"Moved over {STABLE_WITHIN:.2f} D (%)")
    note = "Each step uses the eyes seen at both ends. A region that starts from zero holds no change at all."
    return Table("From visit to visit", columns, "wr", rows, note)


def _groups_at_each_visit(analysis: Analysis, found: Answers) -> list[Table]:
    (first, *later), rows, lacking = followed(analysis.cohort), [], []
    for visit, answer in zip(later, found.answers, strict=True):
        wording = Wording(analysis, answer)
        rows += [(visit.name, *row) for row in comparison_rows(wording)] if answer.p is not None else []
        lacking += [visit_name(visit)] if answer.p is None else []
    note = (
        f"Differences in dioptres in the vector change from {visit_name(first)}, adjusted for that reading and any "
        "covariates, with the range of sizes in each 95% region. p is not corrected for the number of visits."
    )
    if lacking:
        note += f" Too few patients were seen at {joined(lacking)} to compare the groups."
    columns = ("Visit", "Comparison", "Difference (95% region)", "p")
    return [Table("The groups at each visit", columns, "llr", rows, note)] if rows else []


def _several_visits(analysis: Analysis, models: OverTime) -> str:
    *earlier, last = followed(analysis.cohort)
    if (found := models.several_visits) is None:
        return (
            f"Predicting {visit_name(last)} from several visits needs {MIN_REGRESSED_PATIENTS} patients who were seen "
            "at all of them, and few last readings that are zero or repeat the one before."
        )
    used = earlier[-len(found.alphas) :]
    weights = joined(
        [f"{number(alpha)} for {visit_name(visit)}" for alpha, visit in zip(found.alphas, used, strict=True)]
    )
    text = (
        f"Predicting {visit_name(last)} from the visits before it, in {count(found.eyes, 'eye')} seen at all of them, "
        f"gives weights of {weights}."
    )
    if found.lead is None:
        return text
    verdict = "clearly better" if found.lead.is_clear else "not clearly better"
    return f"{text} For unseen patients that is {verdict} than {visit_name(used[-1])} alone."
