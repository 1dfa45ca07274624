"""The agreement of each pair of methods, and the repeatability of each device."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from torusgui.analysis.methods import is_one_thing_twice, methods_of, scans_by_device
from torusgui.analysis.readings import readings_at
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.agreement import Agreement, Repeatability, agreement, repeatability
from torusgui.progress import Progress
from torusgui.stats.arrays import Array

_MOST_IN_PAIRS = 4  # methods; beyond that, each is set beside the first


@dataclass(frozen=True)
class Compared:
    first: int
    second: int
    """Places among the methods."""
    agreement: Agreement


@dataclass(frozen=True)
class Methods:
    pairs: tuple[Compared, ...]
    devices: dict[int, Repeatability]
    """By their places among those that have repeats."""


def first_scans(analysis: Analysis) -> list[Array]:
    """Limits of agreement are for single measurements, so a device's repeats are not averaged."""
    return [readings_at(analysis.cohort, scans[0]) for scans in methods_of(analysis).values()]


def agreement_of(analysis: Analysis, progress: Progress) -> Agreement | None:
    eyes, chosen = analysis.eyes, analysis.cohort.with_vectors
    return agreement(*eyes.vectors(chosen), eyes.clusters(chosen))


def of_all_methods(analysis: Analysis, progress: Progress) -> Methods:
    cohort, readings = analysis.cohort, first_scans(analysis)
    patients, pairs, devices = cohort.eyes.clusters(np.arange(len(cohort.eyes))), [], {}
    for first, second in combinations(range(len(readings)), 2):
        progress()
        is_wanted = first == 0 or len(readings) <= _MOST_IN_PAIRS
        if is_wanted and (found := agreement(readings[first], readings[second], patients)):
            pairs.append(Compared(first, second, found))
    for place, scans in enumerate(scans_by_device(analysis).values()):
        if repeats := repeatability(np.column_stack([readings_at(cohort, scan) for scan in scans]), patients):
            devices[place] = repeats
    return Methods(tuple(pairs), devices)


AGREEMENT = Stage("agreement", "Measuring agreement", agreement_of, is_one_thing_twice, rests_on="readings patients")
METHODS = Stage(
    "methods", "Measuring agreement", of_all_methods, is_one_thing_twice, rests_on="visits readings patients methods"
)
