"""Holds `accuracy` to its promise, against the independent solver of peers/reference.py.

Each cell has two numbers. The first is the worst error of several states over the error asked for,
and must be below 1. The second is the work (points times steps) over the least work that keeps all
those states within the error, of up to 24 choices around it whose step is at most 0.1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from peers.reference import Domain, Function, Interval, Ring, Wall, solve
from states import DURATION, Array, finals, relative_error, state_files
from tools import Study, short

ERRORS = [1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10]
STATES = 6

# Multiples of the points and of the steps that `accuracy` chose.
POINTS = [0.75, 0.87, 1, 1.15]
STEPS = [0.2, 0.33, 0.5, 0.65, 0.8, 1]


@dataclass
class Problem:
    name: str
    length: int
    walls: tuple[Wall, Wall] | None = None
    # The mean of u on a ring.
    mean: float = 0
    # A state to start from, in place of chaos.
    start: str | None = None
    # How much finer than for chaos the reference must be.
    effort: float = 1

    def domain(self, points_a_unit: float) -> Domain:
        points = 32 * round((points_a_unit * self.length + 30) * self.effort**0.5 / 32)
        if self.walls is None:
            return Ring(self.length, points)
        return Interval(self.length, points, *self.walls)

    def study(self) -> Study:
        if self.walls is None:
            return {"L": self.length, "boundary": "periodic"}
        left, right = ({"u": wall.u, "u" + "x" * wall.order: wall.value} for wall in self.walls)
        return {"L": self.length, "left": left, "right": right}

    def noise(self, x: Array) -> Array:
        left, right = (wall.u for wall in self.walls) if self.walls else (self.mean, self.mean)
        angles = np.outer(x, np.arange(1, self.length // 6)) * 2 * np.pi / self.length
        shape = (2, angles.shape[1], STATES)
        a, b = np.random.default_rng(1).normal(0, 2 / self.length**0.5, shape)
        ramp = left + (right - left) * x[:, None] / self.length
        return np.asarray(ramp + np.sin(angles) @ a + np.cos(angles) @ b)

    def initial(self) -> tuple[Function, list[Study]]:
        """The states, for the reference and for ksweep."""
        if self.start is not None:
            text, names = self.start.replace("^", "**"), vars(np) | {"L": self.length}
            return lambda x: eval(text, names, {"x": x})[:, None], [{"u": self.start}]
        domain = self.domain(4)
        chaos = solve(domain, domain.amplitudes(self.noise), 60, int(32 * self.effort))
        x = np.linspace(0, self.length, int(64 * self.length * self.effort**0.5) + 1)
        return lambda x: domain.values(chaos, x), state_files(x, domain.values(chaos, x))


def hinged(u: float = 0, uxx: float = 0) -> Wall:
    return Wall(2, u, uxx)


def clamped(u: float = 0, ux: float = 0) -> Wall:
    return Wall(1, u, ux)


# Large wall values soon sweep chaos out of a short domain, so those problems start from waves.
WAVES = "sin(pi * x / 5) + sin(pi * x / 4)"

PROBLEMS = [
    Problem("Ring", 22),
    Problem("Ring", 100),
    Problem("Ring", 400),
    Problem("Ring, mean 3", 50, mean=3, effort=2),
    Problem("Hinged", 60, (hinged(), hinged())),
    Problem("Clamped", 60, (clamped(), clamped())),
    Problem("Hinged, u = 1 and 1", 40, (hinged(1), hinged(1)), effort=1.5),
    Problem("Hinged, u = 3 and 3", 60, (hinged(3), hinged(3)), start=f"3 + {WAVES}", effort=2),
    Problem(
        "Clamped, u = 10 and -10",
        40,
        (clamped(10), clamped(-10)),
        start=f"10 - x/2 + {WAVES}",
        effort=3,
    ),
    Problem("u_x = 5 and u_xx = 10", 40, (clamped(0, 5), hinged(0, 10)), start=WAVES, effort=2),
    Problem("From a narrow bump", 30, start="3 * exp(-((x - 15) / 0.7)^2)", effort=3),
    Problem("From a large wave", 30, start="10 * sin(2 * pi * x / L) + 1", effort=4),
    Problem("From a ramp", 30, (hinged(2), clamped(-1)), start="2 - 3 * x / L", effort=2),
]


def row(problem: Problem) -> str:
    u, states = problem.initial()
    ends = []
    for points, steps in [(4.5, 800), (3.8, 560)]:
        domain = problem.domain(points)
        ends.append(
            (domain, solve(domain, domain.amplitudes(u), DURATION, int(steps * problem.effort)))
        )
    x = np.linspace(0, problem.length, 257)[:-1]
    exact, check = (domain.values(end, x).T for domain, end in ends)
    doubt = max(map(relative_error, check, exact))

    def trials(settings: Study, axes: Study) -> Iterator[tuple[int, float, float]]:
        """The n, h and worst error of each choice."""
        cases = finals(problem.study() | settings | {"matrix": axes | {"initial": states}})
        for first in range(0, len(cases), len(states)):
            rows, _, us = zip(*cases[first : first + len(states)], strict=True)
            # `final/u` has a power of two of intervals, and at least 256.
            errors = map(relative_error, (u[:: max(len(u) // 256, 1)][:256] for u in us), exact)
            yield max(int(r["n"]) for r in rows), min(float(r["h"]) for r in rows), max(errors)

    # From chaos, the smaller first steps of `graded` would hide part of a long run's error.
    start_up: Study = {"startup": "graded" if problem.start else "richardson"}
    cells = []
    for accuracy in ERRORS:
        if doubt > accuracy / 2:
            cells.append("")
            continue
        ((n, h, error),) = trials({"accuracy": accuracy} | start_up, {})
        sizes = sorted({16 * round(factor * n / 16) for factor in POINTS})
        others = trials(start_up, {"n": sizes, "h": sorted({min(h / f, 0.1) for f in STEPS})})
        enough = [n / h for n, h, error in [(n, h, error), *others] if error <= accuracy]
        least = min(enough, default=np.nan)
        cells.append(f"{error / accuracy:.2f}, {n / h / least:.1f}×")
    return f"| {problem.name} | {problem.length} | {' | '.join(cells)} | {short(doubt)} |"


def table() -> Iterator[str]:
    heads = " | ".join(map(short, ERRORS))
    yield f"| Problem | L | {heads} | Error of the reference |"
    yield "|---" * (3 + len(ERRORS)) + "|"
    yield from map(row, PROBLEMS)
