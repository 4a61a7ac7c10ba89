"""Peer: the same boundary value problem in Dedalus 3 (Chebyshev tau method, SBDF4).

    pip install dedalus      # builds against libfftw3-mpi-dev and libopenmpi-dev; set CC=mpicc
    OMP_NUM_THREADS=1 python dedalus_ks.py NU N STEPS

Prints CPU microseconds per step at h = 5e-4 nu with l = r = 0."""

import logging
import sys
import time
from typing import Any

import dedalus.public as d3
import numpy as np

logging.disable(logging.INFO)


Wall = tuple[str, float, float]


def build(
    nu: float,
    n: int,
    left: Wall = ("uxx", 0, 0),
    right: Wall = ("uxx", 0, 0),
    scheme: Any = d3.SBDF4,
) -> tuple[Any, Any, Any]:
    """A wall is ("ux" or "uxx", value of u, value of that derivative)."""
    coord = d3.Coordinate("x")
    dist = d3.Distributor(coord, dtype=np.float64)
    basis = d3.Chebyshev(coord, n, bounds=(-1, 1))
    u = dist.Field(name="u", bases=basis)
    taus = [dist.Field() for _ in range(4)]

    def dx(a: Any) -> Any:
        return d3.Differentiate(a, coord)

    tau = sum(d3.Lift(t, basis.derivative_basis(4), -1 - i) for i, t in enumerate(taus))
    problem = d3.IVP([u, *taus])
    problem.add_equation((d3.dt(u) + dx(dx(u)) + nu * dx(dx(dx(dx(u)))) + tau, -dx(u * u) / 2))
    for x, (kind, value, derivative) in ((-1, left), (1, right)):
        problem.add_equation((u(x=x), value))
        problem.add_equation(((dx(u) if kind == "ux" else dx(dx(u)))(x=x), derivative))
    return problem.build_solver(scheme), u, dist.local_grid(basis)


if __name__ == "__main__":
    nu, n, steps = float(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    solver, u, x = build(nu, n)
    u["g"] = 1e-2 / np.sqrt(nu) * np.sin(np.pi * round(0.22 / np.sqrt(nu)) * x)
    for _ in range(20):
        solver.step(5e-4 * nu)
    start = time.process_time()
    for _ in range(steps):
        solver.step(5e-4 * nu)
    print(f"{1e6 * (time.process_time() - start) / steps:.1f} us/step")
