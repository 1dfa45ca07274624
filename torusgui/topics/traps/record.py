"""The record of the traps."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from torusgui.analysis.readings import by_group
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.clinic.rows import SHEET_STRIDE, rows_named
from torusgui.clinic.study import Visit
from torusgui.clinic.traps.suspects import LEAST_DISTANCE, MEDIAN_DISTANCES
from torusgui.content.blocks import Caution, Remedy
from torusgui.content.json_parts import plain
from torusgui.content.names import at, in_each_group, in_order
from torusgui.content.view import View
from torusgui.content.words import count, dioptres, joined, mid_sentence, number, p_value, reading
from torusgui.topics.question.sentences import in_short
from torusgui.topics.record import Cite, Topic
from torusgui.topics.traps.stages import (
    DROPPED_OUT,
    DROPPED_OUT_LATER,
    SLIPS,
    WITHOUT_SLIPS,
    DroppedOut,
    Leading,
    Slips,
    last_visit,
)


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    if found := SLIPS.of(analysis):
        yield _about_slips(analysis, found)
    for stage, last in ((DROPPED_OUT, analysis.eyes.later), (DROPPED_OUT_LATER, last_visit(analysis.cohort))):
        if (lost := stage.of(analysis)) and lost.leavers.p is not None and lost.leavers.p < 0.05:
            yield _about_leavers(analysis, lost, lost.leavers.p, last)


def _about_slips(analysis: Analysis, found: Slips) -> Caution:
    eyes, suspects = analysis.eyes, list(found.eyes)
    them = "it" if len(suspects) == 1 else "them"
    said = f"In {count(len(suspects), 'eye')} the readings lay far from the pattern of the rest."
    said += f" The results include {them}."
    if (again := WITHOUT_SLIPS.of(analysis)) and (result := in_short(analysis, again)):
        said += f" Without {them}, {mid_sentence(result)}"
    rows = rows_named(eyes.row[suspects].tolist())
    advice = f"Check {rows} against the notes: exclude a slip of typing, but never a true poor outcome."
    excluded = tuple(sorted({*analysis.cohort.rules.excluded, *eyes.key[suspects].tolist()}))
    remedy = Remedy(
        f"Exclude {'this eye' if len(suspects) == 1 else f'these {len(suspects):,} eyes'}", (("excluded", excluded),)
    )
    return Caution(
        "suspect_readings", "Some eyes lie far from the rest", f"{said} {advice}", for_paper=said, remedy=remedy
    )


def _about_leavers(analysis: Analysis, found: DroppedOut, p: float, last: Visit) -> Caution:
    gap = found.leavers.cylinder
    how = "differed in their astigmatism from those that stayed"
    if gap.value is not None and gap.p is not None and gap.p < 0.05:
        how = f"had {dioptres(abs(gap.value))} {'less' if gap.value < 0 else 'more'} cylinder than those that stayed"
    said = (
        f"The {count(found.leavers.left, 'eye')} not seen {at(last)} {how}, at their own last visit ({p_value(p)}), so "
        "the eyes seen then may not stand for the whole study."
    )
    if found.with_them:
        said += f" With the missing readings predicted from that visit, {_leading(analysis, found.with_them)}."
    return Caution("drop_out", "The eyes that dropped out were different", said, for_paper=said)


def _leading(analysis: Analysis, found: Leading) -> str:
    """Predicted readings serve means, but not tests."""
    changes = in_each_group(analysis, {arm: reading(complex(*mean)) for arm, mean in found.changes.items()})
    cylinders = in_order(analysis, by_group(found.cylinders.means))
    means = {arm: f"{number(mean.estimate.value)}\u00a0D" for arm, mean in cylinders.items()}
    if not analysis.eyes.spans_surgery:
        return f"the mean vector change was {changes}, and the mean change in cylinder {joined(list(means.values()))}"
    if analysis.aim is Aim.CORRECTION:
        return f"the mean cylinder left was {in_each_group(analysis, means)}"
    sizes = joined([f"{number(mean)}\u00a0D" for mean in in_order(analysis, found.flattening).values()])
    return f"the mean SIA was {changes}" + (f", and the mean flattening {sizes}" if sizes else "")


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    codes = {caution.code for caution in _cautions(analysis, view)}
    if "suspect_readings" in codes:
        yield (
            f"An eye was suspect if it lay more than {MEDIAN_DISTANCES} median distances, and {LEAST_DISTANCE:g} D, "
            "from a least-distances fit to its group."
        )
    if "drop_out" in codes:
        yield (
            "Eyes that dropped out were compared, at their own last visit, with those of their group that stayed, "
            "from which their final readings were predicted by regression."
        )


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    suspects = None
    if found := SLIPS.of(analysis):
        rows = analysis.eyes.row[list(found.eyes)] % SHEET_STRIDE
        suspects = {"rows": rows.tolist(), "without_them": asdict(found.without_them)}
    return {"suspect_readings": suspects, "drop_out": plain(DROPPED_OUT.of(analysis))}


TOPIC = Topic(
    stages=(SLIPS, WITHOUT_SLIPS, DROPPED_OUT, DROPPED_OUT_LATER), cautions=_cautions, methods=_methods, json=_json
)
