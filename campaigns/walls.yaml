# Final states to compare with tests/reference/<study>.csv, within 1e-7 of max|u|.
name: walls
defaults:
  output: {points: 41}
studies:
  clamped:
    nu: 6e-3
    left: {u: 1, ux: 0}
    right: {u: 1, ux: 0}
    initial: {u: 1 + 0.5*exp(-40*x^2)}
    t_end: 10 * nu
  mixed:
    nu: 4e-3
    left: {u: 2, ux: 3}
    right: {u: -1, uxx: 0}
    initial: {u: 2 + 3*(x+1) - 3.375*(x+1)^2 + 0.5625*(x+1)^3}
    t_end: 5 * nu
