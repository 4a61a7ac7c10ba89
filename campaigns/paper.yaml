# All six figures of van Veen's paper, at full size, in a few minutes on two cores.
name: paper
title: Green's function-based time stepping for the Kuramoto-Sivashinsky equation
caption: >
  The six figures of L. van Veen's paper, with its own parameters. Each claim that these runs confirm
  is an expectation. Where they differ from the paper's text, the caption says so.

studies:
  scaling:
    kind: timing
    title: "Figure 1: wall time against ranks"
    caption: >
      Algorithms 1 and 2 as printed. The paper finds that building the matrices scales linearly, and
      stepping up to about 9 of 24 cores. A case with more ranks than the run has is skipped, so two
      cores can confirm only the first doubling. The paper gives no wall values; these are the ones
      that its initial state implies.
    operator: dense
    nu: 2e-4
    order: 1
    h: 1e-5
    t_end: 4000 * h
    left: {u: 1/sqrt(nu)}
    right: {u: -1/sqrt(nu)}
    initial: {u: -x/sqrt(nu)}
    trials: 3                    # the paper took 20
    matrix:
      n: [1000, 2000]
      ranks: [1, 2, 3, 4, 6, 9, 12, 16, 24]
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: Two ranks build the matrices faster than one
        where: ranks == 2
        check: setup_speedup > 1.2

  quadrature:
    kind: quadrature
    title: "Figure 2: quadrature error"
    caption: >
      The three sets collapse onto one curve, which falls as exp(-0.28 n/k). The floor rises tenfold
      with each tenfold k, and more points do no harm. The chebyshev operator is the paper's without
      its matrices, which would take 88 GB at the largest n; the dense points are those matrices.
    let: {ratio: 20}             # n/k
    operator: chebyshev
    nu: 2e-4 * (6/k)^2           # the paper's three sets: 2e-4, 2e-6 and 2e-8
    h: nu / 20
    n: round(ratio * k)
    matrix:
      operator: [chebyshev, dense]
      k: [6, 60, 600]
      ratio: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 74000/600]
    include:
      - {k: 6, ratio: 160}
      - {k: 60, ratio: 160}
    exclude:
      - {operator: dense, k: 600}
      - {operator: dense, k: 60, ratio: [40, 50, 60, 70, 80, 90, 100, 110, 120, 74000/600]}
    expect:
      - claim: The error falls as exp(-0.28 n/k)
        where: 20 <= ratio <= 100
        check: 0.1 < error / exp(-0.28 * ratio) < 10
      - claim: The floor of round-off grows in proportion to k
        where: ratio >= 120
        check: error < 3e-15 * k

  soliton:
    kind: convergence
    title: "Figure 3: order of convergence"
    caption: >
      Each formula has its order, until round-off takes over and the error rises again. The paper
      gives no wall values; these are the soliton's two limits.
    operator: chebyshev
    nu: 5e-5
    n: 2000
    t_end: 8 * nu
    initial: {soliton: {c: 1000, x0: -0.2}}
    matrix:
      order: [1, 2, 3, 4]
      h: {from: 8e-3 * nu, to: 3.125e-5 * nu, factor: 0.5}
    exclude:
      - {order: [1, 2], h: 3.125e-5 * nu}    # still far above the floor
    expect:
      - claim: Each formula has its order, until round-off takes over
        where: h <= 1e-3 * nu and error >= 1e-8
        check: abs(observed_order - order) < 0.1
      - claim: The fourth order reaches an error of 1e-8
        where: order == 4 and h <= 2.5e-4 * nu
        check: error < 1e-8

  stability:
    kind: stability
    title: "Figure 4: stability"
    caption: >
      The limit is h/ν = 0.2 to 0.7, whatever the grid. The paper's text puts it close to S = 1,
      which is h/ν = 4 to 8.3; these runs do not confirm that. They do confirm the other boundary:
      no step is stable once √ν is below about 2/n. Near that line the runs are stable but under-resolved.
    operator: chebyshev
    t_end: 150 * nu
    startup: eigenmodes
    matrix:
      n: [1000, 2000]
      order: [1, 2, 3, 4]
      nu: [1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 5e-6, 3e-6, 1.25e-6, 7.5e-7]
      seed: [0, 1]
    exclude:
      - {n: 1000, nu: [1.25e-6, 7.5e-7]}
    expect:
      - claim: On a fine grid, the largest stable step is a fraction of ν
        where: n >= 3 * L
        check: 0.15 < h_max / nu < 0.9
      - claim: Ordinary steps are stable just where √ν is above 2/n
        check: (sqrt(nu) > 2/n) == (h_unstable > 0.05 * nu)

  finite-size:
    kind: finite-size
    title: "Figures 5 and 6: chaos and its boundary layer"
    caption: >
      In scaled units the chaos is alike at every viscosity, and so is the layer at the wall, about
      12 units thick. One run of 4 million steps for each ν gives both figures. They use panels, the
      piecewise grid that the paper proposes, with 25,312 points where the paper has 60,000.
    order: 4
    h: 5e-4 * nu
    t_end: 2000 * nu
    startup: eigenmodes
    average_from: 200 * nu
    output: {from: 900 * nu, to: 1000 * nu, every: 0.5 * nu, points: "max(801, 2 * round(L) + 1)"}
    matrix:
      nu: [1e-3, 1e-4, 1e-5, 1e-6, 1e-7]
    expect:
      - claim: The grid resolves every run
        check: resolved
      - claim: The long domains are in stationary chaos, which the shortest can leave
        where: nu <= 1e-4
        check: stationary and chaotic
      - claim: The wall layer is about 12 units thick
        where: nu <= 1e-4
        check: abs(layer_thickness - 12) < 1.5
      - claim: The mean of ū² is about 1.73 at every viscosity
        where: nu <= 1e-4
        check: abs(mean_square - 1.73) < 0.06
      - claim: The spectrum peaks near k̄ = 0.68 at every viscosity
        where: nu <= 1e-4
        check: abs(peak_wavenumber - 0.68) < 0.04
