"""Runs ksweep and its peers, and reads what they took."""

import csv
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
KSWEEP = ROOT / "target" / "release" / "ksweep"
CAMPAIGN = WORK / "campaign.yaml"
OUT = WORK / "out"

Study = dict[str, object]
Launcher = Sequence[object]

MPIRUN = ("mpirun", "-n", 2)
TWO_HOSTS = (ROOT / "tests" / "hosts" / "two-hosts.sh",)


@dataclass
class Run:
    """One whole process."""

    wall: float
    peak_bytes: float
    output: str

    def rows(self) -> list[dict[str, str]]:
        with (OUT / "tables" / "a.csv").open() as table:
            return list(csv.DictReader(table))

    def column(self, name: str) -> float:
        return float(self.rows()[0][name])


def execute(command: Sequence[object], **variables: object) -> Run:
    variables |= {"OMP_NUM_THREADS": 1, "FFTW_WISDOM": WORK / "wisdom"}
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    if os.geteuid() == 0:
        environment |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    log = WORK / "log"
    with log.open("w") as file:
        start = time.perf_counter()
        words = [str(word) for word in command]
        process = subprocess.Popen(words, stdout=file, stderr=file, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{log.read_text()}")
    return Run(wall, 1024 * usage.ru_maxrss, log.read_text())


def short(number: float) -> str:
    """A number to one digit, as in 1e-4."""
    return f"{number:.0e}".replace("e-0", "e-")


def write_campaign(study: Study) -> Path:
    CAMPAIGN.write_text(json.dumps({"studies": {"a": study}}))
    return CAMPAIGN


def run_file(campaign: Path, *options: object, launcher: Launcher = (), fresh: bool = True) -> Run:
    if fresh:
        shutil.rmtree(OUT, ignore_errors=True)
    return execute([*launcher, KSWEEP, "run", campaign, "--out", OUT, *options])


def ksweep(study: Study, *options: object, ranks: int = 1, launcher: Launcher = ()) -> Run:
    return run_file(write_campaign(study), "--ranks", ranks, *options, launcher=launcher)


def compiled(source: str) -> Path:
    """A C program of benches/, built for this CPU."""
    path = ROOT / "benches" / source
    program = WORK / path.stem
    if not program.exists() or program.stat().st_mtime < path.stat().st_mtime:
        execute(["cc", "-O3", "-march=native", path, "-lfftw3", "-lm", "-o", program])
    return program


def microseconds(command: Sequence[object]) -> float:
    """What a peer says that a step took. That leaves out its set-up."""
    return float(execute(command).output.split("us/step")[0].split()[-1])


def sine_step(length: float, modes: int, steps: int) -> float:
    return 1e-6 * microseconds([compiled("peers/sine_fftw.c"), length, modes, 5e-4, steps])


def dedalus_step(nu: float, modes: int, steps: int) -> float:
    script = ROOT / "benches" / "peers" / "dedalus_ks.py"
    return 1e-6 * microseconds([sys.executable, script, nu, modes, steps])
