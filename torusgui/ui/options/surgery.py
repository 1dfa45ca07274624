"""Where surgery cut, if no column says so, and the plane in which refractions are compared."""

from functools import partial

from torusgui.analysis.readings import is_for_a_calculator
from torusgui.clinic.cohort import LONGEST_VERTEX_MM
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_USUAL_VERTEX_MM = 12.0
_TEMPORAL = (180.0, 360.0)


class SurgeryControls(Controls):
    def add_to(self, form: Form) -> None:
        self._add_incision(form.part(lambda: self.eyes and self.eyes.spans_surgery and not self.roles.incision))
        vertex = self.bind("settings.rules.vertex_mm")
        converts = vertex.switch(_USUAL_VERTEX_MM)
        form = form.part(lambda: converts.get() or (self.eyes and self.eyes.mixes_planes))
        form.heading("Refraction beside keratometry")
        tip = "A refraction is measured in front of the eye. Keratometry is never converted."
        form.check("Convert to the corneal plane", tip, *converts)
        tip = "From the lens to the cornea"
        form.part(converts.get).number("Vertex", tip, (0, LONGEST_VERTEX_MM), 0.5, *vertex, " mm")

    def _add_incision(self, form: Form) -> None:
        workspace, is_typed = self.workspace, self.bind("settings.incisions").switch(_TEMPORAL)
        form.heading("Incision")
        form.part(lambda: not is_typed.get() and workspace.latest and is_for_a_calculator(workspace.latest)).note(
            "Its meridian gives the SIA for a toric lens calculator."
        )
        tip = "If it differs from eye to eye, give its column the role of incision on the Data tab instead"
        form.check("Type its meridian", tip, *is_typed)
        typed, tip = form.part(is_typed.get), "From 0 to 360"
        for side, label in enumerate(("Right eyes", "Left eyes")):
            typed.number(label, tip, (0, 360), 5, partial(self._typed, side), partial(self._type, side), "°")

    def _typed(self, side: int) -> float:
        return (self.inputs.settings.incisions or _TEMPORAL)[side]

    def _type(self, side: int, meridian: float) -> None:
        meridians = tuple(float(meridian if each == side else self._typed(each)) for each in (0, 1))
        self.workspace.change_settings(incisions=meridians)
