"""The open questions about a file, each with its answers and a few eyes read as each answer would have them."""

from dataclasses import dataclass, replace

import numpy as np

from torusgui.analysis.inputs import Inputs, Stream
from torusgui.clinic.cohort import Rules, select
from torusgui.errors import InputError
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.answers import Answer, answers
from torusgui.importing.meaning.identity import identify
from torusgui.importing.reading.study import read_study
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table

_ASKED_TOGETHER = ("meridian", "cylinder")
_TRIED = 60  # rows or patients of each sheet
_SHOWN = 3


@dataclass(frozen=True)
class Asked:
    text: str
    answers: tuple[Answer, ...]
    examples: tuple[tuple[str, ...], ...]
    """Each is an eye, and then how it is read under each answer."""
    remaining: int


def next_question(inputs: Inputs, obstacle: Finding | None = None) -> Asked | None:
    waiting = [obstacle] if obstacle else list(inputs.roles.outcomes.questions)
    if not waiting:
        return None
    first = waiting[0]
    asked = [f for f in waiting if f.matter == first.matter] if first.matter in _ASKED_TOGETHER else [first]
    offered = tuple(answers(inputs.table, inputs.roles, asked))
    others = f" The answer holds for {len(asked) - 1} more like it." if len(asked) > 1 else ""
    some = replace(inputs, table=_some_rows(inputs.table, inputs.roles))
    read = [_eyes_as_read(some, answer.roles) for answer in offered]
    keys = sorted(set().union(*read))
    differing = [key for key in keys if len({eyes.get(key) for eyes in read}) > 1] or keys
    examples = tuple(
        (next(eyes[key][0] for eyes in read if key in eyes), *(eyes.get(key, ("", "Not read"))[1] for eyes in read))
        for key in differing[:_SHOWN]
    )
    return Asked(first.text + others, offered, examples, len(waiting) - len(asked))


def _some_rows(table: Table, roles: Roles) -> Table:
    """The first few of each sheet and of each doubtful set, with the other rows of their patients."""
    sheet = table.sheet_of_rows
    chosen = np.arange(len(table)) - np.searchsorted(sheet, sheet) < _TRIED
    for row_set in table.row_sets:
        chosen |= np.isin(table.rows, row_set.rows[:_SHOWN])
    patient = identify(table, roles).patient
    return table.take(np.flatnonzero(chosen | np.isin(patient, patient[chosen & (patient >= 0)])))


def _eyes_as_read(inputs: Inputs, roles: Roles) -> dict[int, tuple[str, str]]:
    """Each eye's label and its pair of readings, by its key."""
    rules = Rules(inputs.settings.rules.multiplier)
    try:
        study = read_study(inputs.table, roles, rules.scale.limit).study
    except InputError:
        return {}
    cohort = select(study, rules, inputs.settings.rng(Stream.ONE_EYE))
    eyes = cohort.eyes

    def pair(eye: int) -> str:
        return ", then ".join(cohort.measurement(visit, eye) or "nothing" for visit in (eyes.earlier, eyes.later))

    return {int(study.key[eye]): (study.label(eye), pair(eye)) for eye in range(min(len(eyes), 2000))}
