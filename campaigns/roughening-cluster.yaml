# Roughening at cluster size. See its cost first: ksweep plan roughening-cluster.yaml --ranks 256
name: roughening-cluster
title: The search for a crossover to Kardar-Parisi-Zhang growth
caption: >
  The local growth exponent and the skewness are what to watch. A crossover would take the first from
  1/4 to 1/3, and the second from 0 to 0.29. Nothing is expected of them here: that is the open question.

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
