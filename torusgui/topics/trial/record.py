"""The record of the trial's planner."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.results import Analysis
from torusgui.analysis.trial import Trial
from torusgui.content.view import View
from torusgui.topics.record import Section, Topic
from torusgui.topics.trial import text
from torusgui.topics.trial.stages import SCATTER


def _json(analysis: Analysis, view: View) -> dict[str, Any]:
    is_asked = view.trial != Trial() or view.topic == "trial"
    return {"trial": asdict(text.size_for(analysis, view)) if is_asked else None}


TOPIC = Topic(
    stages=(SCATTER,),
    sections=(
        Section(
            "trial",
            "Size of a future trial",
            text.section,
            applies=lambda _, view: view.trial != Trial(),
            in_results_tab=False,
        ),
    ),
    json=_json,
    in_terminal=lambda analysis, view: text.section(analysis, view)[:1] if view.topic == "trial" else [],
)
