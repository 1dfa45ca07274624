"""An empty workbook for each aim. Its headers say all that the reader needs, so it opens with no question."""

import io
from dataclasses import dataclass
from typing import Any

from torusgui.clinic.aims import QUESTIONS, Aim

_ROWS = 2000
_WHO = ("Patient", "Eye")
_GROUP_NOTE = "Group: the technique, lens or arm, in a word or two. Leave it empty if there is one group."
_KERATOMETRY_NOTE = "Keratometry: the flat K and the steep K in dioptres, and the axis of the steep one."
_REFRACTION_NOTE = "Refraction: write the cylinder with its sign, plus or minus."
_LENS_NOTE = "IOL columns: only for toric lenses. Target SE: the spherical equivalent that was aimed for."
_ACUITY_NOTE = "UDVA and CDVA: acuity without and with glasses, if you have it, such as 20/25, 6/7.5, 0.8 or CF."
_VISITS_NOTE = "Change “1 month” and “3 months” to your own visits. For another visit, copy its columns and name it."
_GENERAL_NOTES = (
    "Fill in the first sheet with a row for each eye, save it, and open it in torusgui.",
    "Patient: a study number, the same for both eyes of a patient. Do not write names.",
    "Eye: OD for right and OS for left. Axes run from 0 to 180.",
    "Leave a cell empty where nothing was measured. You may add columns, such as Age.",
)


def _keratometry(when: str) -> tuple[str, ...]:
    return f"{when} flat K", f"{when} steep K", f"{when} steep axis"


def _refraction(when: str) -> tuple[str, ...]:
    return f"{when} sphere", f"{when} cylinder", f"{when} axis"


def _acuities(when: str) -> tuple[str, ...]:
    return f"{when} UDVA", f"{when} CDVA"


@dataclass(frozen=True)
class Blank:
    blocks: tuple[tuple[str, ...], ...]
    """The headers. Each block has a colour of its own."""
    notes: tuple[str, ...]

    @property
    def headers(self) -> list[str]:
        return [header for block in self.blocks for header in block]


BLANKS = {
    Aim.INDUCTION: Blank(
        (
            (*_WHO, "Group", "Incision meridian"),
            *((*_keratometry(when), *_acuities(when)) for when in ("Pre-op", "1 month", "3 months")),
        ),
        (
            _GROUP_NOTE,
            "Incision meridian: from 0 to 360, if you know it.",
            _KERATOMETRY_NOTE,
            _ACUITY_NOTE,
            _VISITS_NOTE,
        ),
    ),
    Aim.CORRECTION: Blank(
        (
            (*_WHO, "Group"),
            (*_keratometry("Pre-op"), "Pre-op CDVA"),
            ("Toric IOL cylinder", "Intended IOL axis", "Target SE"),
            *((*_refraction(when), f"{when} IOL axis", *_acuities(when)) for when in ("1 month", "3 months")),
        ),
        (_GROUP_NOTE, _KERATOMETRY_NOTE, _REFRACTION_NOTE, _LENS_NOTE, _ACUITY_NOTE, _VISITS_NOTE),
    ),
    Aim.AGREEMENT: Blank(
        (_WHO, *((f"Device {name} cylinder", f"Device {name} steep axis") for name in "AB")),
        ("Cylinder: its size in dioptres, without a sign.", "You can name the devices under “Labels…” in torusgui."),
    ),
    Aim.PREDICTION: Blank(
        ((*_WHO, "Group"), *((f"{when} cylinder", f"{when} steep axis") for when in ("1 month", "3 months"))),
        (_GROUP_NOTE, "Cylinder: its size in dioptres, without a sign.", _VISITS_NOTE),
    ),
}
_COLOURS = ("#CCE8F8", "#B3E2D5", "#F0D7E5", "#F8E2B3")


def blank_workbook(aim: Aim) -> bytes:
    import xlsxwriter

    blank, output = BLANKS[aim], io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        eyes, notes = book.add_worksheet("Eyes"), book.add_worksheet("How to fill it in")
        colours = [
            _COLOURS[(number - 1) % len(_COLOURS)] if number else "#E4E8EC"
            for number, block in enumerate(blank.blocks)
            for _ in block
        ]
        for place, (header, colour) in enumerate(zip(blank.headers, colours, strict=True)):
            eyes.write_string(0, place, header, book.add_format({"bold": True, "bg_color": colour, "bottom": 1}))
            # As text, patient 007 stays 007, and 6/12 does not become a date.
            is_text = not place or header.endswith("DVA")
            eyes.set_column(place, place, len(header) + 4, book.add_format({"num_format": "@"}) if is_text else None)
            if rule := _rule(header):
                eyes.data_validation(1, place, _ROWS, place, rule)
        eyes.freeze_panes(1, len(_WHO))
        # In cells, the notes could pass for the data while the first sheet is still empty.
        text = "\n\n".join((QUESTIONS[aim], *_GENERAL_NOTES, *blank.notes))
        notes.insert_textbox(1, 1, text, {"width": 820, "height": 500, "description": text})
        notes.hide_gridlines(2)
    return output.getvalue()


def _rule(header: str) -> dict[str, Any] | None:
    """The spreadsheet refuses a slip as it is typed."""
    if header == "Eye":
        return {"validate": "list", "source": ["OD", "OS"]}
    limits = {"axis": (0, 180), "meridian": (0, 360), "K": (25, 70), "cylinder": (-20, 20), "sphere": (-40, 40)}
    if (found := limits.get(header.split()[-1])) is None:
        return None
    message = f"This must be a number from {found[0]} to {found[1]}."
    return {
        "validate": "decimal",
        "criteria": "between",
        "minimum": found[0],
        "maximum": found[1],
        "error_message": message,
    }
