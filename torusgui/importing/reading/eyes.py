"""Tie a table's rows into eyes."""

from dataclasses import dataclass

import numpy as np

from torusgui.importing.meaning.identity import Identity, identify
from torusgui.importing.meaning.schedule import Schedule, eyes_of_rows, has_readings, schedule_of
from torusgui.importing.roles import Roles
from torusgui.importing.table import Column, Table
from torusgui.progress import Progress
from torusgui.stats.arrays import Array


@dataclass(frozen=True, eq=False)
class Ties:
    """An owner is an eye or, where both eyes share a row, a patient. Arrays hold places in `whole`."""

    whole: Table
    identity: Identity
    rows: Array
    """The others only describe patients: a sheet of ages, or a row with neither an eye nor a reading."""
    owner: Array
    """For each of `rows`."""
    first: Array
    """Each owner's first row."""
    plan: Schedule | None
    """For each of `rows`."""

    @property
    def describing_rows(self) -> Array:
        return np.setdiff1d(np.arange(len(self.whole)), self.rows, assume_unique=True)

    def place_of(self, filled: Array) -> Array:
        """Each owner's first row among those marked, or else its first. Long files often give a group only once."""
        places = self.first.copy()
        described = self.describing_rows[filled[self.describing_rows]]
        patient, side = self.identity.patient, self.identity.side
        # A row with no eye describes both of a patient's eyes, and one that names the eye overrules it.
        for wanted in (3 * patient[self.first], 3 * patient[self.first] + side[self.first]) if len(described) else ():
            keys, firsts = np.unique((3 * patient + side)[described], return_index=True)
            nearest = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            places = np.where((keys[nearest] == wanted) & (wanted >= 0), described[firsts[nearest]], places)
        own = np.flatnonzero(filled[self.rows])
        owners, firsts = np.unique(self.owner[own], return_index=True)
        places[owners] = self.rows[own[firsts]]
        return places

    def per_owner(self, column: Column) -> Column:
        return column.take(self.place_of(column.codes > 0))


def tie_rows(table: Table, roles: Roles, progress: Progress) -> Ties:
    identity, filled = identify(table, roles, progress), has_readings(table, roles)
    is_of_an_eye = np.isin(table.sheet_of_rows, np.unique(table.sheet_of_rows[filled]))
    if roles.visits and roles.eye_column:
        is_of_an_eye &= filled | (identity.side > 0) | (identity.patient < 0)
    rows = np.flatnonzero(is_of_an_eye)
    tied = roles.ties_rows and roles.patient is not None
    owner = (
        eyes_of_rows(identity.patient[rows], identity.side[rows], bool(roles.eye_column))
        if tied
        else np.arange(len(rows))
    )
    plan = None
    if tied and roles.visits and roles.visits.column:
        plan = schedule_of(table, roles, rows, owner)
    return Ties(table, identity, rows, owner, rows[np.unique(owner, return_index=True)[1]], plan)
