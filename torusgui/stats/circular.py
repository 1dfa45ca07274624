"""Arithmetic, summaries and correlations of angles in radians."""

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array

Seed = int | np.random.Generator | np.random.SeedSequence | None
Size = int | tuple[int, ...]

TAU = 2 * np.pi
_NEGLIGIBLE = 1e-12


def wrap(angle: ArrayLike) -> Array:
    """The same angle in [0, 2π)."""
    wrapped = np.mod(angle, TAU)
    # A tiny negative angle rounds up to 2π itself.
    return wrapped * (wrapped < TAU)


def signed(angle: ArrayLike) -> Array:
    """The same angle in [-π, π)."""
    return wrap(np.add(angle, np.pi)) - np.pi


def unit(angle: ArrayLike) -> Array:
    """e^(i·angle), faster than the complex exponential."""
    angle = np.asarray(angle, dtype=float)
    vector = np.empty(angle.shape, dtype=complex)
    np.cos(angle, out=vector.real)
    np.sin(angle, out=vector.imag)
    return vector


def cos_and_sin(angles: Array) -> tuple[Array, Array]:
    """To within 1e-15, from the tangent of the half angle: one slow function in place of two."""
    tangent = np.tan(0.5 * angles)
    scale = tangent * tangent
    scale += 1
    np.divide(2, scale, out=scale)
    tangent *= scale
    scale -= 1
    return scale, tangent


def resultant_length(angles: Array) -> Array:
    """Along the last axis: 1 when all angles agree, 0 when they balance."""
    return np.abs(unit(angles).mean(axis=-1))


def circular_mean(angles: Array) -> float | None:
    """The mean direction, or None where the angles balance exactly."""
    resultant = unit(angles).mean()
    return float(wrap(np.angle(resultant))) if abs(resultant) > 1e-9 else None


def fisher_lee(theta: Array, phi: Array, weights: Array | None = None) -> Array:
    """Σ sin(θᵢ-θⱼ) sin(φᵢ-φⱼ), scaled to [-1, 1], for each row of `weights`. NaN where undefined."""
    weights = np.ones(len(theta)) if weights is None else weights
    shares = weights / weights.sum(axis=-1, keepdims=True)

    def squared_resultant(angles: Array) -> Array:
        return np.abs(shares @ unit(angles)) ** 2

    spread_theta, spread_phi = 1 - squared_resultant(2 * theta), 1 - squared_resultant(2 * phi)
    scale = np.where(np.minimum(spread_theta, spread_phi) > _NEGLIGIBLE, spread_theta * spread_phi, np.nan)
    return np.clip((squared_resultant(theta - phi) - squared_resultant(theta + phi)) / np.sqrt(scale), -1, 1)


def jammalamadaka_sengupta(theta: Array, phi: Array) -> float:
    """The correlation of the sines about the two mean directions. NaN where undefined."""
    mean_theta, mean_phi = circular_mean(theta), circular_mean(phi)
    if mean_theta is None or mean_phi is None:
        return np.nan
    x, y = np.sin(theta - mean_theta), np.sin(phi - mean_phi)
    return float(x @ y / np.sqrt((x @ x) * (y @ y))) if min(x @ x, y @ y) > _NEGLIGIBLE else np.nan


def watson_u2(uniforms: Array) -> Array:
    """Watson's distance from the uniform law, along the last axis. It does not depend on where the circle is cut."""
    n = uniforms.shape[-1]
    return n * np.var(np.sort(uniforms, axis=-1) - (np.arange(n) + 0.5) / n, axis=-1) + 1 / (12 * n)


def qq_distance(observed: Array, predicted: Array) -> float:
    """Banerjee and Biswas's measure: the mean distance of the QQ plot's points from its diagonal."""
    return float(np.abs(np.sort(wrap(observed)) - np.sort(wrap(predicted))).mean() / np.sqrt(2))


def as_angles(values: ArrayLike, name: str) -> Array:
    """A checked one-dimensional sample, wrapped to [0, 2π)."""
    angles = np.asarray(values, dtype=float)
    if angles.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {angles.shape}.")
    if not np.isfinite(angles).all():
        raise ValueError(f"{name}[{np.argmin(np.isfinite(angles))}] is not a finite number.")
    return wrap(angles)


def require_within(name: str, value: float, low: float = -np.inf, high: float = np.inf) -> None:
    if not -np.inf < value < np.inf:
        raise ValueError(f"{name} must be a finite number, not {value}.")
    if not low <= value <= high:
        raise ValueError(f"{name} must be between {low:g} and {high:g}, not {value}.")
