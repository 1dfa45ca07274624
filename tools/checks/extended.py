"""The extended law beside the paper's: held-out scores on real eyes, and whether its search finds the best peak."""

import time
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path

import numpy as np
import scipy

from tools.checks import eyes
from tools.checks.eyes import Eyes, angle_of, row
from torusgui import ExtendedToroidal, fit
from torusgui.stats.arrays import Array
from torusgui.stats.patients.clusters import folds
from torusgui.stats.toroidal.extended_parts import ExtendedCurve
from torusgui.stats.toroidal.joint_scores import JointLaw, hold_out, score_pairs

_STEP = np.radians(2)
_LAWS: dict[str, Callable[..., JointLaw]] = {
    "the paper's": lambda theta, phi, *_: fit(theta, phi).distribution,
    "extended": lambda theta, phi, *_: ExtendedToroidal.fit(theta, phi),
}


def run(data: Path | None) -> None:
    clinic = _with_axes(eyes.clinic())
    if data is None:
        _search("simulated clinic", clinic)
        return
    operated, spectacles = _with_axes(eyes.operated(data)), _with_axes(eyes.spectacles(data))
    _held_out("operated eyes", operated, 0.70, 0.52)
    _held_out("first 1,200 spectacles", spectacles.take(np.arange(1200)), 0.82, 0.70)
    _speed(*_angles(operated))
    _search("operated eyes", operated)


def _with_axes(cohort: Eyes) -> Eyes:
    return cohort.take(cohort.has_axes)


def _angles(cohort: Eyes) -> tuple[Array, Array]:
    return angle_of(cohort.earlier), angle_of(cohort.later)


def _held_out(name: str, cohort: Eyes, reference: float, from_few: float) -> None:
    theta, phi = _angles(cohort)
    for law, fitter in _LAWS.items():
        rng, is_ours = np.random.default_rng(0), law == "extended"
        scores = [hold_out(fitter, theta, phi, folds(cohort.patients, 3, rng), _STEP).summary() for _ in range(10)]
        gain, inside = np.mean([score.gain for score in scores]), np.mean([score.inside for score in scores], axis=0)
        row(f"Joint gain, {name}, {law}", f"{gain:.3f}", f"{reference:.2f}" if is_ours else "")
        row("In its 50, 80 and 95% regions", ", ".join(f"{share:.0%}" for share in inside), "")
        few = [cohort.draw(26, rng) for _ in range(200)]
        gains = [score_pairs(fitter(theta[m], phi[m]), theta[~m], phi[~m], _STEP).gain.mean() for m in few]
        row("Learned from 26 patients", f"{np.mean(gains):.3f}", f"{from_few:.2f}" if is_ours else "")


def _speed(theta: Array, phi: Array) -> None:
    times = np.empty((15, len(_LAWS)))
    for each in times:
        for place, fitter in enumerate(_LAWS.values()):
            start = time.process_time()
            fitter(theta, phi)
            each[place] = time.process_time() - start
    papers, ours = 1000 * np.median(times, axis=0)
    row(f"A fit to {len(theta)} eyes", f"{ours:.0f} ms, {ours / papers:.1f} times the paper's", "")
    row("Its log-likelihood", f"{ExtendedToroidal.fit(theta, phi).logpdf(theta, phi).sum():.1f}", "about -1958.5")


def _search(name: str, cohort: Eyes) -> None:
    """Against scipy's BFGS from ten random starts, on the density itself."""
    rng, shortfalls = np.random.default_rng(1), []
    centre, spread = np.array([0, 0, 0, 1, 1, 0.5, 0]), np.array([0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1])

    def cost(place: Array, theta: Array, phi: Array) -> float:
        curve = ExtendedCurve(*place[:3], *scipy.special.expit(place[3:5]), *place[5:])
        return float(np.sum(((place - centre) / spread) ** 2) / 2 - curve.forecast(theta).logpdf(phi).sum())

    for patients in [10, 26, 100] * 10:
        pairs = _angles(cohort.take(cohort.draw(patients, rng)))
        ours = np.array(astuple(ExtendedToroidal.fit(*pairs).curve))
        ours[3:5] = scipy.special.logit(ours[3:5])
        best = min(scipy.optimize.minimize(cost, rng.normal(centre, spread), pairs).fun for _ in range(10))
        shortfalls.append(cost(ours, *pairs) - best)
    missed = f"{np.sum(np.array(shortfalls) > 0.01)} of {len(shortfalls)}, by at most {max(shortfalls):.2f}"
    row(f"Fits to 10-100 patients below the best of ten other searches, {name}", missed, "")
