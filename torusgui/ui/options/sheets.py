"""Which of a file's sheets and sets of rows are read."""

from collections.abc import Callable

from torusgui.importing.table import sheet_key
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_SHEETS = [
    ("Other eyes or visits", "stacked"),
    ("Other readings of the same eyes", "joined"),
    ("Other eyes, numbered afresh", "separate"),
]


class SheetControls(Controls):
    def add_to(self, form: Form, open_sheet: Callable[[str | None], None]) -> None:
        workspace = self.workspace
        form = form.part(lambda: self._row_sets() or self._can_open_another())
        form.heading("Sheets and rows to read")
        form.part(self._can_open_another).choice(
            "Sheet",
            "The sheet of the workbook to read",
            lambda: [("All that go together", None), *((name, name) for name in self.table.source.sheets)],
            lambda: None if self.table.source.parts else self.table.source.sheet,
            open_sheet,
        )
        form.part(self._row_sets).checklist(
            "Rows to read",
            "Untick those that are not part of the study",
            self._row_sets,
            lambda: [key for _, key in self._row_sets() if key not in self.roles.skipped],
            lambda kept: workspace.change_roles(skipped=tuple(k for _, k in self._row_sets() if k not in kept)),
        )
        form.part(lambda: self.table.source.parts).choice(
            "Sheets hold", "How the later sheets go with the first", _SHEETS, *self.bind("roles.sheets")
        )

    def _can_open_another(self) -> bool:
        return bool(self.workspace.sources) and len(self.table.source.sheets) > 1

    def _row_sets(self) -> list[tuple[str, str]]:
        sheets = [(name, sheet_key(number)) for number, name in enumerate(self.table.source.parts, 1)]
        return sheets + [(row_set.description, row_set.key) for row_set in self.table.row_sets]
