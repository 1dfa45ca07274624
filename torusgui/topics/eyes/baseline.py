"""The eyes at the start of the study, by group, and their flow from read to used."""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.axes import ORIENTATION_RULE, ORIENTATIONS, orientation
from torusgui.clinic.levels import natural_order
from torusgui.clinic.question import MOST_LEVELS
from torusgui.clinic.study import SIDES, Factor, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.content.blocks import Table
from torusgui.content.names import at, visit_name
from torusgui.content.own_text import described_factors
from torusgui.content.words import NONE, count, eyes_of_patients, number, percent, reading
from torusgui.figures.spec import Figure
from torusgui.importing.roles import MAX_GROUPS
from torusgui.stats.arrays import Array, Indices, Mask
from torusgui.topics.eyes.figures import flow
from torusgui.topics.question.factors import factor_of
from torusgui.topics.question.plan import leading_question

Cells = dict[str, str]


def flow_of_eyes(analysis: Analysis) -> Figure:
    cohort, eyes, chosen = analysis.cohort, analysis.eyes, analysis.cohort.analysed
    read = [f"Read: {eyes_of_patients(analysis, len(eyes), eyes.patient_count(np.arange(len(eyes))))}"]
    set_aside = [f"{cause}: {amount:,}" for cause, amount in cohort.losses().items()]
    used = [f"Analysed: {eyes_of_patients(analysis, len(chosen), eyes.patient_count(chosen))}"]
    used += [
        f"{name}: {count(int(np.sum(eyes.group[chosen] == code)), 'eye')}" for code, name in enumerate(eyes.groups)
    ]
    if cohort.imputed.any():
        used.append(f"With an imputed visit: {cohort.imputed.sum():,}")
    if len(cohort) not in (0, len(chosen)):
        used.append(f"In the models of the axis: {len(cohort):,}")
    return flow(read, set_aside, used)


def table(analysis: Analysis) -> Table:
    cohort, eyes = analysis.cohort, analysis.eyes
    first, included = next(iter(eyes.timeline), None), np.flatnonzero(cohort.included)
    members = _members(analysis, included)
    columns = [_describe(analysis, first, chosen) for chosen in (*members.values(), included)]
    rows = tuple((label, *(column.get(label, NONE) for column in columns)) for label in columns[-1])
    note = "Counts are of eyes, and means are given ± SD."
    if cohort.scale.is_astigmatism and first:
        note += f" {ORIENTATION_RULE}"
    title = "The groups at baseline" if members else "The eyes at baseline"
    return Table(title, ("", *members, "All eyes"), "wr", rows, note)


def _members(analysis: Analysis, included: Indices) -> dict[str, Indices]:
    """Of each group or, in a study without groups, of each level that the question compares."""
    eyes = analysis.eyes
    if eyes.groups:
        return {eyes.groups[code]: included[eyes.group[included] == code] for code in natural_order(eyes.groups)}
    factor = factor_of(analysis, leading_question(analysis))
    if factor is None or factor.levels is None or len(factor.levels) > MAX_GROUPS:
        return {}
    return {name: included[factor.values[included] == code] for code, name in enumerate(factor.levels)}


def _describe(analysis: Analysis, visit: Visit | None, chosen: Indices) -> Cells:
    eyes = analysis.eyes
    cells = {"Eyes": number(len(chosen), 0)}
    if analysis.cohort.knows_patients:
        cells["Patients"] = number(eyes.patient_count(chosen), 0)
    if eyes.side.any():
        cells["Right eyes"] = _share(eyes.side[chosen] == SIDES.index("OD"))
    for factor in described_factors(analysis):
        cells |= _covariate(factor, factor.values[chosen])
    if visit is None:
        return cells
    seen = chosen[visit.is_seen[chosen]]
    cells[f"Seen {at(visit)}" if eyes.is_in_time else f"With {visit_name(visit)}"] = number(len(seen), 0)
    if not analysis.scale.is_astigmatism or not len(seen):
        return cells
    if visit.cylinder is not None:
        cells |= {
            "\u2003Cylinder (D)": _mean(visit.cylinder[seen]),
            "\u2003Centroid": reading(vectors_of(visit, seen).mean()),
        }
    kinds = np.where(np.isnan(visit.axis[seen]), -1, orientation(visit.axis[seen]))
    return cells | {f"\u2003{name}": _share(kinds == kind) for kind, name in enumerate(ORIENTATIONS)}


def _covariate(factor: Factor, values: Array) -> Cells:
    values = values[np.isfinite(values)]
    if factor.levels is None:
        return {factor.name: _mean(values)}
    return {f"{factor.name}: {level}": _share(values == code) for code, level in enumerate(factor.levels[:MOST_LEVELS])}


def _mean(values: Array) -> str:
    if len(values) < 2:
        return number(values[0]) if len(values) else NONE
    decimals = 1 if values.std() > 3 else 2
    return f"{number(values.mean(), decimals)} ± {number(values.std(ddof=1), decimals)}"


def _share(which: Mask) -> str:
    return f"{which.sum():,} ({percent(float(which.mean()))})" if len(which) else NONE
