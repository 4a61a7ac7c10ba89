"""Shows how far a long call is."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[float], object]


class _Line:
    """One line of standard error that rewrites itself, from the first half second on."""

    def __init__(self) -> None:
        self.start, self.shown = time.monotonic(), ""

    def __call__(self, fraction: float) -> None:
        spent = time.monotonic() - self.start
        left = f", {spent / fraction - spent:.0f} s left" if 0 < fraction < 1 else ""
        text = f"ksweep: {int(100 * fraction)}%{left}"
        if spent > 0.5 and text != self.shown:
            print(f"\r{text:{len(self.shown)}}", end="", file=sys.stderr, flush=True)
            self.shown = text


@contextmanager
def showing(progress: Progress) -> Iterator[Callable[[float], object] | None]:
    """Gives what to call with the fraction done, and calls it with 1 if all goes well."""
    show = progress if callable(progress) else _Line() if progress else None
    try:
        yield show
        if show is not None:
            show(1.0)
    finally:
        if isinstance(show, _Line) and show.shown:
            print(file=sys.stderr)
