"""Surgically induced astigmatism as seen from the incision: flattening along it, and torque at 45° to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from torusgui.clinic.vectors import VectorSummary, summary_or_none
from torusgui.stats.arrays import Array, Indices, Vectors
from torusgui.stats.circular import unit
from torusgui.stats.patients.clusters import recode
from torusgui.stats.patients.estimates import Estimate, mean_interval


@dataclass(frozen=True)
class IncisionSummary:
    eyes: int
    patients: int
    flattening: Estimate
    torque: Estimate
    your_sia: float
    """The mean flattening, or 0 if the incision's meridian steepened.

    A lens calculator applies the number that it is given as flattening at the incision. The mean magnitude would count
    measurement noise as an effect, and the centroid's length would count torque, or even steepening.
    """
    turned: VectorSummary | None
    """Of the SIA with the incision put at 0°. It needs three patients."""


def turn_to_incision(sia: Vectors, meridian: ArrayLike) -> Array:
    """The meridian is in degrees, 0 to 360, for each eye or for all. Mirror it wherever the axes are mirrored."""
    return sia * unit(-2 * np.radians(meridian))


def flattening(turned: Vectors) -> Array:
    return -turned.real


def torque(turned: Vectors) -> Array:
    """Positive for steepening 45° anticlockwise of the incision."""
    return turned.imag


def summarise_incision(
    sia: Vectors, meridian: ArrayLike, clusters: Indices, rng: np.random.Generator | None = None
) -> IncisionSummary | None:
    """Of the eyes that have both an SIA and a meridian (not NaN), or None if there are none."""
    turned = turn_to_incision(sia, meridian)
    known = np.isfinite(turned)
    if not known.any():
        return None
    turned, clusters = turned[known], clusters[known]
    flattened = mean_interval(flattening(turned), clusters)
    return IncisionSummary(
        eyes=len(turned),
        patients=recode(clusters)[1],
        flattening=flattened,
        torque=mean_interval(torque(turned), clusters),
        your_sia=max(0.0, flattened.value),
        turned=summary_or_none(turned, clusters, rng),
    )
