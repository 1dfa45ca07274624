"""The open questions about a file, each with its answers and a few eyes read as each answer would have them."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.inputs import Inputs
from torusgui.clinic.aims import Aim, pair_for, purpose_of
from torusgui.clinic.axes import Scale
from torusgui.clinic.pair import Eyes, find_visit, paired
from torusgui.clinic.study import Visit
from torusgui.errors import InputError
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.answers import Answer, answers
from torusgui.importing.meaning.group_names import rows_with_slips
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.identity import identify
from torusgui.importing.meaning.numbers import kind_of
from torusgui.importing.reading.questions import unexplained_eye_codes, which_is_the_right_eye
from torusgui.importing.reading.study import read_study
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table, listed, sheet_key

_TRIED = 60  # rows or patients of each sheet
_SHOWN = 3  # eyes, and readings of each


@dataclass(frozen=True)
class Asked:
    text: str
    answers: tuple[Answer, ...]
    examples: tuple[tuple[str, ...], ...]
    """Each is an eye, and then how it is read under each answer."""
    remaining: int
    columns: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    """These and the columns are where to go if no answer is right."""
    has_likely_answer: bool = True


def next_question(inputs: Inputs, obstacle: Finding | None = None) -> Asked | None:
    table, roles = inputs.table, inputs.roles
    waiting = [obstacle] if obstacle else list(roles.outcomes.questions)
    # Nothing can be read, under any answer, until the eye's codes are known.
    if not any(finding.evidence == "against" for finding in waiting) and (about_eyes := _about_eye_codes(inputs)):
        return replace(about_eyes, remaining=len({finding.matter for finding in waiting}))
    if not waiting:
        return None
    first = waiting[0]
    asked = [finding for finding in waiting if finding == first or _is_settled_with(table, roles, first, finding)]
    offered = tuple(answers(table, roles, asked))
    if first.matter == "pair" and (eyes := _with_pair(inputs)):
        text = f"{about_pair(roles, eyes)} If not, choose others on the left."
        return Asked(text, offered, (), len(waiting) - 1, tuple(_columns_of(roles, eyes.earlier)))
    text = first.text
    if len(asked) > 1 and first.topic != "rows":
        text += f" The answer holds for {listed([finding.about[0] for finding in asked[1:]], 4)} too."
    columns = _columns_concerned(table, roles, asked)
    examples = () if first.topic == "acuity" else _examples(inputs, offered, columns)
    rows = _rows_concerned(table, first)
    is_likely = first.evidence != "against" and first.topic != "acuity"
    return Asked(text, offered, examples, len(waiting) - len(asked), columns, rows, is_likely)


def about_pair(roles: Roles, eyes: Eyes) -> str:
    """The question for a sheet with so many readings that the pair may well be the wrong one."""
    earlier, later = (f"{v.name} ({listed(_columns_of(roles, v))})" for v in (eyes.earlier, eyes.later))
    return f"The sheet holds {len(roles.readings)} readings. Are these the two to compare: {earlier}, and {later}?"


def _columns_of(roles: Roles, visit: Visit) -> list[str]:
    return roles.readings[visit.reading].measures[0].columns[::-1]


def _with_pair(inputs: Inputs) -> Eyes | None:
    settings, rules = inputs.settings, inputs.settings.rules
    try:
        table = inputs.table.narrowed_to(set(inputs.roles.columns))
        study = read_study(table, inputs.roles, rules.scale.limit).study.labelled(dict(inputs.labels))
    except InputError:
        return None
    if not settings.aim or (rules.pair and all(find_visit(study, name) is not None for name in rules.pair)):
        return paired(study, rules.pair)
    chosen = None if settings.aim == "auto" else Aim(settings.aim)
    return paired(study, pair_for(study, purpose_of(study, chosen, rules.scale, settings.is_published_protocol).aim))


def _is_settled_with(table: Table, roles: Roles, first: Finding, other: Finding) -> bool:
    """The same doubt about the same kind of reading at another visit, or another doubt about the same rows."""
    if other.matter != first.matter:
        return False
    if first.matter == "rows":
        return set(_rows_concerned(table, other)) <= set(_rows_concerned(table, first))
    if first.matter == "scale":
        kinds = {name: number.kind for number in roles.numbers for name in number.columns}
        one, two = first.about[0], other.about[0]
        return kind_of(kinds[one]).possible_scales(table[one]) == kind_of(kinds[two]).possible_scales(table[two])
    if first.matter == "correction":
        # The acuity before surgery is often with glasses, and the one after without.
        return meaning(first.about[0]).time == meaning(other.about[0]).time
    of_ks = {measure.axis for measure in roles.measures if measure.across}
    return first.matter in ("meridian", "cylinder") and (first.about[0] in of_ks) == (other.about[0] in of_ks)


def _about_eye_codes(inputs: Inputs) -> Asked | None:
    roles = inputs.roles
    if roles.eye_column is None:
        return None
    codes = unexplained_eye_codes(inputs.table.without(roles.skipped), roles)
    if len(codes) not in (1, 2):
        return None
    offered = [Answer(f"“{code}” is the right eye", roles.revised(right_eye_code=code)) for code in codes]
    if len(codes) == 1:
        offered.append(Answer(f"“{codes[0]}” is the left eye", roles.revised(right_eye_code="-")))
    text = which_is_the_right_eye(roles, codes)
    return Asked(text, tuple(offered), (), 0, (roles.eye or "",), has_likely_answer=False)


def _columns_concerned(table: Table, roles: Roles, asked: list[Finding]) -> tuple[str, ...]:
    names = [name for finding in asked for name in finding.about if name in table.names]
    if asked[0].matter == "sheets":
        return table.sheet_columns
    if names or asked[0].topic == "rows":
        return tuple(dict.fromkeys(names))
    return tuple(filter(None, [roles.visit_column] if roles.visits else [measure.axis for measure in roles.measures]))


def _rows_concerned(table: Table, finding: Finding) -> tuple[int, ...]:
    """Of a sheet, only its first."""
    rows = [number for found in table.row_sets if found.key in finding.about for number in found.rows]
    sheets = [number for number in range(1, len(table.source.parts) + 1) if sheet_key(number) in finding.about]
    return (*rows, *table.rows[np.isin(table.sheet_of_rows, sheets)][:1].tolist())


def _examples(inputs: Inputs, offered: tuple[Answer, ...], columns: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """Of the eyes on which the answers differ."""
    some = replace(inputs, table=_some_rows(inputs.table, inputs.roles))
    read = [_eyes_as_read(some, answer.roles, columns) for answer in offered]
    keys = sorted(set().union(*read))
    differing = [key for key in keys if len({eyes.get(key) for eyes in read}) > 1] or keys
    return tuple(
        (next(eyes[key][0] for eyes in read if key in eyes), *(eyes.get(key, ("", "Not read"))[1] for eyes in read))
        for key in differing[:_SHOWN]
    )


def _some_rows(table: Table, roles: Roles) -> Table:
    """The first few of each sheet and of each doubtful set, with the other rows of their patients."""
    sheet = table.sheet_of_rows
    chosen = np.arange(len(table)) - np.searchsorted(sheet, sheet) < _TRIED
    for row_set in table.row_sets:
        chosen |= np.isin(table.rows, row_set.rows[:_SHOWN])
    if roles.group:
        chosen[np.flatnonzero(rows_with_slips(table[roles.group]))[:1]] = True
    patient = identify(table, roles).patient
    return table.take(np.flatnonzero(chosen | np.isin(patient, patient[chosen & (patient >= 0)])))


def _eyes_as_read(inputs: Inputs, roles: Roles, columns: tuple[str, ...]) -> dict[int, tuple[str, str]]:
    """Each eye's label and its readings in these columns, by its key."""
    scale = inputs.settings.rules.scale
    try:
        study = read_study(inputs.table, roles, scale.limit).study
    except InputError:
        return {}

    def is_concerned(visit: Visit) -> bool:
        return any(name in columns for measure in roles.readings[visit.reading].measures for name in measure.columns)

    visits = [visit for visit in study.visits if not visit.stands_in]
    visits = list(filter(is_concerned, visits)) if sum(map(is_concerned, visits)) > 1 else visits
    more = ", …" if len(visits) > _SHOWN else ""

    def readings(eye: int) -> str:
        if columns == (roles.group,):
            return study.groups[study.group[eye]] if study.group[eye] >= 0 else "No group"
        return ", then ".join(_written(visit, eye, scale) for visit in visits[:_SHOWN]) + more

    return {int(study.key[eye]): (study.label(eye), readings(eye)) for eye in range(min(len(study), 2000))}


def _written(visit: Visit, eye: int, scale: Scale) -> str:
    cylinder, axis = np.nan if visit.cylinder is None else visit.cylinder[eye], float(visit.axis[eye])
    if np.isnan(axis):
        return "0.00 D" if cylinder == 0 else "nothing"
    return scale.write(axis, 0) if np.isnan(cylinder) else f"{cylinder:.2f} D @ {scale.write(axis, 0)}"
