//! `ksweep compare`.

use crate::support::Lab;
use crate::table::{self, Row};

/// Runs a study under two sets of defaults, into `first` and `other`.
fn runs(study: &str, first: &str, other: &str) -> Lab {
    let lab = Lab::new("");
    for (out, defaults) in [("first", first), ("other", other)] {
        lab.write(
            "a.yaml",
            format!("defaults: {{{defaults}}}\nstudies: {{a: {{{study}}}}}"),
        );
        lab.ksweep(&format!("run a.yaml --out {out}")).exits(0);
    }
    lab
}

fn differences(lab: &Lab, quantity: &str) -> Vec<Row> {
    table::read(&lab.path("comparison.csv"))
        .into_iter()
        .filter(|row| row.text("quantity") == quantity)
        .collect()
}

#[test]
fn final_states_are_compared_across_grids() {
    let lab = runs(
        "t_end: 3*nu, initial: {random: {amplitude: 1}}, matrix: {L: [40, 63], n: [301, 500]}",
        "",
        "operator: chebyshev, output: {points: 50}",
    );
    lab.ksweep("compare first other --tolerance 1e-6")
        .exits(0)
        .says("4 pairs, 0 beyond");
    assert!(
        differences(&lab, "final state")
            .iter()
            .all(|row| (1e-16..1e-7).contains(&row.get("difference")))
    );
    assert_eq!(
        table::column(&differences(&lab, "seconds"), "verdict"),
        ["not judged"; 4]
    );
    assert!(lab.read("comparison.html").contains("<td>chebyshev</td>"));

    lab.ksweep("compare first other --tolerance 1e-15").exits(1);
    lab.ksweep("compare first first other --out sub/page.html")
        .exits(0)
        .says("8 pairs");
    lab.ksweep("compare first first --tolerance 0").exits(0);
    lab.ksweep("compare first nowhere")
        .exits(2)
        .says("not a results folder");
}

#[test]
fn chaos_is_judged_by_its_statistics() {
    let study = "kind: finite-size, L: 100, t_end: 4000*nu";
    let lab = runs(study, "h: 0.02*nu", "h: 0.04*nu");
    lab.ksweep("compare first other --tolerance 1e-6").exits(0);
    assert!(differences(&lab, "final state")[0].get("difference") > 0.5);
    assert!((60.0..600.0).contains(&differences(&lab, "t/ν of parting")[0].get("other")));

    runs(
        study,
        "h: 0.02*nu",
        "h: 0.02*nu, left: {u: 100}, right: {u: -100}",
    )
    .ksweep("compare first other --tolerance 1e-6")
    .exits(1);
}

#[test]
fn rows_on_one_side_are_listed_and_a_blow_up_differs() {
    let lab = runs(
        "L: 30, t_end: 60*nu, matrix: {seed: [1, last]}",
        "h: 0.05*nu, let: {last: 2}",
        "h: 2*nu, let: {last: 3}",
    );
    lab.ksweep("compare first other --tolerance 1")
        .exits(1)
        .says("1 pair, 1 beyond")
        .says("2 rows on one side");
    assert_eq!(
        differences(&lab, "status: done, blew-up")[0].text("verdict"),
        "differs"
    );
    lab.ksweep("compare first other").exits(0);
}

#[test]
fn a_long_run_is_judged_against_an_exact_solution_or_said_not_to_be() {
    let study = "kind: convergence, L: 100, h: 0.02*nu, t_end: 100*nu";
    runs(
        &format!("{study}, initial: {{soliton: {{c: 10}}}}"),
        "order: 4",
        "order: 1",
    )
    .ksweep("compare first other --tolerance 1e-6")
    .exits(1);
    runs(study, "order: 4", "order: 1")
        .ksweep("compare first other --tolerance 1e-6")
        .exits(0)
        .says("nothing could be judged on 1 pair");
}

#[test]
fn renamed_axes_pair_only_equal_cases() {
    let lab = Lab::new("");
    for name in ["m", "mode"] {
        lab.write(
            "a.yaml",
            "studies: {a: {L: 20, t_end: nu, let: {@: 1}, seed: @, matrix: {@: [1, 2, 3]}}}"
                .replace('@', name),
        );
        lab.ksweep(&format!("run a.yaml --out {name}")).exits(0);
    }
    lab.ksweep("compare m mode --tolerance 0")
        .exits(0)
        .says("3 pairs");
}

#[test]
fn an_error_on_other_nodes_is_no_difference() {
    let study = "kind: convergence, nu: 2e-3, initial: {u: 20*sin(3*pi*x)}, t_end: 2*nu, order: 2, matrix: {h: [0.02*nu, 0.01*nu]}";
    runs(study, "", "operator: chebyshev")
        .ksweep("compare first other --tolerance 1e-8")
        .exits(0);
}

#[test]
fn other_seeds_do_not_differ_by_chance() {
    let study = "L: 50, h: 0.05*nu, output: {every: t_end}, seed: offset + s, let: {s: 0},
        matrix: {t_end: [100*nu, 500*nu], s: {from: 1, to: 200, step: 1}}";
    let lab = runs(study, "let: {offset: 0}", "let: {offset: 200}");
    let same = lab.ksweep("compare first first").exits(0);
    assert!(!same.text.contains("error bars allow"));
    lab.ksweep("compare first other")
        .exits(0)
        .says("as close as the error bars allow");
    let means = differences(&lab, "time_mean_square");
    let count = |verdict| {
        means
            .iter()
            .filter(|row| row.text("verdict") == verdict)
            .count()
    };
    assert!(
        count("agrees") > 100 && count("differs") == 0,
        "{} and {}",
        count("agrees"),
        count("differs")
    );
    assert!(
        means[..200]
            .iter()
            .all(|row| row.text("verdict") == "not judged")
    );
}

#[test]
fn two_seeds_are_too_few_to_tell_ensembles_apart_and_a_poor_method_is_told() {
    let study =
        "kind: roughening, L: 400, h: 0.05*nu, t_end: 400*nu, matrix: {seed: [first, first + 1]}";
    let lab = runs(study, "let: {first: 1}", "let: {first: 3}");
    lab.ksweep("compare first other --tolerance 1e-6")
        .exits(0)
        .says("warning: nothing could be judged");
    lab.ksweep("compare first other --strict").exits(1);
    assert_eq!(
        differences(&lab, "beta")[0].text("test"),
        "none: too few samples"
    );
    lab.ksweep("compare first first --strict").exits(0);

    runs(
        "L: 400, t_end: 4000*nu",
        "h: 0.05*nu",
        "h: 0.15*nu, order: 1, seed: 5",
    )
    .ksweep("compare first other --tolerance 1e-6")
    .exits(1);
}

#[test]
fn different_problems_differ() {
    for (other, part) in [
        ("L: 200, h: 0.15*nu, order: 1, seed: 5", "L"),
        ("L: 50, h: 0.02*nu, boundary: periodic", "boundary"),
        ("L: 50, h: 0.02*nu, right: {ux: 0}", "walls"),
        (
            "L: 50, h: 0.02*nu, initial: {u: sin(pi*x)}",
            "initial state",
        ),
    ] {
        let lab = runs("t_end: 100*nu", "L: 50, h: 0.02*nu", other);
        lab.ksweep("compare first other --tolerance 1e-12").exits(1);
        assert_eq!(
            differences(&lab, &format!("different problems: {part}"))[0].text("verdict"),
            "differs"
        );
    }
}

#[test]
fn only_like_problems_pair_where_there_is_a_choice() {
    for axis in ["left: [{ux: 0}, {uxx: 0}]", "boundary: [periodic, walls]"] {
        let lab = Lab::new("");
        for (out, more) in [("first", ""), ("other", axis)] {
            lab.write(
                "a.yaml",
                format!("studies: {{a: {{L: 20, t_end: nu, matrix: {{order: [2, 4], {more}}}}}}}"),
            );
            lab.ksweep(&format!("run a.yaml --out {out}")).exits(0);
        }
        lab.ksweep("compare first other --tolerance 0")
            .exits(0)
            .says("2 pairs, 0 beyond")
            .says("2 rows on one side");
    }
}

#[test]
fn the_same_problem_pairs_across_units() {
    let lab = Lab::new("");
    for (out, keys) in [
        (
            "first",
            "t_end: 5*nu, initial: {u: (1 + cos(3*pi*(x + 1)))/sqrt(nu)}, matrix: {h: [0.01*nu, 0.02*nu], boundary: [periodic]}",
        ),
        (
            "other",
            "units: scaled, t_end: 5, initial: {u: 1 + cos(6*pi*x/L)}, matrix: {h: [0.01, 0.02], boundary: [periodic]}",
        ),
    ] {
        lab.write("a.yaml", format!("studies: {{a: {{L: 30, {keys}}}}}"));
        lab.ksweep(&format!("run a.yaml --out {out}")).exits(0);
    }
    lab.ksweep("compare first other --tolerance 1e-9 --strict")
        .exits(0)
        .says("2 pairs, 0 beyond");
    assert_eq!(differences(&lab, "final state").len(), 2);
}
