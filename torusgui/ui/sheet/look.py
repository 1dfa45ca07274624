"""How each column is headed and coloured. The visit's name always stands with its colour."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from torusgui.importing.pointing.uses import OF_A_READING, Role, Use
from torusgui.importing.roles import Roles
from torusgui.ui.controls.theme import theme

_VISITS = ("#56B4E9", "#009E73", "#CC79A7", "#7F5AC9", "#D55E00", "#B8A800", "#0072B2")
"""Amber, which marks what is set aside, is not among them."""
_SIDES = {"": "", "OD": "right", "OS": "left"}
_BANDS = {
    "Target": (Role.TARGET_AXIS, Role.TARGET_CYLINDER),
    "Change": (Role.CHANGE_AXIS, Role.CHANGE_SIZE),
    "Toric lens": (Role.LENS_INTENDED, Role.LENS_CYLINDER),
    "Prediction": (Role.PREDICTED_AXIS, Role.PREDICTED_CYLINDER),
}
CELL, BAND, CHIP = 0.13, 0.30, 0.50
"""How strongly each takes its visit's colour."""


@dataclass(frozen=True)
class Look:
    role: str = ""
    band: str = ""
    """Over all the neighbouring columns that share it."""
    visit: int | None = None
    goes_by_row: bool = False
    """Whether each row's own visit gives the colour."""
    eye: int = 0

    @property
    def description(self) -> str:
        return ", ".join(filter(None, (self.role or "Not used", self.band)))


def visit_names(roles: Roles) -> list[str]:
    return list(dict.fromkeys([*(r.visit for r in roles.readings), *(number.visit for number in roles.numbers)]))


def look_of(use: Use | None, roles: Roles) -> Look:
    if use is None:
        return Look()
    is_dated = use.role in (Role.VISIT, Role.NUMBER, *OF_A_READING)
    by_row = is_dated and roles.visits is not None
    has_visit = use.role in OF_A_READING or bool(use.visit)
    visit = visit_names(roles).index(use.visit) if has_visit and not by_row else None
    if use.role in OF_A_READING:
        band = reading_title(use.visit, use.series, use.side) or "Reading"
    else:
        band = use.visit or next((name for name, held in _BANDS.items() if use.role in held), "")
    return Look(f"{use.role}, {use.also.lower()}" if use.also else use.label, band, visit, by_row, use.eye)


def reading_title(visit: str, series: str, side: str = "") -> str:
    return " · ".join(filter(None, (visit, series, _SIDES[side])))


def tint(visit: int | None, strength: float) -> QColor:
    """Grey for a column that belongs to no visit."""
    if visit is None or visit < 0:
        return mixed(theme["paper"], theme["muted"], 0.55 * strength)
    return mixed(theme["paper"], QColor(_VISITS[visit % len(_VISITS)]), strength)


def mixed(ground: QColor, colour: QColor, share: float) -> QColor:
    channels = ((ground.red(), colour.red()), (ground.green(), colour.green()), (ground.blue(), colour.blue()))
    return QColor(*(round(a + share * (b - a)) for a, b in channels))
