//! Several jobs in one folder, and file systems that behave as a cluster's do.

use std::collections::BTreeMap;
use std::fs::File;
use std::process::Command;

use rustix::fs::{FlockOperation, fcntl_lock};

use crate::fixture::copy_of;
use crate::support::{Lab, Process, Ranks, wait_until};
use crate::table;

/// So many seeds of a case of a few hundredths of a second.
pub fn seeds(count: usize) -> String {
    format!(
        "studies: {{a: {{nu: 1e-4, t_end: 20*nu, matrix: {{seed: {{from: 1, to: {count}, step: 1}}}}}}}}"
    )
}

/// Would take days.
pub const ENDLESS: &str = "studies: {a: {nu: 1e-4, t_end: 1e8*nu}}";

/// Has a command see one of the file systems of `tests/hosts/file_system.c`.
pub fn imitate(lab: &Lab, kind: &str, mut command: Command) -> Process {
    let library = lab.library("tests/hosts/file_system.c");
    Process::start(command.env("LD_PRELOAD", library).env("IMITATE", kind))
}

pub fn assert_each_ran_once(lab: &Lab, cases: usize) {
    assert_eq!(
        table::column(&lab.table("out", "provenance"), "attempts"),
        vec!["1"; cases]
    );
}

#[test]
fn one_job_needs_no_locks() {
    for (kind, ranks) in [
        ("local-flock", Ranks::Mpi(3)),
        ("no-locks", Ranks::Mpi(3)),
        ("no-locks", Ranks::Threads(3)),
    ] {
        let lab = Lab::new(&seeds(12));
        imitate(&lab, kind, lab.launch(ranks, "--out out"))
            .end()
            .exits(0)
            .says("12 done");
        assert_each_ran_once(&lab, 12);
        assert!(lab.files("out/running").values().all(Vec::is_empty));
    }
}

#[test]
fn one_job_and_its_readers_need_only_rename() {
    let lab = Lab::with_study("L: 20, t_end: 20*nu, h: 0.05*nu");
    lab.ksweep("run a.yaml --out whole").exits(0);
    std::fs::copy(&lab.find("whole", "solution.h5")[0], lab.path("state.h5")).unwrap();
    lab.write(
        "b.yaml",
        "studies: {a: {L: 20, t_end: nu, initial: {file: state.h5}}}",
    );
    for error in [524, libc::ENOLCK, libc::EOPNOTSUPP, libc::EINVAL] {
        let out = format!("out-{error}");
        for mut command in [
            lab.launch(Ranks::Mpi(2), &format!("--out {out} --checkpoint-every 0s")),
            lab.command(&format!("report {out}")),
            lab.command(&format!("compare whole {out} --tolerance 1e-12 --strict")),
            lab.command(&format!("upgrade {out}")),
            lab.command("plan b.yaml"),
        ] {
            command.env("ERROR", error.to_string());
            command.env_remove("HDF5_USE_FILE_LOCKING");
            let text = imitate(&lab, "only-rename", command).end().exits(0).text;
            assert!(!text.contains("warning"), "{text}");
        }
        lab.assert_same("whole", &out);
    }

    // Any other error is a fault.
    let mut failing = lab.command("run a.yaml --out whole");
    failing.env("ERROR", libc::EIO.to_string());
    assert_ne!(imitate(&lab, "only-rename", failing).end().code, Some(0));
}

#[test]
fn a_job_that_began_with_locks_does_not_go_on_without() {
    let lab = Lab::new(&seeds(2));
    imitate(&lab, "lost-locks", lab.command("run a.yaml --out out"))
        .end()
        .exits(1)
        .says("cannot be locked");
    assert!(lab.find("out", "result.json").is_empty());
}

fn three_jobs_divide_the_cases_on(kind: &str) {
    let lab = Lab::new(&seeds(24));
    let jobs = [Ranks::Threads(1), Ranks::Mpi(2), Ranks::Threads(2)]
        .map(|ranks| imitate(&lab, kind, lab.launch(ranks, "--out out")));
    for job in jobs {
        job.end().exits(0).says("24 done");
    }
    assert_each_ran_once(&lab, 24);
}

#[test]
fn jobs_need_no_flock() {
    three_jobs_divide_the_cases_on("local-flock");
}

#[test]
fn without_locks_a_second_job_is_refused_and_changes_nothing() {
    let lab = Lab::new(ENDLESS);
    lab.write("b.yaml", seeds(2));
    let mut first = imitate(&lab, "no-locks", lab.launch(Ranks::Threads(1), "--out out"));
    wait_until(|| !lab.find("out", "progress.json").is_empty());
    imitate(&lab, "no-locks", lab.command("run b.yaml --out out"))
        .end()
        .exits(2)
        .says("locks on this file system do not reach across hosts");
    assert!(!first.has_ended() && lab.read("out/campaign.yaml") == ENDLESS);
}

#[test]
fn a_case_that_another_host_finished_is_seen_through_the_cache_of_nfs() {
    three_jobs_divide_the_cases_on("nfs-lookups");
}

#[test]
fn a_case_stays_locked_while_progress_and_status_look_at_it() {
    let lab = Lab::new(ENDLESS);
    // On a terminal, the bars look at the case four times a second.
    let mut terminal = lab.program("script");
    let run = format!(
        "exec '{}' run a.yaml --out out --ranks 1",
        crate::support::KSWEEP
    );
    let run = Process::start(terminal.args(["--quiet", "--flush", "--command", &run, "screen"]));
    wait_until(|| !lab.find("out", "progress.json").is_empty());
    let lock = File::options()
        .write(true)
        .open(&lab.find("out", "claim.lock")[0])
        .unwrap();
    wait_until(|| {
        assert_eq!(lab.json("status out")["counts"]["running"], 1);
        assert!(fcntl_lock(&lock, FlockOperation::NonBlockingLockExclusive).is_err());
        lab.read("screen").matches("simulate nu=").count() >= 4
    });
    drop(run);
    wait_until(|| fcntl_lock(&lock, FlockOperation::NonBlockingLockExclusive).is_ok());
}

/// The calls that name a file in `out`, or lock one, by the name of the call.
fn file_operations(lab: &Lab, command: &Command, exit: i32) -> BTreeMap<String, usize> {
    let mut strace = lab.program("strace");
    strace.args([
        "-f",
        "--seccomp-bpf",
        "-y",
        "-e",
        "trace=%file,fcntl,flock",
        "-o",
        "calls",
    ]);
    strace.arg(command.get_program()).args(command.get_args());
    strace.envs(
        command
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    Process::start(&mut strace).end().exits(exit);
    let absolute = lab.path("out/").display().to_string();
    let names = ["\"out/", "./out/", &absolute];
    let mut counts = BTreeMap::new();
    for line in lab
        .read("calls")
        .lines()
        .filter(|line| names.iter().any(|name| line.contains(name)) && !line.contains("resumed>"))
    {
        let call = line
            .split([' ', '('])
            .filter(|word| !word.is_empty())
            .nth(1)
            .unwrap();
        *counts.entry(call.to_owned()).or_default() += 1;
    }
    counts
}

#[test]
fn file_operations_grow_with_the_cases_and_not_with_the_ranks() {
    let [one, threads, processes] =
        [Ranks::Threads(1), Ranks::Threads(24), Ranks::Mpi(24)].map(|ranks| {
            let lab = Lab::new(&seeds(96));
            let counts = file_operations(&lab, &lab.launch(ranks, "--out out"), 0);
            println!(
                "{ranks:?}: {} in all, {counts:?}",
                counts.values().sum::<usize>()
            );
            counts
        });
    assert!(one["fcntl"] >= 96);
    for many in [threads, processes] {
        for (call, count) in many.into_iter().filter(|&(_, count)| count >= 96) {
            assert!(
                2 * count < 3 * one[&call],
                "{count} of {call} against {one:?}"
            );
        }
    }
}

#[test]
fn a_waiting_job_looks_less_and_less_often() {
    let lab = Lab::new(ENDLESS);
    let _first = lab.start(Ranks::Threads(1), "--out out");
    wait_until(|| !lab.find("out", "progress.json").is_empty());
    let counts = file_operations(
        &lab,
        &lab.launch(Ranks::Threads(16), "--out out --max-time 3s"),
        75,
    );
    println!("{counts:?}");
    assert!(counts["fcntl"] < 50, "{counts:?}");
}

#[test]
fn a_folder_is_not_raised_while_a_job_of_format_1_holds_a_lock() {
    let lab = copy_of("format-1");
    let case = lab.find("out", "progress.json")[0].with_file_name("lock");
    let locks = [
        (lab.path("out/hosts/vm.lock"), true),
        (lab.path("out/ksweep.lock"), false),
        (case, false),
    ];
    for (path, shared) in locks {
        let file = File::create(&path).unwrap();
        if shared {
            file.lock_shared()
        } else {
            file.lock()
        }
        .unwrap();
        let before = lab.files("out/cases");
        lab.ksweep("run out/campaign.yaml --out out")
            .exits(2)
            .says("locked by an older ksweep");
        assert!(lab.read("out/ksweep.json").contains('1') && lab.files("out/cases") == before);
        let running = &lab.json("status out")["counts"]["running"];
        assert_eq!(*running == 1, path.ends_with("lock"));
        file.unlock().unwrap();
    }
    lab.ksweep("run out/campaign.yaml --out out").exits(0);
    // This is how such a job starts on its next case.
    assert!(File::create(lab.path("out/hosts/vm.lock")).is_err());
}
