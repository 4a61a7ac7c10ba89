//! Stand-ins for Slurm's commands. `make test-slurm` uses the real ones.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Ended, Lab, Process, wait_until};

pub struct Site(pub Lab);

/// The first job gets the number 7. Job N's arguments go into the file `arguments.N`.
const SBATCH: &str = r#"
[ ! -e refuse ] || exit 1
echo sbatch "$@" | sed 's| /.*/job.sh| job.sh|' >>calls
env >environment
number=$(($(cat last) + 1))
echo $number >last
while [ "${1#-}" != "$1" ]; do shift; done
shift
echo "$@" >arguments.$number
echo Submitted batch job $number"#;

impl Site {
    /// Commands that change something note their call in the file `calls`. The others answer from a file:
    /// `job` describes the running job, `state.N` and `account.N` job N once it is over, and `queue` all jobs.
    pub fn new(campaign: &str) -> Self {
        let site = Self(Lab::new(campaign));
        for (file, text) in [("calls", ""), ("queue", ""), ("last", "6")] {
            site.0.write(file, text);
        }
        site.0.write(
            "job",
            "JobState=RUNNING Reason=None Restarts=0 PreemptTime=None",
        );
        site.install("sbatch", SBATCH);
        site.install("scontrol", r#"if [ "$2" = show ]; then echo "$4" >asked; cat job; else echo scontrol "$@" >>calls; fi"#);
        site.install("scancel", r#"echo scancel "$@" >>calls"#);
        site.install(
            "squeue",
            r#"case "$*" in *%L) cat "left.$3" ;; *%o*) cat queue ;; *) cat "state.$7" ;; esac"#,
        );
        site.install("sacct", r#"cat "account.$7""#);
        // As Intel MPI's is: a shell script, which passes on no signal.
        site.install("mpirun", r#""$@" --ranks 1; exit $?"#);
        site
    }

    pub fn install(&self, name: &str, script: &str) {
        let name = format!("bin/{name}");
        self.0.write(&name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.0.path(&name), PermissionsExt::from_mode(0o755)).unwrap();
    }

    pub fn start(&self, command: &mut Command) -> Process {
        let path = format!(
            "{}:{}",
            self.0.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        Process::start(command.env("PATH", path))
    }

    pub fn ksweep(&self, arguments: &str) -> Ended {
        self.start(&mut self.0.command(arguments)).end()
    }

    /// Submits `a.yaml` into `out` as job 7, with these further arguments.
    pub fn submit(&self, arguments: &str) {
        self.ksweep(&format!("submit a.yaml --out out --tasks 2 {arguments}"))
            .exits(0);
        self.calls();
    }

    /// The command by which Slurm would start a job of the first submission.
    pub fn job(&self, number: usize) -> Command {
        self.job_of("out/jobs/1/job.sh", number)
    }

    pub fn job_of(&self, script: &str, number: usize) -> Command {
        let mut bash = self.0.program("bash");
        bash.arg(script)
            .args(
                self.0
                    .read(&format!("arguments.{number}"))
                    .split_whitespace(),
            )
            .env("SLURM_JOB_ID", number.to_string())
            .env("SLURM_NTASKS", "2");
        bash
    }

    pub fn run_job(&self, number: usize) -> Ended {
        self.start(&mut self.job(number)).end()
    }

    /// Starts a job, and returns when a case is running.
    pub fn start_work(&self, job: &mut Command) -> Process {
        let job = self.start(job);
        wait_until(|| self.status()["counts"]["running"] == 1);
        job
    }

    /// The calls since this was last asked.
    pub fn calls(&self) -> String {
        let calls = self.0.read("calls");
        self.0.write("calls", "");
        calls
    }

    pub fn status(&self) -> serde_json::Value {
        serde_json::from_str(&self.ksweep("status out --json").exits(0).text).unwrap()
    }
}
