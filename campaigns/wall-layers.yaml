# The boundary layers of hinged and of clamped walls, side by side.
name: wall-layers
title: Boundary layers of two kinds of wall

studies:
  layers:
    kind: finite-size
    title: Hinged against clamped
    caption: >
      Both kinds of wall fix u = 0. The paper's hinged wall also fixes u_xx = 0, and the clamped one
      u_x = 0. They shape the mean and the fluctuations differently, and leave the same chaos beyond.
    L: 200
    h: 0.02 * nu
    t_end: 50000 * nu
    output: {from: 1000 * nu, to: 1200 * nu}
    zip:
      left: [{u: 0, uxx: 0}, {u: 0, ux: 0}]
      right: [{u: 0, uxx: 0}, {u: 0, ux: 0}]
    expect:
      - resolved and stationary and chaotic
      - abs(bulk_rms - 1.32) < 0.03
