"""The toric lenses from visit to visit."""

from itertools import pairwise, product

from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.rotation import ROTATION_LIMITS, RotationCourse
from torusgui.content.blocks import Block, Paragraph, Table, shown
from torusgui.content.names import group_label, in_each_group, in_order
from torusgui.content.view import View
from torusgui.content.words import interval, number, percent, resampling_unit, sentences, turn, with_ci
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.rotation.figures import rotation_figure
from torusgui.topics.rotation.stages import ROTATIONS, final_of, has_intended, lens_of


def courses_of(analysis: Analysis) -> dict[int, RotationCourse]:
    found = ROTATIONS(analysis).courses
    by_group = {course.group: course for course in found.groups if course.group is not None and final_of(course)}
    return by_group or {ALL: found.overall}


def finding(analysis: Analysis) -> str:
    """How far the lenses turned is a question like any other. This says whether they turned one way."""
    finals = {arm: final_of(course) for arm, course in in_order(analysis, courses_of(analysis)).items()}
    return sentences(*(_one_way(analysis, arm, final.signed) for arm, final in finals.items() if final))


def _one_way(analysis: Analysis, arm: int, signed: Estimate) -> str:
    if signed.low is None or signed.high is None or signed.low <= 0 <= signed.high:
        return ""
    low, high = sorted(map(abs, (signed.low, signed.high)))
    size = f"{turn(signed.value)} (95% CI {interval((low, high), 1)})"
    start = "their intended axes" if has_intended(analysis.cohort) else "where they lay at the visit before"
    return f"The lenses tended to lie to one side of {start}, by a mean of {in_each_group(analysis, {arm: size})}."


def section(analysis: Analysis, view: View) -> list[Block]:
    lead = [Paragraph(said, "finding")] if (said := finding(analysis)) else []
    return [*lead, shown(rotation_figure(analysis))]


def table(analysis: Analysis, view: View) -> list[Block]:
    names = [visit.name for visit in lens_of(analysis.cohort).achieved]
    titles = [f"Intended to {name}" for name in names] if len(names) > 1 else ["From the intended axis"]
    titles += [f"{first} to {second}" for first, second in pairwise(names)]
    rows = []
    for (place, title), (arm, course) in product(enumerate(titles), in_order(analysis, courses_of(analysis)).items()):
        if found := (*course.from_intended, *course.between_visits)[place]:
            name = title if arm == ALL else f"{title}, {group_label(analysis, arm)}"
            means = (with_ci(mean, "", 1).replace("95% CI ", "") for mean in (found.signed, found.absolute))
            shares = (percent(share.value) for share in found.within)
            rows.append((name, number(found.eyes, 0), *means, number(found.largest, 0), *shares))
    within = (f"Within {limit}°" for limit in ROTATION_LIMITS)
    columns = ("", "Eyes", "Signed (°)", "Absolute (°)", "Largest (°)", *within)
    note = f"Means, with 95% confidence intervals by {resampling_unit(analysis)}. Positive is anticlockwise."
    return [Table("Misalignment from the plan, and rotation between visits", columns, "wr", rows, note)]
