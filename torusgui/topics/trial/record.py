"""The record of the trial's planner."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.content.view import View
from torusgui.topics.record import Section, Topic
from torusgui.topics.trial import text
from torusgui.topics.trial.plan import plan_for
from torusgui.topics.trial.stages import SCATTER


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    if not (view.trial.is_planned or view.topic == "trial"):
        return {"trial": None}
    plan = plan_for(analysis, view.trial)
    return {"trial": asdict(plan.size) | {"question_outcome": plan.words and plan.words.outcome.key}}


TOPIC = Topic(
    stages=(SCATTER,),
    sections=(
        Section(
            "trial",
            "Size of a future trial",
            text.section,
            applies=lambda _, view: view.trial.is_planned,
            in_results_tab=False,
        ),
    ),
    json=_json,
    in_terminal=lambda analysis, view: text.section(analysis, view)[:1] if view.topic == "trial" else [],
)
