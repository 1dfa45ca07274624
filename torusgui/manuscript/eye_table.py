"""Every eye on a row, with what each topic has for it."""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.manuscript.faults import from_each
from torusgui.stats.arrays import Array
from torusgui.topics.registry import all_topics


def eye_columns(analysis: Analysis, identifiers: bool) -> list[tuple[str, Array]]:
    """Numbers, with NaN for none, or text."""
    columns = from_each(all_topics(), lambda topic: topic.eye_columns(analysis))
    eyes = analysis.eyes
    if identifiers and analysis.cohort.knows_patients:
        columns.insert(1, ("Patient", np.array([*eyes.patients, ""], dtype=object)[eyes.patient]))
    return columns
