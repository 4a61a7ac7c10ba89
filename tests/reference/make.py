"""Makes the tables of this folder with the solver of benches/peers/reference.py, not with ksweep.

    target/venv/bin/python tests/reference/make.py ring > ring.csv

A final state takes seconds, and agrees with its table to 1e-9 of its size. The others take up to
some minutes. They are means over chaos, so they agree only within their errors.
python/tests/test_reference.py checks both.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benches"))
from peers.reference import Array, Domain, Function, Interval, Ring, Wall, etdrk4, solve

# The columns, by name.
Table = dict[str, Array]

# The order of the derivative that a wall fixes.
CLAMPED, HINGED = 1, 2


def start(domain: Domain, u: Function) -> Array:
    return domain.amplitudes(lambda x: u(x)[:, None])


def ring() -> Table:
    """The ring of L = 30 at t = 10, in scaled units."""
    domain, x, k = Ring(30, 192), np.arange(64) * 30 / 64, 2 * np.pi / 30
    a = start(domain, lambda x: 0.3 + np.cos(3 * k * x) * (1 + np.sin(k * x)))
    return {"x": x, "u": domain.values(solve(domain, a, 10, 1000), x)[:, 0]}


class Paper:
    """A problem in the paper's units, as campaigns/profiles.yaml and walls.yaml give theirs."""

    def __init__(self, nu: float, left: Wall, right: Wall, u: Function) -> None:
        self.root = root = nu**0.5
        left, right = (
            Wall(wall.order, wall.u * root, wall.value * root ** (wall.order + 1))
            for wall in (left, right)
        )
        self.domain = Interval(2 / root, int(100 + 8 / root), left, right)
        self.start = start(self.domain, lambda x: root * u(x * root - 1))

    def table(self, amplitudes: Array) -> Table:
        x = np.arange(-20, 21) / 20
        return {"x": x, "u": self.domain.values(amplitudes, (x + 1) / self.root)[:, 0] / self.root}

    def after(self, scaled_time: int) -> Table:
        return self.table(solve(self.domain, self.start, scaled_time, 1000))


def hinged() -> Table:
    walls = Wall(HINGED, 12), Wall(HINGED, -5)
    return Paper(2e-3, *walls, lambda x: 3.5 - 8.5 * x + 20 * np.sin(3 * np.pi * x)).after(5)


def clamped() -> Table:
    wall = Wall(CLAMPED, 1)
    return Paper(6e-3, wall, wall, lambda x: 1 + 0.5 * np.exp(-40 * x**2)).after(10)


def mixed() -> Table:
    walls, cubic = (Wall(CLAMPED, 2, 3), Wall(HINGED, -1)), [0.5625, -3.375, 3, 2]
    return Paper(4e-3, *walls, lambda x: np.polyval(cubic, x + 1)).after(5)


def ramp() -> Table:
    """Not the equation's solution, but that of 500 steps of the paper's scheme of order 1.

    With the walls' straight line of slope R, the scheme takes the term R v implicitly.
    """
    nu = 2e-4
    size, h = nu**-0.5, 1e-5 / nu
    problem = Paper(nu, Wall(HINGED, size), Wall(HINGED, -size), lambda x: -size * x)
    domain, a, slope = problem.domain, problem.start, -size * nu
    for _ in range(500):
        a = (a + h * (domain.forcing(a) + slope * a)) / (1 + h * (slope - domain.rates))
    return problem.table(a)


# The sines of ksweep's random state of seed 3 and amplitude 0.5, between walls at L = 30.
NOISE = [
    *(0.1030488795675, -0.3508764806186, -0.1484919451308, -0.3489188175234, 0.0804419096491),
    *(0.2595390864218, -0.2477863855830, -0.2354771790226, -0.1783070157020),
]


def noise(x: Array, left: Wall, right: Wall) -> Array:
    """That state: the sines on a straight line, with a layer that meets each wall's derivative."""
    k, slope = np.arange(1, len(NOISE) + 1) * np.pi / 30, (right.u - left.u) / 30
    u = left.u + slope * x + np.sin(np.outer(x, k)) @ NOISE
    for wall, place in [(left, 0), (right, 30)]:
        s = x - place
        lacking = wall.value - slope - (k * np.cos(k * place)) @ NOISE
        layer = lacking * s if wall.order == CLAMPED else wall.value * s * s / 2
        u += layer * np.exp(-s * s / 4) * (1 - (s / 30) ** 2) ** 3
    return np.asarray(u)


def steep() -> Table:
    """Large wall values and steep starts on L = 30, at t = 10, in scaled units."""
    x, flat, free = np.arange(301) / 10, Wall(CLAMPED), Wall(HINGED)
    high, low, bent = Wall(CLAMPED, 10), Wall(CLAMPED, -10), Wall(HINGED, 0, -10)
    problems: dict[str, tuple[Wall, Wall, Function]] = {
        "opposed": (high, low, lambda x: noise(x, high, low)),
        "bent": (bent, flat, lambda x: noise(x, bent, flat)),
        "sloped": (flat, flat, lambda x: np.sin(2 * np.pi * x / 15)),
        "waves": (free, free, lambda x: 3 * np.sin(4 * np.pi * x / 15)),
        "bump": (free, free, lambda x: 5 * np.exp(-(((x - 15) / 0.45) ** 2))),
    }
    table = {"x": x}
    for name, (left, right, u) in problems.items():
        domain = Interval(30, 200, left, right)
        table[name] = domain.values(solve(domain, start(domain, u), 10, 1000), x)[:, 0]
    return table


class Sines(Ring):
    """Between hinged walls at zero, u is half of an odd state on a ring twice as long."""

    def __init__(self, length: float, modes: int) -> None:
        super().__init__(2 * length, 2 * modes)

    def forcing(self, amplitudes: Array) -> Array:
        return np.asarray(1j * super().forcing(amplitudes).imag)

    def noise(self, runs: int) -> Array:
        """A state for each run, with every growing wave and an rms of 1e-3, as in ksweep."""
        draws = np.random.default_rng(1).uniform(-1, 1, (runs, len(self.k))).T * (self.rates > 0)
        return np.asarray(1e-3j * draws / np.sqrt(2 * np.sum(draws**2, axis=0)))

    def after(self, amplitudes: Array, time: int) -> Array:
        return etdrk4(self, amplitudes, time, 4 * time)


def with_error(name: str, values: Array, power: float = 1) -> Table:
    """A power of the mean over the runs, which are the last axis, and its standard error."""
    mean, error = values.mean(-1), values.std(-1, ddof=1) / np.sqrt(values.shape[-1])
    return {name: mean**power, f"{name}_error": power * mean ** (power - 1) * error}


def wall_profile(runs: int = 32, until: int = 5000) -> Table:
    """The mean of u near a hinged wall of L = 200, and its rms about that, in chaos."""
    domain, x = Sines(200, 384), np.arange(1, 61) / 2
    a, looks = domain.after(domain.noise(runs), 200), []
    for _ in range(200, until, 4):
        a = domain.after(a, 4)
        looks += [domain.values(a, x), -domain.values(a, 200 - x)]
    means = np.mean(looks, axis=0)
    variances = np.mean((np.array(looks) - means.mean(-1, keepdims=True)) ** 2, axis=0)
    return {"x_scaled": x} | with_error("mean", means) | with_error("rms", variances, 0.5)


def interface_width(runs: int = 16, until: int = 4000) -> Table:
    """The root of the height's variance over x, at ν = 1e-7, from a small random state."""
    domain, times = Sines(2 / 1e-7**0.5, 8192), [250]
    while times[-1] < until:
        times.append(2 * times[-1])
    a, variances = domain.noise(runs), []
    for interval in np.diff([0, *times]):
        a = domain.after(a, int(interval))
        variances.append(2 * np.sum(np.abs(a[1:] / domain.k[1:]) ** 2, axis=0))
    return {"t_scaled": np.array(times)} | with_error("width", np.array(variances), 0.5)


def mean_square(runs: int = 128, until: int = 2200) -> Table:
    """The mean of u² over x and t, in chaos between hinged walls of L = 100."""
    domain = Sines(100, 192)
    a, looks = domain.after(domain.noise(runs), 200), []
    for _ in range(200, until, 4):
        a = domain.after(a, 4)
        looks.append(2 * np.sum(np.abs(a) ** 2, axis=0))
    return {"L": np.array([100.0])} | with_error("mean_square", np.mean(looks, axis=0)[None])


TABLES: dict[str, Callable[[], Table]] = {
    make.__name__: make
    for make in (ring, hinged, clamped, mixed, ramp, steep)
    + (wall_profile, interface_width, mean_square)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Prints a reference table as CSV.")
    parser.add_argument("table", choices=TABLES)
    columns = TABLES[parser.parse_args().table]()
    rows = np.column_stack(list(columns.values()))
    np.savetxt(sys.stdout, rows, "%.12g", ",", header=",".join(columns), comments="")
