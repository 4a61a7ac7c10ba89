"""`ksweep.open`, on folders of every format, finished or not."""

import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import polars
import pytest
from conftest import PROJECT, SCRIPT, command, python

import ksweep

CAMPAIGN = """
defaults: {units: scaled, accuracy: 1e-3, t_end: 120, output: {every: 10, points: 48}}
studies:
  two sizes: {matrix: {boundary: [periodic, walls], L: [20, 10 * pi], seed: [1, 2, 3]}}
  steps: {L: 30, n: 64, matrix: {h: [0.1, 0.05, 2]}}
"""


@pytest.fixture
def results():
    Path("a.yaml").write_text(CAMPAIGN)
    command("run", "a.yaml", "--out", "out")
    return ksweep.open("out")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_tables_are_those_of_the_report(results):
    stored = {path.stem: path for path in Path("out/tables").glob("*.parquet")}
    assert sorted(results.tables) == sorted(stored) and len(stored) == 5
    for name, path in stored.items():
        assert results.table(name).equals(polars.read_parquet(path))
    assert results.table("two sizes.summary")["seeds"].to_list() == [3] * 4
    with pytest.raises(ValueError, match="did you mean `steps`"):
        results.table("step")


def test_a_dataset_stacks_the_stored_frames_with_the_axes(results):
    data = results.dataset("two sizes", L=10 * np.pi, boundary="walls")
    assert data.u.dims == ("case", "t", "x") and data.seed.values.tolist() == [1, 2, 3]
    assert data.attrs["units"] == "scaled" and "seed" not in data.attrs
    stored = np.stack([h5py.File(f"out/cases/{id}/solution.h5")["u"] for id in data.case.values])
    assert np.array_equal(data.u[[2, 0], ::-5, 7], stored[[2, 0], ::-5, 7])
    assert np.array_equal(data.u[1, [0, 1, 5]], stored[1, [0, 1, 5]])
    assert np.array_equal(data.copy(deep=True).u, stored)
    one = results.solution(data.case.values[1])
    assert one.u.dims == ("t", "x") and one.attrs["seed"] == 2 and np.array_equal(one.u, stored[1])


def test_a_dataset_has_the_h_and_n_that_were_used_and_goes_to_another_process():
    Path("a.yaml").write_text(
        "studies: {a b: {units: scaled, L: 20, t_end: 3, output: {every: 3, points: 48},"
        " matrix: {h: [0.07, 0.01], n: [50, 100]}}}"
    )
    command("run", "a.yaml", "--out", "out")
    results = ksweep.open("out")
    table, data = results.table("a b"), results.dataset("a b")
    assert data.n.values.tolist() == table["n"].to_list() == [64, 112, 64, 112]
    assert data.h.values.tolist() == table["h"].to_list() and data.h[0] < 0.07
    assert results.dataset("a b", n=50).equals(results.dataset("a b", n=64))
    forked = python("""import ksweep, multiprocessing, numpy
data = ksweep.open("out").dataset("a b")
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(numpy.asarray, [data.u]).get(120).max())""")
    assert float(forked) == data.u.max()
    with pytest.raises(ValueError, match="not a results folder"):
        ksweep.open("a.yaml")


@pytest.mark.parametrize(
    ("parent", "child", "outcome"),
    [
        ("import ksweep; r = ksweep.open('out')", "r.table('cases')", "refused"),
        ("import ksweep; r = ksweep.open('out')", "ksweep.open('out')", "refused"),
        ("import ksweep; r = ksweep.open('out')", "r.dataset('a').u.load()", "works"),
        (
            "import polars; polars.read_csv(b'a\\n1')",
            "import ksweep; ksweep.open('out')",
            "refused",
        ),
        ("import ksweep, polars", "ksweep.open('out').table('a')", "works"),
        ("import ksweep, polars", "polars.read_csv(b'a\\n1'); ksweep.open('out')", "works"),
    ],
)
def test_a_forked_worker_works_or_is_told_at_once_why_not(parent, child, outcome):
    Path("a.yaml").write_text("studies: {a: {L: 20, t_end: nu, matrix: {seed: [1, 2]}}}")
    command("run", "a.yaml", "--out", "out")
    printed = python(f"""import os, signal
{parent}
if os.fork() == 0:
    signal.alarm(120)
    try:
        {child}
        print("works", flush=True)
    except RuntimeError as error:
        print("refused" if "spawn" in str(error) else error, flush=True)
    os._exit(0)
os.wait()""")
    assert printed.strip() == outcome


def test_frames_are_read_only_when_they_are_used(results):
    data = results.dataset("two sizes", L=20, boundary="walls")
    Path(f"out/cases/{data.case.values[2]}/solution.h5").unlink()
    assert np.isfinite(data.u[:2]).all() and "u" in repr(data)
    with pytest.raises(OSError, match="removed"):
        data.u.load()
    with pytest.warns(UserWarning, match="left out 1 without a solution"):
        assert results.dataset("two sizes", L=20, boundary="walls").sizes["case"] == 2


def test_cases_that_do_not_stack_are_explained(results):
    with pytest.raises(ValueError, match="fix boundary and L, as in"):
        results.dataset("two sizes")
    with pytest.raises(ValueError, match="fix L, as in"):
        results.dataset("two sizes", boundary="walls")
    with pytest.raises(ValueError, match="no case has L=21; there are 20.0, 31.4"):
        results.dataset("two sizes", L=21)
    with pytest.raises(ValueError, match="no case has L=a number beyond"):
        results.dataset("two sizes", L=10**400)
    with pytest.raises(ValueError, match="no axis `length`"):
        results.dataset("two sizes", length=20)
    with pytest.warns(UserWarning, match="left out 1 blew-up"):
        assert results.dataset("steps").h.values.tolist() == [0.1, 0.05]
    with pytest.raises(ValueError, match="no results|not a results"):
        ksweep.open(".")


@pytest.mark.parametrize("fixture", sorted((PROJECT / "tests/fixtures").glob("format-?")))
def test_every_format_opens_and_stays_as_it_is(fixture):
    before = contents(shutil.copytree(fixture, "old"))
    results = ksweep.open("old")
    assert {"done", "interrupted"} <= set(results.table("cases")["status"])
    data = results.dataset("finished")
    assert data.operator.values.tolist() == ["panels", "chebyshev"]
    assert data.attrs["boundary"] == "walls" and abs(data.u[0] - data.u[1]).max() < 1e-3
    with pytest.raises(ValueError, match="status is `interrupted`"):
        results.dataset("simulate")
    assert contents("old") == before


def test_a_running_campaign_opens_and_stops_on_ctrl_c():
    Path("a.yaml").write_text(
        "studies: {a: {units: scaled, L: 20, accuracy: 1e-3, matrix: {t_end: [10, 1e9]}}}"
    )
    run = [SCRIPT, "run", "a.yaml", "--out", "out", "--ranks", "2"]
    with subprocess.Popen(
        run, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as job:
        try:
            statuses, deadline = [], time.monotonic() + 120
            while statuses != ["done", "running"] and time.monotonic() < deadline:
                time.sleep(0.1)
                if Path("out/campaign.yaml").exists():
                    statuses = ksweep.open("out").table("a")["status"].to_list()
            with pytest.warns(UserWarning, match="left out 1 running"):
                assert ksweep.open("out").dataset("a").t[-1] == 10
            job.send_signal(signal.SIGINT)
            assert job.wait(120) == 75
        finally:
            job.kill()
