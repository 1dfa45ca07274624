"""The user's pointing at the sheet, made into changes of the open work. Each is one step to undo."""

from collections.abc import Callable, Collection
from dataclasses import replace

from torusgui.analysis.inputs import Inputs
from torusgui.importing.checking import checked_roles
from torusgui.importing.original import UNMARKED
from torusgui.importing.pointing import rows
from torusgui.importing.pointing.edits import cleared
from torusgui.importing.pointing.renaming import carried_over
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table
from torusgui.work.workspace import Workspace

_LANE = "reading again"
Reread = Callable[[Table, Roles], tuple[Table, Roles]]


class Editing:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.follow = True
        """Whether like columns follow the one that is edited."""
        workspace.opened.connect(lambda: workspace.tasks.drop(_LANE))

    @property
    def inputs(self) -> Inputs:
        return self.workspace.current

    def change(self, roles: Roles) -> None:
        self.workspace.change_inputs(roles=roles)

    def clear(self) -> None:
        self.change(cleared(self.inputs.roles))

    def guess_again(self) -> None:
        def afresh(table: Table, _: Roles) -> tuple[Table, Roles]:
            table = replace(table, row_sets=tuple(found for found in table.row_sets if found.key != rows.MARKED))
            if table.originals:
                table = rows.read_again(table, [UNMARKED] * len(table.originals))
            return table, checked_roles(table)

        self._read_again(afresh)

    def mark_header(self, sheet: int, header: range) -> None:
        """Roles that the user has given stay on their columns. Guessed ones are guessed again."""

        def under_it(table: Table, roles: Roles) -> tuple[Table, Roles]:
            new = rows.with_header(table, sheet, header)
            is_guessed = set(roles.columns) == set(checked_roles(table).columns)
            roles = checked_roles(new) if is_guessed else carried_over(roles, table, new)
            return new, rows.fitted_to_row_sets(roles, table, new)

        self._read_again(under_it)

    def mark_rows(self, numbers: Collection[int], are_data: bool) -> None:
        mark = rows.as_data if are_data else rows.as_not_data
        self._read_again(lambda table, roles: mark(table, roles, numbers))

    def _read_again(self, work: Reread) -> None:
        """A large sheet takes a moment. If the user changes something meanwhile, this is done again on top of that."""
        started = self.inputs

        def done(found: tuple[Table, Roles]) -> None:
            if (self.inputs.table, self.inputs.roles) != (started.table, started.roles):
                self._read_again(work)
                return
            self.workspace.change_inputs(table=found[0], roles=found[1])

        self.workspace.tasks.run(_LANE, lambda _: work(started.table, started.roles), done)
