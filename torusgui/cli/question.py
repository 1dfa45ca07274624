"""The leading question, from the flags."""

from argparse import Namespace
from dataclasses import replace

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.clinic.question import CYLINDER_BEFORE, EYE, METHOD, NO_FACTOR, ORIENTATION, Question
from torusgui.errors import InputError
from torusgui.importing.table import listed
from torusgui.topics.question import outcomes
from torusgui.topics.question.of_numbers import OF_NUMBERS, OF_THE_SPHERE
from torusgui.topics.question.outcome import DIOPTRES

_FACTORS = (ORIENTATION, METHOD, CYLINDER_BEFORE, EYE, NO_FACTOR)


def with_question(flags: Namespace, inputs: Inputs) -> Settings:
    """What the flags leave out stays as a project saved it."""
    settings, question = inputs.settings, inputs.settings.questions[0]
    if flags.by:
        factor, *others = dict.fromkeys(_factor(inputs, name) for name in flags.by)
        question = Question(question.outcome, factor, tuple(others), question.among, margin=question.margin)
    if flags.bands:
        if not flags.by:
            raise InputError("--bands needs --by, the column of numbers to cut.")
        question = replace(question, cuts=tuple(sorted(set(flags.bands))))
    if flags.outcome:
        question = replace(question, outcome=_outcome(inputs, flags.outcome), margin=None)
    if flags.margin is not None:
        in_dioptres = [each.key for each in outcomes.OUTCOMES if each.unit is DIOPTRES] + [*OF_THE_SPHERE]
        if not flags.outcome or flags.outcome in in_dioptres:
            settings = replace(settings, margin=flags.margin)
        else:
            question = replace(question, margin=flags.margin)
    return settings.asking(question)


def _factor(inputs: Inputs, name: str) -> str:
    if name in _FACTORS:
        return name
    column = inputs.table[name].name
    return EYE if column == inputs.roles.eye != inputs.roles.group else column


def _outcome(inputs: Inputs, name: str) -> str:
    keys = [*(each.key for each in outcomes.OUTCOMES), *OF_NUMBERS]
    try:
        return name if name in keys else inputs.table[name].name
    except InputError:
        raise InputError(f"--outcome must be a column or one of {listed(keys, 40)}, not “{name}”.") from None
