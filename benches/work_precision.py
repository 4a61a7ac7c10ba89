"""The time to a given error: ksweep with `accuracy`, against each peer at its own best h and N.

All solvers start from the same chaotic states between zero hinged walls. The error is the relative
rms error after ten scaled time units, over all those states, against ETDRK4 on a fine grid with a
small step. The cost is the time for one scaled time unit of a long run.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from states import DURATION, Array, finals, relative_error, state_files
from tools import ROOT, WORK, compiled, execute, ksweep, microseconds, short

# Each length, and how many states average out the luck of one.
LENGTHS = {22: 8, 200: 3, 2000: 1}
ERRORS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
REPEATS = 3

# The sizes that FFTW is fastest at.
SIZES = sorted(odd << power for odd in (1, 3, 5, 7, 9, 25) for power in range(1, 15))

START, END, HISTORY = (WORK / f"{name}.f64" for name in ("start", "end", "history"))


@dataclass(frozen=True)
class Choice:
    """A step and a grid, with their error and their seconds a time unit."""

    h: float
    n: int
    error: float
    seconds: float


def resized(amplitudes: Array, modes: int) -> Array:
    return np.pad(amplitudes[:modes], (0, max(modes - len(amplitudes), 0)))


def etdrk4(length: int, start: Array, h: float, steps: int) -> Array:
    start.tofile(START)
    program = compiled("peers/etdrk4_fftw.c")
    execute([program, length, len(start), h, steps, START, END], FFTW_ESTIMATE=1)
    return np.fromfile(END)


def sbdf4(length: int, start: Array, h: float, steps: int) -> Array:
    """Its start-up is a gift from ETDRK4."""
    np.concatenate([etdrk4(length, start, h / 4, 4 * step) for step in (1, 2, 3)]).tofile(HISTORY)
    command = [compiled("peers/sine_fftw.c"), length, len(start), h, steps, 1, steps, END]
    execute(command, FFTW_ESTIMATE=1, SINE_START=START, SINE_HISTORY=HISTORY)
    return np.fromfile(END)


PEERS: dict[str, tuple[str, Callable[[int, Array, float, int], Array]]] = {
    "ETDRK4": ("peers/etdrk4_fftw.c", etdrk4),
    "sine SBDF4": ("peers/sine_fftw.c", sbdf4),
}


def on_grid(amplitudes: Array, intervals: int) -> Array:
    """A sine series at evenly spaced points, both walls included."""
    return -np.fft.rfft(resized(amplitudes, 2 * intervals)).imag


class Problem:
    def __init__(self, length: int) -> None:
        self.length = length
        modes = next(size for size in SIZES if size >= 3.2 * length)
        generator = np.random.default_rng(length)
        self.starts = []
        for _ in range(LENGTHS[length]):
            noise = generator.normal(0, 2 / np.sqrt(length), int(length / np.pi))
            self.starts.append(etdrk4(length, resized(np.r_[0, noise], modes), 1 / 32, 40 * 32))
        self.exact = [etdrk4(length, start, 1 / 1024, 1024 * DURATION) for start in self.starts]
        self.errors: dict[tuple[str, int, int], float] = {}

    def error(self, peer: str, modes: int, steps: int) -> float:
        if (peer, modes, steps) not in self.errors:
            solve, h = PEERS[peer][1], DURATION / steps
            ends = [solve(self.length, resized(start, modes), h, steps) for start in self.starts]
            ends = [resized(end, len(self.exact[0])) for end in ends]
            self.errors[peer, modes, steps] = relative_error(np.array(ends), np.array(self.exact))
        return self.errors[peer, modes, steps]

    def fewest_steps(self, peer: str, modes: int, error: float) -> int | None:
        """By bisection, to 3%."""
        too_few, enough = 4, int(24 * error**-0.25)
        if self.error(peer, modes, enough) > error:
            return None
        while enough > max(1.03 * too_few, too_few + 1):
            middle = round((too_few * enough) ** 0.5 + 0.1)
            if self.error(peer, modes, middle) <= error:
                enough = middle
            else:
                too_few = middle
        return enough

    def best_of(self, peer: str, error: float) -> Choice:
        """Tries the five smallest sizes that can reach the error."""
        choices: list[Choice] = []
        for modes in (size for size in SIZES if size >= 0.6 * self.length):
            if steps := self.fewest_steps(peer, modes, error):
                seconds = peer_step(peer, self.length, modes) * steps / DURATION
                reached = self.error(peer, modes, steps)
                choices.append(Choice(DURATION / steps, modes, reached, seconds))
            if len(choices) == 5:
                break
        return min(choices, key=lambda choice: choice.seconds)

    def own(self, accuracy: float) -> Choice:
        intervals = 32 * self.length
        states = np.array([on_grid(start, intervals) for start in self.starts]).T
        files = state_files(np.linspace(0, self.length, intervals + 1), states)
        study: dict[str, object] = {"L": self.length, "accuracy": accuracy}
        # The smaller first steps of `graded` would hide part of a long run's error.
        cases = finals(study | {"startup": "richardson", "matrix": {"initial": files}})
        rows, _, ends = zip(*cases, strict=True)
        exact = [on_grid(exact, len(u) - 1) for exact, u in zip(self.exact, ends, strict=True)]
        error = relative_error(np.concatenate(ends), np.concatenate(exact))
        h, n = min(float(row["h"]) for row in rows), max(int(row["n"]) for row in rows)

        # About half a second, set-up, start-up and file included.
        t_end = round(3e8 / (n + 100) * h)
        study |= {"units": "scaled", "h": h, "n": n, "t_end": t_end, "initial": files[0]}
        study |= {"output": {"every": t_end, "points": 2}}
        seconds = min(ksweep(study).column("seconds") for _ in range(REPEATS))
        return Choice(h, n, error, seconds / t_end)


@cache
def peer_step(peer: str, length: int, modes: int) -> float:
    command = [compiled(PEERS[peer][0]), length, modes, 0.02, 5_000_000 // modes]
    return 1e-6 * min(microseconds(command) for _ in range(REPEATS))


Results = dict[int, dict[str, list[Choice]]]


def measure() -> Results:
    results: Results = {}
    for length in LENGTHS:
        problem, solvers = Problem(length), results.setdefault(length, {})
        for error in ERRORS:
            solvers.setdefault("ksweep", []).append(problem.own(error))
            for peer in PEERS:
                solvers.setdefault(peer, []).append(problem.best_of(peer, error))
    return results


def table() -> Iterator[str]:
    """Draws the diagram too."""
    results = measure()
    draw(results, ROOT / "docs" / "work-precision.svg")

    def cells(choice: Choice) -> str:
        return f"{1 / choice.h:.3g}, {choice.n} | {1e6 * choice.seconds:.1f}"

    peers = "".join(f" {peer}: 1/h, N | µs | Lead |" for peer in PEERS)
    yield f"| L | Error | ksweep: 1/h, n | µs | Its error |{peers}"
    yield "|---" * (5 + 3 * len(PEERS)) + "|"
    for length, solvers in results.items():
        for error, own, *others in zip(ERRORS, *solvers.values(), strict=True):
            leads = "".join(f" {cells(o)} | {o.seconds / own.seconds:.1f}× |" for o in others)
            yield f"| {length} | {short(error)} | {cells(own)} | {short(own.error)} |{leads}"


def draw(results: Results, path: Path) -> None:
    import matplotlib

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ksweep"})
    matplotlib.rcParams["font.sans-serif"] = ["DejaVu Sans", "Arial"]
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    styles = [("#0072b2", "o-"), ("#d55e00", "s--"), ("#555555", "^:")]
    panels = figure.subplots(1, len(results), sharey=True)
    for axes, (length, solvers) in zip(panels, results.items(), strict=True):
        for (name, choices), (colour, line) in zip(solvers.items(), styles, strict=True):
            times, errors = [1e6 * c.seconds for c in choices], [c.error for c in choices]
            axes.loglog(times, errors, line, color=colour, label=name, markersize=4)
        axes.set(title=f"L = {length}", xlabel="µs for one scaled time unit")
        axes.grid(color="#e5e5e5")
    panels[0].set_ylabel("relative rms error after 10 units")
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
