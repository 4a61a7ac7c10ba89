//! Results against the independent solvers of `tests/reference`.

use crate::support::{Lab, Process, assert_near, project};
use crate::table;

/// Runs a shipped campaign on an operator, and holds each study's final state against its profile.
fn meets_profiles(campaign: &str, operator: &str, simd: &str) {
    let text = std::fs::read_to_string(project(&format!("campaigns/{campaign}.yaml"))).unwrap();
    let lab = Lab::new(&text.replace("defaults:", &format!("defaults:\n  operator: {operator}")));
    Process::start(lab.command("run a.yaml --out out").env("KSWEEP_SIMD", simd))
        .end()
        .exits(0);
    let cases = lab.table("out", "cases");
    assert_eq!(table::column(&cases, "operator"), [operator; 2]);
    for case in cases {
        let expected = table::read(&project(&format!(
            "tests/reference/{}.csv",
            case.text("study")
        )));
        let size = expected
            .iter()
            .map(|row| row.get("u").abs())
            .fold(0.0, f64::max);
        let (x, u) = (lab.array("out", &case, "x"), lab.array("out", &case, "u"));
        assert_eq!(x.len(), expected.len());
        for ((x, u), row) in x.iter().zip(&u[u.len() - x.len()..]).zip(&expected) {
            assert_near(*x, row.get("x"), 1e-14);
            assert_near(*u, row.get("u"), 1e-7 * size);
        }
    }
}

#[test]
fn every_operator_meets_the_profiles_between_hinged_walls() {
    ["panels", "chebyshev", "dense"]
        .into_iter()
        .for_each(|operator| meets_profiles("profiles", operator, ""));
}

#[test]
fn every_operator_meets_the_profiles_between_other_walls() {
    ["panels", "chebyshev", "dense"]
        .into_iter()
        .for_each(|operator| meets_profiles("walls", operator, ""));
}

#[test]
fn the_narrower_simd_paths_meet_the_profiles() {
    for simd in ["avx2", "portable"] {
        meets_profiles("profiles", "panels", simd);
        meets_profiles("walls", "dense", simd);
    }
}

#[test]
fn the_interface_width_matches_the_sine_solver() {
    let lab = Lab::new(
        "studies: {a: {kind: roughening, nu: 1e-7, h: 0.05*nu, t_end: 1000*nu, fit_from: 250*nu, output: {every: t_end}, matrix: {seed: {from: 1, to: 16, step: 1}}}}",
    );
    lab.run();
    let (widths, ensemble) = (lab.table("out", "a.width"), &lab.table("out", "a")[..]);
    for expected in &table::read(&project("tests/reference/interface_width.csv"))[..3] {
        let found = widths
            .iter()
            .find(|row| row.get("t_scaled") == expected.get("t_scaled"))
            .unwrap();
        assert!(found.get("width_error") < 2.0 * expected.get("width_error"));
        assert_near(
            found.get("width"),
            expected.get("width"),
            3.5 * found.get("width_error").hypot(expected.get("width_error")),
        );
    }
    assert_eq!((ensemble.len(), ensemble[0].get("seeds")), (1, 16.0));
    assert_near(ensemble[0].get("beta"), 0.25, 0.07);
    assert_near(ensemble[0].get("alpha"), 0.5, 0.1);
}
