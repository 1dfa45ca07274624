"""Toroidal statistics for astigmatism axes.

The names in ``__all__`` and the ``torusgui`` command are the public interface. Every submodule is internal.
"""

from torusgui.stats.cardioid import Cardioid
from torusgui.stats.fitting import FitResult, fit
from torusgui.stats.toroidal import ToroidalCardioid
from torusgui.version import __version__

__all__ = ["Cardioid", "FitResult", "ToroidalCardioid", "__version__", "fit"]
