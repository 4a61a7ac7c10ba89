"""The wheel as a whole: its command, what it links, its types, and the manual's code."""

import os
import re
import subprocess
import sys
from importlib.metadata import files, requires
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import PROJECT, SCRIPT, command, python

import ksweep
from ksweep import _native


def test_the_command_runs_a_shipped_campaign():
    command("init", "quick")
    assert "expectations met" in command("run", "quick.yaml")
    assert Path("results/quick/report.html").exists()
    assert command("--version").split() == ["ksweep", ksweep.__version__]
    assert "Usage: ksweep run" in command("run", status=2)


@pytest.mark.parametrize("start", [[SCRIPT], [sys.executable, "-m", "ksweep"]])
def test_a_job_starts_the_script_on_threads(start):
    Path("a.yaml").write_text("studies: {a: {L: 20, t_end: nu}}")
    Path("sbatch").write_text("#!/bin/sh\necho Submitted batch job 1\n")
    Path("sbatch").chmod(0o755)
    path = {"PATH": f"{Path.cwd()}:{os.environ['PATH']}"}
    subprocess.run(
        [*start, "submit", "a.yaml", "--out", "out", "--tasks", "2"], env=path, check=True
    )
    (job,) = Path("out/jobs").glob("*/job.sh")
    named = re.search(r"^ksweep='?(.*?)'?$", job.read_text(), re.MULTILINE)[1]
    assert SCRIPT.samefile(named) and "#SBATCH --cpus-per-task=2" in job.read_text()
    subprocess.run(["bash", job], env=path, check=True)
    assert ksweep.open("out").table("a")["status"].to_list() == ["done"]
    assert "one node" in command("submit", "a.yaml", "--nodes", 2, "--dry-run", status=2)


def test_numpy_is_the_only_requirement():
    assert [need for need in requires("ksweep") if "extra" not in need] == ["numpy>=1.23"]
    libraries = subprocess.run(["ldd", _native.__file__], capture_output=True, text=True).stdout
    assert "libc.so" in libraries and not re.search("hdf5|mpi|libz|python", libraries)
    code = """import sys
sys.modules.update(polars=None, xarray=None)
import ksweep
assert "numpy" not in sys.modules and ksweep.Solver(L=22).run([0] * 8, t_end=1).shape == (8,)
try:
    ksweep.open(".")
except ImportError as error:
    print(error)"""
    assert "ksweep[results]" in python(code)


def test_it_carries_the_notices_of_what_it_links_in():
    texts = {file.name: file.read_text() for file in files("ksweep") if "licenses" in file.parts}
    assert set(texts) == {"LICENSE-APACHE", "LICENSE-MIT", "LICENSE-THIRD-PARTY"}
    notices = texts["LICENSE-THIRD-PARTY"]
    for holder in ["by The HDF Group", "Jean-loup Gailly and Mark Adler", "Ritchie Vink"]:
        assert holder in notices
    # The messages of panics name the source of each crate that was compiled in.
    module = Path(_native.__file__).read_bytes()
    crates = set(re.findall(rb"/registry/src/[^/]+/([\w-]+)-(\d+\.\d+\.\d+)/src/", module))
    assert len(crates) > 30
    for name, version in crates:
        assert f"\n{name.decode()} {version.decode()}" in notices
    assert "\nproptest " not in notices and "\nmpi " not in notices


@pytest.mark.parametrize("order", ["ksweep, h5py, netCDF4", "netCDF4, h5py, ksweep"])
def test_its_hdf5_works_beside_others(order):
    x = np.linspace(0, 20, 101)
    with h5py.File("state.h5", "w") as file:
        file["x"] = x
        file.create_dataset("u", data=np.sin(np.pi * x / 10), compression="gzip")
    study = "units: scaled, L: 20, t_end: 1, initial: {file: state.h5}"
    Path("a.yaml").write_text(f"studies: {{a: {{{study}}}}}")
    command("run", "a.yaml", "--out", "out")
    python(f"""import {order}
data = ksweep.open("out").dataset("a")
path = f"out/cases/{{data.case.item()}}/solution.h5"
with h5py.File(path) as first, netCDF4.Dataset(path) as second:
    assert (data.u[0] == first["u"][:]).all() and (data.u[0] == second["u"][:]).all()
assert abs(data.u[0, 0].max() - 1) < 0.01""")


def test_the_stub_matches_the_compiled_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "ksweep._native"], check=True)


def test_the_page_of_the_manual_runs():
    page = (PROJECT / "docs/python.md").read_text()
    for line in re.findall(r"^    ksweep ((?:init|run) .*)", page, re.MULTILINE):
        command(*line.split())
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    checks = """
assert frames.shape == (1000, 201, 64) and inputs.shape == (200_000, 64)
assert abs(spectrum.kaplan_yorke - 4.25) < 0.15 and spread < 0.1
"""
    python(code + checks, env={"MPLBACKEND": "agg", "PYTHONWARNINGS": "error::UserWarning"})
    assert Path("textbook.png").stat().st_size > 20_000
