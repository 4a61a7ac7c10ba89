//! `ksweep clean`.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Lab, Process, Ranks, wait_until};

fn seeds(seeds: &str) -> String {
    format!("studies: {{a: {{L: 20, h: 0.05*nu, t_end: nu, matrix: {{seed: [{seeds}]}}}}}}")
}

fn stored(lab: &Lab) -> BTreeSet<String> {
    let names = fs::read_dir(lab.path("out/cases")).unwrap();
    names
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

fn ids(lab: &Lab, campaign: &str) -> Vec<String> {
    let plan = lab.json(&format!("plan {campaign} --out out"));
    let cases = plan["cases"].as_array().unwrap().iter();
    cases
        .map(|case| case["id"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn it_lists_and_only_with_yes_removes_what_the_campaign_no_longer_has() {
    let lab = Lab::new(&seeds("1, 2, 3"));
    lab.run();
    let all = ids(&lab, "a.yaml");
    lab.ksweep("clean out").exits(0).says("Nothing to remove");
    lab.write("a.yaml", seeds("2"));
    lab.run();
    lab.write("out/cases/notes/mine.txt", "not a case");
    let before = lab.files("out");
    let dropped = |path: &&std::path::PathBuf| {
        [0, 2]
            .iter()
            .any(|&i| path.starts_with(format!("cases/{}", all[i])))
    };
    let size: usize = before
        .keys()
        .filter(dropped)
        .map(|path| before[path].len())
        .sum();

    let listed = lab
        .ksweep("clean out")
        .exits(0)
        .says(&all[0])
        .says(&all[2])
        .says("seed=3");
    assert!(
        !listed
            .says(&format!("2 cases ({:.0} kB)", size as f64 / 1e3))
            .text
            .contains(&all[1])
    );
    assert!(lab.files("out") == before);

    let kills = lab.kill_at_each_rename("clean out --yes", || {
        lab.ksweep("clean out --yes").exits(0);
        assert_eq!(stored(&lab).len(), 2);
    });
    assert_eq!(kills, 2);
    let after = lab.files("out");
    assert!(
        before
            .keys()
            .all(|path| after.get(path) == (!dropped(&path)).then(|| &before[path]))
    );
    lab.run().says("1 of 1 case had finished");
    lab.ksweep("clean nowhere --yes")
        .exits(2)
        .says("not a results folder");
}

#[test]
fn it_keeps_the_cases_of_a_running_job_even_those_that_have_ended() {
    let lab = Lab::new(&seeds("1"));
    lab.run();
    lab.write(
        "a.yaml",
        "defaults: {L: 20, h: 0.05*nu}\nstudies: {a: {t_end: nu, seed: 1}, b: {t_end: 1e9*nu}}",
    );
    let running = lab.start(Ranks::Threads(1), "--out out");
    wait_until(|| lab.find("out", "progress.json").len() == 1);
    lab.write("b.yaml", seeds("2"));
    lab.ksweep("run b.yaml --out out --ranks 1").exits(0);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("a running job needs it");
    assert_eq!(stored(&lab).len(), 3);
    drop(running);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Removed 2 cases");
}

#[test]
fn it_keeps_the_cases_of_a_submission_until_that_is_over() {
    let lab = Lab::new(&seeds("1, 2"));
    lab.run();
    lab.write("b.yaml", seeds("1, 2, 3"));
    submit(&lab, "b.yaml", 0).exits(0);
    lab.write("a.yaml", seeds("2"));
    lab.run();
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("a submitted job needs it")
        .says("out/jobs/1");
    assert_eq!(stored(&lab).len(), 2);

    lab.ksweep("run out/jobs/1/campaign.yaml --out out")
        .exits(0);
    lab.run();
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Removed 2 cases");
    // Its cases are gone, and that does not make the submission unfinished again.
    lab.write("a.yaml", seeds("4"));
    lab.run();
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Removed 1 case");
}

#[test]
fn it_keeps_a_case_that_initial_file_names_by_path_or_through_a_link() {
    let lab = Lab::new(&seeds("1, 2, 3"));
    lab.run();
    let all = ids(&lab, "a.yaml");
    let solution = |index: usize| format!("out/cases/{}/solution.h5", all[index]);
    std::os::unix::fs::symlink(solution(1), lab.path("warm.h5")).unwrap();
    let study = |file: &str| format!("{{L: 20, t_end: nu, initial: {{file: {file}}}}}");
    lab.write(
        "a.yaml",
        format!(
            "studies: {{a: {}, b: {}}}",
            study(&solution(0)),
            study("warm.h5")
        ),
    );
    lab.run();
    lab.ksweep("run out/campaign.yaml --out out").exits(0);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("`initial.file` names it")
        .says("Removed 1 case");
    assert!(!stored(&lab).contains(&all[2]));
    lab.run().says("2 of 2 cases had finished");
}

#[test]
fn it_says_which_result_a_corrected_grid_replaced() {
    let study = |n: &str| {
        let state = "(0.1*sin(pi*x) + exp(-((x+0.2)/0.003)^2))/sqrt(nu)";
        format!("studies: {{a: {{L: 22, t_end: 0.01*nu, n: {n}, initial: {{u: '{state}'}}}}}}")
    };
    // The grid that `auto` once chose.
    let lab = Lab::new(&study("96"));
    lab.run();
    lab.write("a.yaml", study("auto"));
    assert!(!lab.run().text.contains("shares no case"));
    let words = format!(
        "replaced by {}, since `n: auto` missed",
        ids(&lab, "a.yaml")[0]
    );
    lab.ksweep("clean out").exits(0).says(&words);
}

/// `ksweep submit` into `out`, with an `sbatch` that ends with this status.
fn submit(lab: &Lab, campaign: &str, status: i32) -> crate::support::Ended {
    lab.write("bin/sbatch", format!("#!/bin/sh\nexit {status}\n"));
    fs::set_permissions(lab.path("bin/sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = lab.command(&format!("submit {campaign} --out out"));
    Process::start(command.env("PATH", lab.path("bin"))).end()
}

#[test]
fn an_older_job_that_starts_last_costs_no_case_of_a_newer_one() {
    let lab = Lab::new(&seeds("1, 9"));
    lab.write("b.yaml", seeds("1, 2, 3"));
    submit(&lab, "a.yaml", 0).exits(0);
    submit(&lab, "b.yaml", 0).exits(0);
    let job = |number: u32| {
        lab.ksweep(&format!("run out/jobs/{number}/campaign.yaml --out out"))
            .exits(0)
    };
    job(2);
    job(1);
    for _ in 0..2 {
        lab.ksweep("clean out --yes")
            .exits(0)
            .says("submitted after the campaign");
    }
    assert_eq!(stored(&lab).len(), 4);
    job(2);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Removed 1 case");
}

#[test]
fn status_names_the_work_of_a_submission_that_an_older_job_displaced() {
    let lab = Lab::new(&seeds("1"));
    lab.write("b.yaml", seeds("1, 2, 3"));
    lab.write("refused.yaml", seeds("4"));
    submit(&lab, "a.yaml", 0).exits(0);
    submit(&lab, "b.yaml", 0).exits(0);
    submit(&lab, "refused.yaml", 1).exits(2);
    lab.run();
    lab.ksweep("status out")
        .says("has 2 cases left")
        .says("jobs/2/job.sh");
    let later = || {
        lab.json("status out")["chain"]["later"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(later(), 1);
    lab.ksweep("run b.yaml --out out").exits(0);
    lab.run();
    assert_eq!(later(), 0);
}

#[test]
fn a_refused_submission_leaves_the_campaign_as_it_was() {
    let lab = Lab::new(&seeds("1, 2"));
    lab.run();
    lab.write("b.yaml", seeds("3"));
    submit(&lab, "b.yaml", 1).exits(2);
    lab.ksweep("clean out --yes")
        .exits(0)
        .says("Nothing to remove");
    assert_eq!(lab.read("out/campaign.yaml"), lab.read("a.yaml"));
}
