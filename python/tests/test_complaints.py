"""Errors, warnings, progress and Ctrl-C. Any warning that a test does not expect fails it."""

import pickle
import re
import signal
import subprocess
import sys
import threading
import warnings
from fractions import Fraction

import numpy as np
import pytest
from conftest import error, python

import ksweep
from ksweep import Solver


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"L": -1}, "L must be above 0"),
        ({"L": "22"}, "L must be a finite number"),
        ({"L": 10**400}, "L must be a finite number, not a number beyond"),
        ({"n": 10**5000}, "n must be a whole number"),
        ({"left": {"u": -Fraction(10**400)}}, "left['u'] must be a finite"),
        ({"L": 1e9}, "from 1e-3 to 1e7"),
        ({"boundary": "ring"}, "'walls' or 'periodic'"),
        ({"boundary": "periodic", "left": {"u": 1}}, "a ring has no walls"),
        ({"left": {"u_x": 1}}, "'ux' or 'uxx'"),
        ({"right": {"ux": 1, "uxx": 0}}, "keep one"),
        ({"right": {"u": np.nan}}, "right['u'] must be a finite"),
        ({"accuracy": 0.5}, "from 1e-10 to 1e-2"),
        ({"accuracy": 1e-4, "order": 2}, "needs order=4"),
        ({"order": 5}, "from 1 to 4"),
        ({"n": 33.5}, "n must be a whole number"),
        ({"h": 10}, "use h < 8.3"),
    ],
)
def test_a_bad_setting_is_named(settings, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        Solver(**{"L": 22} | settings)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"u0": 1.0}, "last axis must be x"),
        ({"u0": np.zeros((32, 1))}, "shape (32, 1)"),
        ({"u0": [[0] * 8, [0] * 9]}, "equal lengths"),
        ({"u0": np.zeros(8, complex)}, "complex"),
        ({"u0": ["a"] * 8}, "real numbers"),
        ({"u0": np.ma.masked_equal(np.arange(8), 3)}, "masked"),
        ({"u0": [[0] * 8, [0, 0, np.nan] + [0] * 5]}, "u0[1, 2] is NaN"),
        ({"t_end": 0}, "t_end must be above 0"),
        ({"t_end": 10**400}, "t_end must be a finite number"),
        ({"threads": 10**400}, "threads must be"),
        ({"t_end": 1e-300, "every": 1e300}, "does not divide"),
        ({"t_end": 1e15}, "1e13 steps"),
        ({"t_end": 1e-14}, "longer intervals"),
        ({"every": 0.3}, "try t_end=0.9"),
        ({"every": 4}, "does not divide"),
        ({"threads": 0}, "threads must be"),
        ({"on_blow_up": "skip"}, "'raise' or 'nan'"),
    ],
)
def test_a_bad_argument_is_named(ring, arguments, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        ring.run(**{"u0": np.zeros(32), "t_end": 1} | arguments)


def test_a_state_of_a_ring_is_refused_between_walls(chaos):
    with pytest.raises(ValueError, match="member 0 is .* at the left wall.*periodic"):
        Solver(L=22).run(chaos, t_end=1)


def test_a_request_too_large_for_memory_raises_at_once(ring, chaos):
    long = Solver(L=1e6, boundary="periodic")
    for request in [
        lambda: ring.run(chaos, t_end=1e9, every=0.1),
        lambda: ring.run(np.broadcast_to(chaos[0], (10**11, 32)), t_end=1),
        lambda: ring.random(64, seeds=range(10**12)),
        lambda: long.lyapunov(np.zeros(64), t_end=1000),
    ]:
        with pytest.raises(ksweep.TooLarge, match="GB is free"):
            request()


def test_too_many_seeds_to_count_are_refused(ring):
    with pytest.raises(ValueError, match="ask for fewer"):
        ring.random(8, seeds=range(10**30))
    with pytest.raises(ValueError, match="a seed must be"):
        ring.random(8, seeds=10**400)


def test_under_a_limit_on_address_space_a_random_state_is_made_or_refused():
    printed = python("""import ksweep, resource
ksweep.Solver(L=22).random(8)
taken = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, [taken + 500_000_000] * 2)
for length, points in [(22, 3 * 10**7), (3e6, 8), (22, 4 * 10**6), (206e3, 8)]:
    try:
        print(ksweep.Solver(L=length).random(points).size)
    except ksweep.TooLarge:
        print("refused")""")
    assert printed.split() == ["refused", "refused", "4000000", "8"]


@pytest.mark.filterwarnings("ignore::ksweep.AccuracyWarning")
def test_a_blow_up_names_its_member_or_spoils_only_that(ring, chaos):
    u0 = chaos[:36].copy()
    u0[[13, 30]] *= 40
    for threads in (1, 4):
        with pytest.raises(ksweep.BlowUp, match=r"member \(1, 4\) blew up by t = ") as raised:
            ring.run(u0.reshape(4, 9, 32), t_end=20, threads=threads)
    again = pickle.loads(pickle.dumps(raised.value))
    assert again.member == (1, 4) and 0 < again.time < 10
    u = ring.run(u0, t_end=20, every=10, on_blow_up="nan")
    assert np.isnan(u[[13, 30], 1:]).all() and np.array_equal(u[:, 0], u0)
    sound = np.delete(np.arange(36), [13, 30])
    assert np.array_equal(u[sound], ring.run(chaos[sound], t_end=20, every=10))
    later = ring.run(u[:, -1].reshape(4, 9, 32), t_end=1, on_blow_up="nan").reshape(36, 32)
    assert (
        np.isnan(later[[13, 30]]).all() and np.isnan(ring.run(u[13, -1], 1, on_blow_up="nan")).all()
    )
    assert np.array_equal(later[sound], ring.run(u[sound, -1], t_end=1))


def test_what_the_solver_cannot_follow_is_warned_of(ring, chaos):
    x = ring.grid(256)
    for solver, u0, doubt in [
        (ring, np.exp(-100 * (x - 8) ** 2), "finer detail than n = 64"),
        (ring, chaos[0] + 1.5, "drifts too fast.*try h=1/"),
        (Solver(L=22, boundary="periodic", n=32), chaos[0], "not resolved by n = 32"),
        (ring, ring.random(12, amplitude=1), "between its 12 points"),
        (ring, np.sin(np.linspace(0, 2 * np.pi, 64)), "its first value again"),
    ]:
        with pytest.warns(ksweep.AccuracyWarning) as caught:
            solver.run(u0, t_end=20)
        assert any(re.search(doubt, str(warning.message)) for warning in caught), doubt
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("length", "boundary", "points", "interval", "is_too_few"),
    [
        (22, "periodic", 16, 0.25, True),
        (22, "periodic", 24, 0.25, False),
        (100, "periodic", 96, 0.01, True),
        (100, "periodic", 128, 0.01, False),
        (30, "walls", 46, 0.25, True),
        (30, "walls", 64, 0.01, True),
        (30, "walls", 121, 0.01, False),
    ],
)
def test_short_calls_warn_just_when_too_few_points_spoil_them(
    length, boundary, points, interval, is_too_few
):
    ks = Solver(length, boundary)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        u = ks.run(ks.random(points, seeds=range(4)), t_end=150)
        whole = ks.run(u, t_end=10)
        caught.clear()
        for _ in range(round(10 / interval)):
            u = ks.run(u, t_end=interval)
    assert any("more points, or longer calls" in str(w.message) for w in caught) == is_too_few
    assert error(u, whole).max() > 4e-4 if is_too_few else error(u, whole).max() < 1e-4


def test_a_result_from_too_few_points_between_walls_is_not_called_right():
    ks = Solver(L=30)
    with pytest.warns(ksweep.AccuracyWarning, match="misread near the walls"):
        ks.run(ks.run(ks.random(91), t_end=150)[::6], t_end=10)


def test_small_noise_is_judged_by_its_own_size():
    noise = 1e-6 * np.random.default_rng(0).normal(size=128)
    exact = Solver(22, "periodic", accuracy=1e-8, n=512).run(noise, t_end=10)
    with pytest.warns(ksweep.AccuracyWarning, match="finer detail"):
        assert error(Solver(22, "periodic", accuracy=1e-8).run(noise, t_end=10), exact) > 1e-6
    assert error(Solver(22, "periodic").run(noise, t_end=10), exact) < 4e-4


@pytest.mark.parametrize("length", [22, 64])
@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_plain_chaos_is_not_warned_of(length, boundary):
    ks = Solver(L=length, boundary=boundary)
    u = ks.run(ks.random(3 * length, seeds=range(1000)), t_end=100)
    assert ks.run(u, t_end=50).std() > 1


def test_progress_is_shown_if_asked(ring, chaos, capsys):
    seen = []
    ring.run(chaos, t_end=2e4, progress=seen.append)
    assert seen == sorted(seen) and 0 < seen[0] < 1 and seen[-1] == 1
    assert capsys.readouterr().err == ""
    ring.run(chaos, t_end=1e5, threads=1, progress=True)
    assert capsys.readouterr().err.rstrip().endswith("ksweep: 100%")


def test_other_threads_go_on_during_a_run(ring, chaos):
    running, finish = threading.Event(), threading.Event()

    def show(_):
        running.set()
        if finish.is_set():
            raise SystemExit

    def endless():
        with pytest.raises(SystemExit):
            ring.run(chaos, t_end=1e9, progress=show)

    thread = threading.Thread(target=endless)
    thread.start()
    running.wait()
    assert ring.run(chaos, t_end=1).shape == chaos.shape and thread.is_alive()
    finish.set()
    thread.join()


@pytest.mark.parametrize("call", ["run(u, t_end=1e9", "lyapunov(u[0], t_end=1e9"])
def test_ctrl_c_stops_a_call(call):
    code = f"""import ksweep
ks = ksweep.Solver(L=22, boundary="periodic")
u = ks.random(32, seeds=range(100))
try:
    ks.{call}, progress=lambda _: print(flush=True))
except KeyboardInterrupt:
    print(ks.run(u, t_end=1).shape)"""
    with subprocess.Popen(
        [sys.executable, "-c", code],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0].strip() == "(100, 32)"
        finally:
            process.kill()
