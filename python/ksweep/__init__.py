"""The Kuramoto-Sivashinsky equation, u_t + u u_x + u_xx + u_xxxx = 0.

`Solver` steps NumPy arrays, and `open` reads the results of a campaign::

    import ksweep

    ks = ksweep.Solver(L=22, boundary="periodic")
    u = ks.run(ks.random(64, seeds=range(1000)), t_end=100)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import AccuracyWarning, BlowUp, TooLarge
from ._native import VERSION

if TYPE_CHECKING:
    from ._results import Results, open
    from ._solver import Solver, Spectrum

__version__: str = VERSION
__all__ = ["AccuracyWarning", "BlowUp", "Results", "Solver", "Spectrum", "TooLarge", "open"]

# These are imported when they are first used, so that the command starts without NumPy.
_MODULES = {"Results": "_results", "open": "_results", "Solver": "_solver", "Spectrum": "_solver"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'ksweep' has no attribute '{name}'")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
