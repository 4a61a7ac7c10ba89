"""The solver, on NumPy arrays."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as check
from . import _native
from ._errors import AccuracyWarning, BlowUp, name_of
from ._progress import Progress, showing

Array = NDArray[np.float64]

_USUAL_ACCURACY = 1e-4
_MOST_POINTS = 10**9

# What the weights that read and write one sample take.
_BYTES_A_POINT = 600

# The most that the transform of a random state takes, for each unit of L.
_BYTES_OF_A_SERIES = 700


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Lyapunov exponents. A value is NaN where the run cannot tell it."""

    __module__ = "ksweep"

    exponents: Array
    """From the largest down. On a ring, the zero that belongs to the mean of u is left out."""
    errors: Array
    """The standard error of each. It needs an averaging time of 600."""
    kaplan_yorke: float
    """The dimension of the chaos. It needs enough exponents for their sum to turn negative."""
    kaplan_yorke_error: float
    chaotic: bool | None
    """Whether the run is chaotic, or None if that cannot be told."""


class Solver:
    """Steps u_t + u u_x + u_xx + u_xxxx = 0 on [0, L], for one state or for many at once.

    Parameters
    ----------
    L
        The length of the domain.
    boundary
        "periodic" for a ring, or "walls".
    left, right
        What a wall fixes: "u", and either "uxx" (hinged) or "ux" (clamped). The default is
        {"u": 0, "uxx": 0}.
    accuracy
        The relative rms error to stay below after 10 time units of chaos, from 1e-10 to 1e-2. It
        chooses h and n, unless they are given. The default is 1e-4, unless h or another order is.
    h, n, order
        The step, the solver's own number of points, and the order of the formula, from 1 to 4.
    """

    __module__ = "ksweep"

    def __init__(
        self,
        L: float,
        boundary: Literal["walls", "periodic"] = "walls",
        *,
        left: Mapping[str, float] | None = None,
        right: Mapping[str, float] | None = None,
        accuracy: float | None = None,
        h: float | None = None,
        n: int | None = None,
        order: int = 4,
    ) -> None:
        check.choice("boundary", boundary, "walls", "periodic")
        if boundary == "periodic" and (left is not None or right is not None):
            raise ValueError("a ring has no walls; leave out left and right, or the boundary")
        order = check.whole("order", order, 1, _native.HIGHEST_ORDER)
        if accuracy is not None and order not in _native.CALIBRATED_ORDERS:
            orders = " or ".join(map(str, _native.CALIBRATED_ORDERS))
            raise ValueError(f"accuracy needs order={orders}; give h and n for another order")
        if accuracy is None and h is None and order in _native.CALIBRATED_ORDERS:
            accuracy = _USUAL_ACCURACY
        self._length, self._boundary, self._order = check.number("L", L), boundary, order
        self._accuracy = None if accuracy is None else check.number("accuracy", accuracy)
        self._walls = [check.wall("left", left), check.wall("right", right)]
        self._given = {"h": h, "n": n}
        self._native = _native.Solver(
            self._length,
            self._walls if boundary == "walls" else None,
            self._accuracy,
            None if h is None else check.number("h", h),
            None if n is None else check.whole("n", n, 4, 10**8),
            order,
        )

    @property
    def L(self) -> float:
        """The length of the domain."""
        return self._length

    @property
    def boundary(self) -> str:
        """Either "walls" or "periodic"."""
        return self._boundary

    @property
    def accuracy(self) -> float | None:
        """The error that h and n were chosen for, if any."""
        return self._accuracy

    @property
    def h(self) -> float:
        """The step. A run shortens it if it does not divide `every` or `t_end`."""
        return self._native.h

    @property
    def n(self) -> int:
        """The solver's own number of points. Unless you gave it, a short call may take more."""
        return self._native.n

    @property
    def order(self) -> int:
        """The order of the time-stepping formula."""
        return self._order

    def _settings(self) -> dict[str, object]:
        walls = {
            side: {"u": u, "ux" if is_clamped else "uxx": value}
            for side, (u, is_clamped, value) in zip(("left", "right"), self._walls, strict=True)
            if self.boundary == "walls"
        }
        method = {"accuracy": self.accuracy, "h": self.h, "n": self.n, "order": self.order}
        return {"L": self.L, "boundary": self.boundary, **walls, **method}

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"Solver({settings})"

    def __reduce__(self) -> tuple[object, tuple[()]]:
        return partial(type(self), **self._settings() | self._given), ()  # type: ignore[arg-type]

    def grid(self, points: int) -> Array:
        """Evenly spaced x: without the repeated end on a ring, and with both walls otherwise."""
        points = check.whole("points", points, check.FEWEST_POINTS, _MOST_POINTS)
        check.room_for(8 * points, f"{points} points", "use fewer")
        return np.linspace(0, self.L, points, endpoint=self.boundary == "walls", dtype=np.float64)

    def random(
        self, points: int, seeds: int | Iterable[int] = 0, *, amplitude: float = 1e-3
    ) -> Array:
        """Random states on `grid(points)`: one for a seed, or a row for each of several.

        They are those of a campaign's `initial: random`: every growing wave, with the rms
        `amplitude`. From the default, chaos takes about 100 time units to develop.
        """
        points = check.whole("points", points, check.FEWEST_POINTS, _MOST_POINTS)
        amplitude = check.number("amplitude", amplitude, least=0)
        several = isinstance(seeds, Iterable) and getattr(seeds, "ndim", 1) > 0
        chosen = check.seed_list(seeds if several else [seeds], 8 * points + 48)  # type: ignore[arg-type, list-item]
        # Each state is made beside the result, from its positions and a fine series of its waves.
        size = 8.0 * points * (len(chosen) + 2) + _BYTES_OF_A_SERIES * self.L
        check.room_for(size, f"random states of shape {len(chosen), points}", "ask for less")
        u = np.empty((len(chosen), points))
        self._native.random(amplitude, chosen, u)
        return u if several else u.reshape(points)

    def run(
        self,
        u0: ArrayLike,
        t_end: float,
        every: float | None = None,
        *,
        threads: int | None = None,
        on_blow_up: Literal["raise", "nan"] = "raise",
        progress: Progress = False,
    ) -> Array:
        """Steps each state in `u0` for the time `t_end`.

        Parameters
        ----------
        u0
            Its last axis lies on `grid`, with any number of points. Any axes before it count the
            members. A member's result depends neither on the others nor on the threads.
        t_end
            How long to run.
        every
            The time between frames. It must divide `t_end`.
        threads
            The most threads to use; by default one for each core.
        on_blow_up
            "raise" gives `BlowUp`. "nan" fills the rest of that member's frames with NaN, and
            lets a member that is all NaN stay so.
        progress
            True shows the progress of a long call. A function is called with the fraction done.

        Returns
        -------
        A new float64 array of the same shape. With `every` it has an axis of frames before x,
        which starts with the state given.
        """
        check.choice("on_blow_up", on_blow_up, "raise", "nan")
        threads = None if threads is None else check.whole("threads", threads, 1, 4096)
        t_end, given = check.number("t_end", t_end), check.array("u0", u0)
        intervals = 1 if every is None else _intervals(t_end, check.number("every", every))
        frames, points = intervals + (every is not None), given.shape[-1]
        shape = given.shape if every is None else (*given.shape[:-1], frames, points)
        size = 8.0 * given.size * (frames + 1) + _BYTES_A_POINT * points + self._native.memory(0)
        check.room_for(size, f"a result of shape {shape}", "run fewer members or frames at a time")
        lost = np.asarray(on_blow_up == "nan" and np.isnan(given).all(axis=-1))
        if lost.all() and given.size:
            return np.full(shape, np.nan)
        if lost.any():
            # A sound member stands in, so that the others keep their numbers in messages.
            given = np.where(lost[..., None], given[~lost][0], given)
        u = self._states(given)
        out = np.empty((len(u), frames, points))
        if every is not None:
            out[:, 0] = u
        with showing(progress) as show:
            interval, stop = t_end / intervals, on_blow_up == "raise"
            blown, doubts = self._native.run(u, out, intervals, interval, threads, stop, show)
            _warn(doubts, given.shape)
            if blown and stop:
                raise BlowUp(_member(blown[0][0], given.shape), blown[0][1])
        out[np.flatnonzero(lost)] = np.nan
        return out.reshape(shape)

    def lyapunov(
        self,
        u0: ArrayLike,
        t_end: float,
        *,
        exponents: int | None = None,
        average_from: float | None = None,
        progress: Progress = False,
    ) -> Spectrum:
        """The Lyapunov spectrum of a run from one state, as the kind `lyapunov` measures it.

        `exponents` is how many to find, by default enough for the dimension. They are averaged
        from `average_from`, by default 200 or half of `t_end`. A run that leaves chaos on the way
        is not one state, and raises `ValueError` with the time.
        """
        t_end, given = check.number("t_end", t_end), check.array("u0", u0)
        if given.ndim != 1:
            raise ValueError(f"u0 has the shape {given.shape}; give one state, such as u0[0]")
        if average_from is None:
            average_from = min(200, t_end / 2)
        times = check.number("average_from", average_from, least=0), t_end
        count = None if exponents is None else check.whole("exponents", exponents, 1, self.n // 2)
        size = self._native.memory(count or math.ceil(self.L / 4) + 4) + _BYTES_A_POINT * given.size
        check.room_for(size, "the tangent vectors", "ask for fewer exponents")
        u = self._states(given)
        with showing(progress) as show:
            blew_up, found, doubts = self._native.lyapunov(u[0], times, count, show)
            _warn(doubts, given.shape)
            if found is None:
                raise BlowUp((), blew_up)
        values, errors, dimension = (np.array(part, dtype=np.float64) for part in found[:3])
        return Spectrum(values, errors, float(dimension[0]), float(dimension[1]), found[3])

    def _states(self, given: NDArray[np.generic]) -> Array:
        """A row for each member, whose ends suit the boundary."""
        u = check.rows("u0", given)
        if self.boundary == "periodic":
            if (first := _native.first_with_repeated_end(u)) is not None:
                warnings.warn(
                    f"{name_of(_member(first, given.shape))} seems to end with its first value "
                    "again; leave that out, as grid() and u0[..., :-1] do",
                    AccuracyWarning,
                    stacklevel=3,
                )
            return u
        allowed = _native.WALL_TOLERANCE * np.abs(u).max(axis=1) + 1e-12
        for side, end, (fixed, _, _) in zip(("left", "right"), (0, -1), self._walls, strict=True):
            if (misses := np.abs(u[:, end] - fixed) > allowed).any():
                first = int(misses.argmax())
                raise ValueError(
                    f"{name_of(_member(first, given.shape))} is {u[first, end]:.6g} at the {side} "
                    f"wall, which fixes u = {fixed:g}; set u0[..., {end}] = {fixed:g}, or give the "
                    f"Solver another {side}, or boundary='periodic'"
                )
        return u


def _intervals(t_end: float, every: float) -> int:
    ratio = min(t_end / every, 1e18)
    # The tolerance lets in times that went through float32.
    if abs(ratio - round(ratio)) >= 3e-7 * ratio:
        nearest = max(round(ratio), 1) * every
        raise ValueError(
            f"every={every:g} does not divide t_end={t_end:g}; try t_end={nearest:.12g}"
        )
    return round(ratio)


def _member(row: int, shape: tuple[int, ...]) -> int | tuple[int, ...]:
    return row if len(shape) == 2 else tuple(map(int, np.unravel_index(row, shape[:-1])))


def _warn(doubts: list[tuple[int, str]], shape: tuple[int, ...]) -> None:
    for row, doubt in doubts:
        warnings.warn(f"{name_of(_member(row, shape))} {doubt}", AccuracyWarning, stacklevel=3)
