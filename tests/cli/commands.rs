//! `init`, `plan`, `submit`, expectations and exit statuses.

use crate::support::{Lab, Process};

const SMALL: &str = "name: small\nstudies: {a: {nu: 1e-2, t_end: nu, matrix: {order: [1, 2]}}, b: {nu: 1e-2, t_end: nu}}";

#[test]
fn every_shipped_campaign_can_be_written_and_planned() {
    let lab = Lab::new("");
    let listed = lab.ksweep("init --list").exits(0).text;
    let mut names: Vec<String> = listed
        .lines()
        .map(|line| format!("{}.yaml", line.split(' ').next().unwrap()))
        .collect();
    names.sort();
    assert!(
        crate::support::files(&crate::support::project("campaigns"))
            .keys()
            .map(|path| path.display().to_string())
            .eq(names.iter().cloned())
    );
    for name in names {
        lab.ksweep(&format!("init {name}")).exits(0);
        lab.ksweep(&format!("plan {name}")).exits(0);
    }
    assert!(!lab.path("results").exists());
    lab.ksweep("init").exits(2).says("exists already");
    lab.ksweep("init papr")
        .exits(2)
        .says("did you mean `paper`");
    for name in ["starter", "quick"] {
        lab.ksweep(&format!("run {name}.yaml"))
            .exits(0)
            .says(&format!("Report: results/{name}/report.html"));
    }
}

#[test]
fn completions_know_the_flags() {
    Lab::new("")
        .ksweep("completions bash")
        .exits(0)
        .says("--checkpoint-every");
}

#[test]
fn plan_counts_what_is_done() {
    let lab = Lab::new(SMALL);
    let before = lab.json("plan a.yaml");
    lab.ksweep("run a.yaml --study b")
        .exits(0)
        .says("1 done, 2 pending");
    let after = lab.json("plan a.yaml");
    assert_eq!(
        [&before["done"], &after["done"], &after["total"]],
        [0, 1, 3]
    );
    assert_eq!(
        after["cases"][2]["id"],
        lab.table("results/small", "b")[0].text("id")
    );
    assert!(
        before["cases"][2]["core_seconds"].as_f64() > Some(0.0)
            && after["cases"][2]["core_seconds"] == 0.0
    );
    lab.ksweep("run a.yaml --study c")
        .exits(2)
        .says("has no study `c`");
}

#[test]
fn expectations_set_the_exit_status() {
    let lab = Lab::new("");
    let judge = |steps: &str, line: &str| {
        lab.write("a.yaml", format!("studies: {{a: {{kind: convergence, nu: 1e-2, t_end: 20*nu, let: {{limit: 1}}, matrix: {{h: [{steps}]}}, expect: ['{line}']}}}}"));
        lab.ksweep("run a.yaml --out out")
    };
    let fine = "0.04*nu, 0.02*nu, 0.01*nu";
    judge(fine, "3 < observed_order < 5 and error < limit").exits(0);
    judge(fine, "h < 0.03*nu")
        .exits(1)
        .says("fails on 1 of 3 rows")
        .says("h = 4e-4");
    judge("0.01*nu", "observed_order > 0")
        .exits(1)
        .says("judges no row");
    judge("10*nu, 0.02*nu, 0.01*nu", "error < 1")
        .exits(1)
        .says("has no value: invalid");
    judge(
        "10*nu, 0.02*nu, 0.01*nu",
        "status == invalid or not error > 1",
    )
    .exits(0);
}

#[test]
fn a_name_writes_nothing_outside_the_folder() {
    let lab = Lab::new(
        "name: ../../up\ndefaults: {nu: 1e-2, t_end: nu}\nstudies: {../x: {}, /x: {}, cases: {}, '=1+1': {}, <b>: {}}",
    );
    lab.ksweep("run a.yaml").exits(0);
    assert!(
        lab.files(".")
            .keys()
            .all(|path| path.starts_with("results/up") || path.ends_with("a.yaml"))
    );
    let studies = lab.table("results/up", "cases");
    assert_eq!(
        crate::table::column(&studies, "study"),
        ["../x", "/x", "cases", "'=1+1", "<b>"]
    );
    assert_eq!(lab.table("results/up", "x-2")[0].text("study"), "/x");
}

#[test]
fn a_dry_run_prints_the_script_and_writes_nothing() {
    let lab = Lab::new(SMALL);
    let script = lab.ksweep("submit a.yaml --dry-run --nodes 2 --tasks 8 --time 90m --partition long --account ks -- --mem 4G --comment=a#b").exits(0).text;
    for option in [
        "--nodes=2",
        "--ntasks=8",
        "--time=01:30:00",
        "--partition=long",
        "--account=ks",
        "--mem=4G",
        "--comment=\"a#b\"",
        "--signal=B:USR1@120",
    ] {
        assert!(
            script.contains(&format!("\n#SBATCH {option}\n")),
            "{option} in {script}"
        );
    }
    Process::start(
        lab.command("submit a.yaml --dry-run --account")
            .arg("a\nrm x"),
    )
    .end()
    .exits(2)
    .says("line break");
    lab.write(
        "own.sh",
        "#!/bin/sh\nmodule load mpi\n{{ ksweep }} run {{ campaign }}",
    );
    lab.ksweep("submit a.yaml --dry-run --template own.sh")
        .exits(0)
        .says("module load mpi")
        .says("jobs/1/campaign.yaml");
    assert!(!lab.path("results").exists());
}
