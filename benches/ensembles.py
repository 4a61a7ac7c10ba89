"""`ksweep.Solver` against exponax, whole call against whole call, on one core.

Both take the same 256 chaotic states on a ring as float64 arrays. The error is the relative rms
error after ten time units, over all members, against ETDRK4 on a fine grid with a small step.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from peers import reference
from states import DURATION, Array, relative_error
from tools import short

MEMBERS, ERROR, REPEATS = 256, 1e-4, 7

# The time that one call covers: a long run, and the interval of a filter.
CALLS = [100.0, 0.25]

Advance = Callable[[Array], Array]


@dataclass(frozen=True)
class Choice:
    steps_a_unit: float
    points: int
    error: float
    seconds: float


def resampled(u: Array, points: int) -> Array:
    return np.fft.irfft(np.fft.rfft(u, norm="forward")[:, : points // 2], points, norm="forward")


class Problem:
    def __init__(self, length: int) -> None:
        self.length = length
        ring = reference.Ring(length, 8 * length)
        noise = np.random.default_rng(length).normal(0, 0.01, (ring.points, MEMBERS))
        start = reference.etdrk4(ring, ring.amplitudes(lambda _: noise - noise.mean(0)), 200, 800)
        end = reference.etdrk4(ring, start, DURATION, 128 * DURATION)
        self.start, self.exact = (np.fft.irfft(a.T, norm="forward") for a in (start, end))

    def error(self, advance: Advance, calls: int, points: int) -> float:
        u = resampled(self.start, points)
        for _ in range(calls):
            u = advance(u)
        return relative_error(u, resampled(self.exact, points))

    def seconds(self, advance: Advance, points: int) -> float:
        """The least time of a call. The first, which compiles, is left out."""
        u, times = resampled(self.start, points), [np.inf]
        advance(u)
        while len(times) <= REPEATS or sum(times[1:]) < 0.3:
            start = time.perf_counter()
            advance(u)
            times.append(time.perf_counter() - start)
        return min(times)

    def cheapest(
        self,
        make: Callable[[int, int, float], Advance],
        sizes: list[int],
        call: float,
        points: int = 0,
    ) -> Choice:
        """The fastest of the first three sizes that meet the error, each with its fewest steps.

        `make` takes a size, the steps of a call and its time. Arrays have `points`, or the size.
        """
        span, choices = min(call, DURATION), list[Choice]()

        def error(size: int, steps: int) -> float:
            return self.error(make(size, steps, span), round(DURATION / span), points or size)

        for size in sizes:
            too_few, enough = 0, round(32 * span)
            if error(size, enough) > ERROR:
                continue
            while enough > max(1.03 * too_few, too_few + 1):
                middle = (too_few + enough) // 2
                too_few, enough = (
                    (too_few, middle) if error(size, middle) <= ERROR else (middle, enough)
                )
            seconds = self.seconds(make(size, round(enough * call / span), call), points or size)
            choices.append(Choice(enough / span, size, error(size, enough), seconds))
            if len(choices) == 3:
                break
        return min(choices, key=lambda choice: choice.seconds)


def exponax_call(length: int, points: int, steps: int, duration: float) -> Advance:
    import exponax
    import jax

    # Without dealiasing, fewer points meet the error.
    stepper = exponax.stepper.KuramotoSivashinskyConservative(
        1, length, points, duration / steps, order=4, dealiasing_fraction=1.0
    )
    # This takes all its steps in Fourier space, which saves two transforms a step.
    compiled = jax.jit(jax.vmap(exponax.RepeatedStepper(stepper, steps)))
    return lambda u: np.asarray(compiled(u[:, None]))[:, 0]


def own_call(length: int, duration: float, **settings: Any) -> Advance:
    import ksweep

    solver = ksweep.Solver(length, "periodic", accuracy=ERROR, **settings)
    return lambda u: solver.run(u, duration, threads=1, on_blow_up="nan")


def rows(length: int) -> Iterator[str]:
    import ksweep

    problem, usual = Problem(length), ksweep.Solver(length, "periodic", accuracy=ERROR)
    fast = sorted(odd << power for odd in (1, 3, 5, 7, 9) for power in range(2, 9))
    for call in CALLS:
        peer = problem.cheapest(
            lambda size, steps, span: exponax_call(length, size, steps, span),
            [size for size in fast if size >= length],
            call,
        )
        points = next(size for size in count(32, 32) if size >= 1.4 * length)
        tuned = problem.cheapest(
            lambda n, steps, span: own_call(length, span, n=n, h=span / steps),
            list(range(16 * round(length / 10), 8 * length, 16)),
            call,
            points,
        )
        span = min(call, DURATION)
        error = problem.error(own_call(length, span), round(DURATION / span), points)
        steps = np.ceil(span / usual.h - 1e-9) / span
        asked = Choice(steps, usual.n, error, problem.seconds(own_call(length, call), points))
        cells = [
            f"{c.steps_a_unit:.3g}, {c.points} | {short(c.error)} | {1e3 * c.seconds:.3g}"
            for c in (peer, tuned, asked)
        ]
        leads = [f"{peer.seconds / own.seconds:.1f}×" for own in (tuned, asked)]
        row = [length, f"{call:g}", cells[0], cells[1], leads[0], cells[2], leads[1]]
        yield f"| {' | '.join(map(str, row))} |"


def table() -> Iterator[str]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    os.environ |= {"JAX_ENABLE_X64": "1", "JAX_PLATFORMS": "cpu"}
    own, peer = "1/h, n | Error | ms | Lead", "1/h, N | Error | ms"
    yield f"| L | A call | exponax: {peer} | At equal error: {own} | `accuracy=1e-4`: {own} |"
    yield "|---" * 13 + "|"
    with warnings.catch_warnings():
        # The search tries steps and grids that are too coarse.
        warnings.simplefilter("ignore")
        for length in (22, 64):
            yield from rows(length)
    os.sched_setaffinity(0, cores)
