"""When is the astigmatism stable?"""

from collections.abc import Iterator
from itertools import pairwise

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.terms import MIN_REGRESSED_PATIENTS, terms_of
from torusgui.clinic.follow_up import STABLE_WITHIN, Course, FollowUp, Readings
from torusgui.clinic.vectors import Centroid
from torusgui.content import words
from torusgui.content.blocks import Block, Caution, Paragraph, Style, Table, shown
from torusgui.content.words import (
    NONE,
    count,
    dioptres,
    joined,
    number,
    p_cell,
    p_value,
    percent,
    reading,
    with_interval,
)
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.follow_up.figures import over_time
from torusgui.topics.follow_up.stages import MOST_FOLLOWED, OVER_TIME, STEPS, OverTime, followed, has_follow_up

_STABLE_SHARE = 0.9
_FEWEST_EYES = 6


def section(analysis: Analysis, style: Style = "body", short: bool = False) -> list[Block]:
    found, models = STEPS.of(analysis), OVER_TIME.of(analysis)
    assert found is not None
    blocks: list[Block] = [
        Paragraph(headline(analysis), style),
        shown(over_time(analysis.cohort, followed(analysis.cohort), found)),
    ]
    blocks.append(_visits(analysis, found))
    if not short:
        blocks.append(_steps(analysis, found))
        blocks += [*_group_effects(analysis, models), Paragraph(_several_visits(analysis, models))] if models else []
    return blocks


def headline(analysis: Analysis) -> str:
    found, visits = STEPS.of(analysis), followed(analysis.cohort)
    if found is None or not has_follow_up(analysis):
        return ""
    settled = zip(visits, found.overall.settled, strict=False)
    shares = [(v, s.share) for v, s in settled if s.share and s.eyes >= _FEWEST_EYES and not v.before_surgery]
    final = f"within {dioptres(STABLE_WITHIN)} of their final reading, at “{visits[-1].name}”"
    if not shares:
        return (
            f"Too few eyes were seen both at “{visits[-1].name}” and at another visit after surgery to say when they "
            "were stable."
        )
    for place, (visit, share) in enumerate(shares):
        if all(later.value >= _STABLE_SHARE for _, later in shares[place:]):
            before = f" At “{shares[place - 1][0].name}” it was {percent(shares[place - 1][1].value)}." if place else ""
            return f"By “{visit.name}”, {_share_of_eyes(share)} were {final}.{before}"
    visit, share = shares[-1]
    return (
        f"By “{visit.name}”, only {_share_of_eyes(share)} were {final}. That is short of the "
        f"{percent(_STABLE_SHARE)} that counts as stable."
    )


def cautions(analysis: Analysis) -> Iterator[Caution]:
    found, visits = STEPS.of(analysis), followed(analysis.cohort)
    if found is None or not has_follow_up(analysis):
        return
    if len(analysis.cohort.eyes.timeline) > MOST_FOLLOWED:
        yield Caution(
            "many_visits", "Not every visit is followed", f"The follow-up takes the {MOST_FOLLOWED} best attended."
        )
    if (lost := found.drop_out).p is not None and lost.p < 0.05:
        text = (
            f"At “{visits[0].name}”, the {count(lost.dropped.eyes, 'eye')} not seen at “{visits[-1].name}” had "
            f"{_in_short(lost.dropped)}, and the rest {_in_short(lost.stayed)} ({p_value(lost.p)}). Later visits may "
            "not stand for the whole study."
        )
        yield Caution("drop_out", "The eyes that dropped out differed beforehand", text)


def _in_short(found: Readings) -> str:
    assert found.mean_cylinder is not None
    return f"a mean cylinder of {dioptres(found.mean_cylinder.value)} and a centroid of {_centroid(found.centroid)}"


def _share_of_eyes(share: Estimate) -> str:
    limits = (
        ""
        if share.low is None or share.high is None
        else f" (95% interval {100 * share.low:.0f} to {percent(share.high)})"
    )
    return f"{percent(share.value)} of eyes{limits}"


def _centroid(found: Centroid | None) -> str:
    return reading(complex(found.x, found.y)) if found else NONE


def _courses(analysis: Analysis, found: FollowUp) -> dict[int, tuple[str, Course]]:
    groups = {group: (f"\u2003{analysis.cohort.eyes.groups[group]}", course) for group, course in found.groups.items()}
    return {ALL: ("", found.overall)} | groups


def _visits(analysis: Analysis, found: FollowUp) -> Table:
    visits, rows = followed(analysis.cohort), []
    for place, visit in enumerate(visits):
        for name, course in _courses(analysis, found).values():
            seen, settled = course.visits[place], course.settled[place] if place < len(course.settled) else None
            close = (
                (number(settled.eyes, 0), with_interval(settled.share, as_percent=True)) if settled else (NONE, NONE)
            )
            rows.append(
                (
                    name or visit.name,
                    number(seen.eyes, 0),
                    _centroid(seen.centroid),
                    with_interval(seen.mean_cylinder),
                    *close,
                )
            )
    columns = (
        "Visit",
        "Eyes",
        "Centroid",
        "Mean cylinder (D)",
        "Paired eyes",
        f"Within {STABLE_WITHIN:.2f} D of last (%)",
    )
    note = (
        f"With 95% intervals by {words.resampling_unit(analysis)}. Paired eyes were also seen at the last visit. Each "
        "visit uses the eyes seen at it, and nothing is imputed. Measurement noise counts as movement, so even "
        "stable eyes are not all within the limit."
    )
    return Table("Each visit", columns, "wrrrrr", tuple(rows), note)


def _steps(analysis: Analysis, found: FollowUp) -> Table:
    rows = []
    for place, (first, second) in enumerate(pairwise(followed(analysis.cohort))):
        for name, course in _courses(analysis, found).values():
            step, region = course.steps[place], NONE
            if step.change and step.change.ellipse:
                region = words.sizes_within(step.change.ellipse.outline(complex(step.change.x, step.change.y)))
            moved = with_interval(step.moved, as_percent=True)
            rows.append(
                (
                    name or f"{first.name} to {second.name}",
                    number(step.eyes, 0),
                    _centroid(step.change),
                    region,
                    p_cell(step.holm_p),
                    moved,
                )
            )
    columns = ("Step", "Eyes", "Mean change", "Size, 95% region", "p", f"Moved over {STABLE_WITHIN:.2f} D (%)")
    note = (
        "Each step uses the eyes seen at both ends. p tests the mean change against none, with Holm's correction "
        "over the steps."
    )
    return Table("From visit to visit", columns, "wrrrrr", tuple(rows), note)


def _group_effects(analysis: Analysis, models: OverTime) -> list[Table]:
    (first, *later), groups, rows = followed(analysis.cohort), analysis.cohort.eyes.groups, []
    for visit, term in zip(later, models.group_effects, strict=True):
        reference, *levels = terms_of(analysis.cohort).coded[0].levels if term else (0,)
        for level, effect in zip(levels, term.effects if term else (), strict=True):
            value = complex(effect.x, effect.y)
            region = words.sizes_within(value + effect.region.outline()) if effect.region else NONE
            rows.append(
                (visit.name, f"{groups[level]} − {groups[reference]}", reading(value), region, p_cell(effect.p))
            )
    note = f"Adjusted for “{first.name}” and any covariates. p is not corrected for the number of visits."
    if lacking := [f"“{visit.name}”" for visit, term in zip(later, models.group_effects, strict=True) if not term]:
        note += f" Too few patients were seen at {joined(lacking)} to compare every group."
    columns = ("Visit", "Comparison", "Effect", "Size, 95% region", "p")
    return [Table("The groups at each visit", columns, "llrrr", tuple(rows), note)] if rows else []


def _several_visits(analysis: Analysis, models: OverTime) -> str:
    *earlier, last = followed(analysis.cohort)
    if (found := models.several_visits) is None:
        return (
            f"Predicting “{last.name}” from several visits needs {MIN_REGRESSED_PATIENTS} patients who were seen at "
            "all of them, and few last readings that are zero or repeat the one before."
        )
    used = earlier[-len(found.alphas) :]
    weights = joined([f"{number(alpha)} for “{visit.name}”" for alpha, visit in zip(found.alphas, used, strict=True)])
    text = (
        f"Predicting “{last.name}” from the visits before it, in {count(found.eyes, 'eye')} seen at all of them, "
        f"gives weights of {weights}."
    )
    if found.lead is None:
        return text
    verdict = "clearly better" if found.lead.is_clear else "not clearly better"
    return f"{text} For unseen patients that is {verdict} than “{used[-1].name}” alone."
