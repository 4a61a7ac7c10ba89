# A commented starter, to edit into your own campaign.
#
#     ksweep plan starter.yaml     the cases, and what they will cost
#     ksweep run starter.yaml      run them, or resume; then open results/starter/report.html
#
# The equation is u_t + u u_x + u_xx + u_xxxx = 0 on [0, L]. Any number may be an expression.
name: starter

defaults:                        # for every study, unless it says otherwise
  units: scaled                  # or paper: u_t + u u_x + u_xx + nu u_xxxx = 0 on [-1, 1]
  left: {u: 0, uxx: 0}           # where there are walls, each fixes u, and uxx or ux
  right: {u: 0, uxx: 0}

studies:
  chaos:
    title: Chaos from a small random state
    accuracy: 1e-4               # chooses the step h and the grid n
    t_end: 200
    output: {every: 0.5}         # the time between stored frames
    matrix:                      # a case for each combination
      boundary: [periodic, walls]
      L: [50, 100]               # or a range, such as {from: 50, to: 200, count: 4}
      seed: [1, 2]
    expect:                      # judged on every row of the study's table
      - resolved
      - max_abs > 1

  order:
    kind: convergence            # docs/studies.md has the other kinds
    title: The error falls as h^order
    L: 45
    let: {waves: 3}              # your own variables
    initial: {u: sin(2 * pi * waves * x / L)}
    t_end: 2
    matrix:
      order: [2, 4]
      h: {from: 0.02, to: 0.0025, factor: 0.5}
    expect:
      - abs(observed_order - order) < 0.3
