//! `units`, `boundary` and `accuracy`.

use super::*;
use crate::solver::{Boundary, Wall};

/// The settings but for `units`.
fn problem(case: &Case) -> Settings {
    let mut settings = case.settings.clone();
    settings.remove("units");
    settings
}

#[test]
fn a_scaled_study_is_the_paper_study_with_its_scales_written_out() {
    // At L = 20, ν = 0.01: times are 100 times smaller, and u, ux and uxx are 10, 100 and 1000 times larger.
    for (in_scaled, in_paper) in [
        ("", ""),
        (
            "h: 0.05, t_end: 3, output: {every: 0.5, from: 1, to: 2}",
            "h: 5e-4, t_end: 0.03, output: {every: 5e-3, from: 0.01, to: 0.02}",
        ),
        (
            "left: {u: 1, ux: 2}, right: {u: -1, uxx: 3}",
            "left: {u: 10, ux: 200}, right: {u: -10, uxx: 3000}",
        ),
        (
            "kind: finite-size, t_end: 1000",
            "kind: finite-size, t_end: 10",
        ),
        (
            "kind: finite-size, t_end: 10, average_from: 2",
            "kind: finite-size, t_end: 0.1, average_from: 0.02",
        ),
        ("L: 200, initial: soliton", "L: 200, initial: soliton"),
        (
            "L: 200, initial: {soliton: {c: 2, x0: 80}}",
            "L: 200, initial: {soliton: {c: 200, x0: -0.2}}",
        ),
        ("kind: stability, t_end: 60", "kind: stability, t_end: 0.6"),
    ] {
        let (case, paper) = (first(scaled(in_scaled)), first(study(in_paper)));
        assert_eq!(problem(&case), paper.settings, "{in_scaled}");
        assert_ne!(case.id, paper.id);
    }
}

#[test]
fn a_scaled_study_is_shown_in_its_own_units() {
    let body =
        "kind: finite-size, L: 32*pi, left: {u: 0.7, ux: 2}, t_end: 150, matrix: {h: [0.25]}";
    let campaign = scaled(body).unwrap();
    let Entry {
        case,
        axes,
        variables,
    } = &campaign.studies[0].entries[0];
    assert_eq!(axes[..], [Some(0.25.into())]);
    assert_eq!(
        [&variables["t_end"], &variables["average_from"]],
        [&150.0.into(), &75.0.into()]
    );
    let settings = case.settings_in(case.scaling());
    for (name, value) in [
        ("h", 0.25),
        ("t_end", 150.0),
        ("left.u", 0.7),
        ("left.ux", 2.0),
        ("average_from", 75.0),
    ] {
        assert_eq!(settings[name], value.into(), "{name}");
    }
}

#[test]
fn a_scaled_state_is_a_function_on_zero_to_l() {
    let setup = first(scaled("initial: {u: x * (L - x)^2}")).setup;
    // x = 5, where u = 1125.
    assert!((setup.initial.sample(&setup.problem, &[-0.5])[0] - 11250.0).abs() < 1e-9);
}

#[test]
fn the_defaults_of_the_new_keys_leave_an_id_as_it_is() {
    assert_eq!(
        ids(study("units: paper, boundary: walls, accuracy: none")),
        ids(study(""))
    );
    assert_eq!(
        ids(study(
            "matrix: {boundary: [walls, periodic], units: [paper]}"
        ))[0],
        ids(study(""))[0]
    );
}

#[test]
fn a_variable_may_have_the_name_of_a_new_key() {
    for name in ["units", "boundary", "accuracy", "exponents", "Accuracy"] {
        let axis = name.to_lowercase();
        let body = format!(
            "let: {{{name}: 1}}, t_end: {axis} * nu, matrix: {{{axis}: {{from: 1, to: 2, step: 1}}}}, expect: [{axis} < 3]"
        );
        assert_eq!(
            ids(study(&body)),
            ids(study("matrix: {t_end: [nu, 2*nu]}")),
            "{name}"
        );
        assert_eq!(axes(&body), [[1.0], [2.0]]);
    }
    // The key still applies beside the variable.
    assert_eq!(
        ids(scaled(
            "accuracy: 1e-4, let: {units: 2, accuracy: 3}, t_end: units * accuracy"
        )),
        ids(scaled("accuracy: 1e-4, t_end: 6"))
    );
}

#[test]
fn walls_apply_only_to_the_cases_that_have_any() {
    let campaign = scaled(
        "left: {u: 1}, matrix: {boundary: [periodic, walls]}, expect: ['boundary != units']",
    )
    .unwrap();
    let [ring, walled] = [0, 1].map(|index| campaign.cases()[index]);
    assert_eq!(ring.id, first(scaled("boundary: periodic")).id);
    assert_eq!(
        (ring.setup.problem.boundary, ring.setup.problem.left),
        (Boundary::Periodic, Wall::ZERO)
    );
    assert_eq!(walled.setup.problem.left.u(), 10.0);
    assert_eq!([ring.output.points, walled.output.points], [128, 129]);
    parse("defaults: {left: {u: 1}}\nstudies: {a: {boundary: periodic, L: 20, t_end: nu}}")
        .unwrap();
}

#[test]
fn an_accurate_step_divides_the_frames_and_does_not_follow_t_end() {
    for accuracy in ["1e-2", "1e-3", "1e-4", "1e-7", "1e-10"] {
        let case = |rest: &str| {
            first(scaled(&format!(
                "L: 32*pi, boundary: periodic, accuracy: {accuracy}, {rest}"
            )))
        };
        let longest = case("t_end: 1").setup.h;
        assert!(longest <= 0.1 * case("t_end: 1").setup.problem.nu * (1.0 + 1e-12));
        for every in [0.25, 0.3, 1.0, 3.0, 0.007] {
            let [short, long] = [30.0, 77.0].map(|frames| {
                case(&format!(
                    "t_end: {}, output: {{every: {every}}}",
                    frames * every
                ))
            });
            assert_eq!(
                (short.setup.h, short.setup.n, short.output.every),
                (long.setup.h, long.setup.n, long.output.every)
            );
            assert_eq!((short.output.frames(), long.shortened_from), (31, None));
            let most = longest.min(every * short.setup.problem.nu);
            assert!(
                (0.5 * most..=most * (1.0 + 1e-12)).contains(&short.setup.h),
                "{accuracy} {every}"
            );
        }
        assert_eq!(case("t_end: 100, output: {every: 3}").shortened_from, None);
        assert_eq!(case("t_end: pi").shortened_from, Some(longest));
    }
}

#[test]
fn accuracy_chooses_only_what_is_not_given() {
    let chosen = first(scaled("accuracy: 1e-4")).setup;
    assert!(chosen.h > 20.0 * first(scaled("")).setup.h);
    let given = first(scaled("accuracy: 1e-4, h: 0.01, n: 160")).setup;
    assert_eq!((given.h, given.n), (1e-4, 160));
    assert_eq!(
        first(scaled("accuracy: 1e-4, n: 160, h: auto")).setup.h,
        chosen.h
    );
    assert_eq!(first(study("accuracy: 1e-4")).setup.h, chosen.h);
    let mixed = "matrix: {accuracy: [none, 1e-3, 1e-4]}, exclude: [{accuracy: 1e-3}]";
    assert_eq!(
        ids(scaled(mixed)),
        [ids(scaled("")), ids(scaled("accuracy: 1e-4"))].concat()
    );
    parse("defaults: {accuracy: 1e-4}\nstudies: {a: {kind: quadrature, k: 1, L: 20}}").unwrap();
}

#[test]
fn what_has_no_meaning_is_refused_with_its_cure() {
    for (body, words) in [
        (
            "nu: 1e-2",
            "c.yaml:3:11: `nu` is set, but the scaled equation has no ν",
        ),
        ("matrix: {nu: [1e-2]}", "give the length `L`"),
        ("h: 0.01 * nu", "write `100` for `100 * nu`"),
        ("initial: {u: sin(pi*x/L) / sqrt(ν)}", "uses `nu`"),
        ("units: scalde", "did you mean `scaled`?"),
        (
            "initial: {u: x}",
            "is 20 at x = 20, but the right wall fixes u = 0",
        ),
        ("initial: {u: 1/(x - 10)}", "not finite at x = 10"),
        ("initial: {u: cos(2*pi*x/L)}", "or `boundary: periodic`"),
        ("kind: finite-size, average_from: 2", "`average_from` is 2"),
        ("output: {from: 2}", "`output.from` is 2"),
        (
            "boundary: periodic, operator: chebyshev",
            "use `operator: panels`",
        ),
        (
            "boundary: periodic, initial: {u: sin(x)}",
            "not periodic: it is 0 at x = 0, and 0.9129453 at x = 20",
        ),
        (
            "boundary: periodic, initial: soliton",
            "a soliton is not periodic",
        ),
        (
            "boundary: periodic, kind: quadrature, k: 1",
            "no periodic form",
        ),
        ("boundary: periodic, left: {u: 0}", "has no walls"),
        (
            "boundary: periodic, matrix: {right: [{u: 1}]}",
            "has no walls",
        ),
        ("accuracy: 0.1", "from 1e-10 to 1e-2"),
        ("accuracy: 1e-4, order: 2", "`accuracy: none`"),
        ("accuracy: 1e-4, operator: dense", "the operator is `dense`"),
        ("accuracy: 1e-4, t_end: 100 * h", "give `h` a number"),
        ("h: auto", "needs an `accuracy`"),
        ("h: accuracy", "`accuracy` is missing"),
        (
            "startup: graded, operator: dense",
            "needs `operator: panels`",
        ),
    ] {
        assert_refused(scaled(body), words);
    }
    assert_refused(
        parse("studies: {a: {units: scaled, t_end: 1}}"),
        "such as `L: 100`",
    );
}
