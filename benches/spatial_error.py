"""The spatial error of each solver at the size at which it is timed.

All start from one chaotic state at L = 200 and take 10,000 steps of h = 5e-4 nu. The error is the
largest difference from the same solver on twice the points, over the largest |u|.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from peers.dedalus_ks import build
from tools import WORK, compiled, execute, ksweep

Array = NDArray[np.float64]

LENGTH, NU, STEPS = 200, 1e-4, 10_000
START = WORK / "start.f64"
POINTS = np.linspace(-1, 1, 8001)


def sine_series(amplitudes: Array, x: Array) -> Array:
    """u in the paper's units."""
    waves = np.sin(np.outer(x + 1, np.arange(len(amplitudes))) * np.pi / 2)
    return np.asarray(waves @ amplitudes / np.sqrt(NU))


def sine(modes: int, step: float, steps: int, **variables: object) -> Array:
    path = WORK / "state.f64"
    execute(
        [compiled("peers/sine_fftw.c"), LENGTH, modes, step, steps, 1, steps, path], **variables
    )
    return np.fromfile(path)


def sine_from_start(modes: int) -> Array:
    return sine_series(sine(modes, 5e-4, STEPS, SINE_START=START), POINTS)


def dedalus(modes: int) -> Array:
    solver, u, x = build(NU, modes)
    u["g"] = sine_series(np.fromfile(START), x)
    for _ in range(STEPS):
        solver.step(5e-4 * NU)
    u.change_scales(2048 / modes)
    return np.array(u["g"])


def distance(coarse: Array, fine: Array) -> float:
    return float(np.abs(coarse - fine).max() / np.abs(fine).max())


def errors() -> Iterator[tuple[str, float]]:
    sine(1024, 0.01, 20_000).tofile(START)
    np.savetxt(WORK / "start.csv", np.c_[POINTS, sine_series(np.fromfile(START), POINTS)])
    for operator, n in [("panels", 800), ("chebyshev", 1024)]:
        study = {"kind": "convergence", "nu": NU, "t_end": f"{STEPS} * h", "operator": operator}
        run = ksweep(study | {"initial": {"file": "start.csv"}, "matrix": {"n": [n, 2 * n]}})
        yield f"`{operator}`, n = {n}", run.column("error")
    yield "sine, N = 512", distance(sine_from_start(512), sine_from_start(1024))
    yield "Dedalus, N = 1024", distance(dedalus(1024), dedalus(2048))
