"""Runs ksweep from a given state for ten scaled time units, and measures its error."""

import h5py
import numpy as np
from numpy.typing import NDArray
from tools import OUT, WORK, Study, ksweep

Array = NDArray[np.float64]

DURATION = 10


def state_files(x: Array, states: Array) -> list[Study]:
    """A value of `initial` for each column of `states`."""
    names = [f"state-{index}.csv" for index in range(states.shape[1])]
    for name, u in zip(names, states.T, strict=True):
        np.savetxt(WORK / name, np.c_[x, u], delimiter=",")
    return [{"file": name} for name in names]


def finals(study: Study) -> list[tuple[dict[str, str], Array, Array]]:
    """Each case's row, and its final x and u. A case that blew up has a u of NaN."""
    fixed = {"units": "scaled", "t_end": DURATION, "output": {"every": DURATION, "points": 2}}
    cases = []
    for row in ksweep(study | fixed).rows():
        if row["status"] != "done":
            cases.append((row, np.zeros(1), np.full(1, np.nan)))
            continue
        with h5py.File(OUT / "cases" / row["id"] / "solution.h5") as file:
            cases.append((row, file["final/x"][:], file["final/u"][:]))
    return cases


def relative_error(u: Array, exact: Array) -> float:
    """The rms of the difference over that of the solution; infinite after a blow-up."""
    with np.errstate(all="ignore"):
        error = float(np.linalg.norm(u - exact) / np.linalg.norm(exact))
    return error if np.isfinite(error) else np.inf
