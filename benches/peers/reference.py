"""An accurate solver that shares nothing with ksweep, in scaled units.

Both domains reduce the equation to a' = rate a + forcing(a) for the amplitudes of the linear
operator's eigenfunctions, which ETDRK4 (Cox and Matthews) steps. A ring uses Fourier modes. Between
walls, the eigenfunctions come from a Legendre-Galerkin method. A column of amplitudes is a state.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[Any]
Function = Callable[[Array], Array]


class Domain(Protocol):
    rates: Array

    def amplitudes(self, u: Function) -> Array: ...

    def values(self, amplitudes: Array, x: Array) -> Array: ...

    def forcing(self, amplitudes: Array) -> Array: ...


class Ring:
    def __init__(self, length: float, points: int) -> None:
        self.length, self.points = length, points
        self.k = 2 * np.pi / length * np.arange(points // 2 + 1)[:, None]
        self.rates: Array = self.k**2 - self.k**4

    def amplitudes(self, u: Function) -> Array:
        x = np.arange(self.points) * self.length / self.points
        return np.fft.rfft(u(x), axis=0, norm="forward")

    def values(self, amplitudes: Array, x: Array) -> Array:
        waves = np.exp(1j * x[:, None] * self.k.T) @ amplitudes
        return np.asarray(2 * waves.real - amplitudes[0].real)

    def forcing(self, amplitudes: Array) -> Array:
        u = np.fft.irfft(amplitudes, axis=0, norm="forward")
        return np.asarray(-0.5j * self.k * np.fft.rfft(u * u, axis=0, norm="forward"))


@dataclass(frozen=True)
class Wall:
    """Fixes u, and its derivative of order 1 (clamped) or 2 (hinged) to `value`."""

    order: int
    u: float = 0
    value: float = 0


class Interval:
    """u is a cubic that meets the walls, plus polynomials that meet them with zero values."""

    def __init__(self, length: float, degree: int, left: Wall, right: Wall) -> None:
        self.half, self.degree = length / 2, degree
        nodes, weights = legendre.leggauss(3 * degree // 2 + 2)
        self.x, weights = (nodes + 1) * self.half, weights[:, None] * self.half

        # What the walls fix, of each Legendre polynomial.
        sides = [(0.0, left), (length, right)]
        fixed = np.vstack(
            [
                self.sample(np.eye(degree + 1), np.array([x]), d)
                for x, w in sides
                for d in (0, w.order)
            ]
        )
        self.cubic = np.zeros((degree + 1, 1))
        wanted = [left.u, left.value, right.u, right.value]
        self.cubic[:4, 0] = np.linalg.solve(fixed[:, :4], wanted)
        basis = np.eye(degree + 1, degree - 3)
        for j in range(degree - 3):
            basis[j + 1 : j + 5, j] = np.linalg.solve(fixed[:, j + 1 : j + 5], -fixed[:, j])

        # 1 - rate is positive. Its inverse has the slow modes as its largest eigenvalues, and so
        # gives them to full precision.
        v, vx, vxx = (self.sample(basis, self.x, d) for d in range(3))
        mass = v.T @ (weights * v)
        energy = mass - vx.T @ (weights * vx) + vxx.T @ (weights * vxx)
        whiten = np.linalg.inv(np.linalg.cholesky(energy))
        inverse, vectors = np.linalg.eigh(whiten @ mass @ whiten.T)
        self.modes = basis @ whiten.T @ vectors / np.sqrt(inverse)
        self.rates: Array = (1 - 1 / inverse)[:, None]

        self.at_nodes = self.sample(self.modes, self.x)
        self.lift = self.sample(self.cubic, self.x)
        self.project = (weights * self.at_nodes).T
        self.by_flux = (weights * self.sample(self.modes, self.x, 1)).T / 2
        self.steady = -self.project @ self.sample(self.cubic, self.x, 2)

    def sample(self, series: Array, x: Array, derivative: int = 0) -> Array:
        derived = legendre.legder(series, derivative, 1 / self.half)
        return np.asarray(legendre.legvander(x / self.half - 1, len(derived) - 1) @ derived)

    def amplitudes(self, u: Function) -> Array:
        return np.asarray(self.project @ (u(self.x) - self.lift))

    def values(self, amplitudes: Array, x: Array) -> Array:
        return self.sample(self.cubic + self.modes @ amplitudes, x)

    def forcing(self, amplitudes: Array) -> Array:
        u = self.lift + self.at_nodes @ amplitudes
        return np.asarray(self.steady + self.by_flux @ (u * u))


def etdrk4(domain: Domain, a: Array, duration: float, steps: int) -> Array:
    h = duration / steps
    # Means over a circle around each rate avoid the weights' cancellation near zero.
    r = h * domain.rates + np.exp(1j * np.pi * (np.arange(32) + 0.5) / 32)
    q, w1, w2, w3 = (
        h * np.mean(weight / r**3, axis=1, keepdims=True).real
        for weight in (
            r * r * (np.exp(r / 2) - 1),
            -4 - r + np.exp(r) * (4 - 3 * r + r * r),
            2 * (2 + r + np.exp(r) * (r - 2)),
            -4 - 3 * r - r * r + np.exp(r) * (4 - r),
        )
    )
    half, whole = np.exp(h * domain.rates / 2), np.exp(h * domain.rates)
    for _ in range(steps):
        f = domain.forcing(a)
        first = half * a + q * f
        f1 = domain.forcing(first)
        f2 = domain.forcing(half * a + q * f1)
        f3 = domain.forcing(half * first + q * (2 * f2 - f))
        a = whole * a + w1 * f + w2 * (f1 + f2) + w3 * f3
    return a


def solve(domain: Domain, a: Array, duration: int, steps_a_unit: int) -> Array:
    """The steps of the first unit grow with t, since a steep state changes fastest at first."""
    a = etdrk4(domain, a, 2.0**-16, steps_a_unit // 8)
    for level in range(16, 0, -1):
        a = etdrk4(domain, a, 2.0**-level, steps_a_unit // min(2**level, 8))
    return etdrk4(domain, a, duration - 1, (duration - 1) * steps_a_unit)
