"""Python gives the verdicts of a campaign, and none that belongs to the method."""

import re

import numpy as np
import pytest

import ksweep


def spectrum(length, seed, t_end, **settings):
    ks = ksweep.Solver(length, "periodic", **settings)
    return ks.lyapunov(ks.random(64, seed), t_end)


def test_rests_that_numerical_error_ends_are_not_chaos():
    with pytest.warns(ksweep.AccuracyWarning, match="numerical error sets"):
        found = spectrum(20, 1, 5000, accuracy=1e-3)
    assert found.chaotic is False and np.isnan([*found.exponents, found.kaplan_yorke]).all()


def test_a_steady_state_on_a_ring_has_one_zero_exponent():
    found = spectrum(28, 1, 3000)
    assert (found.exponents[0], found.kaplan_yorke, found.chaotic) == (0, 1, False)
    assert np.isnan([found.errors[0], found.kaplan_yorke_error]).all()


def test_the_exponents_of_the_formula_are_left_out():
    found = spectrum(22, 0, 1000, h=0.25)
    assert np.isfinite(found.exponents).tolist() == [True] * 8 + [False] * 2


def test_a_start_from_short_waves_warns_and_its_advice_cures():
    x = np.linspace(0, 22, 128, endpoint=False)
    u = np.sin(20 * np.pi * x / 22) + np.sin(22 * np.pi * x / 22)
    with pytest.warns(ksweep.AccuracyWarning, match="misses the accuracy") as caught:
        ksweep.Solver(22, "periodic").run([np.sin(2 * np.pi * x / 22), u], 10)
    message = next(str(w.message) for w in caught if "misses" in str(w.message))
    h, n = re.search(r"try h=(\S+) and n=(\d+)", message).groups()
    cured = ksweep.Solver(22, "periodic", accuracy=1e-4, h=float(h), n=int(n)).run(u, 10)
    exact = ksweep.Solver(22, "periodic", h=2e-4, n=512).run(u, 10)
    assert "member 1" in message and np.linalg.norm(cured - exact) < 1e-4 * np.linalg.norm(exact)


def test_round_off_that_a_flow_amplifies_warns():
    wall = {"u": 2, "ux": 0}
    with pytest.warns(ksweep.AccuracyWarning, match="amplifies round-off"):
        ksweep.Solver(256, left=wall, right=wall).run(np.full(1025, 2.0), 1000)
    calm = ksweep.Solver(100, left=wall, right=wall).run(np.full(401, 2.0), 1000)
    assert np.abs(calm - 2).max() < 1e-4
