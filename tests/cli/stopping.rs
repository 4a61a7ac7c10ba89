//! Signals, time limits, and several jobs in one folder.

use std::time::SystemTime;

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::process::Signal;

use crate::support::{KSWEEP, Lab, Process, Ranks, send, wait_until};
use crate::table;

/// Would take days.
const ENDLESS: &str = "studies: {a: {nu: 1e-4, t_end: 1e8*nu, matrix: {seed: [1, 2, 3]}}}";

fn wait_for_cases(lab: &Lab, count: usize) {
    wait_until(|| lab.find("out", "progress.json").len() >= count);
}

fn statuses(lab: &Lab) -> Vec<String> {
    let mut statuses: Vec<String> = lab
        .table("out", "cases")
        .iter()
        .map(|row| row.text("status").to_owned())
        .collect();
    statuses.sort();
    statuses
}

#[test]
fn each_signal_checkpoints_reports_and_exits_75() {
    for signal in [Signal::TERM, Signal::INT, Signal::USR1] {
        let lab = Lab::new(ENDLESS);
        let run = lab.start(Ranks::Threads(2), "--out out");
        wait_for_cases(&lab, 2);
        run.signal(signal);
        run.end().exits(75).says("run the same command again");
        assert_eq!(statuses(&lab), ["interrupted", "interrupted", "pending"]);
        assert_eq!(lab.find("out", "checkpoint.bin").len(), 2);
        assert!(lab.read("out/report.html").contains("Still missing"));
    }
}

/// Runs `a.yaml` on a terminal, closes that once the case is under way, and prints the exit status.
/// With `nohup`, it then waits for checkpoints that only a run which goes on can write, and stops it.
const HANG_UP: &str = "
import glob, os, pty, signal, sys, time
nohup = sys.argv[2] == 'nohup'
run, terminal = pty.fork()
if run == 0:
    os.environ['TERM'] = 'xterm'
    signal.signal(signal.SIGHUP, signal.SIG_IGN if nohup else signal.SIG_DFL)
    every = '0s' if nohup else '1h'
    options = ['--ranks', '1', '--checkpoint-every', every, '--max-time', '2m', '--outcome-file', 'word']
    os.execv(sys.argv[1], [sys.argv[1], 'run', 'a.yaml', '--out', 'out', *options])
shown = b''
while b'simulate' not in shown:
    shown += os.read(terminal, 1000)
os.close(terminal)
if nohup:
    written = set()
    while len(written) < 20 and not os.path.exists('word'):
        for path in glob.glob('out/cases/*/progress.json'):
            written.add(open(path).read())
        time.sleep(0.01)
    os.kill(run, signal.SIGUSR1)
print(os.waitstatus_to_exitcode(os.waitpid(run, 0)[1]))
";

#[test]
fn a_closed_terminal_stops_a_run_as_sigterm_does_unless_under_nohup() {
    for (start, word) in [("plainly", "terminated"), ("nohup", "advanced")] {
        let lab = Lab::new(ENDLESS);
        let printed = crate::opening::python(&lab, HANG_UP, &[KSWEEP.into(), start.into()]);
        assert_eq!((printed.trim(), &*lab.read("word")), ("75", word));
        assert_eq!(lab.find("out", "checkpoint.bin").len(), 1);
        assert_eq!(statuses(&lab), ["interrupted", "pending", "pending"]);
    }
}

#[test]
fn a_signal_to_one_rank_stops_every_team() {
    // With one case, the rank that gets the signal may be an idle one.
    for (campaign, running) in [
        (ENDLESS.to_owned(), 3),
        (ENDLESS.replace("[1, 2, 3]", "1"), 1),
        (ENDLESS.replace("matrix", "ranks: 3, matrix"), 1),
    ] {
        let lab = Lab::new(&campaign);
        let run = lab.start(Ranks::Mpi(3), "--out out");
        wait_for_cases(&lab, running);
        send(*run.ranks().last().unwrap(), Signal::TERM);
        run.end().exits(75);
        assert_eq!(lab.find("out", "checkpoint.bin").len(), running);
    }
}

#[test]
fn a_second_ctrl_c_quits_at_once() {
    let lab = Lab::new(ENDLESS);
    let run = lab.start(Ranks::Threads(1), "--out out");
    wait_for_cases(&lab, 1);
    // Holding the folder's lock keeps the first stop from getting as far as its report.
    let lock = std::fs::File::options()
        .write(true)
        .open(lab.path("out/folder.lock"))
        .unwrap();
    fcntl_lock(&lock, FlockOperation::LockExclusive).unwrap();
    run.signal(Signal::INT);
    wait_until(|| !lab.find("out", "checkpoint.bin").is_empty());
    run.signal(Signal::INT);
    run.end().exits(130);
}

#[test]
fn a_long_assembly_stops_too() {
    Lab::new("studies: {a: {operator: dense, nu: 1e-5, n: 6000, t_end: nu}}")
        .ksweep("run a.yaml --max-time 0.3s")
        .exits(75);
}

#[test]
fn a_stop_waits_for_neither_the_start_up_of_a_huge_case_nor_its_tangent_vectors() {
    for size in ["L: 2e6", "L: 6000, kind: lyapunov"] {
        let lab = Lab::with_study(&format!(
            "units: scaled, boundary: periodic, h: 0.1, t_end: 1000, {size}"
        ));
        lab.stop_at_file("run a.yaml --out out", "progress.json")
            .exits(75)
            .says("1 interrupted");
        // A run that had waited would have saved its state, of hundreds of megabytes.
        assert!(
            lab.files("out/cases")
                .values()
                .all(|bytes| bytes.len() < 10_000)
        );
    }
}

#[test]
fn the_end_of_a_slurm_job_is_read_unasked() {
    let lab = Lab::new(ENDLESS);
    let soon = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() + 2;
    Process::start(
        lab.command("run a.yaml")
            .env("SLURM_JOB_END_TIME", soon.to_string()),
    )
    .end()
    .exits(75);
}

#[test]
fn status_follows_a_run() {
    let lab = Lab::new(ENDLESS);
    let _run = lab.start(Ranks::Threads(1), "--out out");
    wait_for_cases(&lab, 1);
    wait_until(|| {
        lab.json("status out")["cases"][0]["progress"]
            .as_f64()
            .unwrap()
            > 0.0
    });
    assert_eq!(
        lab.json("status out")["counts"],
        serde_json::json!({"running": 1, "pending": 2})
    );
    let listing = lab.ksweep("status out").exits(0).text;
    let is_first = |line: &str| line.contains("seed=1") && line.contains("running");
    assert!(listing.lines().any(is_first), "{listing}");
}

#[test]
fn status_and_report_wait_for_a_run_that_is_starting_or_say_that_it_is() {
    let lab = Lab::new(ENDLESS);
    // The run gets no further than its first file while this is held.
    lab.write("out/folder.lock", "");
    lab.write("out/ksweep.lock", "");
    let lock = std::fs::File::options()
        .write(true)
        .open(lab.path("out/folder.lock"))
        .unwrap();
    fcntl_lock(&lock, FlockOperation::LockExclusive).unwrap();
    let _run = lab.start(Ranks::Threads(1), "--out out");
    let asked = ["status out", "report out"].map(|words| Process::start(&mut lab.command(words)));
    for command in asked {
        command.end().exits(2).says("a run is starting in it");
    }
    drop(lock);
    wait_for_cases(&lab, 1);

    // A folder that is not even there when `status` first looks.
    let mut status = lab.program("sh");
    let script = "exec \"$0\" status later --verbose 2> log";
    let status = Process::start(status.args(["-c", script, KSWEEP]));
    wait_until(|| lab.path("log").exists() && lab.read("log").contains("waiting for a run"));
    std::os::unix::fs::symlink("out", lab.path("later")).unwrap();
    status.end().exits(0).says("1 running");
}

#[test]
fn jobs_divide_the_cases_and_run_none_twice() {
    let lab = Lab::new(
        "studies: {a: {nu: 1e-4, t_end: 20*nu, matrix: {seed: {from: 1, to: 24, step: 1}}}, b: {kind: timing, nu: 1e-3, t_end: nu}}",
    );
    let jobs = [Ranks::Threads(1), Ranks::Mpi(2), Ranks::Threads(2)]
        .map(|ranks| lab.start(ranks, "--out out"));
    for job in jobs {
        job.end().exits(0).says("25 done");
    }
    assert_eq!(
        table::column(&lab.table("out", "provenance"), "attempts"),
        ["1"; 25]
    );
}

#[test]
fn a_waiting_job_takes_over_from_a_dead_one() {
    let lab = Lab::new("studies: {a: {nu: 1e-4, t_end: 300*nu}}");
    let first = lab.start(Ranks::Threads(1), "--out out --checkpoint-every 0s");
    wait_until(|| !lab.find("out", "checkpoint.bin").is_empty());
    first.signal(Signal::STOP);
    lab.ksweep("run a.yaml --out out --max-time 0.3s")
        .exits(75)
        .says("1 running");
    let second = lab.start(Ranks::Threads(1), "--out out");
    drop(first);
    second.end().exits(0);
    assert_eq!(lab.table("out", "provenance")[0].get("attempts"), 2.0);
}

#[test]
fn a_timing_case_waits_for_another_job_on_its_host() {
    let lab = Lab::new(
        "studies: {a: {nu: 1e-4, t_end: 1e8*nu}, timed: {kind: timing, nu: 1e-3, t_end: nu}}",
    );
    let other = lab.start(Ranks::Threads(1), "--out out --study a");
    wait_for_cases(&lab, 1);
    lab.ksweep("run a.yaml --out out --study timed --max-time 0.5s")
        .exits(75);
    drop(other);
    lab.ksweep("run a.yaml --out out --study timed").exits(0);
}

#[test]
fn a_case_that_one_job_skips_is_run_by_a_job_that_can() {
    let lab = Lab::new(
        "studies: {a: {nu: 1e-4, t_end: 1e8*nu}, timed: {kind: timing, nu: 1e-3, t_end: nu, ranks: 2}}",
    );
    // While this one runs, the timing case must wait.
    let blocker = lab.start(Ranks::Threads(1), "--out out --study a");
    wait_for_cases(&lab, 1);
    let copied = || lab.path("out/campaign.yaml").exists();
    std::fs::remove_file(lab.path("out/campaign.yaml")).unwrap();
    let large = lab.start(Ranks::Threads(2), "--out out --study timed");
    wait_until(copied);
    lab.ksweep("run a.yaml --out out --study timed --ranks 1")
        .exits(0)
        .says("1 skipped");
    drop(blocker);
    large.end().exits(0).says("1 done");
}
