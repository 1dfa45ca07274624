"""The vector regression against its reference fits, and on eyes that it has not seen."""

from pathlib import Path

import numpy as np

from tools.checks.eyes import Eyes, clinic, operated, row, spectacles
from torusgui.progress import SILENT
from torusgui.stats.patients.clusters import folds, renumbered
from torusgui.stats.regression.comparison import MODELS, compare_models, forecast_for
from torusgui.stats.regression.held_out import score_pairs
from torusgui.stats.regression.vector import fit_vector_regression
from torusgui.stats.regression.vector_forecast import VectorForecast

SMALL_STUDIES = 200


def run(data: Path | None) -> None:
    density = np.exp(VectorForecast(np.ones(1, complex), np.full(1, 0.4)).axis().logpdf(np.full(1, 0.5)))[0]
    row("Axis density at M = 1, σ = 0.4, φ = 0.5", f"{density:.6f}", "0.378642")
    _held_out("Clinic example", clinic(), "1.47; ±26°; 52, 84, 97%")
    if data is None:
        return
    surgery, glasses = operated(data), spectacles(data)
    _reference_fit("operated eyes", surgery, "0.8901; 0.5519 + 0.0277i; -1.2026, 0.6492; -1321.6353")
    _reference_fit("spectacles", glasses, "0.9596; 0.0648 + 0.0129i; -1.2059, 0.4674; -6462.5359")
    _fit_with_age(glasses)
    _held_out("Operated eyes", surgery, "At least 0.80; at most ±47°; 93-97% at 95%")
    _held_out("Spectacles", glasses, "At least 0.80; at most ±54°; 93-97% at 95%")
    for name, eyes in (("Operated eyes", surgery), ("Spectacles", glasses)):
        _whole_reading(name, eyes)
        for patients in (13, 26):
            _small_studies(name, eyes, patients)


def _reference_fit(name: str, eyes: Eyes, reference: str) -> None:
    fit = fit_vector_regression(eyes.earlier, eyes.later)
    found = f"{fit.alphas[0]:.4f}; {_complex(*fit.shift, 4)}; {fit.g0:.4f}, {fit.g1:.4f}; {fit.loglik:.4f}"
    row(f"Vector regression of the {name}: α; s; g₀, g₁; log-likelihood", found, reference)


def _fit_with_age(eyes: Eyes) -> None:
    fit = fit_vector_regression(eyes.earlier, eyes.later, (eyes.extra - eyes.extra.mean())[:, None])
    row(
        "The spectacles with age: α; effect of a year; g₀, g₁; log-likelihood",
        f"{fit.alphas[0]:.4f}; {_complex(*fit.effects[0], 6)}; {fit.g0:.4f}, {fit.g1:.4f}; {fit.loglik:.4f}",
        "0.9335; 0.005769 - 0.000241i; -1.2225, 0.4774; -6343.5733",
    )


def _held_out(name: str, eyes: Eyes, reference: str) -> None:
    clusters = renumbered(eyes.patients[eyes.has_axes])
    comparison = compare_models(eyes.sample(), clusters, np.ones(len(clusters), bool), (), np.random.default_rng(1))
    score = comparison.models["vector"].held_out
    assert score and score.half_width and score.coverage_50 and score.coverage_80 and comparison.preferred
    row(
        f"{name}, five folds: gain; median 95% half-width; coverage at 50, 80, 95%",
        f"{score.gain:.3f}; ±{np.degrees(score.half_width) / 2:.1f}°; "
        f"{_percents(score.coverage_50, score.coverage_80, score.coverage)}; preferred: "
        f"{MODELS[comparison.preferred].name}",
        reference,
    )


def _whole_reading(name: str, eyes: Eyes) -> None:
    fold = folds(eyes.patients, 5, np.random.default_rng(1))
    mean, scale = np.empty(len(fold), complex), np.empty(len(fold))
    for number in range(5):
        unseen = fold == number
        fit = fit_vector_regression(eyes.earlier[~unseen], eyes.later[~unseen])
        predicted = fit.predict(eyes.earlier[unseen])
        mean[unseen], scale[unseen] = predicted.mean, predicted.scale
    forecast = VectorForecast(mean, scale, fit.step)
    covered = [(np.abs(eyes.later - mean) <= forecast.radius(level)).mean() for level in (0.5, 0.8, 0.95)]
    row(f"{name}, five folds: whole readings in their 50, 80, 95% discs", _percents(*covered), "50, 80, 95%")
    limits = (0.5, 1.0)
    recorded = _percents(*(forecast.chance_recorded_within(limit).mean() for limit in limits))
    unrounded = _percents(*(forecast.chance_within(limit).mean() for limit in limits))
    observed = _percents(*(float(np.mean(np.abs(eyes.later) <= limit + 1e-9)) for limit in limits))
    row(
        f"{name}, five folds: mean chance of ending within 0.50, 1.00 D",
        f"{recorded} as recorded; {unrounded} before rounding",
        f"Observed: {observed}",
    )


def _small_studies(name: str, eyes: Eyes, patients: int) -> None:
    rng = np.random.default_rng(patients)
    gains: dict[str, list[float]] = {"vector": [], "no_change": []}
    coverage = []
    for _ in range(SMALL_STUDIES):
        drawn = eyes.draw(patients, rng)
        study, rest = eyes.take(drawn).sample(), eyes.take(~drawn).sample()
        scores = {key: score_pairs(forecast_for(MODELS[key].fit(study, SILENT), rest), rest) for key in gains}
        for key, score in scores.items():
            gains[key].append(score.gain.mean())
        coverage.append(scores["vector"].summary(()).coverage)
    row(
        f"{name}, learning from {patients} patients: gain on the rest",
        f"{np.mean(gains['vector']):.2f}, against {np.mean(gains['no_change']):.2f} for no change; "
        f"ahead in {np.mean(np.greater(gains['vector'], gains['no_change'])):.0%} of studies; "
        f"95% coverage {np.mean(coverage):.1%}",
        f"Above no change; mean of {SMALL_STUDIES} random studies",
    )


def _complex(x: float, y: float, digits: int) -> str:
    return f"{x:.{digits}f} {'-' if y < 0 else '+'} {abs(y):.{digits}f}i"


def _percents(*shares: float) -> str:
    return ", ".join(f"{100 * share:.1f}" for share in shares) + "%"
