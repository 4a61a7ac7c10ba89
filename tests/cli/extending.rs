//! A later `t_end` goes on from the finished run.

use std::fs;

use crate::damage::flip;
use crate::kills::findings;
use crate::support::{Lab, Ranks};
use crate::table::Row;

const PLAIN: &str = "L: 40, h: 0.05*nu, output: {every: 2*nu, points: 33}";

fn set(lab: &Lab, study: &str, t_end: &str) {
    lab.write(
        "a.yaml",
        format!("studies: {{a: {{{study}, t_end: {t_end}}}}}"),
    );
}

/// A folder `out` with the shorter run, and the longer one in `a.yaml`.
fn lengthened(study: &str, first: &str, then: &str) -> Lab {
    let lab = Lab::new("");
    set(&lab, study, first);
    lab.run();
    set(&lab, study, then);
    lab
}

fn row(lab: &Lab, out: &str) -> Row {
    lab.table(out, "cases").remove(0)
}

/// Checks that the case in `out` was extended, to the same solution as in a run from the start.
fn assert_extended(lab: &Lab) {
    lab.ksweep("run a.yaml --out whole").exits(0);
    let [extended, whole] = ["out", "whole"].map(|out| row(lab, out));
    assert!(
        extended.text("note").contains("extended from t = "),
        "{extended:?}"
    );
    assert!(!whole.text("note").contains("extended"));
    let solution = |out| fs::read(lab.case_file(out, &whole, "solution.h5")).unwrap();
    assert!(solution("out") == solution("whole"));
}

#[test]
fn the_solution_has_the_bits_of_a_run_from_the_start() {
    for (study, first, then) in [
        (PLAIN, "101*nu", "120*nu"),
        // The default frames of twice the time are every other one of those before.
        ("L: 40, h: 0.05*nu", "20*nu", "40*nu"),
        // Shorter than the start-up.
        (PLAIN, "0.1*nu", "4*nu"),
        (
            "L: 40, h: 0.05*nu, output: {from: 3*nu, to: 7*nu, every: nu}",
            "5*nu",
            "9*nu",
        ),
        (
            "L: 20, h: 0.01*nu, operator: chebyshev, output: {every: nu}",
            "2*nu",
            "3*nu",
        ),
        (
            "L: 20, h: 0.01*nu, operator: dense, order: 2, output: {every: nu}",
            "2*nu",
            "3*nu",
        ),
        (
            "L: 40, accuracy: 1e-4, output: {every: 0.3*nu}",
            "30*nu",
            "33*nu",
        ),
        (
            "units: scaled, L: 40, h: 0.05, output: {every: 1}",
            "30",
            "33",
        ),
        (
            "units: scaled, boundary: periodic, L: 32*pi, accuracy: 1e-4, output: {every: 0.25}",
            "150",
            "165",
        ),
    ] {
        let lab = lengthened(study, first, then);
        let shorter = lab.files("out/cases");
        lab.run().says("1 case will be extended");
        assert_extended(&lab);
        let after = lab.files("out/cases");
        assert!(
            shorter.iter().all(|(path, bytes)| after[path] == *bytes),
            "{study}"
        );
    }
}

#[test]
fn each_kind_keeps_its_statistics() {
    for (kind, first, then) in [
        ("simulate, L: 40", "2000*nu", "2200*nu"),
        ("finite-size, L: 40", "2000*nu", "2200*nu"),
        (
            "roughening, L: 40, matrix: {seed: [1, 2]}",
            "400*nu",
            "440*nu",
        ),
        ("lyapunov, L: 40", "1000*nu", "1100*nu"),
        ("increments, L: 1000", "4000*nu", "4400*nu"),
        ("convergence, L: 40", "4*nu", "6*nu"),
    ] {
        let study = format!("h: 0.05*nu, output: {{every: 2*nu, points: 33}}, kind: {kind}");
        let lab = lengthened(&study, first, then);
        lab.run();
        assert_extended(&lab);
        lab.ksweep("compare whole out --tolerance 1e-12 --strict")
            .exits(0);
    }
}

#[test]
fn the_resolution_keeps_the_shorter_runs_looks_and_stays_near_a_direct_runs() {
    let study = format!("{PLAIN}, matrix: {{seed: {{from: 1, to: 8, step: 1}}}}");
    let lab = lengthened(&study, "1000*nu", "1100*nu");
    let resolutions =
        |out| Vec::from_iter(lab.table(out, "a").iter().map(|row| row.get("resolution")));
    let shorter = resolutions("out");
    lab.run().says("8 cases will be extended");
    lab.ksweep("run a.yaml --out whole").exits(0);
    let [extended, direct] = ["out", "whole"].map(resolutions);
    for seed in 0..8 {
        let ratio = extended[seed] / direct[seed];
        assert!(extended[seed] >= shorter[seed]);
        assert!((1.0 / 3.0..3.0).contains(&ratio), "{ratio}");
    }
}

#[test]
fn plan_counts_the_added_time_and_the_longest_run_is_taken_on_any_ranks() {
    let study = "L: 400, h: 0.05*nu, ranks: 2, output: {every: 100*nu}";
    let lab = lengthened(study, "500*nu", "1000*nu");
    lab.run();
    let middle = row(&lab, "out");
    lab.write(
        "b.yaml",
        format!("studies: {{a: {{{study}, t_end: 1100*nu, matrix: {{seed: [0, 1]}}}}}}"),
    );
    let cases = lab.json("plan b.yaml --out out")["cases"].clone();
    assert!(cases[0]["extends"] == middle.text("id") && cases[1]["extends"].is_null());
    let seconds = |index: usize| cases[index]["core_seconds"].as_f64().unwrap();
    crate::support::assert_near(seconds(0) / seconds(1), 1.0 / 11.0, 1e-9);
    lab.ksweep("plan b.yaml --out out")
        .exits(0)
        .says("extended from t = 1000 * nu");

    set(&lab, study, "1100*nu");
    lab.start(Ranks::Mpi(2), "--out out").end().exits(0);
    assert_extended(&lab);
    assert!(row(&lab, "out").text("note").contains(middle.text("id")));
}

#[test]
fn where_it_cannot_be_done_plan_and_run_say_why() {
    let starts_again = |lab: &Lab, words: &str| {
        assert!(
            lab.json("plan a.yaml --out out")["cases"][0]["starts_again"]
                .as_str()
                .unwrap()
                .contains(words)
        );
        lab.ksweep("plan a.yaml --out out").exits(0).says(words);
        lab.ksweep("submit a.yaml --out out --dry-run")
            .exits(0)
            .says(words);
        lab.run().says("will start again").says(words);
        assert!(!row(lab, "out").text("note").contains("extended"));
    };
    starts_again(
        &lengthened(PLAIN, "20*nu", "22.02*nu"),
        "the step would change",
    );
    starts_again(
        &lengthened(PLAIN, "20.02*nu", "22*nu"),
        "a whole multiple of `h`",
    );
    starts_again(
        &lengthened("L: 40, accuracy: 1e-4", "20.001*nu", "22*nu"),
        "give `output.every`",
    );
    starts_again(
        &lengthened(&format!("{PLAIN}, kind: timing"), "20*nu", "22*nu"),
        "tim",
    );

    let lab = lengthened(PLAIN, "20*nu", "22*nu");
    lab.remove_solutions("out");
    starts_again(&lab, "solution.h5 was removed");

    let lab = crate::fixture::copy_of("format-1");
    lab.write(
        "start.csv",
        lab.read("out/campaign.yaml.inputs/80bf8114dfb39b41.csv"),
    );
    let study = "L: 12, h: 2e-3*nu, output: {every: nu, points: 9}, initial: {file: start.csv}, right: {ux: 1}";
    set(&lab, study, "2*nu");
    starts_again(&lab, "stored by format 1");
    set(&lab, study, "3*nu");
    lab.run();
    assert_extended(&lab);
}

#[test]
fn the_cure_that_is_named_works() {
    let study = "L: 40, h: 0.05*nu";
    let lab = lengthened(study, "100*nu", "110*nu");
    let cure = "output: {every: 0.5 * nu}";
    lab.ksweep("plan a.yaml --out out")
        .exits(0)
        .says("the frame times would change")
        .says(cure);
    set(&lab, &format!("{study}, {cure}"), "110*nu");
    lab.run();
    assert_extended(&lab);

    let averaged = format!("{PLAIN}, kind: finite-size");
    let lab = lengthened(&averaged, "246.85*nu", "300*nu");
    let cure = "average_from: 123.425 * nu";
    lab.ksweep("plan a.yaml --out out").exits(0).says(cure);
    set(&lab, &format!("{averaged}, {cure}"), "300*nu");
    lab.run();
    assert_extended(&lab);

    let lab = lengthened(study, "100*nu", "110*nu");
    lab.remove_solutions("out");
    set(
        &lab,
        &format!("{study}, output: {{from: 101*nu}}"),
        "110*nu",
    );
    lab.run();
    assert_extended(&lab);
}

#[test]
fn another_problem_or_method_is_no_shorter_run() {
    let lab = lengthened(PLAIN, "20*nu", "22*nu");
    let others = ["seed: 1", "order: 3", "n: 256", "left: {ux: 0}"]
        .map(|other| (format!("{PLAIN}, {other}"), "22*nu"));
    let rest = [
        (PLAIN.replace("0.05", "0.04"), "22*nu"),
        (PLAIN.to_owned(), "18*nu"),
    ];
    for (study, t_end) in others.into_iter().chain(rest) {
        set(&lab, &study, t_end);
        let case = &lab.json("plan a.yaml --out out")["cases"][0];
        assert!(
            case["extends"].is_null() && case["starts_again"].is_null(),
            "{study}"
        );
    }
}

#[test]
fn a_t_end_axis_gives_the_same_results_wherever_it_is_killed() {
    let lab = Lab::new(&format!(
        "studies: {{a: {{{PLAIN}, matrix: {{t_end: [200*nu, 220*nu]}}}}}}"
    ));
    lab.run();
    lab.ksweep("run a.yaml --out whole").exits(0);
    let longer = lab.table("out", "a").remove(1);
    fs::remove_dir_all(lab.case_file("out", &longer, "")).unwrap();
    lab.run();
    lab.assert_same("whole", "out");
}

#[test]
fn a_kill_during_an_extension_loses_neither_run() {
    let lab = lengthened(PLAIN, "20*nu", "23*nu");
    let shorter = lab.files("out/cases");
    let kills = lab.kill_at_each_rename(
        "run a.yaml --out out --ranks 1 --checkpoint-every 0s",
        || {
            let left = lab.files("out/cases");
            assert!(shorter.iter().all(|(path, bytes)| left[path] == *bytes));
            assert!(!lab.run().text.contains("warning"));
            assert_extended(&lab);
        },
    );
    assert!(kills >= 10, "{kills}");
}

#[test]
fn clean_keeps_the_shorter_run_until_the_extension_has_ended() {
    let lab = lengthened(PLAIN, "20*nu", "40*nu");
    lab.stop_at_file(
        "run a.yaml --out out --checkpoint-every 0s",
        "checkpoint.bin",
    )
    .exits(75);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("starts from it")
        .says("Nothing to remove");
    lab.run();
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Removed 1 case");
    assert_extended(&lab);
}

/// Stops `a.yaml` in `out` at the first checkpoint that it writes, or that it keeps as the previous one.
fn stop_early(lab: &Lab, file: &str) {
    lab.stop_at_file("run a.yaml --out out --ranks 1 --checkpoint-every 0s", file)
        .exits(75);
}

#[test]
fn a_half_done_run_is_finished_and_extended_as_if_the_user_had_waited() {
    for kind in [
        "simulate",
        "finite-size",
        "lyapunov",
        "roughening",
        "increments",
    ] {
        let study = format!("{PLAIN}, ranks: 2, kind: {kind}");
        let lab = Lab::new("");
        set(&lab, &study, "200*nu");
        lab.ksweep("run a.yaml --out waited").exits(0);
        stop_early(&lab, "checkpoint.previous.bin");
        let shorter = row(&lab, "out");
        set(&lab, &study, "400*nu");
        let plan = lab.json("plan a.yaml --out out");
        assert!(plan["cases"][0]["extends"] == shorter.text("id"), "{plan}");
        let fresh = lab.json("plan a.yaml --out fresh");
        assert!(plan["work_done"].as_f64() > fresh["work_done"].as_f64());
        lab.start(Ranks::Mpi(2), "--out out --verbose")
            .end()
            .exits(0)
            .says("1 shorter run will first be finished")
            .says(&format!("case {}: resuming", shorter.text("id")));
        lab.ksweep("run a.yaml --out waited").exits(0);
        assert_extended(&lab);
        assert_eq!(findings(&lab, "out"), findings(&lab, "waited"), "{kind}");
        let solution = |out| fs::read(lab.case_file(out, &shorter, "solution.h5")).unwrap();
        assert!(solution("out") == solution("waited"));
    }
}

#[test]
fn a_half_done_extension_is_kept_by_clean_and_outlasts_any_kill() {
    let lab = lengthened(PLAIN, "20*nu", "24*nu");
    stop_early(&lab, "checkpoint.bin");
    let middle = row(&lab, "out");
    set(&lab, PLAIN, "26*nu");
    lab.stop_at_file("run a.yaml --out out", "campaign.yaml")
        .exits(75);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("starts from it");
    assert!(lab.case_file("out", &middle, "checkpoint.bin").exists());
    let run = "run a.yaml --out out --ranks 1 --checkpoint-every 0s";
    let kills = lab.kill_at_each_rename(run, || {
        assert!(!lab.run().text.contains("warning"));
        assert_extended(&lab);
        assert!(row(&lab, "out").text("note").contains(middle.text("id")));
    });
    assert!(kills >= 10, "{kills}");
}

#[test]
fn a_half_done_run_that_cannot_serve_is_named_and_one_that_blows_up_does_no_harm() {
    let lab = Lab::new("");
    set(&lab, "L: 40, h: 0.05*nu", "100*nu");
    stop_early(&lab, "checkpoint.previous.bin");
    set(&lab, "L: 40, h: 0.05*nu", "110*nu");
    let words = "though a shorter run is stored: the frame times would change";
    lab.ksweep("plan a.yaml --out out").exits(0).says(words);
    assert!(!lab.run().says(words).text.contains("first be finished"));

    let (lab, study) = (Lab::new(""), PLAIN.replace("0.05", "2"));
    set(&lab, &study, "1000*nu");
    stop_early(&lab, "checkpoint.previous.bin");
    set(&lab, &study, "2000*nu");
    let ended = lab.run().says("first be finished").says("1 blew-up");
    assert!(!ended.text.contains("warning"), "{}", ended.text);
}

#[test]
fn a_run_that_an_older_ksweep_left_half_done_is_finished_too() {
    let lab = Lab::new("");
    set(&lab, PLAIN, "20*nu");
    stop_early(&lab, "checkpoint.previous.bin");
    // It kept no settings there.
    let progress = &lab.find("out", "progress.json")[0];
    let text = fs::read_to_string(progress).unwrap();
    let (start, end) = (
        text.find("\"format\"").unwrap(),
        text.find(",\"settings\"").unwrap(),
    );
    let rest = format!("{}}}}}\n", &text[start..end]);
    let crc32 = crc32fast::hash(rest.as_bytes());
    fs::write(progress, format!("{{\"crc32\":\"{crc32:08x}\",{rest}")).unwrap();
    set(&lab, PLAIN, "30*nu");
    lab.ksweep("plan a.yaml --out out")
        .exits(0)
        .says("first be finished");
    lab.run().says("first be finished");
    assert_extended(&lab);
}

#[test]
fn a_damaged_shorter_run_is_not_used() {
    for name in ["end.bin", "solution.h5"] {
        let lab = lengthened(PLAIN, "20*nu", "22*nu");
        flip(&lab.find("out", name)[0]);
        lab.run()
            .says(&format!("{name} is damaged"))
            .says("starts again");
        lab.ksweep("run a.yaml --out whole").exits(0);
        let [out, whole] = ["out", "whole"].map(|out| lab.array(out, &row(&lab, out), "u"));
        assert!(out == whole);
    }
}
