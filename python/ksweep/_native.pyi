"""The types of the compiled module, which `src/python` defines."""

from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
_Show = Callable[[float], object] | None
_Doubts = list[tuple[int, str]]
_Cell = float | str | bool
_Exponents = tuple[list[float], list[float | None], list[float | None], bool | None]

__all__ = [
    "CALIBRATED_ORDERS",
    "HIGHEST_ORDER",
    "SIMD",
    "VERSION",
    "WALL_TOLERANCE",
    "Results",
    "Solver",
    "command",
    "describe",
    "first_with_repeated_end",
    "frames",
    "free_memory",
]

VERSION: str
SIMD: str
HIGHEST_ORDER: int
CALIBRATED_ORDERS: list[int]
WALL_TOLERANCE: float

def command(arguments: Sequence[str], script: str) -> int: ...
def first_with_repeated_end(u: _Array) -> int | None: ...
def free_memory() -> float: ...
def describe(root: str, id: str) -> tuple[_Array, _Array, dict[str, _Cell]] | None: ...
def frames(root: str, id: str, frames: Sequence[int]) -> _Array: ...

@final
class Solver:
    def __new__(
        cls,
        length: float,
        walls: Sequence[tuple[float, bool, float]] | None,
        accuracy: float | None,
        h: float | None,
        n: int | None,
        order: int,
    ) -> Solver: ...
    @property
    def n(self) -> int: ...
    @property
    def h(self) -> float: ...
    def memory(self, tangents: int) -> float: ...
    def random(self, amplitude: float, seeds: Sequence[int], out: _Array) -> None: ...
    def run(
        self,
        u: _Array,
        out: _Array,
        intervals: int,
        interval: float,
        threads: int | None,
        stop_at_blow_up: bool,
        show: _Show,
    ) -> tuple[list[tuple[int, float]], _Doubts]: ...
    def lyapunov(
        self, u: _Array, times: Sequence[float], exponents: int | None, show: _Show
    ) -> tuple[float, _Exponents | None, _Doubts]: ...

@final
class Results:
    def __new__(cls, root: str) -> Results: ...
    @property
    def name(self) -> str: ...
    @property
    def studies(self) -> list[tuple[str, str, list[str], list[tuple[str, list[_Cell | None]]]]]: ...
    @property
    def tables(self) -> list[str]: ...
    def parquet(self, name: str) -> bytes: ...
