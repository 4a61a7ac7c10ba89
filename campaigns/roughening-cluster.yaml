# Roughening at cluster size. See its cost first: ksweep plan roughening-cluster.yaml --ranks 256
name: roughening-cluster
title: The search for a crossover to Kardar-Parisi-Zhang growth
caption: >
  The local growth exponent and the skewness are what to watch. A crossover would take the first from
  1/4 to 1/3, and the second from 0 to 0.29 after a flat start, or to 0.359 in the steady state. Nothing
  is expected of their values here: that is the open question.

studies:
  growth:
    kind: roughening
    h: 0.05 * nu
    t_end: 1e6 * nu
    fit_from: 1e5 * nu
    output: {every: t_end, points: L + 1}
    matrix:
      L: [50000, 200000]
      seed: {from: 1, to: 128, step: 1}
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: The width is far from saturation
        check: saturation < 0.3

  steady:
    kind: increments
    caption: The size of this study is that of kpz.yaml, scaled up by how its errors grow with the lag.
    units: scaled
    boundary: periodic
    L: 262144
    h: 0.1
    n: 2.4 * L
    accuracy: 1e-3               # with h and n given, this only says what counts as resolved
    t_end: 1.5e6
    output: {every: t_end, points: L}
    matrix:
      seed: {from: 1, to: 24, step: 1}
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: β is known to 0.005 on both sides of a lag of 100,000
        where: 60000 < lag < 130000
        check: local_beta_error <= 0.005
