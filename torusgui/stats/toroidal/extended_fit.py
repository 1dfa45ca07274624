"""Fit the extended law. Its two factors are fitted apart, with weak normal penalties that keep a small fit sane."""

import hashlib

import numpy as np
import scipy

from torusgui.progress import SILENT, Progress
from torusgui.stats.arrays import Array
from torusgui.stats.circular import signed, unit, wrap
from torusgui.stats.toroidal.extended_parts import (
    SHARPEST,
    SHORTEST,
    ExtendedCurve,
    TwoHumps,
    logistic,
)
from torusgui.stats.toroidal.profile import count_distinct

_HUMPS_SD = 0.5
# The curve is sought as δ, the two parts of s, logit w, logit κ, b₀ and b₁.
_CENTRE = np.array([0, 0, 0, 1, 1, 0.5, 0])
_PRECISION = np.array([0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1]) ** -2.0
_FIRST_SHIFTS = np.array([0, 0, 1.5, -1.5, 1.5j, -1.5j])
_MOST_TO_SEARCH = 1500  # pairs; all of a larger sample serve only for the last climb
_SEARCH_STEPS, _MOST_STEPS = 20, 200
_MOST_REMEMBERED = 200
_remembered: dict[bytes, ExtendedCurve] = {}


def fit_two_humps(theta: Array) -> TwoHumps:
    """The likelihood is concave in the four Fourier coefficients, and ν + ν₂ ≤ 1 is convex, so there is one peak."""
    angles, counts = np.unique(theta, return_counts=True)
    waves = np.array([np.cos(angles), np.sin(angles), np.cos(2 * angles), np.sin(2 * angles)])
    shares, precision = counts / len(theta), _HUMPS_SD**-2 / len(theta)

    def cost(coefficients: Array) -> tuple[float, Array]:
        heights = np.maximum(1 + coefficients @ waves, 1e-9)
        penalty = precision * coefficients
        return penalty @ coefficients / 2 - shares @ np.log(heights), penalty - waves @ (shares / heights)

    def sizes(coefficients: Array) -> Array:
        """ν and ν₂, rounded off at 0 so that they have slopes there."""
        return np.sqrt(coefficients[::2] ** 2 + coefficients[1::2] ** 2 + 1e-8)

    limit = {"type": "ineq", "fun": lambda c: 1 - sizes(c).sum(), "jac": lambda c: -c / sizes(c).repeat(2)}
    start = waves @ shares / 2.1  # within the limit
    best = scipy.optimize.minimize(cost, start, jac=True, method="SLSQP", constraints=limit, tol=1e-11).x
    once, twice = (best[::2] + 1j * best[1::2]) / max(sizes(best).sum(), 1)
    return TwoHumps(float(abs(once)), float(wrap(np.angle(once))), float(abs(twice)), float(wrap(np.angle(twice)) / 2))


def fit_curve(theta: Array, phi: Array, progress: Progress = SILENT) -> ExtendedCurve:
    """The laws and the regressions ask for the same folds of the same groups, so recent fits are remembered."""
    key = hashlib.blake2b(np.array([theta, phi], dtype=float).tobytes()).digest()
    if (curve := _remembered.get(key)) is None:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        curve = _remembered[key] = _search(theta, phi, progress)
    return curve


def _search(theta: Array, phi: Array, progress: Progress) -> ExtendedCurve:
    """Climbs a little way from each of several starts, and from the highest to its peak."""
    theta, phi, counts, _ = count_distinct(theta, phi)
    before, after = unit(theta), unit(phi)
    starts = np.tile(_CENTRE, (len(_FIRST_SHIFTS), 1))
    starts[:, 1], starts[:, 2] = _FIRST_SHIFTS.real, _FIRST_SHIFTS.imag
    starts[0, 0] = np.angle(counts @ (after / before))  # for axes that all turn by much the same
    some = slice(None, None, 1 + len(theta) // _MOST_TO_SEARCH)
    reached, heights = _climb(starts, (before[some], after[some], counts[some]), _SEARCH_STEPS, progress)
    (best,), _ = _climb(reached[[heights.argmax()]], (before, after, counts), _MOST_STEPS, progress)
    best[0], best[3:5] = signed(best[0]), logistic(best[3:5])
    return ExtendedCurve(*best.tolist())


def _climb(places: Array, pairs: tuple[Array, Array, Array], steps: int, progress: Progress) -> tuple[Array, Array]:
    """From each row at once, by BFGS. The scores' own spread is its first curvature, which saves most steps."""
    heights, slopes, scores = _landscape(places, *pairs)
    curvature = (scores * pairs[2]) @ scores.mT + np.diag(_PRECISION)
    strides = np.ones(len(places))
    for _ in range(steps):
        progress()
        moves = strides[:, None] * np.linalg.solve(curvature, slopes[..., None])[..., 0]
        if np.vecdot(moves, slopes).max() < 1e-9:
            break
        new_heights, new_slopes, _ = _landscape(places + moves, *pairs)
        rose, change = new_heights > heights, slopes - new_slopes
        curvature = _updated(curvature, moves, change, rose & (np.vecdot(moves, change) > 1e-14))
        places = np.where(rose[:, None], places + moves, places)
        heights, slopes = np.where(rose, new_heights, heights), np.where(rose[:, None], new_slopes, slopes)
        strides = np.where(rose, np.minimum(2 * strides, 1), strides / 4)
    return places, heights


def _updated(curvature: Array, moves: Array, change: Array, wanted: Array) -> Array:
    def term(vectors: Array) -> Array:
        scale = np.where(wanted, np.vecdot(moves, vectors), np.inf)
        return vectors[:, :, None] * vectors[:, None] / scale[:, None, None]

    return curvature + term(change) - term(np.vecdot(curvature, moves[:, None]))


def _landscape(places: Array, before: Array, after: Array, counts: Array) -> tuple[Array, Array, Array]:
    """For each row: the penalised log-likelihood, its gradient, and each pair's own gradient."""
    delta, shift_x, shift_y, logit_w, logit_kappa, b0, b1 = places.T[..., None]
    weight, kappa = logistic(logit_w), logistic(logit_kappa)
    turned = unit(delta) * before
    z = turned + (shift_x + 1j * shift_y)
    length = np.maximum(np.abs(z), 1e-12)
    miss = after * z.conj() / length
    log_length = np.log(np.maximum(length, SHORTEST))
    share = logistic(b0 + b1 * log_length)
    rho, cosine = SHARPEST * share, miss.real
    gap = 1 + rho * (rho - 2 * cosine)
    close, broad = (1 - rho * rho) / gap, 1 + kappa * cosine
    density = np.maximum(weight * close + (1 - weight) * broad, 1e-300)

    by_mean = (2 * weight * rho * close / gap + (1 - weight) * kappa) * miss.imag / density
    by_b0 = 2 * weight * (close * (cosine - rho) - rho) / gap * rho * (1 - share) / density
    # A small step dz changes log|z| and arg z by the two parts of dz/z.
    by_z = (by_b0 * b1 * (length > SHORTEST) + 1j * by_mean) * z / length**2
    by_weight = weight * (1 - weight) * (close - broad) / density
    by_kappa = (1 - weight) * kappa * (1 - kappa) * cosine / density
    by_delta = (by_z * turned.conj()).imag
    scores = np.stack([by_delta, by_z.real, by_z.imag, by_weight, by_kappa, by_b0, by_b0 * log_length], axis=1)
    away = places - _CENTRE
    return np.log(density) @ counts - away**2 @ _PRECISION / 2, scores @ counts - away * _PRECISION, scores
