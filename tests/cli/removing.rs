//! The numbers outlive the solutions.

use std::fs;

use crate::support::{Lab, Ranks};

const EVERY_KIND: &str = "defaults: {L: 40, h: 0.05*nu, t_end: 100*nu}
studies:
  a: {matrix: {seed: [1, 2]}, expect: [resolved]}
  b: {kind: convergence, t_end: nu, matrix: {h: [0.04*nu, 0.02*nu, 0.01*nu]}}
  c: {kind: quadrature, k: 2, matrix: {n: [32, 64]}}
  d: {kind: finite-size, t_end: 600*nu, matrix: {L: [40, 80]}}
  e: {kind: timing}
  f: {kind: roughening, matrix: {seed: [1, 2]}}";

impl Lab {
    pub fn remove_solutions(&self, out: &str) {
        let solutions = self.find(out, "solution.h5");
        assert!(!solutions.is_empty());
        solutions
            .iter()
            .for_each(|path| fs::remove_file(path).unwrap());
    }
}

#[test]
fn without_solutions_only_the_pictures_go() {
    let lab = Lab::new(EVERY_KIND);
    lab.run();
    lab.ksweep("run a.yaml --out whole").exits(0);
    let (tables, figures) = (lab.files("out/tables"), lab.files("out/figures"));
    lab.remove_solutions("out");
    let stored = lab.files("out/cases");

    lab.ksweep("report out")
        .exits(0)
        .says("12 done; 1 of 1 expectation met");
    assert!(lab.files("out/tables") == tables);
    let left = lab.files("out/figures");
    for (name, figure) in &figures {
        let name_has = |word| name.to_string_lossy().contains(word);
        let is_picture = ["space-time", ".final", ".profiles"]
            .into_iter()
            .any(name_has);
        assert!(
            left.get(name) == (!is_picture).then_some(figure),
            "{name:?}"
        );
    }
    assert!(left.len() >= 8 && left.len() < figures.len());
    lab.ksweep("compare whole out --tolerance 1e-12").exits(0);
    assert_eq!(lab.json("plan a.yaml --out out")["core_seconds"], 0.0);
    assert!(
        !lab.run()
            .says("12 of 12 cases had finished")
            .text
            .contains("warning")
    );
    assert!(lab.files("out/cases") == stored);
}

#[test]
fn restored_solutions_are_the_same_files_beside_the_same_numbers() {
    let lab = Lab::new(EVERY_KIND);
    lab.run();
    let mut before = lab.files("out");
    lab.remove_solutions("out");
    lab.ksweep("report out").exits(0);
    assert!(
        lab.json("plan a.yaml --out out --restore-solutions")["core_seconds"].as_f64() > Some(0.0)
    );
    lab.start(Ranks::Mpi(2), "--out out --restore-solutions")
        .end()
        .exits(0)
        .says("2 of 12 cases had finished");
    let after = lab.files("out");
    before.retain(|path, _| {
        path.ends_with("solution.h5") || path.starts_with("figures") || path.ends_with("e.csv")
    });
    for (path, bytes) in &before {
        assert!(after[path] == *bytes, "{}", path.display());
    }
    lab.ksweep("run a.yaml --out out --restore-solutions")
        .exits(0)
        .says("12 of 12 cases had finished");
}

#[test]
fn a_restoration_that_is_stopped_keeps_the_numbers_and_its_own_work() {
    let lab = Lab::new("studies: {a: {nu: 1e-3, t_end: 10*nu}}");
    lab.run();
    let (row, solution) = (
        lab.table("out", "a"),
        lab.find("out", "solution.h5").remove(0),
    );
    let bytes = fs::read(&solution).unwrap();
    lab.remove_solutions("out");
    lab.stop_at_file(
        "run a.yaml --out out --restore-solutions --checkpoint-every 0s",
        "checkpoint.bin",
    )
    .exits(75)
    .says("1 done");
    lab.run();
    assert!(lab.table("out", "a") == row && lab.find("out", "checkpoint.bin").len() == 1);
    lab.ksweep("run a.yaml --out out --restore-solutions")
        .exits(0);
    assert!(fs::read(&solution).unwrap() == bytes && lab.find("out", "checkpoint.bin").is_empty());
}

#[test]
fn a_kill_during_a_restoration_never_loses_a_result_of_format_1() {
    let lab = crate::fixture::copy_of("format-1");
    lab.remove_solutions("out");
    let restore = "run out/campaign.yaml --out out --study finished --ranks 1 --restore-solutions";
    let kills = lab.kill_at_each_rename(restore, || {
        assert_eq!(lab.json("status out")["counts"]["done"], 3);
        assert!(!lab.ksweep(restore).exits(0).text.contains("warning"));
        assert_eq!(lab.find("out", "solution.h5").len(), 2);
        assert_eq!(lab.find("out", "result.format-1.json").len(), 2);
    });
    assert!(kills >= 8, "{kills}");
}
