"""One case on two ranks against one rank, on one host and on two, and a model fitted to that.

A run lasts about a second, with the default output. Other work on the machine can only slow a run,
so each time is the least of several, taken in turn with those that it is compared with.
"""

import os
from collections.abc import Iterator
from itertools import product
from statistics import linear_regression

from tools import MPIRUN, TWO_HOSTS, Launcher, Study, ksweep, short

REPEATS = 3
NUS = [1e-5, 1e-6, 1e-7]

# Each way to choose h and n, and about how many points and steps it has in a unit of L and of time.
METHODS: dict[str, tuple[Study, float]] = {
    "defaults": ({}, 8000),
    "`accuracy: 1e-4`": ({"accuracy": 1e-4}, 30),
}


def launchers() -> dict[str, Launcher]:
    """Only root can make the two hosts."""
    one_host: dict[str, Launcher] = {"Threads": (), "MPI": MPIRUN}
    return one_host | ({"Two hosts": TWO_HOSTS} if os.geteuid() == 0 else {})


def step_times(study: Study) -> list[float]:
    """Microseconds on one rank, and then on two ranks under each launcher."""

    def step(ranks: int, launcher: Launcher) -> float:
        run = ksweep(study | {"ranks": ranks}, ranks=ranks, launcher=launcher)
        return 1e6 * run.column("seconds") / run.column("steps")

    ways: list[tuple[int, Launcher]] = [(1, ()), *((2, way) for way in launchers().values())]
    rounds = [[step(*way) for way in ways] for _ in range(REPEATS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def table() -> Iterator[str]:
    yield f"| h and n | Boundary | ν | One rank, µs a step | {' | '.join(launchers())} |"
    yield "|---" * (4 + len(launchers())) + "|"
    on_ring: dict[str, list[list[float]]] = {}
    for method, boundary, nu in product(METHODS, ["walls", "periodic"], NUS):
        settings, work = METHODS[method]
        study = {"nu": nu, "boundary": boundary, "t_end": f"{round(2.5e8 * nu**0.5 / work)} * nu"}
        one, *two = times = step_times(settings | study)
        gains = " | ".join(f"{one / time:.2f}×" for time in two)
        yield f"| {method} | {boundary} | {short(nu)} | {one:.1f} | {gains} |"
        if boundary == "periodic":
            on_ring.setdefault(method, []).append(times)

    # On a ring each rank has two neighbours, as most have in a large team.
    yield ""
    yield f"| h and n | {' | '.join(f'{name}: a, c in µs' for name in launchers())} |"
    yield "|---" * (1 + len(launchers())) + "|"
    for method, rows in on_ring.items():
        alone, *shared = zip(*rows, strict=True)
        fits = (linear_regression([time / 2 for time in alone], times) for times in shared)
        yield f"| {method} | {' | '.join(f'{a:.2f}, {c:.1f}' for a, c in fits)} |"
