"""Why a group or a covariate could not be used, or only roughly."""

from collections.abc import Iterator

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import FEWEST_IN_A_LEVEL, GROUP, Problem, patients_in_levels
from torusgui.clinic.levels import natural_order
from torusgui.content.blocks import Caution
from torusgui.content.names import bare
from torusgui.content.words import count, joined
from torusgui.importing.roles import MAX_GROUPS

_FEW_PATIENTS = 10  # in a level


def about_terms(analysis: Analysis) -> Iterator[Caution]:
    terms = analysis.terms
    for problem in terms.problems if len(terms.eyes) else ():
        yield _about_problem(problem)
    for coded in terms.coded:
        names = coded.factor.levels or ()
        patients = patients_in_levels(analysis.cohort, coded.factor, coded.levels, terms.eyes)
        few = [level for level in natural_order(names) if patients.get(level, _FEW_PATIENTS) < _FEW_PATIENTS]
        if small := [f"{bare(names[level])} ({patients[level]})" for level in few]:
            text = "Their differences and intervals are rough, and only a large difference could be found."
            yield Caution("small_group", f"There are few patients in {joined(small)}", text)


def _about_problem(problem: Problem) -> Caution:
    is_group = problem.factor.column == GROUP
    name = "The group" if is_group else f"“{problem.factor.name}”"
    names = joined([f"“{each}”" for each in problem.names])
    lonely = f"{names} {'has' if len(problem.names) == 1 else 'each have'} only one patient"
    if problem.trouble == "missing":
        text = "They are left out of every comparison between groups, and of the vector regression."
        return Caution("term_missing", f"{name} is missing for {count(problem.count, 'eye')}", text)
    if problem.trouble == "lonely":
        text = f"A comparison needs at least {FEWEST_IN_A_LEVEL} patients, so those eyes are left out of comparisons."
        return Caution("level_of_one", lonely, text)
    why = {
        "constant": "It is the same for every eye that has it.",
        "collinear": f"It says the same as {names}, so their effects cannot be told apart.",
        "earlier": "It says the same as the first reading, which is adjusted for already.",
        "levels": (
            f"It has {problem.count} categories, and a covariate can have {MAX_GROUPS}. Choose it in the question."
        ),
        "one_level": f"{lonely}, which leaves nothing to compare.",
        "empties": f"It is missing for all, or all but one, of the patients in {names}.",
        "too_few": f"Only {count(problem.count, 'eye')} could be used with it, which is too few.",
    }
    title = f"{name} cannot be {'compared' if is_group else 'adjusted for'}"
    return Caution("term_not_used", title, why[problem.trouble])
