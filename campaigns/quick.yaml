# A first look, in seconds: chaos, and convergence to an exact solution.
name: quick
title: A first look at the Kuramoto-Sivashinsky equation

studies:
  chaos:
    title: Chaos between walls
    caption: >
      A small random state grows into cells that split and merge. A smaller viscosity gives more
      cells, each of the same scaled size.
    t_end: 200 * nu
    matrix:
      nu: [1e-3, 1e-4, 1e-5]
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: The cells have the same scaled height at every viscosity
        check: 2 < max_abs < 4

  soliton:
    kind: convergence
    title: Convergence to a travelling wave
    caption: The wave is an exact solution, so the error is known. It falls as h to the power of the order.
    nu: 5e-5
    n: 2000
    t_end: 8 * nu
    initial: {soliton: {c: 1000, x0: -0.2}}
    matrix:
      order: [1, 2, 3, 4]
      h: {from: 4e-3 * nu, to: 5e-4 * nu, factor: 0.5}
    expect:
      - claim: Each formula has its order
        check: abs(observed_order - order) < 0.3
      - claim: The fourth order is accurate to five digits
        where: order == 4
        check: error < 1e-5
