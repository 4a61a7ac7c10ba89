# Lyapunov spectra, and the dimension of the chaos against L, in a few minutes on two cores.
name: chaos
title: Is the chaos extensive?
caption: >
  In extensive chaos, the dimension of the attractor grows in proportion to the size of the domain.
  On a ring the mean of u is conserved, and its zero exponent is left out here.

defaults:
  kind: lyapunov
  units: scaled
  accuracy: 1e-4
  t_end: 16000
  output: {from: 1000, to: 1200, every: 1}

studies:
  small-ring:
    title: The spectrum at L = 22
    caption: >
      Cvitanović, Davidchack and Siminos (2010) give the exponents 0.048, 0, 0, -0.003, -0.189, -0.256,
      -0.290, -0.310, -1.963 and -1.967.
    boundary: periodic
    accuracy: 1e-6               # the last two exponents need the smaller step
    L: 22
    t_end: 100000
    expect:
      - claim: The run is resolved and chaotic
        check: resolved and chaotic
      - claim: The largest exponent is the published 0.048
        check: abs(largest_exponent - 0.048) < 0.004
      - claim: The dimension is the 4.23 that the published exponents give
        check: abs(kaplan_yorke - 4.23) < 0.05

  reference:
    title: Values from a Fourier solver
    caption: Its dimension and its largest exponent are their_D and their_lambda.
    let: {their_D: 0, their_lambda: 0}
    zip:
      boundary: [periodic, periodic, walls]
      L: [36, 100, 100]
      their_D: [7.21, 21.53, 20.12]
      their_lambda: [0.079, 0.089, 0.086]
    plots: []
    expect:
      - claim: The dimensions agree with those of a Fourier solver
        check: abs(kaplan_yorke - their_D) < 0.15
      - claim: So do the largest exponents
        check: abs(largest_exponent - their_lambda) < 0.004

  size:
    title: The dimension against L
    caption: >
      Edson and others (2019) find that the dimension on a ring grows by 0.226 for each unit of L.
      The walls here are hinged, with u = u_xx = 0. The table of fits has the slope of each line.
    matrix:
      boundary: [periodic, walls]
      L: {from: 60, to: 200, count: 8}
    plots: []
    expect:
      - claim: Every run is resolved and chaotic
        check: resolved and chaotic
      - claim: On a ring, the dimension lies on a line of the published slope
        where: boundary == "periodic"
        check: abs(kaplan_yorke - (0.226 * L - 1.1)) < 0.3
      - claim: Walls lower the line by 1.4, and do not change its slope
        where: boundary == "walls"
        check: abs(kaplan_yorke - (0.226 * L - 1.1 - 1.4)) < 0.3
      - claim: The largest exponent settles near 0.09
        where: L >= 100
        check: abs(largest_exponent - 0.09) < 0.01

  clamped:
    title: Between clamped walls
    L: 100
    left: {u: 0, ux: 0}
    right: {u: 0, ux: 0}
    expect:
      - claim: Clamped walls lower the dimension further, to about 19.6
        check: abs(kaplan_yorke - 19.56) < 0.2
