"""What these groups of controls share."""

from functools import partial

from torusgui.analysis.inputs import Inputs
from torusgui.clinic.pair import Eyes
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace


class Controls:
    """They are shown only while a study is open."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.bind = workspace, partial(bind, workspace)

    @property
    def inputs(self) -> Inputs:
        return self.workspace.current

    @property
    def roles(self) -> Roles:
        return self.inputs.roles

    @property
    def table(self) -> Table:
        return self.inputs.table

    @property
    def eyes(self) -> Eyes | None:
        latest = self.workspace.latest
        return latest.eyes if latest and not self.workspace.question else None
