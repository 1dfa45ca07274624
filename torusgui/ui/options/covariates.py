"""The columns to adjust for, such as age."""

from functools import lru_cache

from torusgui.importing.guessing.columns import about
from torusgui.importing.guessing.measures import columns_of_readings
from torusgui.importing.guessing.people import is_serial
from torusgui.importing.meaning.dates import holds_dates
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.values import is_numeric, numbers_in
from torusgui.importing.roles import MAX_GROUPS, Covariate
from torusgui.importing.table import Column, Table
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_MOST_CATEGORIES = 60
_LARGEST = 2e4  # beyond which a number identifies something, or is a date of Excel's


class CovariateControls(Controls):
    def add_to(self, form: Form) -> None:
        part = form.part(self._options)
        part.heading("Adjust for")
        tip = "Each ticked column gets an effect of its own, and every other effect is adjusted for it"
        part.checklist("Covariates", tip, self._options, lambda: self.roles.covariates, self._put)

    def _options(self) -> list[tuple[str, Covariate]]:
        roles = self.roles
        taken = set(roles.columns) - {covariate.column for covariate in roles.covariates}
        taken -= {roles.eye, roles.filter and roles.filter.column, *roles.incision} - {roles.group}
        offered = [found for found in possible_covariates(self.table) if found.column not in taken]
        offered += [chosen for chosen in roles.covariates if chosen not in offered]
        names = [covariate.column for covariate in offered]
        kinds = {True: ", as numbers", False: ", as categories"}
        return [
            (found.column + (kinds[found.numeric] if names.count(found.column) > 1 else ""), found) for found in offered
        ]

    def _put(self, ticked: tuple[Covariate, ...]) -> None:
        """A column counts in one way only: the one ticked last."""
        in_order = sorted(ticked, key=lambda covariate: covariate not in self.roles.covariates)
        self.workspace.change_roles(covariates=tuple({found.column: found for found in in_order}.values()))


@lru_cache(maxsize=1)
def possible_covariates(table: Table) -> list[Covariate]:
    found, of_readings = [], columns_of_readings(table)
    for column in table.columns[:150]:
        if len(column.values) > 1 and column.name not in of_readings and not _identifies(table, column):
            numeric = is_numeric(column)
            few = len(column.values) <= (MAX_GROUPS + 1 if numeric else _MOST_CATEGORIES)
            if numeric:
                found.append(Covariate(column.name, True))
            if few:
                found.append(Covariate(column.name, False))
    return found


def _identifies(table: Table, column: Column) -> bool:
    """A name, a number or a date, by its header or its cells."""
    is_headed = is_personal(column) or about(table, column.name).kind in ("patient", "identifier", "date")
    counts_rows = is_serial(column) and len(column.values) > max(MAX_GROUPS + 1, len(table) / 2)
    is_long_or_a_date = (abs(numbers_in(column)) >= _LARGEST).any() if is_numeric(column) else holds_dates(column)
    return is_headed or counts_rows or bool(is_long_or_a_date)
