//! `lyapunov` and `increments`, against published values and independent solvers.

use crate::support::{Lab, assert_near};
use crate::table::column;

const LYAPUNOV: &str = "kind: lyapunov, units: scaled, accuracy: 1e-4";

#[test]
fn a_ring_of_22_has_the_published_spectrum() {
    let lab = Lab::with_study(
        "kind: lyapunov, units: scaled, h: 0.02, boundary: periodic, L: 22, t_end: 16000",
    );
    lab.run();
    let (row, exponents) = (&lab.table("out", "a")[0], lab.table("out", "a.exponents"));
    // Cvitanović, Davidchack and Siminos (2010).
    let published = [
        0.048, 0.0, 0.0, -0.003, -0.189, -0.256, -0.290, -0.310, -1.963, -1.967,
    ];
    assert_eq!(column(&exponents, "index")[9..], ["10"]);
    for (found, expected) in exponents.iter().zip(published) {
        assert_near(
            found.get("exponent"),
            expected,
            0.002 + 3.0 * found.get("exponent_error"),
        );
        assert!(found.get("exponent_error") < 0.005);
    }
    assert_near(row.get("kaplan_yorke"), 4.25, 0.05);
    assert_near(row.get("entropy"), 0.049, 0.006);
    assert_eq!([row.text("chaotic"), row.text("note")], ["true", ""]);
}

#[test]
fn the_dimension_is_that_of_a_fourier_solver_and_grows_with_the_size() {
    let lab = Lab::with_study(&format!(
        "{LYAPUNOV}, t_end: 16000, zip: {{L: [36, 100, 100], boundary: [periodic, periodic, walls]}}"
    ));
    lab.run();
    for (row, (dimension, largest)) in
        lab.table("out", "a")
            .iter()
            .zip([(7.21, 0.079), (21.53, 0.089), (20.12, 0.086)])
    {
        assert_near(row.get("kaplan_yorke"), dimension, 0.15);
        assert_near(row.get("largest_exponent"), largest, 0.004);
    }
    let fit = lab.table("out", "a.fit");
    assert_eq!(column(&fit, "boundary"), ["periodic"]);
    assert_near(fit[0].get("slope"), 0.226, 0.005);
    for name in ["spectrum", "settling-1", "collapse", "dimension"] {
        assert!(
            lab.path(&format!("out/figures/a.{name}.svg")).exists(),
            "{name}"
        );
    }
}

#[test]
fn a_state_that_decays_has_the_linear_rates_in_either_units() {
    for units in [
        "units: scaled, h: 0.005, t_end: 900",
        "h: 0.005*nu, t_end: 900*nu",
    ] {
        let lab = Lab::with_study(&format!("kind: lyapunov, L: 3, exponents: 3, {units}"));
        lab.run();
        let (row, exponents) = (&lab.table("out", "a")[0], lab.table("out", "a.exponents"));
        let rate = |mode: f64| {
            (mode * std::f64::consts::PI / 3.0).powi(2)
                - (mode * std::f64::consts::PI / 3.0).powi(4)
        };
        assert_near(exponents[0].get("exponent"), rate(1.0), 1e-6);
        assert_near(exponents[1].get("exponent"), rate(2.0), 0.01);
        // The third, -87.5, lies below the time stepper's own.
        assert!(
            exponents[2].text("exponent").is_empty()
                && row.text("note").contains("time stepper's own")
        );
        assert_eq!(
            [
                row.text("chaotic"),
                row.text("kaplan_yorke"),
                row.text("entropy")
            ],
            ["false", "0.0", "0.0"]
        );
    }
}

#[test]
fn too_few_exponents_and_the_end_of_chaos_leave_empty_cells() {
    let lab = Lab::new(&format!(
        "defaults: {{{LYAPUNOV}}}
studies:
  still: {{L: 22, initial: {{u: 0}}, t_end: 1000}}
  few: {{L: 100, exponents: 4, t_end: 1000}}
  leaves: {{L: 41, exponents: 2, t_end: 30000, matrix: {{seed: [0, 1, 2, 3]}}}}"
    ));
    lab.run();
    let still = &lab.table("out", "still")[0];
    assert!(still.text("chaotic").is_empty() && still.text("note").contains("unstable state"));
    let few = &lab.table("out", "few")[0];
    assert!(few.text("kaplan_yorke").is_empty() && few.text("note").contains("try exponents = 29"));
    let leaves = lab.table("out", "leaves");
    let left: Vec<_> = leaves
        .iter()
        .filter(|row| row.text("note").contains("left chaos near"))
        .collect();
    assert!(
        !left.is_empty()
            && left
                .iter()
                .all(|row| row.text("largest_exponent").is_empty()),
        "{leaves:?}"
    );

    for (keys, words) in [
        ("operator: chebyshev", "needs the operator `panels`"),
        ("exponents: 500", "ask for at most"),
    ] {
        Lab::with_study(&format!("kind: lyapunov, L: 22, t_end: nu, {keys}"))
            .ksweep("plan a.yaml")
            .exits(2)
            .says(words);
    }
}

const INCREMENTS: &str = "kind: increments, units: scaled, h: 0.1, accuracy: 1e-3, output: {every: t_end, points: L + 1}";

#[test]
fn increments_have_the_variance_of_the_sine_solver_on_either_boundary() {
    let lab = Lab::with_study(&format!(
        "{INCREMENTS}, L: 8192, t_end: 20000, matrix: {{boundary: [walls, periodic], seed: [1, 2]}}"
    ));
    lab.run();
    let rows = lab.table("out", "a");
    for (lags, length) in rows.chunks(11).zip([0.8 * 8192.0, 8192.0]) {
        let row = &lags[6];
        assert_eq!([row.get("lag"), row.get("seeds")], [998.4, 2.0]);
        // The reference is for a length of 52,429, and a shorter one loses more to the mean.
        let loss = 19_000.0 * (1.0 / length - 1.0 / 52_429.0);
        assert_near(
            row.get("variance"),
            109.3 - loss,
            3.0 * row.get("variance_error"),
        );
        assert_near(
            row.get("local_beta"),
            0.255 - loss / 109.3 / 4.0,
            3.0 * row.get("local_beta_error"),
        );
        assert_near(row.get("skewness"), 0.08, 3.0 * row.get("skewness_error"));
        assert!(row.get("variance_error") < 3.0 && row.text("note").contains("finite length"));
        assert!(
            lags[10].text("variance").is_empty() && lags[10].text("note").contains("too short")
        );
    }
    assert_eq!(rows.len(), 22);
    lab.ksweep("compare out out --strict")
        .exits(0)
        .says("22 pairs, 0 beyond");
}

#[test]
fn a_start_that_is_not_steady_gets_a_note() {
    let lab = Lab::with_study(&format!(
        "{INCREMENTS}, L: 2000, t_end: 2500, matrix: {{initial: [brownian, random]}}"
    ));
    lab.run();
    let rows = lab.table("out", "a");
    assert!(rows.iter().all(
        |row| row.text("note").contains("not yet steady") == (row.text("initial") == "random")
    ));
}

#[test]
fn both_kinds_keep_their_bits_on_more_ranks_and_when_extended() {
    let campaign = |t_end: u32, ranks: u32| {
        format!(
            "defaults: {{units: scaled, h: 0.1, t_end: {t_end}, average_from: 100, ranks: {ranks}, output: {{every: 100, points: 2001}}}}
studies: {{a: {{kind: lyapunov, L: 60, boundary: periodic}}, b: {{kind: increments, L: 2000}}}}"
        )
    };
    let lab = Lab::new(&campaign(1500, 1));
    lab.ksweep("run a.yaml --out whole").exits(0);
    for t_end in [900, 1500] {
        lab.write("a.yaml", campaign(t_end, 2));
        lab.ksweep("run a.yaml --out out --ranks 2").exits(0);
    }
    assert!(lab.table("out", "a")[0].text("note").contains("extended"));
    for (table, name) in [
        ("a.exponents", "exponent"),
        ("a.exponents", "exponent_error"),
        ("b", "variance"),
        ("b", "skewness_error"),
    ] {
        let [whole, extended] = ["whole", "out"].map(|out| lab.table(out, table));
        assert!(!whole[0].text(name).is_empty());
        assert_eq!(column(&whole, name), column(&extended, name));
    }
}
