//! Reduced forms of the paper's figures, against values from independent solvers.

use crate::support::{Lab, assert_near, project};
use crate::table;

#[test]
fn figure_1_times_each_rank_count_that_there_is() {
    let lab = Lab::new(
        "studies: {a: {kind: timing, operator: dense, nu: 1e-2, n: 100, order: 1, t_end: 50*h, trials: 2, matrix: {ranks: [1, 2, 3]}, expect: [step_seconds > 0]}}",
    );
    lab.ksweep("run a.yaml --out out --ranks 2").exits(0);
    let rows = lab.table("out", "a");
    assert_eq!(table::column(&rows, "status"), ["done", "done", "skipped"]);
    assert_eq!(
        rows[1].get("speedup"),
        rows[0].get("step_seconds") / rows[1].get("step_seconds")
    );
    assert!(rows[0].get("setup_seconds") > 0.0 && rows[0].get("setup_seconds_spread") > 0.0);

    lab.ksweep("run a.yaml --out out --ranks 3")
        .exits(0)
        .says("2 of 3 cases had finished");
    assert_eq!(lab.table("out", "a")[2].get("ranks"), 3.0);
}

#[test]
fn figure_2_collapses_onto_one_curve() {
    let lab = Lab::new(
        "studies: {a: {kind: quadrature, let: {ratio: 0}, nu: 2e-4*(6/k)^2, h: nu/20, n: ratio*k,
            zip: {k: [6, 6, 60, 600], operator: [dense, chebyshev, chebyshev, chebyshev]}, matrix: {ratio: [20, 40, 60, 80, 120]}}}",
    );
    lab.run();
    let rows = lab.table("out", "a");
    assert_eq!(rows.len(), 20);
    for set in rows.chunks(5) {
        for (row, expected) in set.iter().zip([1.6e-3, 1.6e-5, 3.8e-8, 8.5e-11]) {
            assert_near(row.get("error"), expected, 0.1 * expected);
        }
        assert!(
            set[4].get("error") < 2e-15 * set[4].get("k"),
            "{:?}",
            set[4]
        );
    }
}

#[test]
fn figure_3_has_the_errors_of_its_table() {
    let lab = Lab::new(
        "studies: {a: {kind: convergence, nu: 5e-5, n: 2000, t_end: 8*nu, initial: {soliton: {c: 1000, x0: -0.2}},
            matrix: {operator: [panels, chebyshev], h: [8e-3*nu, 2e-3*nu, 5e-4*nu], order: [1, 2, 3, 4]}, exclude: [{h: 5e-4*nu, order: [1, 2]}]}}",
    );
    lab.run();
    let expected = [
        1.8655e-1, 3.3025e-3, 3.8904e-4, 8.7339e-5, 3.0620e-2, 2.1275e-4, 4.7921e-6, 3.4679e-7,
        7.0103e-8, 1.3561e-9,
    ];
    let rows = lab.table("out", "a");
    assert_eq!(rows.len(), 20);
    for (row, &error) in rows.iter().zip(expected.iter().cycle()) {
        assert_near(
            row.get("error"),
            error,
            error * if error < 1e-8 { 0.1 } else { 0.02 },
        );
    }
    assert_eq!(rows[3].text("observed_order"), "");
    assert_near(rows[7].get("observed_order"), 4.0, 0.05);
}

#[test]
fn start_ups_keep_order_4_without_an_exact_history() {
    let lab = Lab::new(
        "defaults: {kind: convergence, nu: 5e-5, n: 2000, t_end: 2*nu}
studies:
  richardson: {startup: richardson, initial: {soliton: {c: 1000, x0: -0.2}}, matrix: &steps {h: [8e-3*nu, 4e-3*nu, 2e-3*nu]}}
  default: {initial: {u: 100*sin(30*pi*x)}, matrix: *steps}",
    );
    lab.run();
    assert_near(
        lab.table("out", "richardson")[2].get("observed_order"),
        4.0,
        0.1,
    );
    assert_near(
        lab.table("out", "default")[1].get("observed_order"),
        4.0,
        0.1,
    );
}

#[test]
fn figure_4_has_the_brackets_of_its_table_and_a_coarse_grid_has_none() {
    let lab = Lab::new(
        "defaults: {kind: stability, operator: chebyshev, t_end: 150*nu}
studies:
  a: {L: 200, n: 1000, matrix: {order: [1, 2, 3, 4], seed: [0, 1, 2, 3]}}
  coarse: {nu: 2/1e4, n: 100}",
    );
    lab.run();
    for (seeds, (low, high)) in lab.table("out", "a").chunks(4).zip([
        (0.23, 0.27),
        (0.53, 0.58),
        (0.48, 0.51),
        (0.27, 0.32),
    ]) {
        assert!(
            seeds
                .iter()
                .all(|row| (1.0..=1.02).contains(&(row.get("h_unstable") / row.get("h_max"))))
        );
        // The table's brackets are those of four other seeds, so the two must overlap.
        let scaled = |column| seeds.iter().map(move |row| row.get(column) / row.get("nu"));
        assert!(
            scaled("h_max").any(|h| h <= high) && scaled("h_unstable").any(|h| h >= low),
            "{seeds:?}"
        );
    }
    let coarse = &lab.table("out", "coarse")[0];
    assert_eq!((coarse.text("status"), coarse.text("h_max")), ("done", ""));
}

#[test]
fn figure_6_has_the_wall_profile_of_the_sine_solver() {
    let lab = Lab::new(
        "studies: {a: {kind: finite-size, L: 200, h: 0.02*nu, t_end: 40000*nu}, short: {kind: finite-size, L: 10, h: 0.02*nu, t_end: 1000*nu}}",
    );
    lab.run();
    let (row, profile) = (&lab.table("out", "a")[0], lab.table("out", "a.profile"));
    assert_near(
        row.get("mean_square"),
        1.727,
        4.0 * row.get("mean_square_error").hypot(0.002),
    );
    // A window of 1800 scatters by 0.015, and this one is 22 times as long.
    assert_near(row.get("mean_square_error"), 0.0032, 0.0012);
    assert_near(row.get("layer_thickness"), 12.0, 0.7);
    assert_near(row.get("peak_wavenumber"), 0.68, 0.03);
    assert_eq!([row.text("stationary"), row.text("chaotic")], ["true"; 2]);
    for expected in table::read(&project("tests/reference/wall_profile.csv")) {
        let found = profile
            .iter()
            .find(|row| row.get("x_scaled") == expected.get("x_scaled"))
            .unwrap();
        for (name, error) in [("mean", "mean_error"), ("rms", "rms_error")] {
            assert!(found.get(error) < 0.05);
            assert_near(
                found.get(name),
                expected.get(name),
                5.0 * found.get(error).hypot(expected.get(error)),
            );
        }
    }
    assert_eq!(lab.table("out", "short")[0].text("chaotic"), "false");
}

#[test]
fn the_reference_of_a_convergence_study_is_sound() {
    let lab = Lab::new("defaults: {kind: convergence, L: 30, t_end: nu, initial: {u: sin(3*pi*x)}}
studies:
  ties:
    matrix: {startup: [substeps, richardson], operator: [panels, chebyshev], h: [0.1*nu, 0.05*nu, 0.025*nu]}
    expect:
      - {where: 'startup == \"richardson\"', check: abs(observed_order - 4) < 0.4}
      - {where: 'startup == \"substeps\"', check: 1.5 < observed_order < 4.4}
  coarse:
    zip: {n: [400, 400, 16], h: [0.04*nu, 0.02*nu, 0.01*nu]}
    expect: [not resolved or error < 1e-6]");
    lab.run();
}
