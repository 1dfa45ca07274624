"""The answers as JSON. A correction index is a geometric mean or a ratio, and a drift is by the year."""

from math import exp
from typing import Any

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.comparison import Value
from torusgui.clinic.question import NO_FACTOR
from torusgui.content.view import View
from torusgui.topics.question.answer import Answer, Level
from torusgui.topics.question.outcome import Kind
from torusgui.topics.question.sentences import finding
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.question.wording import Wording


def json_keys(analysis: Analysis, view: View) -> dict[str, Any]:
    answers, checks = all_answers(analysis), CHECKS.of(analysis)
    confounder = other = None
    if checks and (found := checks.confounder):
        words, pair = Wording(analysis, answers[0]), None if found.pair is None else answers[0].pairs[found.pair]
        confounder = {
            "column": found.column,
            "p": found.p,
            "level": pair and words.label(pair.level),
            "reference": pair and _reference(words, pair.reference),
            "adjusted": found.adjusted and _tested(words, found.adjusted),
        }
    if checks and checks.other_factor:
        question = checks.other_factor.question
        other = {"outcome": question.outcome, "factor": question.factor, "holm_p": checks.other_factor.holm_p}
    questions = [_answer(analysis, answer) for answer in answers]
    return {"questions": questions or None, "confounder": confounder, "other_factor": other}


def _answer(analysis: Analysis, answer: Answer) -> dict[str, Any]:
    question, words = answer.question, Wording(analysis, answer)
    differences = [
        {"level": words.label(pair.level), "reference": _reference(words, pair.reference)}
        | _tested(words, pair.difference)
        | {"holm_p": pair.holm_p}
        for pair in answer.pairs
    ]
    return {
        "outcome": question.outcome,
        "factor": None if question.factor == NO_FACTOR else question.factor,
        "adjusted_for": list(answer.adjusted_for),
        "among": question.among and {"factor": question.among[0], "level": question.among[1]},
        "p": answer.p,
        "levels": [_level(words, level) for level in answer.means],
        "overall": answer.overall and _level(words, answer.overall),
        "differences": differences,
        "slope": answer.slope and _tested(words, answer.slope),
        "interaction": answer.interaction and {"factor": answer.interaction[0], "p": answer.interaction[1]},
        "answer": finding(analysis, answer),
    }


def _reference(words: Wording, place: int | None) -> str:
    return "the rest" if place is None else words.label(place)


def _level(words: Wording, level: Level) -> dict[str, Any]:
    within = [{"limit": limit, "value": share} for limit, share in zip(words.outcome.limits, level.shares, strict=True)]
    sd = None if words.outcome.kind is Kind.RATIO else level.sd
    return {
        "name": words.label(level.place),
        "eyes": level.eyes,
        **_value(words, level.mean),
        "sd": sd,
        "within": within,
    }


def _tested(words: Wording, found: Value) -> dict[str, Any]:
    return _value(words, found) | {"p": found.p}


def _value(words: Wording, found: Value) -> dict[str, Any]:
    numbers: dict[str, Any] = {"value": found.value, "low": found.low, "high": found.high}
    if words.outcome.kind is Kind.RATIO:
        return {key: None if number is None else exp(number) for key, number in numbers.items()}
    if found.x is None:
        return numbers
    outline = found.region.outline(found.point, 31) if found.region else np.empty(0)
    return numbers | {"x": found.x, "y": found.y, "region": [[at.real, at.imag] for at in outline.tolist()] or None}
