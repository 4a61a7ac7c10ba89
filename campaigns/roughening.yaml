# How the interface -∫u dx roughens, in about ten minutes on two cores.
name: roughening
title: Does the interface roughen with Kardar-Parisi-Zhang exponents?
caption: >
  Yakhot conjectured that the width of the interface grows as t^(1/3) on large scales. The linear
  Edwards-Wilkinson equation gives t^(1/4). A crossover between them, if there is one, lies at later
  times and larger L than two cores reach in minutes; roughening-cluster.yaml goes further.

defaults:
  kind: roughening
  h: 0.05 * nu                   # statistics need no smaller step
  output: {every: t_end, points: round(L) + 1}    # the first and the last state

studies:
  growth:
    title: Growth on long domains
    caption: >
      The width is far from saturation here. The cells of chaos add a constant to its square, which
      holds the early slope a little under the growth exponent.
    fit_from: 250 * nu
    zip:
      nu: [1e-7, 1e-8]
      t_end: [4000 * nu, 8000 * nu]
    matrix:
      seed: {from: 1, to: 24, step: 1}
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: The width is far from saturation
        check: saturation < 0.3
      - claim: The width grows about as t^(1/4)
        check: abs(beta - 1/4) < 0.05
      - claim: The height is as rough as a random walk
        check: abs(alpha - 1/2) < 0.1

  collapse:
    title: Saturation on short domains
    caption: Each domain is run until its width saturates, so that the curves can be rescaled onto one.
    t_end: L^2 / 16 * nu
    fit_from: 100 * nu
    matrix:
      L: [200, 400, 800]
      seed: {from: 1, to: 24, step: 1}
    expect:
      - claim: Every domain comes near saturation
        check: saturation > 0.5
