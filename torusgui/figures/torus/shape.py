"""A sheet that is curled into a tube and then into a ring: a torus, a flat square, or anything between."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from torusgui.stats.arrays import Array

LEAST_CURL = 1e-5  # flat to the eye, and still safe to divide by
_STOPS = np.arange(0.03, 3.9, 0.06)  # distances along a ray, at which it is asked on which side of the surface it is
_RAYS_AT_ONCE = 200


def triples(x: Array, y: Array, z: Array) -> Array:
    """Along a new last axis, in the shape of x. A frame asks for dozens, and np.stack is slow to start."""
    joined = np.empty((*x.shape, 3))
    joined[..., 0], joined[..., 1], joined[..., 2] = x, y, z
    return joined


@dataclass(frozen=True)
class Arc:
    """2π times `radius` long, with its centroid at the origin. A `curl` of 1 closes it into a circle."""

    radius: float
    curl: float = 1.0

    @cached_property
    def bend_radius(self) -> float:
        return self.radius / self.curl

    @cached_property
    def centre(self) -> float:
        """How far behind the origin the centre of the bend lies."""
        return self.bend_radius * math.sin(math.pi * self.curl) / (math.pi * self.curl)

    def heading(self, angle: ArrayLike) -> Array:
        """Of the normal at an angle from 0 to 2π. It is 0 in the middle of the arc."""
        return self.curl * np.subtract(angle, np.pi)

    def place(self, angle: ArrayLike, height: ArrayLike) -> tuple[Array, Array]:
        """Forwards and sideways, of a point at this height above the arc."""
        heading, reach = self.heading(angle), np.add(self.bend_radius, height)
        return reach * np.cos(heading) - self.centre, reach * np.sin(heading)

    def height(self, forwards: Array, sideways: Array) -> Array:
        """Above the whole circle of which the arc is a part."""
        return np.sqrt((forwards + self.centre) ** 2 + sideways**2) - self.bend_radius

    def spans(self, forwards: Array, sideways: Array) -> Array:
        return np.abs(np.arctan2(sideways, forwards + self.centre)) <= np.pi * self.curl


@dataclass(frozen=True)
class Shape:
    """θ runs along `tube` and φ along `ring`, and the cuts are where each is 0. The ring's middle faces -x."""

    tube: Arc
    ring: Arc
    twist: float
    """Where θ = π lies round the tube, in radians from the outer rim over the top."""
    direction: int = 1
    """Of θ round the tube."""

    def points(self, theta: ArrayLike, phi: ArrayLike, lift: float = 0.0) -> Array:
        """x, y, z along the last axis, `lift` above the outside of the surface."""
        outwards, z = self._twisted(*self.tube.place(theta, lift))
        forwards, sideways = self.ring.place(phi, outwards)
        return triples(-forwards, -sideways, z)

    def normals(self, theta: ArrayLike, phi: ArrayLike) -> Array:
        round_tube, round_ring = self.twist + self.direction * self.tube.heading(theta), self.ring.heading(phi)
        outwards, z = np.cos(round_tube), np.sin(round_tube)
        return triples(-outwards * np.cos(round_ring), -outwards * np.sin(round_ring), z)

    def is_clear(self, points: Array, directions: Array) -> Array:
        """Whether the ray from each point misses the surface."""
        rays = (directions / np.linalg.norm(directions, axis=-1, keepdims=True)).reshape(-1, 3).T
        starts, clear = points.reshape(-1, 3).T, np.ones(rays.shape[1], dtype=bool)
        for first in range(0, len(clear), _RAYS_AT_ONCE):
            some = slice(first, first + _RAYS_AT_ONCE)
            stops = starts[:, some, None] + rays[:, some, None] * _STOPS
            height = self.tube.height(*self._in_section(stops))
            ray, stop = np.nonzero(height[:, :-1] * height[:, 1:] < 0)
            before, after = stops[:, ray, stop], stops[:, ray, stop + 1]
            share = height[ray, stop] / (height[ray, stop] - height[ray, stop + 1])
            clear[first + ray[self._spans(before + share * (after - before))]] = False
        return clear.reshape(points.shape[:-1])

    def _twisted(self, forwards: Array, sideways: Array) -> tuple[Array, Array]:
        cos, sin = math.cos(self.twist), math.sin(self.twist)
        return cos * forwards - self.direction * sin * sideways, sin * forwards + self.direction * cos * sideways

    def _in_section(self, coordinates: Array) -> tuple[Array, Array]:
        """Forwards and sideways of the tube, for rows of x, y and z."""
        x, y, z = coordinates
        outwards, cos, sin = self.ring.height(-x, -y), math.cos(self.twist), math.sin(self.twist)
        return cos * outwards + sin * z, cos * z - sin * outwards

    def _spans(self, coordinates: Array) -> Array:
        """Whether there is any sheet here, or only the gap between its edges."""
        return self.ring.spans(-coordinates[0], -coordinates[1]) & self.tube.spans(*self._in_section(coordinates))
