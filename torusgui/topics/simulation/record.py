"""The record of the simulations."""

from dataclasses import asdict
from typing import Any

from torusgui.analysis.simulation import Planning, try_samplers
from torusgui.content.view import View
from torusgui.topics.record import Section, Topic
from torusgui.topics.simulation import text


def _simulation(planning: Planning, view: View) -> dict[str, Any]:
    tried = try_samplers(view.torus.ratio, view.points, view.design.seed)
    return {
        **asdict(planning),
        "eyes_for_80_percent_power": planning.power.size_for(0.8),
        "quadrants": dict(zip(("area", "area_uniform", "flat_uniform"), tried.quadrants.tolist(), strict=True)),
        "rejection_acceptance": tried.acceptance,
    }


TOPIC = Topic(
    sections=(
        Section(
            "planner",
            "Simulated recovery and power",
            lambda analysis, _: text.planner(analysis.planning) if analysis.planning else [],
            applies=lambda analysis, _: analysis.planning is not None,
            in_results_tab=False,
        ),
        Section(
            "samplers",
            "Simulated points on the torus",
            lambda _, view: text.samplers(view),
            in_results_tab=False,
        ),
    ),
    json=lambda analysis, view: {"simulation": analysis.planning and _simulation(analysis.planning, view)},
)
