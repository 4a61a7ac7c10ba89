"""The solver against reference tables and an independent solver, and its promises about bits."""

import importlib.util
import pickle

import numpy as np
import pytest
from conftest import PROJECT, command, error, python, reference

import ksweep

_spec = importlib.util.spec_from_file_location("peer", PROJECT / "benches/peers/reference.py")
peer = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(peer)


def by_etdrk4(length, u, duration):
    """Fourier ETDRK4 on a fine grid, from the Fourier series of each row."""
    points, ring = u.shape[1], peer.Ring(length, 256)
    modes = np.zeros((129, len(u)), complex)
    modes[: points // 2 + 1] = np.fft.rfft(u, norm="forward").T
    modes[points // 2] /= 2 - points % 2
    return ring.values(
        peer.solve(ring, modes, duration, 128), np.arange(points) * length / points
    ).T


def test_a_ring_meets_its_reference():
    ks = ksweep.Solver(L=30, boundary="periodic", accuracy=1e-9)
    x, exact = reference("ring")
    assert np.allclose(ks.grid(64), x)
    u = ks.run(0.3 + np.cos(6 * np.pi * x / 30) * (1 + np.sin(2 * np.pi * x / 30)), t_end=10)
    assert error(u, exact) < 1e-9


def test_walls_with_values_meet_their_reference():
    # The study `mixed` of campaigns/walls.yaml, in scaled units.
    root = 4e-3**0.5
    left, right = {"u": 2 * root, "ux": 3 * root**2}, {"u": -root}
    ks = ksweep.Solver(L=2 / root, left=left, right=right, accuracy=1e-8)
    s = ks.grid(401) * root
    u = ks.run(root * (2 + 3 * s - 3.375 * s**2 + 0.5625 * s**3), t_end=5)
    assert np.abs(u[::10] / root - reference("mixed")[1]).max() < 2e-7


@pytest.mark.parametrize("accuracy", [1e-4, 1e-6])
@pytest.mark.parametrize("interval", [10, 0.25, 0.01])
def test_short_intervals_keep_the_accuracy(chaos, accuracy, interval):
    ks, u = ksweep.Solver(L=22, boundary="periodic", accuracy=accuracy), chaos
    for _ in range(round(10 / interval)):
        u = ks.run(u, t_end=interval)
    errors = error(u, by_etdrk4(22, chaos, 10))
    assert np.sqrt(np.mean(errors**2)) < accuracy


def test_short_intervals_keep_the_accuracy_on_a_longer_ring():
    ks = ksweep.Solver(L=64, boundary="periodic")
    u = start = ks.run(ks.random(96, seeds=range(8)), t_end=100)
    for _ in range(200):
        u = ks.run(u, t_end=0.05)
    assert error(u, by_etdrk4(64, start, 10)).max() < 1e-4


def test_short_intervals_keep_the_accuracy_between_walls():
    walls = {"L": 30, "left": {"ux": 0}}
    fine, ks = ksweep.Solver(**walls, accuracy=1e-8), ksweep.Solver(**walls)
    u = start = fine.run(fine.random(241, seeds=range(8)), t_end=120)[:, ::3]
    for _ in range(40):
        u = ks.run(u, t_end=0.25)
    exact = fine.run(fine.run(fine.random(241, seeds=range(8)), t_end=120), t_end=10)[:, ::3]
    assert error(start, exact).min() > 0.01 and error(u, exact).max() < 1e-4


def test_noise_on_a_state_is_followed_and_not_aliased(ring, chaos):
    for points, size in [(32, 0.03), (200, 0.01)]:
        smooth = np.fft.irfft(np.fft.rfft(chaos)[:, :16], points) * points / 32
        noisy = smooth + size * np.random.default_rng(0).normal(size=smooth.shape)
        assert np.median(error(ring.run(noisy, t_end=10), by_etdrk4(22, noisy, 10))) < 1e-4


@pytest.mark.parametrize(
    "settings", [{"L": 22, "boundary": "periodic"}, {"L": 90, "left": {"u": 0.1, "ux": 0}}]
)
def test_a_member_has_the_same_bits_in_any_batch_on_any_threads(settings):
    ks = ksweep.Solver(**settings)
    u0 = ks.random(300, seeds=range(21), amplitude=0.3)
    u0[::3] += 0.005 * np.sin(np.pi * np.arange(300) / 299) * np.sin(5 * ks.grid(300))
    whole = ks.run(u0, t_end=150, every=50, threads=1)
    assert np.array_equal(whole, ks.run(u0, t_end=150, every=50, threads=3))
    assert np.array_equal(whole[::-2], ks.run(u0[::-2], t_end=150, every=50))
    assert np.array_equal(whole[13], ks.run(u0[13], t_end=150, every=50))
    assert np.array_equal(whole[:, -1], pickle.loads(pickle.dumps(ks)).run(u0, t_end=150))


def test_any_real_array_and_any_leading_shape_will_do(ring, chaos):
    u0 = chaos[:6].astype(np.float32)
    expected = ring.run(u0.astype(float), t_end=1)
    for given in [
        u0,
        u0.tolist(),
        np.asfortranarray(u0),
        u0.astype(">f8"),
        u0.repeat(2, 1)[:, ::2],
    ]:
        assert np.array_equal(ring.run(given, t_end=1), expected)
    frames = ring.run(u0.reshape(2, 3, 32), t_end=2, every=1)
    assert frames.shape == (2, 3, 3, 32) and frames.dtype == np.float64
    assert np.array_equal(frames.reshape(6, 3, 32)[:, :2], np.stack([u0, expected], axis=1))
    assert ring.run(np.empty((0, 32)), t_end=1, every=0.5).shape == (0, 3, 32)
    assert ring.run([0] * 8, t_end=1).tolist() == [0] * 8


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("phase", [0, 1, np.pi / 2, np.pi])
def test_a_repeated_end_is_warned_of_in_any_member(ring, dtype, phase):
    def wave(x):
        return np.cos(6 * np.pi * x.astype(dtype) / 22 + phase)

    repeated, sound = wave(np.linspace(0, 22, 65)), wave(ring.grid(65))
    for u0, name in [(repeated, "the state"), ([sound, 0 * sound, repeated], "member 2")]:
        with pytest.warns(ksweep.AccuracyWarning, match=name + " seems to end with its first"):
            ring.run(u0, t_end=1)
    assert error(ring.run(repeated[:-1], t_end=1), ring.run(wave(ring.grid(64)), t_end=1)) < 1e-5


def test_ends_that_are_equal_for_another_reason_are_not_warned_of(ring):
    x = ring.grid(64)
    centred, bump = np.cos(6 * np.pi * (x + x[1] / 2) / 22), np.exp(-((x - 11) ** 2) / 4)
    # Any warning is an error in these tests.
    assert np.isfinite(ring.run([centred, bump, 0 * x + 0.01], t_end=1)).all()


def test_a_random_state_and_its_run_are_those_of_a_campaign(tmp_path):
    study = (
        "units: scaled, L: 40, accuracy: 1e-6, t_end: 20, seed: 7, output: {every: 5, points: 160}"
    )
    (tmp_path / "a.yaml").write_text(
        f"studies: {{a: {{{study}, matrix: {{boundary: [periodic, walls]}}}}}}"
    )
    command("run", "a.yaml", "--out", "out")
    for boundary in ["periodic", "walls"]:
        stored = ksweep.open("out").dataset("a", boundary=boundary).isel(case=0)
        ks = ksweep.Solver(L=40, boundary=boundary, accuracy=1e-6)
        assert (ks.n, ks.h) == (stored.attrs["n"], pytest.approx(stored.attrs["h"]))
        assert np.allclose(ks.grid(160), stored.x)
        assert (
            error(ks.run(ks.random(160, seeds=7), t_end=20, every=5), stored.u.values).max() < 1e-8
        )


def test_the_spectrum_of_a_ring_of_22_is_the_published_one(ring, chaos):
    spectrum = ring.lyapunov(chaos[0], t_end=20000)
    published = [0.048, 0, 0, -0.003, -0.189, -0.256, -0.290, -0.310, -1.963, -1.967]
    assert np.abs(spectrum.exponents - published).max() < 0.008
    assert 5e-4 < spectrum.errors[0] < 4e-3 and spectrum.chaotic
    assert abs(spectrum.kaplan_yorke - 4.25) < 0.15 and spectrum.kaplan_yorke_error < 0.1


def test_a_spectrum_says_what_it_cannot_tell(ring, chaos):
    short = ring.lyapunov(chaos[0], t_end=100, exponents=1)
    assert np.isnan([*short.errors, short.kaplan_yorke_error]).all() and short.chaotic is None
    with pytest.warns(ksweep.AccuracyWarning, match="only 10 exponents"):
        many = ring.lyapunov(chaos[0], t_end=2000, exponents=12).exponents
    assert np.isfinite(many).tolist() == [True] * 10 + [False] * 2
    small = ksweep.Solver(L=8, boundary="periodic")
    with pytest.raises(ValueError, match="left chaos near t ="):
        small.lyapunov(small.random(32, amplitude=1e-12), t_end=3000, average_from=0)
    assert small.lyapunov(small.random(32), t_end=3000).chaotic is False


def test_each_simd_path_gives_the_same_answer():
    code = """import ksweep, ksweep._native
ks = ksweep.Solver(L=22, boundary="periodic")
print(ksweep._native.SIMD, ks.run(ks.random(32, seeds=range(9), amplitude=1), t_end=5)[8, 3])"""
    widest, portable = (
        python(code, env={"KSWEEP_SIMD": path}).split() for path in ("", "portable")
    )
    assert portable[0] == "portable" and float(widest[1]) == pytest.approx(
        float(portable[1]), 1e-10
    )
