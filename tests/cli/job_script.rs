//! The script of `ksweep submit`, with stand-ins for Slurm's commands. `make test-slurm` uses the real ones.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::SystemTime;

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::process::Signal;

use crate::sharing::ENDLESS;
use crate::support::{KSWEEP, Lab, Process, send, wait_until};

struct Site(Lab);

impl Site {
    /// Each stand-in notes its call in the file `calls`.
    fn new(campaign: &str) -> Self {
        let site = Self(Lab::new(campaign));
        site.0.write("calls", "");
        site.0
            .write("job", "JobId=7 JobState=RUNNING PreemptTime=None ");
        site.install(
            "sbatch",
            "echo sbatch >>calls; env >environment; echo Submitted batch job 8",
        );
        site.install(
            "scontrol",
            r#"if [ "$2" = show ]; then cat job; else echo scontrol "$@" >>calls; fi"#,
        );
        site.install("scancel", r#"echo scancel "$@" >>calls"#);
        site.install("squeue", "cat left");
        // As Intel MPI's is: a shell script, which passes on no signal.
        site.install("mpirun", r#""$@" --ranks 1; exit $?"#);
        site
    }

    fn install(&self, name: &str, script: &str) {
        let name = format!("bin/{name}");
        self.0.write(&name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.0.path(&name), PermissionsExt::from_mode(0o755)).unwrap();
    }

    fn start(&self, command: &mut Command) -> Process {
        let path = format!(
            "{}:{}",
            self.0.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        Process::start(command.env("PATH", path))
    }

    /// Submits the campaign, and starts its first job. Returns when a case is running.
    fn start_job(&self) -> Process {
        self.start(&mut self.0.command("submit a.yaml --out out --tasks 2"))
            .end()
            .exits(0);
        self.0.write("calls", "");
        let mut bash = self.0.program("bash");
        bash.arg("out/jobs/1/job.sh")
            .envs([("SLURM_JOB_ID", "7"), ("SLURM_NTASKS", "2")]);
        let job = self.start(&mut bash);
        wait_until(|| !self.0.find("out", "progress.json").is_empty());
        job
    }

    /// While the file is open, no report can be written.
    fn hold_up_the_report(&self) -> fs::File {
        let lock = fs::File::options()
            .write(true)
            .open(self.0.path("out/folder.lock"))
            .unwrap();
        fcntl_lock(&lock, FlockOperation::LockExclusive).unwrap();
        lock
    }

    fn wait_for_call(&self, call: &str) {
        wait_until(|| self.0.read("calls").contains(call));
    }
}

#[test]
fn the_warning_needs_no_launcher_and_the_next_job_does_not_wait_for_the_report() {
    let site = Site::new(ENDLESS);
    let job = site.start_job();
    let report = site.hold_up_the_report();
    send(job.id(), Signal::USR1);
    site.wait_for_call("sbatch");
    assert!(
        !site.0.find("out", "checkpoint.bin").is_empty()
            && !site.0.path("out/report.html").exists()
    );
    drop(report);
    job.end().exits(0).says("Submitted batch job 8");
    assert_eq!(
        site.0.read("calls"),
        "sbatch\nscontrol update JobId=7 Requeue=0\n"
    );
    assert!(
        site.0
            .files("out/jobs/1")
            .keys()
            .all(|name| !name.to_string_lossy().contains(".7."))
    );
}

#[test]
fn a_job_for_the_last_report_is_cancelled_if_it_is_not_needed() {
    let site = Site::new("studies: {a: {nu: 1e-4, t_end: 1000*nu}}");
    let job = site.start_job();
    let report = site.hold_up_the_report();
    send(job.id(), Signal::USR1);
    site.wait_for_call("sbatch");
    drop(report);
    job.end().exits(0).says("1 done");
    assert!(site.0.read("calls").ends_with("scancel 8\n"));
}

#[test]
fn a_job_that_slurm_is_ending_submits_no_other() {
    let preempted = "JobId=7 JobState=RUNNING PreemptTime=2026-01-01T00:00:00 ";
    for (state, signal, calls) in [
        (preempted, Signal::TERM, "scontrol requeue 7\n"),
        (preempted, Signal::USR1, "scontrol requeue 7\n"),
        (
            "JobId=7 JobState=COMPLETING PreemptTime=None ",
            Signal::USR1,
            "",
        ),
        (preempted, Signal::KILL, "scontrol requeue 7\n"),
        ("", Signal::TERM, ""),
    ] {
        let site = Site::new(ENDLESS);
        let job = site.start_job();
        site.0.write("job", state);
        job.signal(signal);
        job.end()
            .exits(if signal == Signal::KILL { 137 } else { 75 });
        assert_eq!(site.0.read("calls"), calls);
    }
}

#[test]
fn a_flag_wins_over_the_environment_of_sbatch() {
    let site = Site::new(ENDLESS);
    let mut submit = site
        .0
        .command("submit a.yaml --out out --account ks --time 5 -- -q long --mem 4G");
    let overruled = [
        "SBATCH_ACCOUNT",
        "SBATCH_TIMELIMIT",
        "SBATCH_QOS",
        "SBATCH_MEM_PER_CPU",
        "SLURM_PTY_PORT",
    ];
    submit
        .envs(overruled.map(|name| (name, "1")))
        .env("SBATCH_PARTITION", "usual");
    site.start(&mut submit).end().exits(0);
    let environment = site.0.read("environment");
    assert!(environment.contains("SBATCH_PARTITION=usual"));
    assert!(overruled.iter().all(|name| !environment.contains(name)));
}

#[test]
fn more_nodes_than_tasks_are_refused() {
    let lab = Lab::new(ENDLESS);
    lab.ksweep("submit a.yaml --dry-run --nodes 2 --tasks 1")
        .exits(2)
        .says("give at least 2");
    lab.ksweep("submit a.yaml --dry-run --nodes 2 --tasks 2")
        .exits(0);
}

#[test]
fn a_submission_keeps_its_own_program() {
    let site = Site::new("studies: {a: {nu: 1e-3, t_end: nu}}");
    // `cp` copies, since a file that this process had open for writing might not run.
    site.start(site.0.program("cp").args([KSWEEP, "bin/ksweep"]))
        .end()
        .exits(0);
    let mut submit = site.0.program(site.0.path("bin/ksweep"));
    site.start(submit.args(["submit", "a.yaml", "--out", "out"]))
        .end()
        .exits(0);
    site.install("ksweep", "exit 99");
    site.start(site.0.program("bash").arg("out/jobs/1/job.sh"))
        .end()
        .exits(0)
        .says("1 done");
}

#[test]
fn an_end_time_that_no_longer_holds_stops_nothing() {
    let site = Site::new(ENDLESS);
    site.0.write("left", "2:00:00");
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    // The first is a limit that has been raised since, and the second that of a job that is over.
    for (end, words) in [
        (now + 4, "--max-time has passed"),
        (now - 100, "SLURM_JOB_END_TIME is in the past"),
    ] {
        let mut run = site.0.command("run a.yaml --ranks 1 --max-time 3s");
        run.env("SLURM_JOB_END_TIME", end.to_string())
            .env("SLURM_JOB_ID", "7");
        site.start(&mut run)
            .end()
            .exits(75)
            .says("--max-time has passed")
            .says(words);
    }
}

#[test]
fn options_for_one_job_stay_out_of_the_chain() {
    let site = Site::new(ENDLESS);
    site.install("sbatch", r#"echo "$@" >>calls"#);
    let options = "-a 1-3 --hold --dependency=afterok:12 --qos=long";
    let mut submit = site
        .0
        .command(&format!("submit a.yaml --out out -- {options}"));
    site.start(&mut submit).end().exits(0);
    assert!(
        site.0
            .read("calls")
            .starts_with("-a1-3 --hold --dependency=afterok:12 /")
    );
    let script = site.0.read("out/jobs/1/job.sh");
    assert!(script.contains("#SBATCH --qos=long"));
    assert!(
        ["1-3", "--hold", "afterok"]
            .iter()
            .all(|word| !script.contains(word))
    );
    site.0
        .ksweep("submit a.yaml --dry-run -- -d singleton")
        .says("#SBATCH -dsingleton");
}

#[test]
fn submissions_at_the_same_moment_each_get_a_folder() {
    let site = Site::new(ENDLESS);
    let submits = [(); 4].map(|()| site.start(&mut site.0.command("submit a.yaml --out out")));
    submits
        .into_iter()
        .for_each(|submit| _ = submit.end().exits(0));
    for number in 1..=4 {
        let script = site.0.read(&format!("out/jobs/{number}/job.sh"));
        assert!(script.contains(&format!("jobs/{number}/campaign.yaml")));
    }
}

#[test]
fn the_outcome_file_is_never_that_of_an_earlier_run() {
    let lab = Lab::with_study("nu: 1e-2, t_end: nu");
    lab.run();
    lab.write("stop", "");
    for _ in 0..10 {
        lab.write("outcome", "advanced");
        lab.ksweep("run a.yaml --out out --stop-file stop --outcome-file outcome")
            .exits(0);
        assert_eq!(lab.read("outcome"), "unchanged");
    }
    lab.ksweep("run missing.yaml --outcome-file outcome")
        .exits(2);
    assert!(!lab.path("outcome").exists());
}
