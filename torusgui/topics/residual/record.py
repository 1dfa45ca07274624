"""The record of the cylinder before and after surgery."""

from torusgui.analysis.readings import has_before_and_after
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.content.blocks import shown
from torusgui.topics.record import Section, Topic
from torusgui.topics.residual.figures import cumulative

TOPIC = Topic(
    sections=(
        Section(
            "residual",
            "Cylinder before and after",
            lambda analysis, _: [shown(cumulative(analysis))],
            applies=lambda analysis, _: has_before_and_after(analysis),
            short_for=SURGICAL,
        ),
    ),
    ranks={Aim.CORRECTION: 2, Aim.INDUCTION: 4},
)
