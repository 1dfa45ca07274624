"""Sentences that tell the user what was assumed in reading a file."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from torusgui.clinic.eyes import Eyes
from torusgui.importing.columns import holds_minus_cylinders, holds_prescriptions, meanings
from torusgui.importing.identity import Identity
from torusgui.importing.mapping import Mapping, Measure
from torusgui.importing.measures import Measured
from torusgui.importing.table import Table
from torusgui.importing.visits import Schedule


@dataclass(frozen=True)
class Remark:
    """A doubtful one is shown as a caution."""

    code: str
    message: str
    doubtful: bool = False


def about_meridians(table: Table, measured: dict[Measure, Measured]) -> Iterator[Remark]:
    for measure, cells in measured.items():
        usable = cells.reason < 0
        turned, total, name = int(cells.turned.sum()), int(usable.sum()), measure.axis or ""
        if not turned:
            yield Remark("meridian", f"“{name}” is read as the steep meridian (the plus-cylinder axis).")
        elif turned == total:
            yield Remark(
                "meridian", f"“{name}” is read as the flat meridian (the minus-cylinder axis) and turned by 90°."
            )
        else:
            yield Remark(
                "meridian", f"In “{name}”, {turned:,} of {total:,} axes are flat meridians and are turned by 90°."
            )
        stated = meanings(table)[table[name]].meridian
        against = int(np.sum(usable & (cells.sign == (-1 if stated == "steep" else 1))))
        if stated and against and not measure.across and not measure.meridian.startswith("always"):
            message = (
                f"“{name}” says {stated}, but the cylinder's sign says otherwise in {against:,} of {total:,} rows. "
                f"The sign was followed. If the header is right, set the axis to “always {stated}”."
            )
            yield Remark("meridian_conflict", message, doubtful=True)


def about_identity(mapping: Mapping, identity: Identity, eyes: Eyes) -> Iterator[Remark]:
    if identity.carried_down:
        count = f"{identity.carried_down:,} of the rows"
        yield Remark("patient_carried_down", f"In {count} the patient is blank, and is taken from the row above.")
    if identity.renamed:
        yield Remark("pseudonyms", f"“{mapping.patient}” may hold names, so patients are numbered #1, #2 … instead.")
    if mapping.visits:
        return
    if mapping.eye and (unknown := int(np.sum((eyes.side == 0) & (eyes.reason < 0)))):
        message = (
            f"“{mapping.eye}” does not say right or left for {unknown:,} of the eyes. They are used, but never "
            "mirrored."
        )
        yield Remark("side_unknown", message)
    named = eyes.patient >= 0
    if mapping.patient and (count_unnamed := int(np.sum(~named & (eyes.reason < 0)))):
        message = (
            f"The patient is not given for {count_unnamed:,} of the eyes. Each of those counts as a patient of its own."
        )
        yield Remark("patient_missing", message, doubtful=True)
    _, first, counts = np.unique((3 * eyes.patient + eyes.side)[named], return_index=True, return_counts=True)
    repeated = first[counts > np.where(eyes.side[named][first] > 0, 1, 2)]
    if len(repeated):
        message = (
            f"The same eye seems to be on more than one row ({len(repeated):,} in all; the first is in row "
            f"{eyes.row[named][repeated].min()}). Every row is used. Exclude any that are copies."
        )
        yield Remark("repeated_eyes", message, doubtful=True)


def about_visits(table: Table, plan: Schedule | None, eyes: Eyes, order_is_stated: bool) -> Iterator[Remark]:
    if not order_is_stated:
        message = f"The file does not say which came first. “{eyes.earlier.name}” is taken as the earlier."
        yield Remark("visit_order", message)
    if plan and plan.by_date:
        message = "Each eye's exams are numbered by date, so a missed visit moves its later exams up by one."
        paired = (eyes.earlier.row > 0) & (eyes.later.row > 0)
        if plan.days is not None and paired.any():
            before, after = (plan.days[np.searchsorted(table.rows, v.row[paired])] for v in (eyes.earlier, eyes.later))
            gaps = after - before
            message += f" The two compared are {gaps.min()} to {gaps.max()} days apart (median {np.median(gaps):.0f})."
        yield Remark("visits_by_date", message)


def about_unused_columns(table: Table, mapping: Mapping, plan: Schedule | None, limit: float) -> Iterator[Remark]:
    """A cylinder or eye column that is there but not chosen would change every result."""
    for measure in mapping.measures if limit == 180 else ():
        place = table.columns.index(axis := table[measure.axis or ""])
        neighbours = [c for c in table.columns[max(place - 1, 0) : place + 2] if c.name not in mapping.columns]
        signed = next(filter(holds_minus_cylinders, neighbours), None)
        if signed and not measure.cylinder and measure.meridian == "steep" and not holds_prescriptions(axis):
            message = (
                f"“{signed.name}”, beside “{axis.name}”, looks like minus cylinders but is not used. If it is the "
                "cylinder, choose it: otherwise those axes are 90° out."
            )
            yield Remark("unused_cylinder", message, doubtful=True)
    if plan and not mapping.eye and len(mapping.eyes) == 1:
        counts = np.unique(plan.eye.astype(np.int64) * (len(plan.names) + 1) + plan.visit, return_counts=True)[1]
        if np.mean(counts > 1) > 0.25:
            message = (
                "Many patients have several rows for a visit, and only one is used. If they are right and left eyes, "
                "choose the eye column: otherwise eyes are lost or mixed up."
            )
            yield Remark("eyes_not_told_apart", message, doubtful=True)
