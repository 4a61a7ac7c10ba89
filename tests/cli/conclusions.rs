//! Flags, fits and orders, on inputs where it is easy to conclude the wrong thing.

use crate::support::{Lab, assert_near};
use crate::table::{Row, column};

/// Runs a study, and returns its table and a further one.
fn tables(keys: &str, further: &str) -> [Vec<Row>; 2] {
    let lab = Lab::with_study(keys);
    lab.run();
    ["a", further].map(|name| lab.table("out", name))
}

fn rows(keys: &str) -> Vec<Row> {
    let [rows, _] = tables(keys, "a");
    rows
}

#[test]
fn a_fit_takes_each_resolved_trajectory_once() {
    let fit = |more: &str| {
        let study = format!(
            "kind: finite-size, h: 0.05*nu, t_end: 3000*nu, matrix: {{L: [100, 200, 400]{more}}}"
        );
        let [rows, mut fit] = tables(&study, "a.fit");
        assert_eq!(fit.len(), 1);
        (rows, fit.remove(0))
    };
    let (rows, plain) = fit("");
    // The weighted line through the three rows, worked out here by Cramer's rule.
    let sum = |term: fn(f64, f64) -> f64| -> f64 {
        rows.iter()
            .map(|row| {
                term(1.0 / row.get("L"), row.get("mean_square"))
                    / row.get("mean_square_error").powi(2)
            })
            .sum()
    };
    let [w, x, y, xx, xy] = [
        sum(|_, _| 1.0),
        sum(|x, _| x),
        sum(|_, y| y),
        sum(|x, _| x * x),
        sum(|x, y| x * y),
    ];
    assert_near(
        plain.get("slope"),
        (w * xy - x * y) / (w * xx - x * x),
        1e-9,
    );
    assert_near(
        plain.get("slope_error"),
        (w / (w * xx - x * x)).sqrt(),
        1e-9,
    );
    assert_near(
        plain.get("intercept"),
        (xx * y - x * xy) / (w * xx - x * x),
        1e-9,
    );
    assert_near(
        plain.get("intercept"),
        1.731,
        3.0 * plain.get("intercept_error"),
    );
    for (more, why) in [
        (", ranks: [1, 2, 3, 4]", "same trajectory"),
        (", average_from: [1000*nu, 200*nu]", "same trajectory"),
        (", n: [1.5*L, auto]", "resolved"),
    ] {
        let (_, other) = fit(more);
        assert_eq!(
            (
                other.get("cases"),
                other.get("slope"),
                other.get("slope_error")
            ),
            (3.0, plain.get("slope"), plain.get("slope_error"))
        );
        assert!(other.text("note").contains(why), "{other:?}");
    }
}

#[test]
fn there_is_no_line_through_one_sound_size() {
    let [_, fit] = tables(
        "kind: finite-size, h: 0.05*nu, t_end: 2000*nu, matrix: {L: [10, 100], order: [3, 4]}",
        "a.fit",
    );
    assert_eq!(
        (column(&fit, "order"), column(&fit, "slope")),
        (vec!["3", "4"], vec![""; 2])
    );
    assert!(fit[0].text("note").starts_with("no line"));
}

const WAVES: &str = "kind: convergence, L: 30, t_end: 2*nu, initial: {u: 20*sin(3*pi*x)}";
const STEPS: &str = "h: [0.04*nu, 0.02*nu, 0.01*nu, 0.005*nu]";

#[test]
fn the_reference_is_the_most_accurate_case_and_not_the_one_with_the_smallest_step() {
    for other in ["{order: 1, h: 0.002*nu}", "{order: 2, h: 0.001*nu}"] {
        let rows = rows(&format!("{WAVES}, matrix: {{{STEPS}}}, include: [{other}]"));
        assert!(
            rows[..3].iter().all(|row| row.get("error") < 2e-6),
            "{rows:?}"
        );
        rows[1..3]
            .iter()
            .for_each(|row| assert!((3.4..4.0).contains(&row.get("observed_order"))));
        assert_eq!(
            [rows[3].text("error"), rows[4].text("observed_order")],
            [""; 2]
        );
        assert!(rows[4].get("error") > 1e-8 && rows[4].text("note").contains("only this step"));
    }
}

#[test]
fn an_order_owes_nothing_to_another_start_up_or_grid() {
    for axes in ["startup: [richardson, substeps]", "n: [96, 256]"] {
        let rows = rows(&format!("{WAVES}, order: 2, matrix: {{{axes}, {STEPS}}}"));
        for line in rows.chunks(4) {
            line[1..3]
                .iter()
                .for_each(|row| assert_near(row.get("observed_order"), 2.0, 0.1));
            assert_eq!(line[3].text("observed_order"), "");
        }
    }
    // On so coarse a grid the error of the grid changes with the step, and hides that in time.
    let coarse = rows(&format!("{WAVES}, n: 48, matrix: {{{STEPS}}}"));
    assert_eq!(column(&coarse, "observed_order"), [""; 4]);
    let two = rows(&format!("{WAVES}, matrix: {{h: [0.02*nu, 0.01*nu]}}"));
    assert_eq!(column(&two, "observed_order"), [""; 2]);
    assert!(two[1].text("note").contains("three steps"));
    let long =
        rows("kind: convergence, L: 100, t_end: 600*nu, matrix: {h: [0.08*nu, 0.04*nu, 0.02*nu]}");
    assert!(long[1].text("observed_order").is_empty() && long[1].text("note").contains("parted"));
}

#[test]
fn the_spectrum_is_that_of_the_departure_from_the_time_mean() {
    for walls in [
        "left: {u: 1/sqrt(nu)}, right: {u: -1/sqrt(nu)}",
        "left: {u: -0.8/sqrt(nu), ux: 0}, right: {u: 0.8/sqrt(nu), ux: 0}",
    ] {
        let rows = rows(&format!(
            "kind: finite-size, L: 200, h: 0.02*nu, t_end: 2000*nu, {walls}"
        ));
        assert_near(rows[0].get("peak_wavenumber"), 0.69, 0.05);
    }
}

#[test]
fn no_growth_exponent_is_fitted_before_chaos() {
    let rows = rows(
        "kind: roughening, L: 2000, h: 0.05*nu, output: {every: t_end}, matrix: {t_end: [400*nu, 100*nu, 20*nu], seed: {from: 1, to: 8, step: 1}}",
    );
    assert_near(rows[0].get("beta"), 0.2, 0.12);
    assert!(rows[0].text("note").contains("when chaos has set in"));
    assert!(
        rows[1..]
            .iter()
            .all(|row| row.text("beta").is_empty() && row.text("note").contains("no fit"))
    );
}

#[test]
fn only_a_state_whose_perturbations_grow_is_chaotic() {
    let rows = rows(
        "kind: finite-size, h: 0.05*nu, zip: {L: [30, 29, 10, 100, 50], t_end: [12000*nu, 2000*nu, 1000*nu, 1000*nu, 1000*nu], average_from: [9000*nu, 200*nu, 200*nu, 200*nu, 200*nu]}",
    );
    assert_eq!(
        column(&rows, "chaotic"),
        ["false", "false", "false", "true", "true"]
    );
}

#[test]
fn a_run_that_lingers_near_an_unstable_state_is_not_called_chaotic() {
    // About one seed in 70 stays near steady cells, whose mean square is 2.8.
    let rows = rows(
        "kind: finite-size, L: 50, h: 0.05*nu, t_end: 600*nu, matrix: {seed: {from: 150, to: 400, step: 1}}",
    );
    let lingers = |row: &&Row| row.get("mean_square") > 2.74;
    assert!(rows.iter().filter(lingers).count() >= 2);
    assert!(
        rows.iter()
            .filter(lingers)
            .all(|row| row.text("chaotic") != "true")
    );
    assert!(
        rows.iter()
            .filter(|row| row.text("chaotic") == "true")
            .count()
            > 200
    );
}

#[test]
fn a_ring_has_the_statistics_of_the_bulk_and_none_of_a_wall() {
    let study = "kind: finite-size, units: scaled, boundary: periodic, h: 0.05, t_end: 6000, L: 200,
        matrix: {initial: [random, {u: 2 + 0.1*cos(44*pi*x/L) + 0.1*sin(2*pi*x/L) + 0.1*sin(46*pi*x/L + 1)}]}, expect: [layer_thickness > 0 or chaotic]";
    let [rows, spectrum] = tables(study, "a.spectrum");
    for (row, drift) in rows.iter().zip([0.0, 2.0]) {
        assert_near(
            row.get("mean_square"),
            1.731 + drift * drift,
            4.0 * row.get("mean_square_error"),
        );
        assert_near(
            row.get("bulk_rms"),
            1.731f64.sqrt(),
            4.0 * row.get("bulk_rms_error"),
        );
        assert_near(row.get("peak_wavenumber"), 0.68, 0.04);
        assert_near(row.get("correlation_time"), 10.0, 5.0);
        assert_eq!(
            [
                row.text("layer_thickness"),
                row.text("chaotic"),
                row.text("note")
            ],
            ["", "true", ""]
        );
        let own = spectrum
            .iter()
            .filter(|bin| bin.text("id") == row.text("id"));
        let power: f64 = own
            .map(|bin| bin.get("power") * std::f64::consts::TAU / 200.0)
            .sum();
        assert_near(power, 1.731, 0.06);
    }
}

#[test]
fn the_step_is_not_blamed_on_the_grid() {
    let fine = rows("kind: stability, t_end: 100*nu, matrix: {L: [30, 60], order: [2, 4]}");
    assert_eq!(
        (column(&fine, "resolved"), column(&fine, "note")),
        (vec!["true"; 4], vec![""; 4])
    );
    let coarse = rows("kind: stability, t_end: 100*nu, L: 60, n: 80");
    assert!(coarse[0].text("note").starts_with("under-resolved"));
}

#[test]
fn a_short_or_drifting_run_has_no_error_bar() {
    let rows = rows(
        "L: 50, h: 0.05*nu, zip: {t_end: [100*nu, 1000*nu, 240*nu], initial: [random, random, {random: {amplitude: 1e-17}}]}",
    );
    assert!(
        rows[0].text("time_mean_square_error").is_empty()
            && rows[0].text("note").contains("too short")
    );
    assert_near(
        rows[1].get("time_mean_square"),
        1.7,
        4.0 * rows[1].get("time_mean_square_error"),
    );
    assert!(
        rows[2].text("time_mean_square_error").is_empty()
            && rows[2].text("note").contains("not stationary")
    );
}

#[test]
fn frames_that_alias_are_not_drawn() {
    let lab = Lab::with_study(
        "L: 400, h: 0.05*nu, t_end: 60*nu, matrix: {output: [{points: 65}, {points: 801}]}",
    );
    lab.run();
    assert!(
        lab.read("out/report.html")
            .contains("no space-time picture of 1 case")
    );
    assert!(
        lab.read("out/figures/a.space-time-1.svg").contains("ū")
            && !lab.path("out/figures/a.space-time-2.svg").exists()
    );
}

#[test]
fn an_error_includes_that_of_a_reference_that_is_nearly_as_poor() {
    let study = "kind: convergence, units: scaled, L: 30, t_end: 5, order: 1, initial: {u: sin(4*pi*x/L)}, matrix: {h: [0.0625, 0.05, 0.04]}";
    let (alone, with_truth) = (
        rows(study),
        rows(&format!("{study}, include: [{{order: 4, h: 0.005}}]")),
    );
    for (row, truth) in alone.iter().zip(with_truth).take(2) {
        assert_near(
            row.get("error"),
            truth.get("error"),
            0.05 * truth.get("error"),
        );
    }
}

#[test]
fn a_grid_that_changes_with_the_step_gives_no_false_order() {
    let rows = rows(
        "kind: convergence, units: scaled, L: 30, t_end: 5, initial: {u: sin(4*pi*x/L)}, matrix: {accuracy: [1e-2, 1e-3, 1e-4, 1e-6]}",
    );
    let is_right =
        |row: &Row| row.text("observed_order").is_empty() || row.get("observed_order") > 3.3;
    assert!(
        rows.iter().all(is_right)
            && rows
                .iter()
                .any(|row| row.text("note").contains("give one n")),
        "{rows:?}"
    );
}

#[test]
fn rings_with_different_means_get_lines_of_their_own() {
    let study = "kind: finite-size, units: scaled, h: 0.05, boundary: periodic, t_end: 1500, let: {c: 0},
        initial: {u: c + 0.1*sin(2*pi*x/L) + 0.1*cos(10*pi*x/L + 1)}, matrix: {c: [0, 1], L: [100, 150, 300]}";
    let [_, fit] = tables(study, "a.fit");
    assert_eq!(column(&fit, "c"), ["0.0", "1.0"]);
    fit.iter().for_each(|row| {
        assert_near(
            row.get("intercept"),
            1.731 + row.get("c"),
            3.0 * row.get("intercept_error"),
        )
    });
}
