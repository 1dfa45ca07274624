"""Which columns name the patient and the eye."""

import re
from dataclasses import replace

import numpy as np

from torusgui.clinic.levels import are_no_and_yes
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.blocks import block_of
from torusgui.importing.guessing.columns import meanings, of_kind
from torusgui.importing.guessing.readings import are_timed
from torusgui.importing.meaning.dates import holds_dates
from torusgui.importing.meaning.headers import Meaning
from torusgui.importing.meaning.identity import categories, contradictions, eye_codes, split_eye_off
from torusgui.importing.meaning.privacy import identifies_by_name
from torusgui.importing.meaning.times import names_a_time
from torusgui.importing.meaning.values import is_numeric
from torusgui.importing.meaning.vocabulary import read_side, words_of
from torusgui.importing.roles import Roles
from torusgui.importing.table import Column, Table
from torusgui.stats.arrays import Array

_MOST_ROWS_PER_PATIENT = 24  # on average; a column with fewer values than that names a hospital or a study
_KEY = re.compile(r"(\d)\s*[=:-]\s*([^\W\d]+)|([^\W\d]+)\s*[=:-]\s*(\d)")


def with_people(table: Table, roles: Roles) -> Roles:
    eye = _find_eye(table) if len(roles.sides) == 1 else None
    patient = _find_patient(table, eye, are_timed(roles.readings))
    if patient and eye is None and roles.sides == ("",) and _names_eyes_too(patient):
        eye = patient
    roles = replace(roles, patient=patient.name if patient else None, eye=eye.name if eye else None)
    if patient and are_timed(roles.readings) and not table.source.parts and _starts_again(patient, eye):
        text = f"“{patient.name}” starts again from 1, so it is a serial number, and each row is a patient."
        return replace(roles, patient=None, findings=(*roles.findings, Finding("note", "for", text, (patient.name,))))
    return replace(roles, right_eye_code=_right_eye_code(table, eye)) if eye and eye is not patient else roles


def is_serial(column: Column) -> bool:
    """Whether it counts 1, 2, 3, and so on."""
    numbers = [int(cell) for cell in column.values[1:300] if cell.isdecimal() and len(cell) < 7 and cell[0] != "0"]
    return len(numbers) >= 0.9 * len(column.values[1:300]) and sorted(numbers)[:3] == [1, 2, 3]


def _find_patient(table: Table, eye: Column | None, row_per_eye: bool) -> Column | None:
    """Of several identifiers, the one that ties most rows together: a serial number ties none."""
    full_names = [column for column in meanings(table) if _holds_names(table, column, eye, row_per_eye)]
    identifiers = sorted(of_kind(table, "patient", "identifier"), key=is_serial)
    headed = [column for column in identifiers + full_names if len(column.values) > 1]
    unheaded = [c for c in of_kind(table, "") if _may_identify(table, c) and not block_of(table, c.name)]
    if headed:
        unheaded = [column for column in unheaded if row_per_eye and eye and _has_each_eye_once(column, eye)]
    candidates = headed + [column for column in unheaded if _holds_identifiers(column)]
    least = max(len(table) / _MOST_ROWS_PER_PATIENT, 3)
    plausible = [c for c in candidates if len(c.values) - 1 >= least and _is_on_every_sheet(table, c)] or [
        c for c in candidates if len(c.values) - 1 >= least
    ]
    plausible = [c for c in plausible if not _are_mostly_namesakes(table, c, row_per_eye)]
    # A column that is often empty has few values, but ties nothing.
    is_named = np.logical_or.reduce([column.codes > 0 for column in plausible])
    sizes = {column: _patient_count(column, is_named) for column in plausible}
    # A few namesakes must not make a name win over a number, nor a serial number that starts again over either.
    own = [c for c in plausible if not (row_per_eye and is_serial(c) and _starts_again(c, eye))] or plausible
    fewest = min((sizes[column] for column in own), default=0)
    best = [
        column
        for column in own
        if sizes[column] <= (1.1 if column in identifiers and not is_serial(column) else 1) * fewest
    ]
    of_many_visits = [] if row_per_eye else [column for column in identifiers if len(column.values) > 3]
    fallbacks = [c for c in of_kind(table, "patient") if not _are_mostly_namesakes(table, c, row_per_eye)]
    return next(iter(best + fallbacks + of_many_visits), None)


def _are_mostly_namesakes(table: Table, column: Column, row_per_eye: bool) -> bool:
    """Whether most of the names that come twice have two ages, birth dates or sexes."""
    if not row_per_eye or table.source.parts or is_numeric(column) or not identifies_by_name(column):
        return False
    repeated = int(np.sum(np.bincount(column.codes)[1:] > 1))
    return any(len(found) > repeated / 2 for found in contradictions(table, column.codes - 1).values())


def _holds_names(table: Table, column: Column, eye: Column | None, row_per_eye: bool) -> bool:
    """Whole names, or else a part of them that no two patients seem to share."""
    if {word.key for word in words_of(column.name)} - {"patient", "full", "s", "of"} == {"name"}:
        return True
    are_words = meanings(table)[column].personal and not holds_dates(column) and not is_numeric(column)
    if not are_words or eye is None:
        return False
    if row_per_eye:
        return _has_each_eye_once(column, eye)
    # With a row for each visit, a serial number may count eyes. Names that give the same eyes tie them in pairs.
    named = column.codes > 0
    serials = [other for other in of_kind(table, "identifier") if is_serial(other)]
    eyes = [
        len(set(zip(own.codes[named].tolist(), eye.codes[named].tolist(), strict=True))) for own in (column, *serials)
    ]
    return eyes[0] in eyes[1:] and not contradictions(table, column.codes - 1)


def _patient_count(column: Column, is_named: Array) -> int:
    """With each empty cell a patient of its own, unless numbers are written on a patient's first row alone."""
    empty = column.codes == 0
    if not is_named[empty].any():
        return len(column.values) - 1
    is_written_once = not empty[0] and (~empty).sum() == len(column.values) - 1 and empty.mean() > 0.1
    return len(column.values) - 1 + (0 if is_written_once else int(empty.sum()))


def _is_on_every_sheet(table: Table, column: Column) -> bool:
    return len(np.unique(table.sheet_of_rows[column.codes > 0])) >= len(table.source.parts)


def _may_identify(table: Table, column: Column) -> bool:
    about = meanings(table)[column]
    return not about.purpose and (column in table.columns[:3] or bool(about.senses & {"patient", "identifier"}))


def _has_each_eye_once(column: Column, eye: Column) -> bool:
    return bool(column.codes.all()) and len(np.unique(column.codes.astype(int) * len(eye.values) + eye.codes)) == len(
        eye.codes
    )


def _starts_again(column: Column, eye: Column | None) -> bool:
    """Whether it counts from 1 more than once, and so gives one number to the same eye of several patients."""
    firsts = np.flatnonzero(column.codes == column.values.index("1")) if is_serial(column) else np.empty(0)
    if len(firsts) < 2 or np.ptp(firsts) < 3:
        return False
    filled = column.codes > 0
    keys = column.codes.astype(int) * (len(eye.values) if eye else 1) + (eye.codes if eye else 0)
    return len(np.unique(keys[filled])) < 0.9 * filled.sum()


def _find_eye(table: Table) -> Column | None:
    def names_sides(column: Column) -> bool:
        sides = [read_side(cell) for cell in column.sample()]
        return sum(map(bool, sides)) > 0.7 * len(sides) and (len(set(sides) - {""}) == 2 or column in headed)

    # "OD1OS2" is the eye, and "Eye rubbing" is not, unless its cells say right and left.
    headed = [c for c, about in meanings(table).items() if about.kind == "eye" or _names_both_eyes(about)]
    headed = sorted((c for c in headed if len(c.values) > 1), key=lambda c: bool(meanings(table)[c].unknown))
    others = [column for column in of_kind(table, "") if "other_eye" not in meanings(table)[column].senses]
    others += [table[name] for name in table.sheet_columns]
    plain = [column for column in headed + others if len(column.values) < 60 and names_sides(column)]
    coded = [column for column in headed if len(column.values) < 8 and len(categories(column)[1]) <= 2]
    coded = [c for c in coded if not (meanings(table)[c].unknown and are_no_and_yes(sorted(categories(c)[1])))]
    return next(iter(plain + coded), None)


def _names_both_eyes(header: Meaning) -> bool:
    return {"right", "left"} <= header.senses and not header.kind


def _right_eye_code(table: Table, eye: Column) -> str | None:
    """As a header such as "Eye (1=OD, 2=OS)" gives it, or else the file's key."""
    pairs = [(a or d, b or c) for a, b, c, d in _KEY.findall(f"{eye.name} {eye.label}")]
    words = [word.key for word in words_of(eye.name) if word.is_number or word.means("right", "left")]
    if len(words) == 4 and not pairs:
        pairs = [(a, b) if a.isdecimal() else (b, a) for a, b in (words[:2], words[2:])]
    codes = [*(code for code, word in pairs if read_side(word) == "OD"), table.key.right_eye_code]
    return next((code for code in codes if code in eye_codes(eye)), None)


def _names_eyes_too(patient: Column) -> bool:
    """Such as P01-OD."""
    sides = [split_eye_off(cell)[1] for cell in patient.sample()]
    return set(sides) >= {"OD", "OS"} and sum(map(bool, sides)) > 0.9 * len(sides)


def _holds_identifiers(column: Column) -> bool:
    """Codes with digits that come back, and that have letters too, count upwards, or are long."""
    cells = column.values[1:300]
    if len(column.values) > len(column.codes) or not all(any(map(str.isdecimal, cell)) for cell in cells):
        return False
    if all(cell.isdecimal() for cell in cells):
        counts_up = len(cells) > 2 and np.mean(np.diff([int(cell[:18]) for cell in cells]) > 0) > 0.9
        return bool(counts_up or (min(map(len, cells)) > 4 and not holds_dates(column)))
    has_letters = all(any(map(str.isalpha, cell)) and " " not in cell for cell in cells)
    return has_letters and not holds_dates(column) and not all(map(names_a_time, cells))
