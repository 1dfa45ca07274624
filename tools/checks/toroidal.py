"""The toroidal model and its rivals: reference values, recovery and false alarms."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
from pycircstat2 import load_data

from tools.checks.eyes import row
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.analysis.simulation import PAPER_ESTIMATES, PRESETS
from torusgui.clinic.cohort import Rules
from torusgui.importing.formats.files import read_file
from torusgui.progress import SILENT
from torusgui.runner.run import analyse
from torusgui.stats.circular import TAU, fisher_lee, jammalamadaka_sengupta, wrap
from torusgui.stats.regression.base import Sample
from torusgui.stats.regression.mobius import fit_mobius
from torusgui.stats.toroidal import resampling
from torusgui.stats.toroidal.fitting import fit
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.stats.toroidal.studies import recovery_study
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression.stages import COMPARISON

_FITS = {
    2: (0.1974, 0.9270, -1.1540, 6.2191, 1.9198, -2195.1285),
    4: (0.4288, 0.6894, 0.1797, 0.0769, 2.1585, -2314.7421),
}
_HELD_OUT = {"toroidal": (0.35, 20.7), "no_change": (0.47, 21.4), "mobius": (0.60, 18.6), "vector_shift": (0.78, 17.0)}
_SPREADS = {50: (0.17, 0.12, 2.5), 100: (0.12, 0.11), 500: (0.058, 0.042, 0.035), 1000: (0.029, 0.035, 0.035)}


def run(data: Path | None) -> None:
    _reference_values()
    if data:
        _real_eyes(data / "operated_eyes.csv")
    _recovery()
    _false_alarms()


def _compare(name: str, found: Sequence[float], expected: Sequence[float], decimals: int = 4) -> None:
    row(name, *(", ".join(f"{value:.{decimals}f}" for value in values) for values in (found, expected)))


def _reference_values() -> None:
    _compare("log h(2, 1) at the paper's estimates", [float(PAPER_ESTIMATES.logpdf(2, 1))], [-2.8565723075], 10)
    theta, phi = np.radians(load_data("B21", source="fisher").to_numpy(float).T)
    result, mobius = fit(theta, phi), fit_mobius(Sample(theta, phi, np.radians(1), 5), SILENT)
    _compare("Wind: λ, log-likelihood", [result.distribution.lam, result.loglik], [-1.2496, -70.6687])
    found = [*astuple(mobius), mobius.forecast(theta, None).logpdf(phi).sum()]
    _compare("Wind: Möbius estimates, log-likelihood", found, [1.2708, 0.5283, 2.5906, 0.5495, -32.2567])
    found = [float(fisher_lee(theta, phi)), jammalamadaka_sengupta(theta, phi)]
    _compare("Wind: the two correlations", found, [0.191, 0.2704648])


def _real_eyes(path: Path) -> None:
    for multiplier, expected in _FITS.items():
        analysis = analyse(replace(guessed_inputs(read_file(path)), settings=Settings(Rules(multiplier), resamples=0)))  # type: ignore[arg-type]
        estimates, comparison = ESTIMATES(analysis), COMPARISON.of(analysis)
        _compare(
            f"Eyes at m = {multiplier}: estimates, log-likelihood",
            [*astuple(estimates.law), estimates.fit.loglik],
            expected,
        )
        if multiplier == 2 and comparison:
            found = [estimates.fisher_lee or 0, estimates.jammalamadaka_sengupta or 0]
            _compare("Eyes: the two correlations", found, [0.354631, 0.519648], 6)
            for key, reference in _HELD_OUT.items():
                held = comparison.models[key].held_out
                assert held is not None
                _compare(
                    f"Eyes: held-out gain, error (°), `{key}`",
                    [held.gain, np.degrees(held.mean_error) / 2],
                    reference,
                    2,
                )


def _recovery() -> None:
    for law, n in (preset for preset in PRESETS.values() if preset[1] in _SPREADS):
        study = recovery_study(law, n, 2000, 5, np.random.default_rng(n))
        spreads = [study.parameters[name].sd for name in ("nu", "kappa", "lam")]
        _compare(f"SD of ν, κ, λ at n = {n:,}", spreads, _SPREADS[n], 3)
        shares = {"profile set": study.profile_coverage, "±1.96 SE": study.parameters["lam"].coverage or 0}
        if n >= 500:
            shares["bootstrap"] = _bootstrap_coverage(law, n)
        row(f"Coverage of λ at n = {n:,}: {', '.join(shares)}", ", ".join(f"{s:.1%}" for s in shares.values()), "95%")


def _bootstrap_coverage(law: ToroidalCardioid, n: int) -> float:
    rng, covered = np.random.default_rng(n + 1), []
    for _ in range(400):
        theta, phi = law.rvs(n, rng)
        drawn = resampling.bootstrap(fit(theta, phi).distribution, theta, phi, np.arange(n), 5, 199, rng)
        covered.append(drawn.intervals["lam"][0] <= law.lam <= drawn.intervals["lam"][1])
    return float(np.mean(covered))


def _false_alarms() -> None:
    """40 eyes whose two axes are unrelated. Fellow eyes resemble each other closely at both visits."""
    rng = np.random.default_rng(0)
    pairs = np.r_[np.arange(15).repeat(2), np.arange(15, 25)]
    for name, patients, resampled in (
        ("one eye each", np.arange(40), np.arange(40)),
        ("fellow eyes, permuted by patient", pairs, pairs),
        ("fellow eyes, wrongly permuted by eye", pairs, np.arange(40)),
    ):
        sides, rejected = np.r_[0, np.diff(resampled) == 0], []
        for _ in range(2000):
            theta, phi = (wrap(rng.vonmises(mean, 1, 40)[patients] + rng.normal(0, 0.3, 40)) for mean in (0, TAU / 4))
            rejected.append(resampling.dependence_p(theta, phi, resampled, sides, 5, 99, rng) <= 0.05)
        row(f"False alarms of the test of dependence: {name}", f"{np.mean(rejected):.1%}", "5%")
