"""The Torus tab."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Caution, shown
from torusgui.content.view import LEVELS, View
from torusgui.figures.spec import Figure
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.scene import RATIOS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import models
from torusgui.topics.regression.text import WAITING
from torusgui.topics.torus.finding import finding
from torusgui.topics.torus.record import has_other_curves, torus_figure
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import Label, column, holder
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.options.groups import add_group_picker
from torusgui.ui.results.cards import FigureCard
from torusgui.ui.results.page import keyed
from torusgui.ui.tabs.base import Tab
from torusgui.ui.tabs.regression import add_model_choice
from torusgui.ui.torus.support import support
from torusgui.ui.torus.view import TorusView
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace

_LAYERS = {
    "eyes": ("Eyes", "A dot for each eye. Point at one to name it, click to select it, and right-click for more."),
    "curve": ("Regression curve", "The chosen model's expected axis"),
}
_RARER_LAYERS = {
    "groups": ("A curve for each group", "The expected axis in each group"),
    "predicted": ("Predicted eye", "The eye typed on the Regression tab, unless its expected axis is nearly random"),
    "density": ("Density as colour", "Where the chosen model expects eyes to be"),
    "marks": ("Axis marks", "Lines and labels in clinical degrees"),
    "see_through": ("See-through surface", "Show faintly the eyes and the curves that lie behind it"),
}
_BANDS = [("None", None), *((f"{level:.0%} of eyes", level) for level in LEVELS)]


def add_ratio(form: Form, workspace: Workspace) -> None:
    tip = "The tube's radius over the ring's. It changes the picture, not the fit."
    form.note("Thickness of the tube")
    form.slider("r/R", tip, RATIOS, *bind(workspace, "view.torus.ratio"))


class _Built(NamedTuple):
    finding: str
    cautions: list[Caution]
    figure: Figure
    key: bytes
    """Equal figures share it."""
    has_group_curves: bool


def _build(analysis: Analysis, view: View) -> _Built:
    figure = torus_figure(analysis, view)
    cautions = list(models.about_pooling(analysis, view, models.chosen_model(analysis, view)))
    key = keyed([shown(figure)])[0][0]
    return _Built(finding(analysis, view), cautions, figure, key, has_other_curves(analysis, view))


class TorusTab(Tab):
    needs = ESTIMATES

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.card: FigureCard | None = None
        self._drawn: tuple[object, ...] = ()
        self._key, self._has_group_curves, self._is_turning = b"", False, False
        self._finding, self._caution = Label(style="lead"), Label()
        self._finding.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._caution.setProperty("kind", "caution")
        self._stage_layout = column(self._finding, self._caution, margin=14)
        self._stage = holder(self._stage_layout, paper=True)
        self._stage.hide()
        self.results.addWidget(self._stage, 1)
        form = self.form
        add_study_note(form, workspace)
        add_group_picker(form, workspace)
        add_model_choice(form, workspace)
        form.heading("Unroll into the flat plot")
        tip = "Cut the torus open and lay it flat. At 1 it is the square of the Regression tab."
        form.slider("Unroll", tip, (0, 1), *self.bind("view.torus.unrolled"))
        form.button("Reset view", "Roll the torus up, and face the eyes again (Home)", lambda: self._look(None))
        form.note("Drag to turn and scroll to zoom, or use the arrow keys with + and −. Reports show it as you see it.")
        form.heading("Show")
        self._add_layers(form, _LAYERS)
        tip = "The prediction band: the coloured part of the surface, in which this share of eyes should lie"
        form.choice("Band", tip, _BANDS, *self.bind("view.torus.band"))
        more = form.folded("More", "Other marks, and the thickness of the tube")
        self._add_layers(more, _RARER_LAYERS)
        add_ratio(more, workspace)
        form.part(lambda: support.graphics and support.graphics.problem).note(self._why_software)
        support.decided.connect(self.refresh_options)

    @property
    def views(self) -> list[TorusView]:
        return [view for view in self.card.panels if isinstance(view, TorusView)] if self.card else []

    @property
    def view(self) -> TorusView:
        """The first. All turn together."""
        return self.views[0]

    def obstacle(self) -> str | None:
        analysis = self.workspace.analysis
        is_waiting = analysis and models.is_waiting(analysis, self.workspace.view)
        return super().obstacle() or (WAITING if is_waiting else None)

    def refresh(self) -> None:
        """No control shows the camera, and refreshing them all would slow every frame of a drag."""
        if self._is_turning:
            self._follow_pose()
        else:
            super().refresh()

    def start_over(self) -> None:
        self._drawn, self._key = (), b""
        super().start_over()

    def show_obstacle(self, text: str) -> None:
        self._drawn = ()
        self._stage.hide()
        self.page.show()
        super().show_obstacle(text)

    def show_results(self) -> None:
        analysis, view = self.workspace.analysis, self.workspace.view
        assert analysis is not None
        self._follow_pose()
        # Turning and unrolling need no new figure.
        wanted = (analysis, replace(view, torus=replace(view.torus, camera=None, unrolled=0.0)))
        if wanted != self._drawn:
            self._drawn = wanted
            self.workspace.tasks.run(self.lane, lambda _: _build(analysis, view), self._show)

    def _add_layers(self, form: Form, layers: dict[str, tuple[str, str]]) -> None:
        for name, (label, tip) in layers.items():
            place = form.part(lambda: self._has_group_curves) if name == "groups" else form
            place.check(label, tip, *self.bind(f"view.torus.{name}"))

    def _show(self, built: _Built) -> None:
        self._has_group_curves = built.has_group_curves
        self.refresh_options()
        self._finding.setText(built.finding)
        self._caution.setText(" ".join(caution.message for caution in built.cautions))
        self._caution.setVisible(bool(built.cautions))
        # Most of the results that arrive change nothing here, and a frame holds up the window.
        is_new, self._key = built.key != self._key, built.key
        if self.card and is_new:
            self.card.show_figure(built.figure)
        elif not self.card:
            self.card = FigureCard(built.figure, self.workspace, in_page=False)
            self._stage_layout.addWidget(self.card, 1)
            self.card.turned.connect(self._look)
        self._follow_pose()
        self.page.hide()
        self._stage.show()

    def _look(self, camera: Camera | None) -> None:
        """None is the view that the tab opens with, which is rolled up."""
        options = self.workspace.view.torus
        unrolled = options.unrolled if camera else 0.0
        self._is_turning = camera is not None
        try:
            self.workspace.change_view(torus=replace(options, camera=camera, unrolled=unrolled))
        finally:
            self._is_turning = False

    def _follow_pose(self) -> None:
        options = self.workspace.view.torus
        for view in self.views:
            view.show_pose(options.camera, options.unrolled)

    @staticmethod
    def _why_software() -> str:
        assert support.graphics is not None
        return (
            f"Drawn without OpenGL, because {support.graphics.problem}. The picture is the same, but turns less "
            "smoothly."
        )
