"""The SIA as seen from the incision."""

import numpy as np

from torusgui.clinic.cohort import Cohort
from torusgui.content.vector_panels import MARKS, cloud_panel, unpooled
from torusgui.figures import double_angle
from torusgui.figures.double_angle import Regions
from torusgui.figures.drawing import thinning_note
from torusgui.figures.spec import Figure
from torusgui.stats.arrays import Vectors
from torusgui.topics.surgery.stages import Surgery


def from_the_incision(cohort: Cohort, found: Surgery, turned: Vectors, regions: Regions) -> Figure:
    shown = unpooled(cohort, {group: each.turned for group, each in found.incision.items() if each.turned})
    step = double_angle.ring_step(double_angle.reach_of(turned, shown, regions))
    caption = (
        "Surgically induced astigmatism (SIA), turned to put each incision at 0°. Flattening falls to the left, and "
        f"torque above and below. {MARKS.format(regions=regions)}"
        + double_angle.beyond_note([(turned, step)])
        + thinning_note(int(np.isfinite(turned).sum()))
    )
    panel = cloud_panel(cohort, turned, shown, step, regions, "", abreast=1)
    return Figure("incision", "SIA relative to the incision", caption, (panel,))
