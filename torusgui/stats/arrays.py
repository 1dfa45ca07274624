"""What an array holds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
"""Places in another array, or the codes of patients or groups."""
Vectors = NDArray[np.complexfloating[Any, Any]]
"""Cylinders at their doubled axes, as complex numbers."""
