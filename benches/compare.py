"""Times ksweep beside its peers, and prints the tables of docs/performance.md.

    make bench                      everything, in about 30 minutes
    make bench ONLY="sine ranks"    some of the parts

The two sides of a ratio run one after the other, several times over, so that both see the same
load. Each cell is the median, with the least and the greatest.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import calibrate
import ensembles
import scaling
import work_precision
from tools import (
    CAMPAIGN,
    KSWEEP,
    MPIRUN,
    ROOT,
    WORK,
    Study,
    compiled,
    dedalus_step,
    execute,
    ksweep,
    run_file,
    short,
    sine_step,
    write_campaign,
)

REPEATS = 5

# For each nu: the steps that take ksweep a second or two, and the sizes of the two peers.
SIZES = {
    1e-4: (1_000_000, 512, 1024),
    1e-5: (300_000, 1600, 3072),
    1e-6: (100_000, 5120, 10240),
    1e-7: (30_000, 16384, 32768),
}

Trial = Callable[[], tuple[float, ...]]


def row(what: str, target: str, trial: Trial, form: str, repeats: int = REPEATS) -> None:
    """`form` shows a trial's first value with its range, and the medians of any others."""
    first, *others = zip(*(trial() for _ in range(repeats)), strict=True)
    digits = 0 if median(first) >= 30 else 1 if median(first) >= 5 else 2
    middle, least, most = (f"{pick(first):.{digits}f}" for pick in (median, min, max))
    spread = f" ({least}–{most})" if repeats > 1 else ""
    print(
        f"| {what} | {target} | {form.format(middle, spread, *map(median, others))} |", flush=True
    )


def stepping(nu: float, steps: int, **more: object) -> Study:
    return {"nu": nu, "t_end": f"{steps} * h"} | more


def against(study: Study, steps: int, peer: Callable[[], float]) -> tuple[float, ...]:
    """The whole `ksweep run`, set-up, files and report included, against a peer's bare step."""
    own, other = ksweep(study).wall / steps, peer()
    return other / own, 1e6 * own, 1e6 * other


SPEED = "{}×{}: {:.1f} against {:.1f} µs a step"


def name(nu: float) -> str:
    return f"ν = {short(nu)}"


def sine() -> None:
    for nu, (steps, modes, _) in SIZES.items():
        peer = partial(sine_step, 2 / nu**0.5, modes, steps // 2)
        trial = partial(against, stepping(nu, steps), steps, peer)
        row(f"`panels` against sine, {name(nu)}", "2×" if nu == 1e-7 else "1.3×", trial, SPEED)


def dedalus() -> None:
    for operator, target, fewer in [("panels", "50×", 1), ("chebyshev", "3×", 8)]:
        for nu, (steps, _, modes) in SIZES.items():
            study = stepping(nu, steps // fewer, operator=operator)
            study["n"] = modes if operator == "chebyshev" else "auto"
            peer = partial(dedalus_step, nu, modes, steps // 500)
            trial = partial(against, study, steps // fewer, peer)
            row(f"`{operator}` against Dedalus, {name(nu)}", target, trial, SPEED, repeats=3)


def dense() -> None:
    n, steps = 3000, 300
    size = 16 * (n + 1) ** 2
    study = stepping(1e-5, steps, kind="timing", operator="dense", n=n, order=1, trials=1)

    def trial() -> tuple[float, ...]:
        own = size * steps / ksweep(study | {"local_grids": "minimal"}).column("step_seconds")
        most = float(execute([compiled("bandwidth.c"), size]).output)
        return 100 * own / most, own / 1e9, most / 1e9

    form = "{}%{}: {:.1f} of {:.1f} GB/s"
    row(f"`dense` step against memory bandwidth, n = {n}", "70%", trial, form, repeats=3)


def size() -> None:
    def trial() -> tuple[float, ...]:
        small, large = (ksweep(stepping(nu, 10_000)) for nu in (1e-7, 1e-9))
        return large.wall / small.wall, large.peak_bytes / 1e6

    what = "Time of ν = 1e-9 over that of 1e-7, and its memory"
    row(what, "15×, 200 MB", trial, "{}×{}, {:.0f} MB")


def overheads() -> None:
    study = stepping(1e-5, 400_000)

    def statistics() -> tuple[float, ...]:
        bare = ksweep(study | {"kind": "timing", "trials": 1}).column("step_seconds")
        full = ksweep(study | {"kind": "finite-size", "average_from": 0}).column("seconds")
        return (100 * (full / bare - 1),)

    row("Finite-size statistics and default output", "10%", statistics, "{}%{}", repeats=15)

    def checkpoint(steps: int) -> tuple[float, ...]:
        # A checkpoint and a frame every 256 steps; all but stepping is charged to the checkpoints.
        timed = stepping(1e-7, steps, kind="timing", trials=1, output={"every": "256 * h"})
        run = ksweep(timed, "--checkpoint-every", "0s")
        each = (run.column("seconds") - run.column("step_seconds")) / (steps / 256)
        return 1e3 * each, 100 * each / 60

    for frames in (30, 1000):
        trial = partial(checkpoint, 256 * frames)
        form = "{} ms{}: {:.3f}% of the default minute"
        row(f"A checkpoint at ν = 1e-7, over {frames} frames", "1%", trial, form, repeats=3)


def many() -> None:
    def seeds(count: int) -> Study:
        return stepping(1e-2, 100, matrix={"seed": {"from": 1, "to": count, "step": 1}})

    def fresh() -> tuple[float, ...]:
        return (ksweep(seeds(1000), ranks=2).wall,)

    def again() -> tuple[float, ...]:
        return (run_file(CAMPAIGN, "--ranks", 2, fresh=False).wall,)

    def plan() -> tuple[float, ...]:
        return (execute([KSWEEP, "plan", write_campaign(seeds(10_000)), "--json"]).wall,)

    row("1000 tiny cases on two cores, with the report", "6 s", fresh, "{} s{}")
    row("Finding them all done", "1.5 s", again, "{} s{}")
    row("`plan` for 10,000 cases", "1 s", plan, "{} s{}")


def paper() -> None:
    def trial() -> tuple[float, ...]:
        run = run_file(ROOT / "campaigns" / "paper.yaml", launcher=MPIRUN)
        return run.wall / 60, run.peak_bytes / 1e6

    form = "{} min{}, {:.0f} MB on the larger rank"
    row("`paper.yaml` under `mpirun -n 2`", "12 min", trial, form, repeats=1)


def spatial() -> None:
    # Imported here, so that the other parts run without Dedalus.
    from spatial_error import errors

    for solver, error in errors():
        print(f"| Spatial error of {solver} | | {short(error)} |", flush=True)


ROWS = [sine, dedalus, dense, size, overheads, many, paper, spatial]
TABLES: dict[str, Callable[[], Iterator[str]]] = {
    "precision": work_precision.table,
    "ensembles": ensembles.table,
    "ranks": scaling.table,
    "accuracy": calibrate.table,
}

if __name__ == "__main__":
    rows = {part.__name__: part for part in ROWS}
    chosen = sys.argv[1:] or [*TABLES, *rows]
    if unknown := set(chosen) - {*TABLES, *rows}:
        sys.exit(f"no part {', '.join(unknown)}; choose from {', '.join([*TABLES, *rows])}")
    WORK.mkdir(parents=True, exist_ok=True)
    for part in filter(TABLES.__contains__, chosen):
        for line in TABLES[part]():
            print(line, flush=True)
        print()
    if set(chosen) & set(rows):
        print("| What | Target | Measured |\n|---|---|---|")
    for part in filter(rows.__contains__, chosen):
        rows[part]()
