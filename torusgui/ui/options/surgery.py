"""What surgery aimed at, where it cut, and the plane in which refractions are compared."""

from dataclasses import replace
from functools import partial

from torusgui.analysis.readings import is_correcting
from torusgui.clinic.cohort import LONGEST_VERTEX_MM
from torusgui.importing.guessing.measures import measure_for, other_eye, stated_meridian
from torusgui.importing.roles import Measure
from torusgui.topics.incision.text import is_for_a_calculator
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls

_USUAL_VERTEX_MM = 12.0
_TEMPORAL = (180.0, 360.0)
_TYPED = "\0"
"""No column has this name."""


class SurgeryControls(Controls):
    def add_to(self, form: Form) -> None:
        surgical = form.part(lambda: self.eyes and self.eyes.spans_surgery)
        aimed = surgical.part(
            lambda: self.roles.target or (self.workspace.latest and is_correcting(self.workspace.latest))
        )
        aimed.heading("Target")
        tip = "The column of the axis that surgery aimed at, or of whole prescriptions. With none, the target is zero."
        aimed.choice("Axis", tip, self.columns, partial(self._of_target, "axis"), self._put_target, "Target axis")
        surgical.heading("Incision")
        surgical.part(
            lambda: not self._incision() and self.workspace.latest and is_for_a_calculator(self.workspace.latest)
        ).note("Give its meridian to get the SIA for a toric lens calculator.")
        tip = "The incision's meridian, from 0 to 360. It gives the flattening and the torque."
        surgical.choice("Meridian", tip, self._incision_choices, self._incision, self._put_incision, "Incision")
        typed = surgical.part(lambda: self._incision() == _TYPED)
        for side, label in enumerate(("Right eyes", "Left eyes")):
            typed.number(label, tip, (0, 360), 5, partial(self._typed, side), partial(self._type, side), "°")
        # A target with no cylinder stops the reading, so its controls must not hang on the eyes.
        unread = form.part(lambda: self.roles.target and not (self.eyes and self.eyes.spans_surgery))
        unread.choice("Target", tip, self.columns, partial(self._of_target, "axis"), self._put_target)
        form.part(lambda: self.roles.target).choice(
            "Target cyl.",
            "The column of the cylinder that surgery aimed at",
            self.columns,
            partial(self._of_target, "cylinder"),
            self._put_target_cylinder,
        )
        self._add_plane(form.part(lambda: self._vertex() is not None or (self.eyes and self.eyes.mixes_planes)))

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

    def _of_target(self, part: str) -> str | None:
        return getattr(self.roles.target[0], part) if self.roles.target else None

    def _with_twin(self, measure: Measure) -> tuple[Measure, ...]:
        twin = other_eye(self.table, measure)
        return (measure, twin) if len(self.roles.sides) == 2 and twin.axis else (measure,)

    def _put_target(self, axis: str | None) -> None:
        self.workspace.change_roles(target=self._with_twin(measure_for(self.table, axis)) if axis else ())

    def _put_target_cylinder(self, cylinder: str | None) -> None:
        axis = self.roles.target[0].axis or ""
        self.workspace.change_roles(
            target=self._with_twin(Measure(axis, cylinder, None, stated_meridian(self.table, axis, cylinder)))
        )

    def _incision_choices(self) -> list[tuple[str, str | None]]:
        none, *columns = self.columns()
        return [none, ("Type it in…", _TYPED), *columns]

    def _incision(self) -> str | None:
        return next(iter(self.roles.incision), _TYPED if self.inputs.settings.incisions else None)

    def _put_incision(self, choice: str | None) -> None:
        columns = () if choice in (None, _TYPED) else tuple(m.axis for m in self._with_twin(Measure(choice)))
        settings = replace(self.inputs.settings, incisions=_TEMPORAL if choice == _TYPED else None)
        self.workspace.change_inputs(roles=self.roles.revised(incision=columns), settings=settings)

    def _typed(self, side: int) -> float:
        return (self.inputs.settings.incisions or _TEMPORAL)[side]

    def _type(self, side: int, meridian: float) -> None:
        self.workspace.change_settings(
            incisions=tuple(float(meridian if s == side else self._typed(s)) for s in (0, 1))
        )
