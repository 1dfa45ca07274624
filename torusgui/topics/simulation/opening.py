"""What the Simulate tab shows of an open study, until the user chooses."""

from dataclasses import replace

from torusgui.analysis.readings import has_vectors
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import MAX_EYES
from torusgui.clinic.aims import SURGICAL
from torusgui.content.view import View
from torusgui.topics.fit.stages import ESTIMATES, can_fit


def suited_to(analysis: Analysis, view: View) -> View:
    """The next trial for a study of surgery in dioptres, and otherwise the study's own law, at its multiplier."""
    design = replace(view.design, multiplier=analysis.cohort.rules.multiplier)
    if estimates := ESTIMATES.of(analysis):
        design = replace(design, law=estimates.law, extended=None, eyes=min(len(analysis.cohort), MAX_EYES))
    plans_a_trial = analysis.aims[0] in SURGICAL and has_vectors(analysis)
    return replace(view, topic="trial" if plans_a_trial or not can_fit(analysis) else "law", design=design)
