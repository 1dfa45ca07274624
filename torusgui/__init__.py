"""Toroidal statistics for astigmatism axes.

The names in ``__all__`` and the ``torusgui`` command are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from torusgui.version import __version__

if TYPE_CHECKING:
    from torusgui.stats.toroidal.cardioid import Cardioid
    from torusgui.stats.toroidal.extended import ExtendedToroidal
    from torusgui.stats.toroidal.fitting import FitResult, fit
    from torusgui.stats.toroidal.law import ToroidalCardioid

__all__ = ["Cardioid", "ExtendedToroidal", "FitResult", "ToroidalCardioid", "__version__", "fit"]

_HOMES = {
    "Cardioid": "cardioid",
    "ExtendedToroidal": "extended",
    "FitResult": "fitting",
    "fit": "fitting",
    "ToroidalCardioid": "law",
}


def __getattr__(name: str) -> Any:
    """Load on first use, so that the set-up can import this package before numpy is installed."""
    if name not in _HOMES:
        raise AttributeError(f"module 'torusgui' has no attribute {name!r}")
    return getattr(import_module(f"torusgui.stats.toroidal.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
