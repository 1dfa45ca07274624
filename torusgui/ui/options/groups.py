"""The picker that Model fit, Regression and Torus share."""

from torusgui.analysis.results import ALL
from torusgui.content.view import SIDE_BY_SIDE, Picked
from torusgui.topics.fit import picker
from torusgui.ui.controls.form import Form
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace


def add_group_picker(form: Form, workspace: Workspace) -> None:
    def groups() -> list[int]:
        return picker.choices(workspace.latest) if workspace.latest else []

    def options() -> list[tuple[str, Picked]]:
        assert workspace.latest is not None
        alone = [(f"Only {workspace.latest.eyes.groups[group]}", group) for group in groups()]
        return [("All eyes together", ALL), ("Side by side", SIDE_BY_SIDE), *alone]

    def current() -> Picked | None:
        assert workspace.latest is not None
        if picker.is_waiting(workspace.latest, workspace.view):
            return workspace.view.group
        return picker.picked(workspace.latest, workspace.view)

    tip = "One fit for all eyes, or a fit for each group. It holds for Model fit, Regression, Torus and the report."
    form.part(groups).choice("Groups", tip, options, current, bind(workspace, "view.group").put)
