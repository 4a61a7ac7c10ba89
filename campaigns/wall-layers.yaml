# The boundary layers of hinged and of clamped walls, side by side.
name: wall-layers
title: Boundary layers of two kinds of wall

studies:
  layers:
    kind: finite-size
    title: Hinged against clamped
    caption: >
      Both kinds of wall fix u = 0. The paper's hinged wall also fixes u_xx = 0, and the clamped one
      u_x = 0. At a hinged wall the rms overshoots, and the mean dies away within 30 units. At a clamped
      wall the rms has no clear overshoot, so its layer thickness says little; but the mean keeps a
      drift towards the wall, far into the domain, and the chaos there is slightly weaker.
    L: 200
    h: 0.02 * nu
    t_end: 200000 * nu
    output: {from: 1000 * nu, to: 1200 * nu}
    zip:
      left: [{u: 0, uxx: 0}, {u: 0, ux: 0}]
      right: [{u: 0, uxx: 0}, {u: 0, ux: 0}]
    expect:
      - claim: Both runs are resolved, stationary chaos
        check: resolved and stationary and chaotic
      - claim: The layer at a hinged wall is about 12 units thick
        where: 'left == "{u: 0, uxx: 0}"'
        check: abs(layer_thickness - 12) < 1
      - claim: Chaos is weaker between clamped walls
        where: 'left == "{u: 0, ux: 0}"'
        check: mean_square < 1.7
