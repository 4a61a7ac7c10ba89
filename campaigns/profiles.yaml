# Final states to compare with tests/reference/<study>.csv, within 1e-7 of max|u|.
name: profiles
defaults:
  output: {points: 41}
studies:
  hinged:
    nu: 2e-3
    left: {u: 12, uxx: 0}
    right: {u: -5, uxx: 0}
    initial: {u: 3.5 - 8.5*x + 20*sin(3*pi*x)}
    t_end: 5 * nu
  ramp:
    nu: 2e-4
    order: 1
    left: {u: 1/sqrt(nu)}
    right: {u: -1/sqrt(nu)}
    initial: {u: -x/sqrt(nu)}
    h: 1e-5
    t_end: 500 * h
