//! `<study>.summary`, `plots`, and `report --out`.

use crate::support::{Lab, assert_near};
use crate::table::column;

const SWEEP: &str = "units: scaled, h: 0.05, t_end: 60, initial: {random: {amplitude: 1}}";

#[test]
fn the_summary_has_the_mean_and_its_error_over_the_seeds_that_count() {
    let lab = Lab::with_study(&format!(
        "{SWEEP}, L: 40, matrix: {{seed: [1, 2, 3], n: [160, 64]}}, include: [{{n: 160, seed: 4, h: 2}}]"
    ));
    lab.run();
    let (rows, summary) = (lab.table("out", "a"), lab.table("out", "a.summary"));
    let values: Vec<f64> = rows
        .iter()
        .step_by(2)
        .take(3)
        .map(|row| row.get("max_abs"))
        .collect();
    let mean = values.iter().sum::<f64>() / 3.0;
    let error = (values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / 6.0)
        .sqrt();
    assert_eq!(column(&summary, "seeds"), ["3", "0", "0"]);
    assert_near(summary[0].get("max_abs_mean"), mean, 1e-13);
    assert_near(summary[0].get("max_abs_sem"), error, 1e-13);
    assert!(
        summary[1].text("max_abs_mean").is_empty()
            && summary[1].text("note").contains("3 of 3 rows")
    );
    assert!(
        !summary[0]
            .0
            .keys()
            .any(|name| name.contains("error") || name == "seed")
    );
}

#[test]
fn seeds_that_are_one_case_count_once_and_a_pooled_kind_has_no_summary() {
    let lab = Lab::new(
        "defaults: {L: 20, t_end: nu}
studies:
  same: {initial: {u: sin(pi*x)}, matrix: {seed: [1, 2, 3]}}
  pooled: {kind: roughening, matrix: {seed: [1, 2]}}
  none: {}",
    );
    lab.run();
    let same = &lab.table("out", "same.summary")[0];
    assert_eq!([same.text("seeds"), same.text("max_abs_sem")], ["1", ""]);
    assert!(
        ["pooled", "none"]
            .iter()
            .all(|name| !lab.path(&format!("out/tables/{name}.summary.csv")).exists())
    );
}

#[test]
fn a_sweep_is_plotted_by_default_or_as_asked() {
    let matrix = "matrix: {seed: [1, 2, 3], order: [3, 4], L: [20, 30, 40]}";
    let lab = Lab::new(&format!(
        "defaults: {{{SWEEP}}}
studies:
  plain: {{{matrix}}}
  off: {{{matrix}, plots: []}}
  own: {{{matrix}, plots: [{{x: order, y: max_abs, by: L, log: y, title: Heights}}, {{x: L, y: time_mean_square}}]}}"
    ));
    lab.run();
    let plain = lab.read("out/figures/plain.plot-1.svg");
    assert!(
        ["mean_square against L", "order 3", "order 4"]
            .iter()
            .all(|words| plain.contains(words))
    );
    let own = lab.read("out/figures/own.plot-1.svg");
    assert!(own.contains("Heights") && own.contains("L = 30") && !own.contains("seed"));
    assert!(
        ["off.plot-1", "own.plot-2"]
            .iter()
            .all(|name| !lab.path(&format!("out/figures/{name}.svg")).exists())
    );
    let page = lab.read("out/report.html");
    assert!(
        page.contains("no plot of time_mean_square against L")
            && page.contains("mean over its seeds")
    );
}

#[test]
fn a_report_can_be_written_elsewhere_without_touching_the_folder() {
    let lab = Lab::with_study("L: 20, t_end: nu");
    lab.run();
    std::fs::remove_dir_all(lab.path("out/tables")).unwrap();
    let before = lab.files("out");
    lab.ksweep("report out --out new/place")
        .exits(0)
        .says("new/place/report.html");
    assert!(lab.files("out") == before);
    assert_eq!(lab.table("new/place", "a")[0].text("status"), "done");
    assert!(lab.path("new/place/figures/a.space-time-1.svg").exists());
    lab.ksweep("report out --out new/place").exits(0);
    lab.write("mine/tables/a.csv", "mine");
    lab.ksweep("report out --out mine")
        .exits(2)
        .says("did not write");
    lab.ksweep("run a.yaml --out second").exits(0);
    lab.ksweep("report out --out second")
        .exits(2)
        .says("holds the results of a run");
}

#[test]
fn a_variable_that_changes_only_the_seed_is_summarised_over() {
    let lab = Lab::new(&format!(
        "defaults: {{{SWEEP}, L: 30, let: {{k: 1, j: 0}}}}
studies:
  plain: {{matrix: {{L: [30, 40], seed: [1, 2, 3, 4]}}, plots: &plots [{{x: L, y: max_abs}}]}}
  one: {{seed: k, matrix: {{L: [30, 40], k: [1, 2, 3, 4]}}, plots: *plots}}
  two: {{seed: k + j, matrix: {{L: [30, 40], j: [0, 2], k: [1, 2]}}, plots: *plots}}
  length: {{seed: k + 10 * j, L: 30 + j, matrix: {{j: [0, 10], k: [1, 2]}}}}
  both: {{seed: k, L: 30 + k, matrix: {{k: [1, 2, 3]}}}}
  neither: {{matrix: {{k: [1, 2, 3]}}}}"
    ));
    lab.run();
    let summary = |study: &str| lab.read(&format!("out/tables/{study}.summary.csv"));
    let plot = |study: &str| {
        let svg = lab.read(&format!("out/figures/{study}.plot-1.svg"));
        svg.matches("<path").count()
    };
    for study in ["one", "two"] {
        assert_eq!(
            (summary(study), plot(study)),
            (summary("plain"), plot("plain"))
        );
    }
    let by_length = lab.table("out", "length.summary");
    assert_eq!(column(&by_length, "seeds"), ["2", "2"]);
    assert_eq!([0, 1].map(|row| by_length[row].get("j")), [0.0, 10.0]);
    for study in ["both", "neither"] {
        assert!(
            !lab.path(&format!("out/tables/{study}.summary.csv"))
                .exists()
        );
    }
}
