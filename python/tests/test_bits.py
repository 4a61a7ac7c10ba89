"""Calls of 10 units or more keep their bits. tests/cli/bits.rs has the rules of the records."""

import math
import os
import warnings
import zlib

import numpy as np
import pytest
from conftest import PROJECT

import ksweep
from ksweep import _native

WALLS = {"left": {"u": 0.5, "ux": 0.2}, "right": {"u": -0.3, "uxx": 0.1}}
SOLVERS = {
    "ring": {"boundary": "periodic"},
    "fine ring": {"boundary": "periodic", "accuracy": 1e-8},
    "hinged": {"accuracy": 1e-3},
    "walls": WALLS,
    "given grid": {"n": 200},
    **{f"order {order}": {"h": 0.05, "order": order} for order in (1, 2, 3, 4)},
}


def digest(values):
    values = np.ascontiguousarray(values, dtype="<f8")
    return f"{math.fsum(np.abs(values).flat):.17e} {zlib.crc32(values.tobytes()):08x}"


def recorded(file, lines):
    path = PROJECT / "tests/bits" / file
    text = path.read_text() if path.exists() else ""
    kept = dict(line.split(" => ") for line in text.splitlines())
    if "KSWEEP_RECORD" in os.environ:
        kept = lines | kept
        path.write_text("".join(f"{name} => {line}\n" for name, line in kept.items()))
    return kept


def runs():
    for name, settings in SOLVERS.items():
        ks = ksweep.Solver(40, **settings)
        # One member has a panel in each lane, and nine have a member in each.
        for members in (1, 9):
            u = ks.random(160, seeds=range(members), amplitude=1)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                ends = ks.run(u, 10, threads=1), ks.run(u, 30.3, every=10.1, threads=1)
            choice = f"h={ks.h!r} n={ks.n}"
            yield f"{name}, {members}", f"{digest(np.concatenate(ends, axis=None))} {choice}"


def test_long_calls_keep_their_bits():
    functions = math.exp, math.sin, math.cos, math.tanh, math.log
    maths = {"maths": digest([f(i / 97) for i in range(1, 5000) for f in functions])}
    exact = recorded("python-maths.txt", maths) == maths and _native.SIMD != "neon"
    lines = dict(runs())
    kept = recorded(f"python.{_native.SIMD if exact else 'portable'}.txt", lines)
    assert lines.keys() == kept.keys()
    for name, line in lines.items():
        (size, bits, *choice), (old_size, old_bits, *old_choice) = line.split(), kept[name].split()
        assert choice == old_choice and float(size) == pytest.approx(float(old_size), rel=1e-9)
        assert bits == old_bits or not exact, name
