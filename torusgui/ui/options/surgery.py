"""Where surgery cut, if no column says so, and the plane in which refractions are compared."""

from functools import partial

from torusgui.clinic.cohort import LONGEST_VERTEX_MM
from torusgui.topics.incision.text import is_for_a_calculator
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_USUAL_VERTEX_MM = 12.0
_TEMPORAL = (180.0, 360.0)


class SurgeryControls(Controls):
    def add_to(self, form: Form) -> None:
        self._add_incision(form.part(lambda: self.eyes and self.eyes.spans_surgery and not self.roles.incision))
        self._add_plane(form.part(lambda: self._vertex() is not None or (self.eyes and self.eyes.mixes_planes)))

    def _add_incision(self, form: Form) -> None:
        workspace = self.workspace
        form.heading("Incision")
        form.part(lambda: not self._incisions() and workspace.latest and is_for_a_calculator(workspace.latest)).note(
            "Its meridian gives the SIA for a toric lens calculator."
        )
        form.check(
            "Type its meridian",
            "If it differs from eye to eye, give its column the role of incision on the Data tab instead",
            self._incisions,
            lambda on: workspace.change_settings(incisions=_TEMPORAL if on else None),
        )
        typed, tip = form.part(self._incisions), "From 0 to 360"
        for side, label in enumerate(("Right eyes", "Left eyes")):
            typed.number(label, tip, (0, 360), 5, partial(self._typed, side), partial(self._type, side), "°")

    def _add_plane(self, form: Form) -> None:
        form.heading("Refraction beside keratometry")
        form.check(
            "Convert to the corneal plane",
            "A refraction is measured in front of the eye. Keratometry is never converted.",
            lambda: self._vertex() is not None,
            lambda on: self.workspace.change_rules(vertex_mm=_USUAL_VERTEX_MM if on else None),
        )
        form.part(lambda: self._vertex() is not None).number(
            "Vertex",
            "From the lens to the cornea",
            (0, LONGEST_VERTEX_MM),
            0.5,
            self._vertex,
            lambda mm: self.workspace.change_rules(vertex_mm=mm),
            " mm",
        )

    def _vertex(self) -> float | None:
        return self.inputs.settings.rules.vertex_mm

    def _incisions(self) -> tuple[float, float] | None:
        return self.inputs.settings.incisions

    def _typed(self, side: int) -> float:
        return (self._incisions() or _TEMPORAL)[side]

    def _type(self, side: int, meridian: float) -> None:
        self.workspace.change_settings(
            incisions=tuple(float(meridian if s == side else self._typed(s)) for s in (0, 1))
        )
