"""The Torus tab."""

from dataclasses import replace
from functools import partial

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import shown
from torusgui.content.view import LEVELS, View
from torusgui.figures.spec import Figure
from torusgui.figures.torus import figure as torus
from torusgui.figures.torus.scene import RATIOS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.torus.record import torus_subject
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import column, holder
from torusgui.ui.options.aim import add_study_note
from torusgui.ui.results.cards import FigureCard
from torusgui.ui.results.page import keyed
from torusgui.ui.tabs.base import Tab
from torusgui.ui.tabs.regression import add_model_choice
from torusgui.ui.torus.support import support
from torusgui.ui.torus.view import TorusView
from torusgui.work.binding import bind
from torusgui.work.workspace import Workspace

_LAYERS = {
    "eyes": ("Eyes", "A dot for each eye. Point at one to name it, and click to select it."),
    "curve": ("Regression curve", "The chosen model's expected axis"),
    "groups": ("A curve for each group", "The expected axis in each group"),
    "predicted": ("Predicted eye", "The eye that is typed on the Regression tab, at its expected axis"),
    "density": ("Density as colour", "Where the chosen model expects eyes to be"),
    "marks": ("Axis marks", "Lines and labels in clinical degrees"),
    "see_through": ("See-through surface", "Show faintly the eyes and the curves that lie behind it"),
}
_BANDS = [("None", None), *((f"{level:.0%} of eyes", level) for level in LEVELS)]


def add_ratio(form: Form, workspace: Workspace) -> None:
    tip = "The tube's radius over the ring's. It changes the picture, not the fit."
    form.note("Thickness of the tube")
    form.slider("r/R", tip, RATIOS, *bind(workspace, "view.torus.ratio"))


def _build(analysis: Analysis, view: View) -> tuple[Figure, bytes, bool]:
    """The figure, a key that equal figures share, and whether the model has a curve for each group."""
    subject = torus_subject(analysis, view)
    figure = torus.figure(subject, view.torus)
    return figure, keyed([shown(figure)])[0][0], bool(subject.groups)


class TorusTab(Tab):
    needs = ESTIMATES

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.card: FigureCard | None = None
        self._drawn: tuple[object, ...] = ()
        self._key, self._has_group_curves = b"", False
        self._stage_layout = column(margin=14)
        self._stage = holder(self._stage_layout, paper=True)
        self._stage.hide()
        self.results.addWidget(self._stage, 1)
        form = self.form
        add_study_note(form, workspace)
        add_model_choice(form, workspace)
        form.heading("Unroll into the flat plot")
        tip = "Cut the torus open and lay it flat. At 1 it is the square of the Regression tab."
        form.slider("Unroll", tip, (0, 1), *self.bind("view.torus.unrolled"))
        form.heading("Show")
        for name, (label, tip) in _LAYERS.items():
            place = form.part(lambda: self._has_group_curves) if name == "groups" else form
            place.check(label, tip, *self.bind(f"view.torus.{name}"))
        tip = "The prediction band: the coloured part of the surface, in which this share of eyes should lie"
        form.choice("Band", tip, _BANDS, *self.bind("view.torus.band"))
        form.heading("Shape and view")
        add_ratio(form, workspace)
        form.button("Reset view", "Face the eyes again (Home)", partial(self.bind("view.torus.camera").put, None))
        form.note("Drag to turn and scroll to zoom, or use the arrow keys with + and −. Reports show it as you see it.")
        form.part(lambda: support.graphics and support.graphics.problem).note(self._why_software)
        support.decided.connect(self.refresh_options)

    @property
    def view(self) -> TorusView:
        assert self.card is not None and isinstance(self.card.panels[0], TorusView)
        return self.card.panels[0]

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
            self.workspace.tasks.run(self.lane, lambda _: _build(analysis, view), lambda built: self._show(*built))

    def _show(self, figure: Figure, key: bytes, has_group_curves: bool) -> None:
        self._has_group_curves = has_group_curves
        self.refresh_options()
        # Most of the results that arrive change nothing here, and a frame holds up the window.
        is_new, self._key = key != self._key, key
        if self.card and is_new:
            self.card.show_figure(figure)
        elif not self.card:
            self.card = FigureCard(figure, self.workspace, in_page=False)
            self._stage_layout.addWidget(self.card)
            self.view.turned.connect(self.bind("view.torus.camera").put)
        self._follow_pose()
        self.page.hide()
        self._stage.show()

    def _follow_pose(self) -> None:
        if self.card:
            options = self.workspace.view.torus
            self.view.show_pose(options.camera, options.unrolled)

    @staticmethod
    def _why_software() -> str:
        assert support.graphics is not None
        return (
            f"Drawn without OpenGL, because {support.graphics.problem}. The picture is the same, but turns less "
            "smoothly."
        )
