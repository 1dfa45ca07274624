"""How often the confidence set for λ holds the truth."""

from pathlib import Path

import numpy as np

from tools.checks.eyes import operated, row
from torusgui.stats.toroidal.lambda_set import lambda_confidence_set
from torusgui.stats.toroidal.law import ToroidalCardioid

SAMPLES = 200
BOUND = 5.0
# n, ν, κ and λ, and how often the profile likelihood's set covers there.
SETTINGS = (
    (50, 0.3, -0.4, 1.3, 61),
    (20, 0.3, 0.8, -1.0, 77),
    (50, 0.3, 0.15, -1.0, 38),
    (100, 0.4, -0.6, -3.8, 90),
    (39, 0.98, 0.98, -1.14, 94),
)


def run(data: Path | None) -> None:
    for number, (n, nu, kappa, lam, profile) in enumerate(SETTINGS):
        row(
            f"λ's 95% set at n = {n}; ν, κ, λ = {nu}, {kappa}, {lam}",
            _coverage(ToroidalCardioid(nu, kappa, lam, 0.64, 1.47), n, np.random.default_rng(number)),
            f"92-98%; {SAMPLES} samples. The profile set covers {profile}%",
        )
    if data is not None:
        eyes = operated(data)
        sample, patients = eyes.sample(), eyes.patients[eyes.has_axes]
        pieces = lambda_confidence_set(sample.theta, sample.phi, patients, BOUND, np.random.default_rng(1))
        found = ", ".join(f"{low:.3f} to {high:.3f}" for low, high in pieces)
        row("λ's 95% set on the operated eyes", found, "About -1.16 to -1.10")


def _coverage(law: ToroidalCardioid, n: int, rng: np.random.Generator) -> str:
    covered, lengths = [], []
    for _ in range(SAMPLES):
        pieces = lambda_confidence_set(*law.rvs(n, rng), np.arange(n), BOUND, rng)
        covered.append(any(low <= law.lam <= high for low, high in pieces))
        lengths.append(sum(high - low for low, high in pieces))
    return f"Covers {np.mean(covered):.1%}; median length {np.median(lengths):.2f}"
