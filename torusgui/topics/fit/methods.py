"""How the toroidal law was fitted and tested."""

from collections.abc import Iterator

from torusgui.analysis.results import Analysis
from torusgui.content import references
from torusgui.content.view import View
from torusgui.content.words import resampling_unit
from torusgui.stats.regression.margin import FOLDS
from torusgui.topics.fit import picker
from torusgui.topics.fit.group_laws import FEWEST_PATIENTS, GROUP_LAWS
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import (
    BOOTSTRAP,
    CHECK,
    DEPENDENCE_P,
    ESTIMATES,
    GROUPS_P,
    LAMBDA_SET,
    VECTOR_DEPENDENCE_P,
)
from torusgui.topics.record import Cite


def methods(analysis: Analysis, view: View, cite: Cite) -> list[str]:
    if not ESTIMATES.of(analysis):
        return []
    sentences = [_scaling(analysis), _fitting(analysis, cite), *_estimates(analysis)]
    return [
        *sentences,
        *_dependence(analysis, cite),
        *_checks(analysis, cite),
        *_extended(analysis),
        *_by_group(analysis, view),
    ]


def _by_group(analysis: Analysis, view: View) -> Iterator[str]:
    if picker.is_by_group(analysis, view) and GROUP_LAWS.of(analysis):
        unit = resampling_unit(analysis)
        yield (
            f"The models of the axis were also fitted to each group of at least {FEWEST_PATIENTS} {unit}s alone, and "
            f"compared with the pooled fit by {FOLDS}-fold cross-validation by {unit}."
        )


def _extended(analysis: Analysis) -> Iterator[str]:
    if (laws := LAWS.of(analysis)) is None:
        return
    yield (
        "The software's own 11-parameter extension of that distribution, with a second harmonic in the predictor, a "
        "closed curve and a mixture of wrapped Cauchy and cardioid errors, was fitted by penalised maximum likelihood."
    )
    if laws.contest:
        yield f"The two were compared by log density in {FOLDS}-fold cross-validation by {resampling_unit(analysis)}."


def _scaling(analysis: Analysis) -> str:
    multiplier = analysis.scale.multiplier
    scaled = "taken as angles" if multiplier == 1 else f"multiplied by {multiplier} and reduced modulo 360°"
    return f"For the circular models, both axes were {scaled}."


def _fitting(analysis: Analysis, cite: Cite) -> str:
    fitted = (
        f"The five-parameter toroidal distribution of Banerjee and Biswas {cite(references.BANERJEE_BISWAS)} was "
        f"fitted by maximum likelihood with |λ| ≤ {analysis.settings.lambda_bound:g}"
    )
    if starts := ESTIMATES(analysis).starts:
        fitted += (
            f", by the Nelder-Mead method {cite(references.SIMPLEX)} from {starts.count} random starts; all refits used"
        )
    else:
        fitted += ", by"
    return f"{fitted} a global search of the profile likelihood of λ."


def _estimates(analysis: Analysis) -> Iterator[str]:
    estimates, unit = ESTIMATES(analysis), resampling_unit(analysis)
    yield (
        "The regression curve was the conditional mean direction of that density, 3π/2 + μ₂ − λ(θ − μ₁), in which "
        "the sign of λ is opposite to that printed in the original theorem."
    )
    if any(error is not None for error in estimates.errors.values()):
        yield "Standard errors came from the observed information, with eyes treated as independent."
    if estimates.lower_limits:
        yield "The interval for a concentration estimated as 1 came from the profile likelihood."
    how = f"inverting a permutation test by {unit}" if LAMBDA_SET.of(analysis) else "the profile likelihood"
    yield f"The 95% confidence set for λ came from {how}."
    if BOOTSTRAP.of(analysis):
        times = analysis.settings.resamples
        yield f"Percentile 95% intervals came from {times:,} bootstrap resamples of {unit}s, each refitted globally."


def _dependence(analysis: Analysis, cite: Cite) -> Iterator[str]:
    measured = f"Association was measured by the circular correlation of Fisher and Lee {cite(references.FISHER_LEE)}"
    yield (f"{measured} and that of Jammalamadaka and SenGupta {cite(references.SENGUPTA)}.")
    if VECTOR_DEPENDENCE_P.of(analysis) is not None:
        yield (
            f"The dependence of the whole readings was tested by permuting their cross-product by "
            f"{resampling_unit(analysis)}."
        )
    if DEPENDENCE_P.of(analysis) is not None:
        between = "patients with the same eyes measured" if analysis.cohort.knows_patients else "eyes"
        yield (
            f"The dependence of the axes was tested by the likelihood ratio, with {analysis.settings.resamples:,} "
            f"permutations of the responses between {between} and a new search over λ in each."
        )


def _checks(analysis: Analysis, cite: Cite) -> Iterator[str]:
    times = f"{analysis.settings.resamples:,}"
    if check := CHECK.of(analysis):
        one = ", on one random eye per patient" if check.pairs < len(analysis.cohort) else ""
        yield (
            f"Fit was checked by Watson's U² {cite(references.WATSON)} for the predictor and for the residuals, with "
            f"{times} parametric bootstrap samples and Bonferroni's correction{one}."
        )
    if GROUPS_P.of(analysis) is not None:
        yield (
            f"The toroidal regressions of the groups were compared by the likelihood ratio, with {times} permutations "
            f"of the labels by {resampling_unit(analysis)}."
        )
