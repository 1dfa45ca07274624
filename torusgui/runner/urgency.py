"""Which results the user is waiting for."""

from enum import IntEnum

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.content.view import View
from torusgui.topics.registry import all_topics

# The Results tab names its own section. On the other tabs, the findings are what the user will want next.
_SECTION_OF_TAB = {"fit": "estimates", "regression": "regression", "torus": "regression", "simulate": "trial"}


class Urgency(IntEnum):
    IN_VIEW = 0
    FINDINGS = 1
    LATER = 2


def urgencies(analysis: Analysis, view: View) -> dict[Stage, Urgency]:
    """Of every stage. One that another needs is as urgent as that one."""
    in_view = view.section if view.tab == "results" else _SECTION_OF_TAB.get(view.tab)
    found: dict[Stage, Urgency] = {}

    def note(stage: Stage | None, urgency: Urgency) -> None:
        if stage:
            found[stage] = min(urgency, found.get(stage, urgency))
            note(stage.after, urgency)

    for topic in all_topics():
        # A topic with no section of its own speaks through the findings and their cautions.
        for stage in topic.stages:
            note(stage, Urgency.LATER if topic.sections else Urgency.FINDINGS)
        for section in topic.sections:
            if section.key == in_view:
                urgency = Urgency.IN_VIEW
            elif section.in_results_tab or set(section.short_for) & set(analysis.aims):
                urgency = Urgency.FINDINGS
            else:
                continue
            for needed in (section.needs, *topic.stages):
                note(needed, urgency)
    return found
