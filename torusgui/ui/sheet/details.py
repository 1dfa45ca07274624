"""What a column's role leaves to say: a reading's visit, series and eye, or how a column of visits is meant."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from PySide6.QtWidgets import QWidget

from torusgui.clinic.study import KERATOMETRY, REFRACTION
from torusgui.importing.formats.grid import printable
from torusgui.importing.guessing.answers import DATE_ORDERS
from torusgui.importing.meaning.dates import holds_dates
from torusgui.importing.meaning.identity import eye_codes
from torusgui.importing.meaning.numbers import OTHER, NumberKind, kind_of
from torusgui.importing.pointing import details, edits, readings
from torusgui.importing.pointing.eye_readings import EyeReading, eye_readings, visits_of
from torusgui.importing.pointing.uses import Role, parts_of, second_axis
from torusgui.importing.roles import Measure, NumberColumns, Roles, Visits
from torusgui.ui.controls.form import Form
from torusgui.ui.controls.widgets import button, column, holder, row
from torusgui.ui.options.base import Controls
from torusgui.work.editing import Editing

_MERIDIANS = [
    ("Steep, unless minus", "steep"),
    ("Flat, unless plus", "flat"),
    ("Always steep", "always steep"),
    ("Always flat", "always flat"),
]
_MERIDIAN_TIP = (
    "A plus-cylinder axis is the steep meridian and a minus-cylinder axis the flat one. Each row follows its "
    "cylinder's sign; this says what an axis is when there is no sign. Flat axes are turned by 90°."
)
_SIDES = [("As each row says", ""), ("Right", "OD"), ("Left", "OS")]
_OWN_VISIT = "\0"
"""No visit has this name."""
_LONGEST_NAME = 60
Change = Callable[[Roles], None]


class Details(QWidget):
    def __init__(self, editing: Editing, names: list[str], change: Change) -> None:
        super().__init__()
        self._forms = left, right = Form(), Form()
        _ReadingDetails(editing, names, change).add_to(left, right)
        _OtherDetails(editing, names[0], change).add_to(left, right)
        layout = row(column(left, None), column(right, None), spacing=20)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        for form in self._forms:
            form.refresh()


class _ReadingDetails(Controls):
    def __init__(self, editing: Editing, names: list[str], change: Change) -> None:
        super().__init__(editing.workspace)
        self._editing, self._names, self._change = editing, names, change

    def add_to(self, left: Form, right: Form) -> None:
        left, right = (form.part(lambda: self._block.columns) for form in (left, right))
        self._add_visit(left.part(lambda: not self.roles.visits))
        tip = "Which eye these columns are of. Where both eyes share a row, each has columns of its own."
        left.choice("Which eye", tip, _SIDES, lambda: self._block.side, self._edit(details.with_side))
        tip = "The kind of measurement, where a visit has several"
        right.choice("Series", tip, self._series, lambda: self._block.series, self._edit(details.with_series))
        right.entry("Series name", "Type another name for it", lambda: self._block.series, self._name_series)
        right.part(lambda: {Role.AXIS, Role.Y} & set(self._held) and not self._block.measure.across).choice(
            "Meridian",
            _MERIDIAN_TIP,
            _MERIDIANS,
            lambda: self._block.measure.meridian,
            self._edit(details.with_meridian),
        )
        tip = "The K reading that lies along the axis. The larger K is the steep one, row by row."
        right.part(self._ks).choice(
            "Axis is of", tip, self._ks, lambda: self._block.measure.cylinder, self._edit(details.with_axis_along)
        )

    @property
    def _block(self) -> EyeReading:
        found = (readings.reading_at(self.table, self.roles, name) for name in self._names if name in self.table.names)
        return next(filter(None, found), EyeReading(Measure()))

    @property
    def _held(self) -> list[Role]:
        return list(parts_of(self._block.measure).values())

    @property
    def _visits(self) -> list[str]:
        return visits_of(eye_readings(self.roles))

    def _edit(self, edit: Callable[..., Roles]) -> Callable[[Any], None]:
        return lambda value: self._change(edit(self.table, self.roles, self._block, value, self._editing.follow))

    def _add_visit(self, form: Form) -> None:
        tip = "The visit at which these columns were measured"
        form.choice("At visit", tip, self._visit_choices, lambda: self._block.visit, self._choose_visit)
        form.entry("Visit name", "Type another name for the whole visit", lambda: self._block.visit, self._name_visit)
        moves = {
            step: button(text, "Change the order of the visits", lambda step=step: self._move(step))  # type: ignore[misc]
            for step, text in ((-1, "Move earlier"), (1, "Move later"))
        }
        form.add(holder(row(*moves.values())))

        def enable() -> None:
            for step, move in moves.items():
                move.setEnabled(0 <= self._visits.index(self._block.visit) + step < len(self._visits))

        form.on_refresh(enable)
        form.check(
            "This visit is before surgery",
            "A change from there is surgically induced astigmatism",
            self._is_before_surgery,
            self._put_before_surgery,
            lambda: self._block.visit,
        )

    def _visit_choices(self) -> list[tuple[str, str]]:
        is_shared = sum(block.visit == self._block.visit for block in eye_readings(self.roles)) > 1
        choices = [(visit or "(no name)", visit) for visit in self._visits]
        return [*choices, ("(a visit of its own)", _OWN_VISIT)] if is_shared else choices

    def _choose_visit(self, visit: str) -> None:
        if visit == _OWN_VISIT:
            self._change(details.as_own_visit(self.table, self.roles, self._block))
        else:
            self._change(details.with_visit(self.table, self.roles, self._block, visit))

    def _name_visit(self, text: str) -> None:
        name = printable(text)[:_LONGEST_NAME]
        if name and self._block.columns and name != self._block.visit:
            self._choose_visit(name)

    def _name_series(self, text: str) -> None:
        name = printable(text)[:_LONGEST_NAME]
        if self._block.columns and name != self._block.series:
            self._edit(details.with_series)(name)

    def _move(self, step: int) -> None:
        self._change(details.with_visit_moved(self.roles, self._block.visit, step))

    def _is_before_surgery(self) -> bool:
        visits, last = self._visits, self.roles.before_surgery
        return last in visits and visits.index(self._block.visit) <= visits.index(last or "")

    def _put_before_surgery(self, on: bool) -> None:
        last = [None, *self._visits][self._visits.index(self._block.visit) + on]
        self._change(self.roles.revised(before_surgery=last))

    def _series(self) -> list[tuple[str, str]]:
        names = dict.fromkeys(["", KERATOMETRY, REFRACTION, *(reading.series for reading in self.roles.readings)])
        return [(name or "(none)", name) for name in names]

    def _ks(self) -> list[tuple[str, str]]:
        """Where each K has its own axis, there is nothing to choose."""
        measure = self._block.measure
        if Role.AXIS not in self._held or not measure.across or second_axis(self.table, measure):
            return []
        return [(name, name) for name in self.table.names if name in (measure.cylinder, measure.across)]


class _OtherDetails(Controls):
    def __init__(self, editing: Editing, name: str, change: Change) -> None:
        super().__init__(editing.workspace)
        self._name, self._change = name, change
        is_eye, is_visit = name == self.roles.eye_column, name == self.roles.visit_column
        self._eye_codes = eye_codes(self.table[name])[:2] if is_eye else []
        self._has_gaps = not self.table[name].codes.all()
        self._is_dated = is_visit and holds_dates(self.table[name])

    def add_to(self, left: Form, right: Form) -> None:
        codes = [(code, code) for code in self._eye_codes]
        left.part(lambda: codes).choice(
            "Right eye is",
            "The code that means the right eye",
            lambda: [*codes, ("(neither)", "-")] if len(codes) == 1 else codes,
            lambda: self.roles.right_eye_code,
            lambda code: self._change(self.roles.revised(right_eye_code=code)),
        )
        left.part(lambda: self._name == self.roles.group and self._has_gaps and not self.roles.ties_rows).check(
            "An empty cell has the group above it",
            "For a group that is written only on its first row",
            lambda: self.roles.group_is_carried,
            lambda on: self._change(self.roles.revised(group_is_carried=on)),
        )
        self._add_number(left.part(self._number), right.part(self._number))
        left, right = (form.part(lambda: self._name == self.roles.visit_column) for form in (left, right))
        orders = [("Work it out", None), *((text, order) for order, text in DATE_ORDERS.items())]
        self._add_visit_option(
            left.part(lambda: self._is_dated), "Dates", "How 03/04/25 is meant", orders, "date_order"
        )
        left.part(lambda: not self._is_dated and len(self._visit_names()) > 1).choice(
            "Move earlier",
            "Choose a visit to move it one place earlier in time",
            lambda: [(name, name) for name in self._visit_names()[1:]],
            lambda: None,
            self._move_earlier,
        )
        repeats: list[tuple[str, Any]] = [("Take the last", "last"), ("Take the first", "first")]
        tip = "Which usable row to take when an eye was scanned twice at a visit"
        self._add_visit_option(right, "Repeats", tip, repeats, "repeats")

    def _number(self) -> NumberColumns | None:
        return next((number for number in self.roles.numbers if self._name in number.columns), None)

    def _add_number(self, left: Form, right: Form) -> None:
        def bound(field: Literal["visit", "name", "scale"]) -> tuple[Callable[[], Any], Callable[[str], None]]:
            def put(text: str) -> None:
                if self._number() and text != getattr(self._number(), field):
                    value = printable(text)[:_LONGEST_NAME]
                    self._change(edits.with_number_changed(self.roles, self._name, field, value))

            return lambda: getattr(self._number(), field, ""), put

        def kind() -> NumberKind:
            return kind_of(getattr(self._number(), "kind", OTHER))

        def scales() -> list[tuple[str, str]]:
            return [(scale, scale) for scale in kind().readers]

        left.part(lambda: not self.roles.visits).entry("Visit name", "When it was measured", *bound("visit"))
        tip = "Columns with the same name are one thing, measured at several visits"
        right.part(lambda: kind().key == OTHER).entry("What it is", tip, *bound("name"))
        right.part(lambda: len(scales()) > 1).choice("Written as", "The scale of its cells", scales, *bound("scale"))

    def _add_visit_option(self, form: Form, label: str, tip: str, options: list[tuple[str, Any]], name: str) -> None:
        form.choice(label, tip, options, lambda: getattr(self.roles.visits, name), lambda v: self._put(**{name: v}))

    def _put(self, **changes: Any) -> None:
        self._change(self.roles.revised(visits=replace(self.roles.visits or Visits(), **changes)))

    def _visit_names(self) -> list[str]:
        return list(dict.fromkeys(visit.when for visit in self.eyes.visits)) if self.eyes else []

    def _move_earlier(self, name: str) -> None:
        names = self._visit_names()
        place = names.index(name)
        names.insert(place - 1, names.pop(place))
        self._put(order=tuple(names))
