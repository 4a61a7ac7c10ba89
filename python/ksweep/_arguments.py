"""Checks a caller's arguments. A failure is a `ValueError` that names the argument and the cure."""

import math
from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from numbers import Rational, Real
from typing import SupportsIndex, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import TooLarge

FEWEST_POINTS = 4

# Smaller requests are not worth asking the system about.
_SMALL = 64e6


def is_finite(value: object) -> TypeGuard[Real]:
    """Whether it is a real number that a float can hold."""
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def shown(value: object) -> str:
    """Python refuses to write out an integer of thousands of digits."""
    is_huge = isinstance(value, Rational) and not isinstance(value, bool) and not is_finite(value)
    return "a number beyond the range of a float" if is_huge else repr(value)


def number(name: str, value: object, *, least: float | None = None) -> float:
    """A finite number, above zero unless `least` is given."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not is_finite(value):
        raise ValueError(f"{name} must be a finite number, not {shown(value)}")
    if float(value) <= 0 if least is None else float(value) < least:
        bound = "above 0" if least is None else f"at least {least:g}"
        raise ValueError(f"{name} must be {bound}, not {value!r}")
    return float(value)


def whole(name: str, value: object, least: int, most: int) -> int:
    if is_finite(value):
        nearest = value.__index__() if isinstance(value, SupportsIndex) else round(float(value))
        if nearest == value and least <= nearest <= most:
            return nearest
    raise ValueError(f"{name} must be a whole number from {least} to {most:g}, not {shown(value)}")


def choice(name: str, value: object, *choices: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def wall(side: str, given: Mapping[str, float] | None) -> tuple[float, bool, float]:
    """Its u, whether it is clamped, and the value of the derivative that it fixes."""
    given = {} if given is None else given
    if not isinstance(given, Mapping) or not set(given) <= {"u", "ux", "uxx"}:
        raise ValueError(f"{side} must be a dict of 'u', and 'ux' or 'uxx', not {given!r}")
    if "ux" in given and "uxx" in given:
        raise ValueError(f"{side} fixes both 'ux' and 'uxx'; keep one")
    values = {
        key: number(f"{side}['{key}']", value, least=-math.inf) for key, value in given.items()
    }
    return values.get("u", 0.0), "ux" in values, values.get("ux", values.get("uxx", 0.0))


def seed_list(seeds: Iterable[int], bytes_each: int) -> list[int]:
    if isinstance(seeds, Sized):
        try:
            count = len(seeds)
        except OverflowError:
            raise TooLarge(
                "seeds has more than any memory holds; ask for fewer at a time"
            ) from None
        room_for(count * bytes_each, f"{count} random states", "ask for fewer at a time")
    else:
        seeds = list(islice(seeds, 10**7))
        if len(seeds) == 10**7:
            raise ValueError("seeds seems to have no end; give a range or a list")
    return [whole("a seed", seed, 0, 2**53) for seed in seeds]


def array(name: str, given: ArrayLike) -> NDArray[np.generic]:
    """An array of real numbers with enough points on its last axis. It is not copied yet."""
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values; fill them first")
    try:
        u = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} must be an array whose states have equal lengths") from error
    if u.dtype.kind == "c":
        raise ValueError(f"{name} is complex; give its real part, or the inverse of its transform")
    if u.dtype.kind not in "fiu":
        raise ValueError(f"{name} must hold real numbers, not {u.dtype}")
    if u.ndim == 0 or u.shape[-1] < FEWEST_POINTS:
        raise ValueError(
            f"{name} has the shape {u.shape}; its last axis must be x, "
            f"with at least {FEWEST_POINTS} points"
        )
    return u


def rows(name: str, u: NDArray[np.generic]) -> NDArray[np.float64]:
    """A row of finite float64 for each member."""
    values = np.require(u, np.float64, ["C", "A", "E"])
    if not np.isfinite(values).all():
        place = tuple(map(int, np.unravel_index(np.isfinite(values).argmin(), values.shape)))
        kind = "NaN" if np.isnan(values[place]) else "infinite"
        raise ValueError(f"{name}{list(place)} is {kind}; every value must be finite")
    return values.reshape(-1, values.shape[-1])


def room_for(size: float, what: str, cure: str) -> None:
    if size > _SMALL and size > (free := _native.free_memory()):
        raise TooLarge(
            f"{what} would take {size / 1e9:.3g} GB of memory, "
            f"and {free / 1e9:.3g} GB is free; {cure}"
        )
