//! What the step, the grid, round-off or a transient does is never given as what the equation does.

use crate::support::{Lab, assert_near};
use crate::table::{Row, column};

const RING: &str = "units: scaled, boundary: periodic";
const CLAMPED: &str = "left: {u: 0, ux: 0}, right: {u: 0, ux: 0}";

fn run(keys: &str) -> Lab {
    let lab = Lab::with_study(keys);
    lab.run();
    lab
}

fn rows(keys: &str) -> Vec<Row> {
    run(keys).table("out", "a")
}

fn says(rows: &[Row], words: &str) -> Vec<bool> {
    rows.iter()
        .map(|row| row.text("note").contains(words))
        .collect()
}

#[test]
fn an_exponent_is_the_equations_or_is_empty() {
    // Cvitanović, Davidchack and Siminos (2010), from the ninth on.
    let published = [-1.963, -1.967, -5.605, -5.605, -11.923, -11.923];
    let drifting = "initial: {u: 2+sin(2*pi*x/L)+cos(4*pi*x/L)}";
    for (keys, told) in [
        ("h: 0.25".to_owned(), 8),
        ("h: 0.2".into(), 8),
        ("accuracy: 1e-3".into(), 10),
        ("h: 0.02, order: 1".into(), 8),
        ("h: 0.02, order: 2".into(), 12),
        ("h: 0.01".into(), 14),
        (format!("accuracy: 1e-2, {drifting}"), 10),
        (format!("accuracy: 1e-4, {drifting}"), 14),
    ] {
        let lab = run(&format!(
            "kind: lyapunov, {RING}, L: 22, t_end: 2000, exponents: 14, {keys}"
        ));
        let mut exponents = lab.table("out", "a.exponents");
        exponents.retain(|row| !row.text("exponent").is_empty());
        assert_eq!(exponents.len(), told, "{keys}");
        for (row, expected) in exponents[8..].iter().zip(published) {
            assert_near(row.get("exponent"), expected, -0.01 * expected);
        }
        assert_near(lab.table("out", "a")[0].get("kaplan_yorke"), 4.25, 0.2);
    }
}

#[test]
fn rests_that_numerical_error_ends_are_not_chaos() {
    for kind in ["lyapunov", "finite-size"] {
        let rows = rows(&format!(
            "kind: {kind}, {RING}, t_end: 5000, seed: 1, matrix: {{L: [14, 20, 20.6, 22], accuracy: [1e-3, 1e-6]}}"
        ));
        let lingers = [true, true, true, true, true, true, false, false];
        assert_eq!(says(&rows, "numerical error sets"), lingers, "{rows:?}");
        for (row, lingers) in rows.iter().zip(lingers) {
            assert_eq!(row.text("chaotic"), (!lingers).to_string());
            let value = if kind == "lyapunov" {
                "largest_exponent"
            } else {
                "mean_square"
            };
            assert_eq!(row.text(value).is_empty(), lingers);
        }
    }
}

#[test]
fn a_verdict_does_not_depend_on_the_number_of_exponents_and_says_if_it_is_unchecked() {
    let many = rows(&format!(
        "kind: lyapunov, {RING}, L: 22, h: 0.01, t_end: 1000, exponents: 40"
    ));
    assert_eq!(many[0].text("chaotic"), "true");
    let fast = rows(
        "kind: finite-size, units: scaled, L: 40, accuracy: 1e-3, t_end: 600, left: {u: 50}, right: {u: -50}",
    );
    assert_eq!(says(&fast, "not held against a finer run"), [true]);
}

#[test]
fn short_rests_and_rests_in_a_moving_frame_are_found_and_a_true_cycle_has_none() {
    let rows = rows(&format!(
        "kind: lyapunov, {RING}, accuracy: 1e-4, t_end: 2000, let: {{U: 0}}, initial: {{u: U+0.1*sin(2*pi*x/L)+0.1*cos(4*pi*x/L+1)+0.05*sin(6*pi*x/L+2)}}, zip: {{L: [14, 14, 13.3, 17.6], U: [0.1, 5, 0, 1]}}"
    ));
    assert_eq!(
        says(&rows, "numerical error sets"),
        [true, true, true, false]
    );
}

#[test]
fn a_settled_cycle_is_regular_and_weak_chaos_is_chaos() {
    let common = "kind: lyapunov, units: scaled, accuracy: 1e-4";
    let cycle = &rows(&format!(
        "{common}, L: 15, t_end: 2000, left: {{u: -1, ux: 0}}, right: {{u: 1, ux: 0}}"
    ))[0];
    assert_eq!(
        [cycle.text("chaotic"), cycle.text("kaplan_yorke")],
        ["false", "1.0"]
    );
    let weak = &rows(&format!(
        "{common}, L: 21, t_end: 20000, average_from: 5000"
    ))[0];
    assert_eq!(weak.text("chaotic"), "true");
    // Just beyond L = 2π, the one cell grows at a rate of 0.0006.
    let growing = &rows(&format!(
        "{common}, boundary: periodic, L: 6.285, t_end: 2000"
    ))[0];
    assert_eq!(
        [
            growing.text("kaplan_yorke"),
            growing.text("largest_exponent_error")
        ],
        [""; 2]
    );
}

#[test]
fn a_state_that_has_decayed_to_nothing_is_resolved() {
    assert_eq!(
        rows("units: scaled, accuracy: 1e-4, L: 3, t_end: 9000")[0].text("resolved"),
        "true"
    );
}

#[test]
fn a_regular_state_has_the_zero_exponents_of_its_symmetries_and_no_others() {
    for (keys, dimension) in [
        (format!("{RING}, L: 5, t_end: 1000"), 0),
        ("units: scaled, L: 5, t_end: 1000".into(), 0),
        (format!("{RING}, L: 10, t_end: 1000"), 1),
        // A travelling wave, and a cycle.
        (format!("{RING}, L: 12, t_end: 2000"), 1),
        (
            format!("{RING}, L: 17.6, t_end: 3000, average_from: 1000"),
            2,
        ),
        (format!("{RING}, L: 28, t_end: 3000, seed: 1"), 1),
        (format!("{RING}, L: 18, t_end: 3000, seed: 2"), 2),
        (
            format!("units: scaled, {CLAMPED}, L: 18, seed: 1, t_end: 2000, average_from: 500"),
            1,
        ),
    ] {
        let lab = run(&format!(
            "kind: lyapunov, accuracy: 1e-4, {keys}, expect: [kaplan_yorke_error < 1 or not chaotic]"
        ));
        let (row, exponents) = (&lab.table("out", "a")[0], lab.table("out", "a.exponents"));
        let cells = [
            "kaplan_yorke",
            "kaplan_yorke_error",
            "entropy",
            "entropy_error",
        ]
        .map(|name| row.text(name));
        assert_eq!(cells, [&format!("{dimension}.0"), "", "0.0", ""], "{keys}");
        assert!(
            column(&exponents, "exponent")[..dimension]
                .iter()
                .all(|&zero| zero == "0.0")
        );
        assert!(exponents[dimension].get("exponent") < 0.0);
        assert!(!column(&exponents, "exponent_error").contains(&"0.0"));
    }
}

#[test]
fn compare_takes_two_zero_exponents_for_the_same_and_two_others_not() {
    for (problem, status) in [
        (format!("{RING}, L: 10"), 0),
        ("units: scaled, L: 3".into(), 1),
    ] {
        let lab = Lab::new("");
        for accuracy in ["1e-3", "1e-6"] {
            lab.write("a.yaml", format!("studies: {{a: {{kind: lyapunov, {problem}, t_end: 2000, accuracy: {accuracy}}}}}"));
            lab.ksweep(&format!("run a.yaml --out {accuracy}")).exits(0);
        }
        lab.ksweep("compare 1e-3 1e-6 --tolerance 1e-12")
            .exits(status);
    }
}

#[test]
fn a_wandering_front_does_not_move_the_peak_of_the_cells() {
    let rows = rows(
        "kind: finite-size, L: 160, h: 0.02*nu, t_end: 2000*nu, left: {u: 1.2/sqrt(nu)}, right: {u: -1.2/sqrt(nu)}, matrix: {seed: [0, 1, 2, 3]}",
    );
    rows.iter()
        .for_each(|row| assert_near(row.get("peak_wavenumber"), 0.8, 0.06));
}

#[test]
fn only_a_clear_overshoot_gives_a_layer_its_thickness() {
    let rows = rows(&format!(
        "kind: finite-size, units: scaled, accuracy: 1e-4, L: 200, t_end: 50000, include: [{{{CLAMPED}}}, {{left: {{u: 0}}, right: {{u: 0}}}}]"
    ));
    assert_eq!(says(&rows, "no clear overshoot"), [true, false]);
    assert_eq!(
        [
            rows[0].text("layer_thickness"),
            rows[0].text("layer_thickness_error")
        ],
        [""; 2]
    );
    assert_near(rows[1].get("layer_thickness"), 11.6, 0.5);
}

#[test]
fn where_chaos_pauses_each_run_and_the_summary_say_so() {
    let study = |length| {
        format!(
            "kind: lyapunov, {RING}, L: {length}, h: 0.1, accuracy: 1e-3, t_end: 3000, matrix: {{seed: {{from: 1, to: 24, step: 1}}}}"
        )
    };
    let (pausing, plain) = (run(&study(50)), run(&study(22)));
    let mut rows = pausing.table("out", "a");
    rows.retain(|row| !row.text("largest_exponent_error").is_empty());
    assert!(
        rows.len() > 8
            && rows.iter().all(|row| ["cannot know", "transient"]
                .iter()
                .any(|words| row.text("note").contains(words))),
        "{rows:?}"
    );
    assert!(
        says(
            &pausing.table("out", "a.summary"),
            "as much as their error bars allow"
        )[0]
    );
    let rows = plain.table("out", "a");
    assert_eq!(
        (column(&rows, "note"), column(&rows, "chaotic")),
        (vec![""; 24], vec!["true"; 24])
    );
    assert_eq!(plain.table("out", "a.summary")[0].text("note"), "");
}

#[test]
fn a_drift_is_not_growth() {
    let walls = "left: {u: 0.5, uxx: 0}, right: {u: 0.5, uxx: 0}";
    let mean = "boundary: periodic, initial: {u: 0.5 + 0.1*sin(440*pi*x/L) + 0.1*sin(2*pi*x/L + 1) * cos(406*pi*x/L)}";
    let common = "units: scaled, accuracy: 1e-3, L: 2000, output: {every: t_end}";
    for (keys, drifts) in [(walls, true), (mean, true), ("boundary: periodic", false)] {
        let rows = rows(&format!("kind: increments, {common}, t_end: 3000, {keys}"));
        let row = &rows[2];
        assert_eq!(
            [
                row.text("local_beta").is_empty(),
                row.text("note").contains("not growth")
            ],
            [drifts; 2]
        );
    }
    // A ring's width does not depend on the frame, so there a mean does no harm.
    for (keys, drifts) in [(walls, true), (mean, false), ("boundary: walls", false)] {
        let row = &rows(&format!("kind: roughening, {common}, t_end: 1000, {keys}"))[0];
        assert_eq!(
            [
                row.text("beta").is_empty(),
                row.text("note").contains("not growth")
            ],
            [drifts; 2]
        );
    }
}

#[test]
fn round_off_that_a_flow_amplifies_is_not_chaos() {
    let flow = |kind: &str, speed: f64, length: u32| {
        let wall = format!("{{u: {speed}, ux: 0}}");
        rows(&format!(
            "kind: {kind}, units: scaled, accuracy: 1e-4, L: {length}, t_end: 1000, left: {wall}, right: {wall}, matrix: {{initial: [{{u: {speed}}}, random]}}"
        ))
    };
    for kind in ["simulate", "finite-size", "lyapunov"] {
        let rows = flow(kind, 2.0, 256);
        assert_eq!(says(&rows, "amplifies round-off"), [true; 2], "{rows:?}");
        assert!(kind == "simulate" || column(&rows, "chaotic") == [""; 2]);
    }
    assert_eq!(
        says(&flow("simulate", -3.0, 500), "amplifies round-off"),
        [true; 2]
    );
    // On a short domain round-off stays small, and a slow flow has chaos of its own.
    let (short, slow) = (flow("simulate", 2.0, 100), flow("finite-size", 1.0, 256));
    assert_eq!(
        [&short, &slow].map(|rows| says(rows, "round-off")),
        [[false; 2]; 2]
    );
    assert_near(short[0].get("max_abs"), 2.0, 1e-4);
    assert_eq!(slow[1].text("chaotic"), "true");
    let shock =
        rows("units: scaled, accuracy: 1e-4, L: 150, t_end: 500, left: {u: 3}, right: {u: -3}");
    assert_eq!(says(&shock, "round-off"), [false]);
}

#[test]
fn a_start_from_short_waves_says_how_far_it_misses_its_accuracy() {
    let study = format!(
        "kind: convergence, {RING}, L: 22, t_end: 10, accuracy: 1e-4, zip: {{h: [auto, 1e-3], n: [auto, 512]}}"
    );
    let sharp = run(&format!(
        "{study}, initial: {{u: sin(20*pi*x/L)+sin(22*pi*x/L)}}"
    ));
    let rows = sharp.table("out", "a");
    assert_eq!(says(&rows, "misses the accuracy"), [true, false]);
    let stated = rows[0]
        .text("note")
        .split("units is ")
        .nth(1)
        .unwrap()
        .split(',')
        .next()
        .unwrap();
    assert_near(
        stated.parse::<f64>().unwrap() / rows[0].get("error"),
        1.0,
        0.3,
    );
    let smooth = run(&format!(
        "{study}, initial: {{u: sin(4*pi*x/L)+sin(6*pi*x/L)}}"
    ));
    assert_eq!(says(&smooth.table("out", "a"), "misses"), [false; 2]);
}

#[test]
fn round_off_gives_no_order() {
    let study = "kind: convergence, units: scaled, L: 30, t_end: 0.4, n: 256, initial: {u: 0.3*sin(4*pi*x/L)}";
    let row = |steps: &str| rows(&format!("{study}, matrix: {{h: [{steps}]}}")).remove(1);
    let (tiny, usual) = (row("4e-3, 2e-3, 1e-3"), row("0.04, 0.02, 0.01"));
    assert!(tiny.text("observed_order").is_empty() && tiny.text("note").contains("round-off"));
    assert_near(usual.get("observed_order"), 4.0, 0.3);
}

#[test]
fn the_library_gives_the_verdicts_of_a_campaign() {
    use ksweep::{Simulation, Wall};
    let ring = |length| {
        Simulation::scaled(length)
            .periodic()
            .accuracy(1e-3)
            .random(1e-3, 1)
    };
    let lingering = ring(20.0).lyapunov(200.0, 5000.0).unwrap();
    assert!(
        lingering.chaotic == Some(false)
            && lingering.exponents.is_empty()
            && lingering.note.is_some()
    );
    let steady = ring(28.0).lyapunov(200.0, 3000.0).unwrap();
    assert_eq!(
        (
            steady.exponents[0],
            steady.kaplan_yorke,
            steady.kaplan_yorke_error
        ),
        (0.0, Some(1.0), None)
    );
    assert_eq!(
        ring(22.0)
            .h(0.25)
            .lyapunov(200.0, 1000.0)
            .unwrap()
            .exponents
            .len(),
        8
    );

    let wall = Wall::Clamped { u: 2.0, ux: 0.0 };
    let flow = |length| {
        Simulation::scaled(length)
            .walls(wall, wall)
            .accuracy(1e-4)
            .initial(|_| 2.0)
            .run(1000.0)
            .unwrap()
    };
    assert!(flow(256.0).notes()[0].contains("round-off") && flow(100.0).notes().is_empty());
    let k = std::f64::consts::TAU / 22.0;
    let sharp = ring(22.0)
        .accuracy(1e-4)
        .initial(move |x| (10.0 * k * x).sin() + (11.0 * k * x).sin());
    assert!(sharp.run(10.0).unwrap().notes()[0].contains("misses the accuracy"));
}
