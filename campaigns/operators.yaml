# The three operators on the same problems: error against cost.
name: operators
title: Three operators for the same step
caption: >
  The panels operator costs O(n) a step, chebyshev O(n log n) and dense O(n²), after O(n³) to build it.
  The last two are the same operator on the same grid, so their errors agree.

defaults:
  nu: 5e-5
  t_end: 8 * nu
  initial: {soliton: {c: 1000, x0: -0.2}}
  output: {every: t_end}

studies:
  grid:
    kind: convergence
    title: Refining the grid
    caption: The step is small, so the error is the grid's until it reaches about 1e-9.
    h: 5e-4 * nu
    matrix:
      operator: [panels, chebyshev, dense]
      n: {from: 480, to: 1120, step: 160}
    expect:
      - claim: On the finest grid, only the step's error is left
        where: n == 1120
        check: error < 2e-9

  step:
    kind: convergence
    title: Refining the step
    caption: The grid is fine, so all three have the same error, and only the cost differs.
    n: 1120
    matrix:
      operator: [panels, chebyshev, dense]
      h: [8e-3 * nu, 4e-3 * nu, 2e-3 * nu]
    expect:
      - claim: Every operator keeps the fourth order
        check: abs(observed_order - 4) < 0.1
