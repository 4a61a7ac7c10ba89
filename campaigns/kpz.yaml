# The start of the crossover to Kardar-Parisi-Zhang growth, in under half an hour on two cores.
name: kpz
title: Does a long domain grow like the Kardar-Parisi-Zhang equation?
caption: >
  The height -∫u dx changes over a lag by an amount that grows as the lag to the power β. The linear
  Edwards-Wilkinson equation has β = 1/4 and no skewness. The Kardar-Parisi-Zhang equation has β = 1/3
  and a skewness of 0.359. These runs show the first part of the way from one to the other.

studies:
  steady:
    kind: increments
    title: Increments of the height in steady chaos
    units: scaled
    L: 65536
    h: 0.1                       # larger steps blow up, sooner or later, on a domain this long
    n: 2.4 * L
    accuracy: 1e-3               # with h and n given, this only says what counts as resolved
    t_end: 400000
    output: {every: t_end, points: 65537}
    matrix:
      seed: [1, 2]
    expect:
      - claim: The grid resolves both runs
        check: resolved
      - claim: At a lag near 1000, β is still close to 1/4
        where: 900 < lag < 1100
        check: abs(local_beta - 1/4) < 0.01
      - claim: At a lag near 4000, β lies above 1/4 by five errors
        where: 3600 < lag < 4400
        check: local_beta - 1/4 > 5 * local_beta_error
      - claim: The crossover is not complete, for β stays below 1/3
        where: 900 < lag < 20000
        check: local_beta + 2 * local_beta_error < 1/3
      - claim: At a lag near 4000, the skewness has risen above the 0.08 that it has near a lag of 500
        where: 3600 < lag < 4400
        check: skewness - 2 * skewness_error > 0.08
