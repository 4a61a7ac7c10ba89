# A commented starter, to edit into your own campaign.
#
#     ksweep plan starter.yaml     the cases, and what they will cost
#     ksweep run starter.yaml      run them, or resume; then open results/starter/report.html
#
# The equation is u_t + u u_x + u_xx + nu u_xxxx = 0 on [-1, 1]. Its natural time is nu,
# so times are best written as multiples of nu. Any number may be an expression.
name: starter

defaults:                        # for every study, unless it says otherwise
  h: 5e-3 * nu                   # the step size
  order: 4                       # of the SBDF formula, 1 to 4
  n: auto                        # the grid order
  operator: panels               # or chebyshev, or dense
  left: {u: 0, uxx: 0}           # a wall fixes u, and uxx or ux
  right: {u: 0, uxx: 0}

studies:
  chaos:
    title: Chaos from a small random state
    t_end: 200 * nu
    matrix:                      # a case for each combination
      L: [50, 100]               # or nu; L = 2/sqrt(nu)
      seed: [1, 2]
    expect:                      # judged on every row of the study's table
      - resolved
      - max_abs > 1

  accuracy:
    kind: convergence            # also: quadrature, stability, finite-size, timing, roughening
    title: The error falls as h^order
    nu: 2e-3
    let: {waves: 3}              # your own variables
    initial: {u: 20 * sin(waves * pi * x)}
    t_end: 2 * nu
    matrix:
      order: [2, 4]
      h: {from: 2e-2 * nu, to: 2.5e-3 * nu, factor: 0.5}
    expect:
      - abs(observed_order - order) < 0.3
