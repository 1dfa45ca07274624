"""Alpins' indices and the flattening, of all eyes and of each group."""

from dataclasses import dataclass

from torusgui.analysis.readings import incisions, members_of, polygon_rng, spans_surgery, targets
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.alpins import AlpinsSummary, summarise_alpins
from torusgui.clinic.incision import IncisionSummary, summarise_incision
from torusgui.progress import Progress


@dataclass(frozen=True)
class Surgery:
    """By group."""

    alpins: dict[int, AlpinsSummary]
    incision: dict[int, IncisionSummary]


def surgery(analysis: Analysis, progress: Progress) -> Surgery:
    cohort, eyes, chosen = analysis.cohort, analysis.eyes, analysis.cohort.with_vectors
    (before, after), target = eyes.vectors(chosen), targets(cohort)[chosen]
    clusters, meridian = eyes.clusters(chosen), incisions(analysis)
    alpins, incision = {}, {}
    for group, inside in members_of(cohort, chosen).items():
        progress()
        if eyes.has_pair:
            alpins[group] = summarise_alpins(before[inside], after[inside], clusters[inside], target[inside])
        if meridian is not None:
            sia = (after - before)[inside]
            incision[group] = summarise_incision(sia, meridian[chosen][inside], clusters[inside], polygon_rng(analysis))
    return Surgery(alpins, {group: found for group, found in incision.items() if found})


SURGERY = Stage("surgery", "Alpins' indices", surgery, spans_surgery, "readings patients groups target incision seed")
