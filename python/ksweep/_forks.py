"""Polars waits for ever in a forked process, if the parent had started its threads."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

# Linux sets this flag of a process at a fork, and clears it when a program is started.
_PF_FORKNOEXEC = 0x40


def require_polars() -> None:
    """It guards the Polars in the compiled module too, which is never used without Python's."""
    if _has_lost_its_threads(os.getpid()):
        raise RuntimeError(
            "Polars cannot work in this process, which was forked after Polars had been used; "
            'start workers with multiprocessing.get_context("spawn"), '
            "or read the tables and open the folder before the fork"
        )


@cache
def _has_lost_its_threads(process: int) -> bool:
    folder = Path(f"/proc/{process}")
    if "polars" not in sys.modules or not folder.exists():
        return False
    flags = int((folder / "stat").read_bytes().rpartition(b")")[2].split()[6])
    if not flags & _PF_FORKNOEXEC:
        return False
    import polars

    before = set((folder / "task").iterdir())
    # This starts the threads, unless they have been started here or in the parent.
    polars.thread_pool_size()
    # A new thread may not have its name yet. Linux keeps 15 bytes of that.
    name = os.fsencode(os.environ.get("POLARS_THREAD_NAME", "polars") + "-0")[:15]
    for thread in (folder / "task").iterdir():
        with suppress(OSError):
            if thread not in before or (thread / "comm").read_bytes() == name + b"\n":
                return False
    return True
