//! An edited campaign runs only what is new.

use crate::support::Lab;
use crate::table;

#[test]
fn only_new_cases_run_and_old_ones_stay() {
    let lab = Lab::new("studies: {a: {nu: 1e-2, t_end: 1.0*nu, matrix: {order: [1, 2]}}}");
    lab.run();
    let before = lab.files("out/cases");

    lab.write("a.yaml", "# Renamed.\nstudies:\n  b:\n    matrix: {order: [2.0, 1]}\n    expect: [resolved]\n    t_end: 0.01\n    L: 20\n");
    lab.run().says("2 of 2 cases had finished");
    assert!(lab.files("out/cases") == before);
    assert!(lab.path("out/tables/b.csv").exists() && !lab.path("out/tables/a.csv").exists());

    lab.write("a.yaml", "studies: {b: {nu: 1e-2, t_end: nu, matrix: {order: [2, 3]}}, c: {nu: 1e-2, t_end: nu, order: 3}}");
    lab.run().says("1 of 2 cases had finished");
    assert_eq!(
        table::column(&lab.table("out", "cases"), "order"),
        ["2", "3", "3"]
    );
    let after = lab.files("out/cases");
    assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));
}

#[test]
fn more_seeds_and_another_fit_reuse_the_old_seeds() {
    let campaign = |more| {
        format!("studies: {{a: {{kind: roughening, L: 50, h: 0.05*nu, t_end: 100*nu, {more}}}}}")
    };
    let lab = Lab::new(&campaign("matrix: {seed: [1, 2]}"));
    lab.run();
    lab.write(
        "a.yaml",
        campaign("fit_from: 50*nu, matrix: {seed: [1, 2, 3]}"),
    );
    lab.run().says("2 of 3 cases had finished");
    assert_eq!(table::column(&lab.table("out", "a"), "seeds"), ["3"]);
}

#[test]
fn a_run_goes_on_from_another_and_keeps_a_copy_of_its_file() {
    let lab = Lab::new(
        "studies: {a: {L: 40, initial: {random: {amplitude: 1}}, matrix: {t_end: [nu, 2*nu]}}}",
    );
    lab.run();
    let rows = lab.table("out", "a");
    std::fs::copy(
        lab.case_file("out", &rows[0], "solution.h5"),
        lab.path("half.h5"),
    )
    .unwrap();
    lab.write(
        "sub/b.yaml",
        "studies: {a: {L: 40, t_end: nu, initial: {file: ../half.h5}}}",
    );
    lab.ksweep("run sub/b.yaml --out more").exits(0);
    crate::support::assert_near(
        lab.table("more", "a")[0].get("mean_square"),
        rows[1].get("mean_square"),
        1e-7,
    );

    std::fs::copy(
        lab.case_file("out", &rows[1], "solution.h5"),
        lab.path("half.h5"),
    )
    .unwrap();
    assert_eq!(lab.json("plan sub/b.yaml --out more")["done"], 0);
    std::fs::remove_file(lab.path("half.h5")).unwrap();
    lab.ksweep("report more").exits(0).says("b: 1 done");
}

#[test]
fn a_copy_that_keeps_its_name_and_shares_no_case_gets_a_warning_first() {
    let campaign = |study| format!("name: sweep\nstudies: {{a: {{h: 0.01*nu, {study}}}}}");
    let lab = Lab::new(&campaign("nu: 1e-2, t_end: nu"));
    let warns = |command: &str| {
        let text = lab.ksweep(command).exits(0).text;
        text.contains("warning: results/sweep holds the campaign `sweep`, which shares no case")
    };
    assert!(!warns("run a.yaml"));
    lab.write("b.yaml", campaign("nu: 2e-2, t_end: nu"));
    assert!(warns("plan b.yaml") && warns("run b.yaml") && !warns("run b.yaml"));
    assert!(warns("run a.yaml"));
    assert_eq!(lab.table("results/sweep", "a")[0].get("nu"), 1e-2);

    // An edit that keeps a case, or that only lengthens the runs, is no other campaign.
    for study in [
        "matrix: {nu: [1e-2, 3e-2]}, t_end: nu",
        "nu: 3e-2, t_end: 2*nu",
    ] {
        lab.write("a.yaml", campaign(study));
        assert!(!warns("run a.yaml"));
    }
}
