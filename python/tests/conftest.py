"""The tests run against the installed wheel, in a folder away from the checkout."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ksweep

PROJECT = Path(__file__).resolve().parents[2]
SCRIPT = Path(sys.executable).with_name("ksweep")

assert "site-packages" in Path(ksweep.__file__).parts


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*words, status=0, **options):
    done = subprocess.run([SCRIPT, *map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def reference(name):
    return np.loadtxt(PROJECT / f"tests/reference/{name}.csv", delimiter=",", skiprows=1).T


def error(u, exact):
    """The relative rms error of each member."""
    return np.linalg.norm(u - exact, axis=-1) / np.linalg.norm(exact, axis=-1)


@pytest.fixture(scope="session")
def ring():
    return ksweep.Solver(L=22, boundary="periodic")


@pytest.fixture(scope="session")
def chaos(ring):
    return ring.run(ring.random(32, seeds=range(37)), t_end=200)
