# The equation as most books write it, on a ring and between walls, in seconds.
name: textbook
title: The Kuramoto-Sivashinsky equation in its usual form
caption: The equation is u_t + u u_x + u_xx + u_xxxx = 0 on [0, L].

defaults:
  units: scaled

studies:
  waves:
    title: From a smooth state to chaos
    caption: The first state steepens into a front. Cells grow around it, and then split and merge without end.
    boundary: periodic
    accuracy: 1e-6
    L: 32 * pi
    t_end: 150
    initial: {u: cos(x/16) * (1 + sin(x/16))}
    output: {every: 0.25, points: 256}
    expect:
      - claim: The run has the accuracy that was asked for
        check: resolved

  size:
    title: The mean of u² against the size of the domain
    caption: Chaos has about the same strength on every long domain, whatever lies at its ends.
    accuracy: 1e-3               # statistics forgive more than one trajectory does
    t_end: 10000
    output: {from: 9800, every: 1}
    matrix:
      boundary: [periodic, walls]
      L: {from: 50, to: 400, count: 4, log: true}
      seed: [1, 2, 3, 4]
    plots:
      - {x: L, y: time_mean_square, by: boundary, log: x, title: The time mean of u²}
    expect:
      - claim: Every run has the accuracy that was asked for
        check: resolved
      - claim: On a long domain the mean of u² is about 1.73
        where: L >= 200
        check: abs(time_mean_square - 1.73) < 0.05
