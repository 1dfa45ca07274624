"""The controls that keep only some eyes, by any column."""

from math import isfinite

from torusgui.clinic.notation import read_number
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.roles import Filter
from torusgui.importing.table import Column, fold
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_FEW_NUMBERS = 12
_MOST_LISTED = 300


class FilterControls(Controls):
    def add_to(self, form: Form) -> None:
        tip = "Keep only the eyes with certain values in this column"
        form.choice("Filter by", tip, self._columns, lambda: self._filter and self._filter.column, self._choose)
        by_range = form.part(lambda: self._filter and self._filter.values is None)
        for label, name in (("At least", "low"), ("At most", "high")):
            self._add_limit(by_range, label, name)
        form.part(lambda: self._filter and self._filter.values is not None).checklist(
            "Values to keep",
            "Tick the values to keep",
            lambda: [(value or "(empty)", value) for value in self._offered()],
            self._kept,
            self.bind("roles.filter.values").put,
        )

    @property
    def _filter(self) -> Filter | None:
        return self.roles.filter

    def _columns(self) -> list[tuple[str, str | None]]:
        columns = self.table.columns
        usable = [c.name for c in columns if not is_personal(c) and (len(c.values) <= _MOST_LISTED or _is_numeric(c))]
        return [("(nothing)", None), *((name, name) for name in usable)]

    def _choose(self, name: str | None) -> None:
        chosen = None
        if name is not None:
            column = self.table[name]
            by_range = _is_numeric(column) and len(column.values) > _FEW_NUMBERS
            numbers = [value for value in map(read_number, column.values[:20_000]) if isfinite(value)]
            chosen = (
                Filter(name, None, min(numbers), max(numbers)) if by_range else Filter(name, tuple(_values(column)))
            )
        self.workspace.change_roles(filter=chosen)

    def _add_limit(self, form: Form, label: str, name: str) -> None:
        def get() -> float:
            limit = getattr(self._filter, name)
            return (-1e9 if name == "low" else 1e9) if limit is None else limit

        tip = "Eyes beyond this limit, or with no number, are left out"
        form.number(label, tip, (-1e9, 1e9), 1.0, get, self.bind(f"roles.filter.{name}").put)

    def _offered(self) -> list[str]:
        return _values(self.table[self._filter.column]) if self._filter else []

    def _kept(self) -> list[str]:
        kept = set(map(fold, (self._filter and self._filter.values) or ()))
        return [value for value in self._offered() if fold(value) in kept]


def _is_numeric(column: Column) -> bool:
    values = column.values[1:40]
    return sum(isfinite(read_number(value)) for value in values) > 0.7 * len(values)


def _values(column: Column) -> list[str]:
    present = column.values[int(column.codes.all()) : _MOST_LISTED]
    return sorted({fold(value): value for value in reversed(present)}.values(), key=fold)
