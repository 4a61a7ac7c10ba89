//! Two hosts that talk over TCP and share a folder. They need root, so only `make test-hosts` runs these.

use std::fs;
use std::process::Command;
use std::time::SystemTime;

use rustix::process::Signal;

use crate::fixture::copy_of;
use crate::sharing::{ENDLESS, assert_each_ran_once, imitate, seeds};
use crate::support::{KSWEEP, Lab, Process, Ranks, project, send, wait_until};
use crate::table;

const MIXED: &str = "defaults: {t_end: 100*nu, h: 0.05*nu, initial: {random: {amplitude: 1}}}
studies:
  shared: {nu: 1e-6, ranks: 2, matrix: {boundary: [walls, periodic]}}
  dense: {operator: dense, L: 36, ranks: 2}
  small: {kind: finite-size, L: 60, t_end: 2000*nu, matrix: {seed: {from: 1, to: 16, step: 1}}}";

/// `ksweep run a.yaml` as a rank on each host, or by itself on one.
fn run(lab: &Lab, alone: Option<&str>, arguments: &str) -> Command {
    let mut command = lab.program(project("tests/hosts/two-hosts.sh"));
    command.args(alone.into_iter().flat_map(|host| ["--alone", host]));
    command
        .args([KSWEEP, "run", "a.yaml"])
        .args(arguments.split_whitespace());
    command.args(alone.into_iter().flat_map(|_| ["--ranks", "1"]));
    command
}

fn hosts_of_cases(lab: &Lab) -> Vec<String> {
    let rows = lab.table("out", "provenance");
    let mut hosts: Vec<String> = rows.iter().map(|row| row.text("host").to_owned()).collect();
    hosts.sort();
    hosts.dedup();
    hosts
}

fn wait_for(lab: &Lab, file: &str) {
    wait_until(|| !lab.find("out", file).is_empty());
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn a_campaign_has_the_same_bits_as_on_one_host() {
    let lab = Lab::new(MIXED);
    lab.start(Ranks::Threads(1), "--out one").end().exits(0);
    Process::start(&mut run(&lab, None, "--out out"))
        .end()
        .exits(0);
    assert_eq!(
        table::column(&lab.table("out", "shared"), "ranks"),
        ["2", "2"]
    );
    assert_eq!(hosts_of_cases(&lab), ["node1", "node2"]);
    lab.assert_same("one", "out");
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn a_run_resumes_after_the_loss_of_either_rank() {
    let lab = Lab::new("studies: {a: {nu: 1e-6, ranks: 2, t_end: 300*nu}}");
    lab.start(Ranks::Threads(1), "--out one").end().exits(0);
    for rank in [1, 0] {
        let saved = || {
            lab.find("out", "checkpoint.bin")
                .pop()
                .and_then(|path| fs::read(path).ok())
        };
        let before = saved();
        let job = Process::start(&mut run(&lab, None, "--out out --checkpoint-every 0.1s"));
        wait_until(|| saved().is_some_and(|now| Some(now) != before));
        let is_rank = |pid: &i32| {
            let variables = fs::read(format!("/proc/{pid}/environ")).unwrap();
            let wanted = format!("OMPI_COMM_WORLD_RANK={rank}");
            variables
                .split(|&byte| byte == 0)
                .any(|variable| variable == wanted.as_bytes())
        };
        send(job.ranks().into_iter().find(is_rank).unwrap(), Signal::KILL);
        assert_ne!(job.end().code, Some(0));
        assert_eq!(lab.json("status out")["finished"], false);
    }
    Process::start(&mut run(&lab, None, "--out out"))
        .end()
        .exits(0);
    assert_eq!(lab.table("out", "provenance")[0].get("attempts"), 3.0);
    lab.assert_same("one", "out");
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn a_job_on_each_host_shares_one_folder() {
    let lab = Lab::new(&seeds(200));
    let jobs = ["1", "2"].map(|host| Process::start(&mut run(&lab, Some(host), "--out out")));
    for job in jobs {
        let ended = job.end().exits(0).says("200 done");
        assert!(!ended.text.contains("warning"), "{}", ended.text);
    }
    assert_each_ran_once(&lab, 200);
    assert_eq!(hosts_of_cases(&lab), ["node1", "node2"]);
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn with_local_locks_a_second_host_is_refused_until_the_first_job_is_dead() {
    let lab = Lab::new(ENDLESS);
    let start = |host, arguments| imitate(&lab, "local-locks", run(&lab, Some(host), arguments));
    let first = start("1", "--out out");
    wait_for(&lab, "progress.json");
    start("2", "--out out")
        .end()
        .exits(2)
        .says("a job on node1 is running");
    // On the first host the locks do hold.
    start("1", "--out out --max-time 0.5s")
        .end()
        .exits(75)
        .says("1 running");

    // A job that is suspended for long counts as dead, and gives way when it wakes.
    first.signal(Signal::STOP);
    let second = start("2", "--out out --checkpoint-every 0.1s");
    wait_for(&lab, "checkpoint.bin");
    second.signal(Signal::TERM);
    second.end().exits(75).says("waiting up to 20 s");
    first.signal(Signal::CONT);
    first.end().exits(1).says("taken this one for dead");
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn with_local_locks_one_job_on_both_hosts_works_and_keeps_the_folder_to_itself() {
    let lab = Lab::new(&seeds(100));
    // The other host's daemon inherits the environment, since no ssh is between.
    imitate(&lab, "local-locks", run(&lab, None, "--out out"))
        .end()
        .exits(0);
    assert_each_ran_once(&lab, 100);
    assert_eq!(hosts_of_cases(&lab), ["node1", "node2"]);

    lab.write("a.yaml", ENDLESS);
    let both = imitate(&lab, "local-locks", run(&lab, None, "--out out"));
    wait_for(&lab, "progress.json");
    let second = imitate(&lab, "local-locks", run(&lab, Some("1"), "--out out")).end();
    both.signal(Signal::TERM);
    both.end().exits(75);
    second.exits(2).says("do not reach across hosts");
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn a_job_of_format_1_on_another_host_is_seen_without_its_locks() {
    let lab = copy_of("format-1");
    lab.write("a.yaml", seeds(1));
    let progress = fs::File::open(&lab.find("out", "progress.json")[0]).unwrap();
    let mut job = Process::start(&mut run(&lab, Some("2"), "--out out"));
    wait_until(|| {
        progress.set_modified(SystemTime::now()).unwrap();
        job.has_ended()
    });
    job.end().exits(2).says("locked by an older ksweep");
    Process::start(&mut run(&lab, Some("2"), "--out out"))
        .end()
        .exits(0);
}

#[test]
#[ignore = "needs root; `make test-hosts` runs it"]
fn a_case_is_shared_across_hosts_only_where_that_pays() {
    // The second is as large as the first, but all of its state crosses the network at every step.
    for (study, ranks) in [
        ("nu: 1e-7, t_end: 30000*h", "2"),
        ("nu: 1e-7, t_end: 500*h, output: {every: h, points: 9}", "1"),
        ("operator: dense, L: 20, t_end: 5000*h", "1"),
    ] {
        let lab = Lab::new(&format!("studies: {{a: {{{study}}}}}"));
        Process::start(&mut run(&lab, None, "--out out"))
            .end()
            .exits(0);
        assert_eq!(lab.table("out", "a")[0].text("ranks"), ranks, "{study}");
    }
}
