"""What a question can be changed to in this study, each as its words and its value."""

from torusgui.analysis.results import Analysis
from torusgui.clinic.question import METHOD, MOST_LEVELS, NO_FACTOR, Question
from torusgui.clinic.study import Factor
from torusgui.importing.roles import MAX_GROUPS
from torusgui.topics.question import outcomes
from torusgui.topics.question.factors import factors_of
from torusgui.topics.question.of_numbers import outcomes_of_numbers
from torusgui.topics.question.plan import adjusters_of, has_methods
from torusgui.topics.question.wording import outcome_name, subset_name

Subset = tuple[str, str] | None


def outcomes_for(analysis: Analysis, question: Question) -> list[tuple[str, str]]:
    """Those of the list, and then the columns that were not known before surgery and have no other use."""
    used = set(analysis.inputs.roles.columns)
    columns = [each.column for each in analysis.eyes.columns if not each.is_baseline and each.column not in used]
    of_columns = [outcomes.outcome_named(analysis, column) for column in columns]
    candidates = [*outcomes.OUTCOMES, *outcomes_of_numbers(analysis), *of_columns]
    keys = [each.key for each in candidates if each and each.applies(analysis)]
    return [(outcome_name(analysis, key), key) for key in dict.fromkeys([*keys, question.outcome or ""])]


def factors_for(analysis: Analysis, question: Question) -> list[tuple[str, str]]:
    found = {METHOD: "method, in the same eyes"} if has_methods(analysis, question.outcome) else {}
    found |= {key: factor.name for key, factor in _usable(analysis).items()}
    found |= {NO_FACTOR: "nothing"}
    found.setdefault(question.factor or NO_FACTOR, question.factor or "")
    return [(name, key) for key, name in found.items()]


def suits(analysis: Analysis, outcome: str, factor: str | None) -> bool:
    return factor != METHOD or has_methods(analysis, outcome) or METHOD in factors_of(analysis)


def adjusters_for(analysis: Analysis, question: Question) -> list[tuple[str, str]]:
    """Not the columns of the readings themselves."""
    measured, held = set(analysis.inputs.roles.measured_columns), adjusters_of(analysis, question)
    found = {key: each.name for key, each in _usable(analysis).items() if key in held or key not in measured}
    found |= {key: key for key in held if key not in found}
    return [(name, key) for key, name in found.items() if key not in (question.factor, question.outcome)]


def adjuster_names(analysis: Analysis, question: Question) -> list[str]:
    held = adjusters_of(analysis, question)
    return [name for name, key in adjusters_for(analysis, question) if key in held]


def subsets_for(analysis: Analysis, question: Question) -> list[tuple[str, Subset]]:
    """A level goes by the file's own name for it, whatever the user calls it."""
    measured = set(analysis.inputs.roles.measured_columns)
    in_the_file = {new: old for old, new in analysis.inputs.labels}
    subsets = [
        (key, in_the_file.get(level, level))
        for key, factor in _usable(analysis).items()
        if key != question.factor and key not in measured and len(factor.levels or ()) <= MAX_GROUPS
        for level in factor.levels or ()
    ]
    named = dict.fromkeys(filter(None, [*subsets, question.among]))
    return [("all eyes", None), *((subset_name(analysis, subset), subset) for subset in named)]


def _usable(analysis: Analysis) -> dict[str, Factor]:
    """Not those that name each eye, as an identifier would."""
    most = min(MOST_LEVELS, max(len(analysis.eyes) // 2, MAX_GROUPS))
    return {key: factor for key, factor in factors_of(analysis).items() if len(factor.levels or ()) <= most}
