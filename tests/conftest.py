import numpy as np
import pytest


@pytest.fixture(scope="session")
def wind():
    """Milwaukee wind directions at 6 am and noon (Johnson and Wehrly 1977)."""
    from pycircstat2 import load_data

    pairs = load_data("B21", source="fisher").select_dtypes("number").to_numpy(float)
    return tuple(np.radians(pairs.T % 360))
