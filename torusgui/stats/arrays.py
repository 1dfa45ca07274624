"""What an array holds, and one vector by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
"""Places in another array, or the codes of patients or groups."""
Vectors = NDArray[np.complexfloating[Any, Any]]
"""Cylinders at their doubled axes, as complex numbers."""


@dataclass(frozen=True)
class Point:
    """One vector of the double-angle plane in dioptres, as plain numbers that can be saved."""

    x: float
    y: float

    @property
    def vector(self) -> complex:
        return complex(self.x, self.y)
