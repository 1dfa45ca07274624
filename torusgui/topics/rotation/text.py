"""How far did the toric lenses turn?"""

from collections.abc import Mapping
from itertools import pairwise, product

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.rotation import ROTATION_LIMITS, RotationCourse
from torusgui.clinic.study import LensAxes
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.differences import Wording, difference_sentence, with_ci
from torusgui.content.names import adjusted_for, group_label, in_a_sentence, in_each_group
from torusgui.content.view import View
from torusgui.content.words import interval, joined, number, out_of, percent, resampling_unit, sentences, turn
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.rotation.figures import rotation_figure
from torusgui.topics.rotation.stages import ROTATIONS, final_of, has_intended, lens_of


def courses_of(analysis: Analysis) -> dict[int, RotationCourse]:
    found = ROTATIONS(analysis).courses
    by_group = {course.group: course for course in found.groups if course.group is not None and final_of(course)}
    return by_group or {ALL: found.overall}


def finding(analysis: Analysis) -> str:
    cohort, courses, visits = analysis.cohort, courses_of(analysis), lens_of(analysis.cohort).achieved
    finals = {arm: final for arm, course in courses.items() if (final := final_of(course))}
    sizes = in_each_group(analysis, {arm: with_ci(final.absolute, "°", 1) for arm, final in finals.items()})
    if not has_intended(cohort):
        opening = f"Between {_name(visits[-2])} and {_name(visits[-1])}, the mean absolute rotation of the lenses was"
    else:
        when = f"At {_name(visits[-1])}, the" if len(visits) > 1 else "The"
        opening = f"{when} mean absolute rotation of the lenses from their intended axes was"
    five, ten = (joined([out_of(final.within[n].value, final.eyes) for final in finals.values()]) for n in (0, 1))
    wording = Wording("the absolute rotation", "had less rotation", adjusted_for(analysis), "°", 1)
    return sentences(
        f"{opening} {sizes}. It was at most 5° in {five}, and at most 10° in {ten}.",
        difference_sentence(analysis, ROTATIONS(analysis).absolute, wording),
        *(_one_way(analysis, arm, final.signed) for arm, final in finals.items()),
        _last_step(analysis, courses),
    )


def _one_way(analysis: Analysis, arm: int, signed: Estimate) -> str:
    if signed.low is None or signed.high is None or signed.low <= 0 <= signed.high:
        return ""
    low, high = sorted(map(abs, (signed.low, signed.high)))
    size = f"{turn(signed.value)} (95% CI {interval((low, high), 1)})"
    return f"They tended to turn one way, by a mean of {in_each_group(analysis, {arm: size})}."


def _last_step(analysis: Analysis, courses: Mapping[int, RotationCourse]) -> str:
    visits = lens_of(analysis.cohort).achieved
    if len(visits) < 2 or not has_intended(analysis.cohort):
        return ""
    steps = {
        arm: number(step.absolute.value, 1, "°")
        for arm, course in courses.items()
        if (step := course.between_visits[-1])
    }
    between = f"Between {_name(visits[-2])} and {_name(visits[-1])}"
    return f"{between} they moved by a mean of {in_each_group(analysis, steps)}." if steps else ""


def _name(visit: LensAxes) -> str:
    return in_a_sentence(visit.name)


def section(analysis: Analysis, view: View) -> list[Block]:
    return [Paragraph(finding(analysis), "finding"), shown(rotation_figure(analysis))]


def table(analysis: Analysis, view: View) -> list[Block]:
    names = [visit.name for visit in lens_of(analysis.cohort).achieved]
    titles = [f"Intended to {name}" for name in names] if len(names) > 1 else ["From the intended axis"]
    titles += [f"{first} to {second}" for first, second in pairwise(names)]
    rows = []
    for (place, title), (arm, course) in product(enumerate(titles), courses_of(analysis).items()):
        if found := (*course.from_intended, *course.between_visits)[place]:
            name = title if arm == ALL else f"{title}, {group_label(analysis, arm)}"
            means = (with_ci(mean, "", 1).replace("95% CI ", "") for mean in (found.signed, found.absolute))
            shares = (percent(share.value) for share in found.within)
            rows.append((name, number(found.eyes, 0), *means, number(found.largest, 0), *shares))
    within = (f"Within {limit}°" for limit in ROTATION_LIMITS)
    columns = ("", "Eyes", "Signed (°)", "Absolute (°)", "Largest (°)", *within)
    note = f"Means, with 95% confidence intervals by {resampling_unit(analysis)}. Positive is anticlockwise."
    return [Table("Rotation of the lenses", columns, "wr", rows, note)]
