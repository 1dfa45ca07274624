"""Maximise Σ cᵢ log(1 + w·uᵢ) over the closed unit disc, for many samples at once.

Both halves of the toroidal likelihood have this concave form. Each Newton step maximises the quadratic model over
the disc itself, so convergence is quadratic on the edge too. Points of the plane are complex numbers.
"""

from typing import NamedTuple

import numpy as np

from torusgui.stats.arrays import Array
from torusgui.stats.circular import cos_and_sin, unit

# No factor 1 + w·u may lose more than this share in a step. Up to there log(1 + y) ≥ y - y², so every step climbs.
_LARGEST_SHRINK = 2 / 3
# A step that gains less than this leaves an error of about its square.
_LAST_GAIN = 1e-6
_MAX_STEPS = 200
# Keeps points of weight zero, which the steps ignore, from making 0·∞.
_TINY = 1e-100


class Optimum(NamedTuple):
    w: Array
    value: Array
    torque: Array
    """Per point, the derivative of its term with respect to its angle."""


def maximise_for_angles(angles: Array, weights: Array, start: Array | None = None) -> Optimum:
    """Solve one problem per row. Weights are counts; one row of them may serve all."""
    points = np.stack(cos_and_sin(angles), axis=1)
    weights = np.broadcast_to(weights, angles.shape)
    total = weights.sum(axis=1)
    if start is None:
        start = 2 * _weighted_sum(weights, points) / total
        start *= 0.9 / np.maximum(np.abs(start), 0.9)
    # At the optimum every factor is at least 1/total; starting lower would cost a step per doubling.
    lowest = 1 + _along(start, points).min(axis=1)
    w = _climb(start * np.where(lowest * total < 0.5, 1 - 1 / total, 1.0), points, weights, total)
    factors = _factors(w, points)
    torque = _along(-1j * w, points)
    torque *= weights
    torque /= factors
    return Optimum(w, np.vecdot(weights, np.log(factors, out=factors)), torque)


def _along(w: Array, points: Array) -> Array:
    """w·u for each point u. `points` is problems by (x, y) by points."""
    return (np.ascontiguousarray(w, dtype=complex).view(float).reshape(-1, 1, 2) @ points)[:, 0]


def _weighted_sum(weights: Array, points: Array) -> Array:
    sums = np.vecdot(weights[:, None], points)
    return sums[:, 0] + 1j * sums[:, 1]


def _factors(w: Array, points: Array) -> Array:
    factors = _along(w, points)
    factors += 1
    # No factor is negative unless w is at the edge, and checking w is quicker than checking them.
    return factors if np.abs(w).max() < 1 - 1e-12 else np.maximum(factors, _TINY, out=factors)


def _climb(w: Array, points: Array, weights: Array, total: Array) -> Array:
    result = w.copy()
    rows = np.arange(len(w))
    present = None if weights.all() else weights > 0
    for _ in range(_MAX_STEPS):
        inverse = _factors(w, points)
        np.divide(1.0 if present is None else present, inverse, out=inverse)
        scaled = points * inverse[:, None]
        weighted = scaled * weights[:, None]
        gradient = _weighted_sum(weights, scaled)
        (xx, yy), xy = np.vecdot(weighted, scaled).T, np.vecdot(weighted[:, 0], scaled[:, 1])
        step = _best_in_disc(w, gradient, (xx + yy) / 2 + 1e-12 * total, (xx - yy) / 2 + 1j * xy) - w
        w = w + step * (_LARGEST_SHRINK / np.maximum(-_along(step, scaled).min(axis=1), _LARGEST_SHRINK))
        result[rows] = w
        climbing = (gradient * step.conj()).real > _LAST_GAIN
        count = np.count_nonzero(climbing)
        if count == 0:
            break
        if count <= 0.7 * len(rows):
            rows, w, points, weights, total = (a[climbing] for a in (rows, w, points, weights, total))
            present = None if present is None else present[climbing]
    return result


def _best_in_disc(w: Array, gradient: Array, mean: Array, skew: Array) -> Array:
    """The quadratic model's maximum over the disc. Its curvature acts on v as mean·v + skew·conj(v)."""
    spread = np.abs(skew)
    steep, shallow = mean + spread, mean - spread
    free = w + (mean * gradient - skew * gradient.conj()) / (steep * shallow)
    if np.abs(free).max() <= 1:
        return free
    # In the curvature's own axes, find the multiplier τ that puts pull/(curvature + τ) on the edge.
    axes = unit(np.angle(skew) / 2)
    pull = (gradient + mean * w + skew * w.conj()) * axes.conj()
    p, q = pull.real, pull.imag
    tau = np.maximum(np.maximum(np.abs(q) - shallow, np.abs(pull) - steep), 0)
    for _ in range(50):
        first, second = steep + tau, shallow + tau
        a, b = p / first, q / second
        length = np.maximum(np.hypot(a, b), 1)
        if length.max() < 1 + 1e-9:
            break
        tau += (length - 1) * length * length / (a * a / first + b * b / second + _TINY)
    return (a + 1j * b) * axes / length
