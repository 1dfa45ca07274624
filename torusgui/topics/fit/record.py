"""The record of the toroidal fit."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.clinic.aims import Aim
from torusgui.content.blocks import Block
from torusgui.content.json_parts import plain
from torusgui.content.view import View
from torusgui.content.words import number
from torusgui.stats.toroidal.fitting import FitResult
from torusgui.stats.toroidal.joint_scores import REGIONS, JointLaw, JointScore, densest_regions
from torusgui.topics.fit import groups, text
from torusgui.topics.fit.cautions import about_method, toroidal_limits
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS, Laws
from torusgui.topics.fit.methods import methods
from torusgui.topics.fit.stages import (
    BOOTSTRAP,
    CHECK,
    DEPENDENCE_P,
    ESTIMATES,
    GROUPS_P,
    LAMBDA_SET,
    VECTOR_DEPENDENCE_P,
    Estimates,
    best_lambda_set,
)
from torusgui.topics.record import Section, Topic, gives_models_in_full

_OF_THE_FIT = """fit standard_errors edge_lower_limits lambda_confidence_set lambda_profile_set
    seam_jump_deg nelder_mead correlation"""


def _answers(analysis: Analysis) -> dict[str, str]:
    if Aim.PREDICTION in analysis.aims and (why := why_no_axis_model(analysis.cohort)):
        return {"How does the second axis follow the first?": why}
    if not (analysis.settings.is_published_protocol and (found := ESTIMATES.of(analysis))):
        return {}
    estimates = f"The estimates are {text.spelt(found.law)}, with log-likelihood {number(found.fit.loglik)}."
    parts = [estimates, text.slope(analysis), groups.verdict(analysis) if analysis.eyes.groups else ""]
    return {"The toroidal model, by the published protocol": " ".join(filter(None, parts))}


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    found, check, names = ESTIMATES.of(analysis), CHECK.of(analysis), analysis.eyes.groups
    fits = found.groups if found else ()
    return {
        **(_of_the_fit(analysis, found) if found else dict.fromkeys(_OF_THE_FIT.split())),
        "joint_laws": _joint_laws(found.fit, laws) if found and (laws := LAWS.of(analysis)) else None,
        "bootstrap": plain(BOOTSTRAP.of(analysis)),
        "dependence_p": DEPENDENCE_P.of(analysis),
        "vector_dependence_p": VECTOR_DEPENDENCE_P.of(analysis),
        "fit_check": check and {"p": check.p, **asdict(check)},
        "groups": [{"name": names[each.group], "eyes": each.eyes, "fit": each.fit and _fit(each.fit)} for each in fits],
        "groups_p": GROUPS_P.of(analysis),
        "group_laws": _group_laws(analysis),
    }


def _group_laws(analysis: Analysis) -> dict[str, Any] | None:
    if (found := GROUP_LAWS.of(analysis)) is None:
        return None
    each = [
        {
            "name": analysis.eyes.groups[group],
            "fit": _fit(own.toroidal),
            "joint_laws": own.laws and _joint_laws(own.toroidal, own.laws),
        }
        for group, own in found.own.items()
    ]
    gains = {"pooled_gain": found.pooled_gain, "gain": found.gain, "over_pooled": asdict(found.lead)}
    return {"is_better": found.is_better, **gains, "groups": each}


def _of_the_fit(analysis: Analysis, estimates: Estimates) -> dict[str, Any]:
    return {
        "fit": _fit(estimates.fit),
        "standard_errors": estimates.errors,
        "edge_lower_limits": estimates.lower_limits,
        "lambda_confidence_set": best_lambda_set(analysis),
        "lambda_profile_set": estimates.profile.confidence_set,
        "seam_jump_deg": analysis.scale.degrees(estimates.law.seam_jump),
        "nelder_mead": estimates.starts and {"starts": estimates.starts.count, "at_best": estimates.starts.at_best},
        "correlation": {"fisher_lee": estimates.fisher_lee, "jammalamadaka_sengupta": estimates.jammalamadaka_sengupta},
    }


def _joint_laws(toroidal: FitResult, laws: Laws) -> dict[str, Any]:
    contest = laws.contest
    extended = _joint_law(laws.extended, laws.loglik, contest.extended if contest else None)
    return {
        "toroidal": _joint_law(toroidal.distribution, toroidal.loglik, contest.toroidal if contest else None),
        "extended": extended | {"over_toroidal": contest and asdict(contest.lead)},
    }


def _joint_law(law: JointLaw, loglik: float, score: JointScore | None) -> dict[str, Any]:
    found = {"parameters": asdict(law), "loglik": loglik, "cv_gain": score and score.gain}
    for place, (level, area) in enumerate(zip(REGIONS, densest_regions(law)[1].tolist(), strict=True)):
        found |= {f"cv_coverage_{100 * level:.0f}": score and score.inside[place], f"area_{100 * level:.0f}": area}
    return found


def _fit(result: FitResult) -> dict[str, Any]:
    return {**asdict(result.distribution), "loglik": result.loglik, "aic": result.aic, "bic": result.bic}


def _in_terminal(analysis: Analysis, view: View) -> list[Block]:
    return [text.estimates_table(analysis), text.measures_table(analysis)] if ESTIMATES.of(analysis) else []


TOPIC = Topic(
    stages=(ESTIMATES, LAWS, GROUP_LAWS, VECTOR_DEPENDENCE_P, GROUPS_P, BOOTSTRAP, CHECK, DEPENDENCE_P, LAMBDA_SET),
    sections=(
        Section(
            "estimates",
            "The toroidal model",
            text.section,
            ESTIMATES,
            text.details,
            short_for=(Aim.PREDICTION,),
            applies=gives_models_in_full,
            in_results_tab=False,
        ),
    ),
    is_in_brief_under="models",
    ranks={Aim.PREDICTION: 1},
    answers=_answers,
    cautions=lambda analysis, _: [*about_method(analysis), *toroidal_limits(analysis)],
    methods=methods,
    json=_json,
    in_terminal=_in_terminal,
)
