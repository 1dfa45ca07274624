"""Which results the user is waiting for."""

from enum import IntEnum

from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.content.view import View
from torusgui.topics.record import Section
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
            note(stage, Urgency.LATER if topic.sections or stage.is_detail else Urgency.FINDINGS)
        for section in topic.sections:
            if section.key == in_view:
                urgency = Urgency.IN_VIEW
            elif _bears_on_the_findings(section, analysis):
                urgency = Urgency.FINDINGS
            else:
                continue
            for needed in filter(None, (section.needs, *topic.stages)):
                if urgency is Urgency.IN_VIEW or not needed.is_detail:
                    note(needed, urgency)
    return found


def for_a_short_report(analysis: Analysis) -> list[Stage]:
    return [stage for stage, urgency in urgencies(analysis, View(tab="report")).items() if urgency < Urgency.LATER]


def _bears_on_the_findings(section: Section, analysis: Analysis) -> bool:
    return section.is_short_for(analysis) or (section.in_results_tab and analysis.aim not in section.left_out_for)
