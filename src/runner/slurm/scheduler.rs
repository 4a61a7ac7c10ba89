//! What ksweep asks of Slurm's commands, and what their answers mean.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fmt, thread};

use log::debug;
use serde::{Deserialize, Serialize};

use super::SlurmError;

/// How those variables begin that describe the job in which `sbatch` is called. The new job would inherit them, and
/// `srun` or ksweep would take them for its own.
const OF_THIS_JOB: [&str; 19] = [
    "SLURM_ARRAY_",
    "SLURM_RESTART_COUNT",
    "SLURM_JOB_END_TIME",
    "SLURM_PTY_",
    "SLURM_STEP",
    "SLURM_NTASKS",
    "SLURM_NPROCS",
    "SLURM_CPUS_PER_",
    "SLURM_TRES_",
    "SLURM_GPUS",
    "SLURM_THREADS_PER_CORE",
    "SLURM_DIST",
    "SLURM_OVERCOMMIT",
    "SLURM_CPU_BIND",
    "SLURM_MEM_BIND",
    "SLURM_MEM_PER_",
    "PMI_",
    "PMIX_RANK",
    "PMIX_NAMESPACE",
];

/// Slurm gives a cancelled job 30 s by default, in which it has two commands to give.
const PATIENCE: Duration = Duration::from_secs(12);

/// Names one job to Slurm's commands: `36`, or `36_3` for a task of an array.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobId(String);

impl JobId {
    pub fn parse(text: &str) -> Result<Self, String> {
        let is_number = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit());
        match text.splitn(2, '_').all(is_number) {
            true => Ok(Self(text.to_owned())),
            false => Err("give the number of a Slurm job".to_owned()),
        }
    }

    /// The job that this process runs in. One task of an array has the number that also names the whole array.
    pub fn own() -> Option<Self> {
        let variable = |name| env::var(name).ok();
        let number = variable("SLURM_JOB_ID")?;
        let task = variable("SLURM_ARRAY_TASK_ID")
            .filter(|_| variable("SLURM_ARRAY_JOB_ID").as_ref() == Some(&number));
        Self::parse(&task.map_or(number.clone(), |task| format!("{number}_{task}"))).ok()
    }

    /// As in the name of its log.
    pub fn number(&self) -> &str {
        self.0.split('_').next().unwrap_or_default()
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// What Slurm has done to a job, or is doing to it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fate {
    Cancelled,
    Preempted,
    TimedOut,
    LostNode,
    /// None of those: it runs, or has ended by itself.
    Other,
}

impl Fate {
    fn of_state(state: &str) -> Self {
        match state {
            "CANCELLED" => Self::Cancelled,
            "PREEMPTED" => Self::Preempted,
            "TIMEOUT" => Self::TimedOut,
            "NODE_FAIL" => Self::LostNode,
            _ => Self::Other,
        }
    }

    /// Until a job's last process has gone, its state is COMPLETING whatever ended it. A cancel is then the one cause
    /// that leaves no other trace: no reason, no time of preemption, and no more restarts than `restarts`.
    fn of_description(text: &str, restarts: usize) -> Option<Self> {
        let field = |name: &str| {
            (text.split_whitespace()).find_map(|word| word.strip_prefix(name)?.strip_prefix('='))
        };
        let preempted = field("PreemptTime").is_some_and(|time| time != "None");
        let requeued = field("Restarts").is_some_and(|count| count != restarts.to_string());
        Some(match (field("JobState")?, field("Reason")) {
            ("CANCELLED", _) => Self::Cancelled,
            _ if preempted => Self::Preempted,
            ("COMPLETING", Some("TimeLimit")) => Self::TimedOut,
            ("COMPLETING", Some("NodeDown")) => Self::LostNode,
            ("COMPLETING", Some("None") | None) if !requeued => Self::Cancelled,
            (state, _) => Self::of_state(state),
        })
    }
}

/// How often Slurm has started this job before.
pub fn restarts() -> usize {
    let count = env::var("SLURM_RESTART_COUNT").ok();
    count.and_then(|count| count.parse().ok()).unwrap_or(0)
}

/// That of the job that this process runs in; `None` if Slurm does not say.
pub fn own_fate(job: &JobId) -> Option<Fate> {
    let description = ask("scontrol", &["-o", "show", "job", &job.0]).ok()?;
    Fate::of_description(&description, restarts())
}

/// That of a job which has left the queue. The controller forgets it after five minutes, and the accounts do not.
pub fn final_fate(job: &JobId) -> Option<Fate> {
    let state = |program, options: &[&str]| {
        let answer = ask(program, &[options, &["-j", &job.0]].concat()).ok()?;
        answer.split_whitespace().next().map(Fate::of_state)
    };
    state("squeue", &["-h", "-t", "all", "-o", "%T"])
        .or_else(|| state("sacct", &["-n", "-X", "-P", "-o", "State"]))
}

/// The time to its limit, as `squeue` writes it.
pub fn time_left(job: &JobId) -> Option<String> {
    let answer = ask("squeue", &["-h", "-j", &job.0, "-t", "RUNNING", "-o", "%L"]).ok()?;
    answer.lines().next().map(str::to_owned)
}

pub fn cancel(job: &JobId) -> io::Result<()> {
    ask("scancel", &[&job.0]).map(drop)
}

pub fn requeue(job: &JobId) -> io::Result<()> {
    ask("scontrol", &["requeue", &job.0]).map(drop)
}

pub fn forbid_requeue(job: &JobId) -> io::Result<()> {
    ask(
        "scontrol",
        &["update", &format!("JobId={job}"), "Requeue=0"],
    )
    .map(drop)
}

/// A job that is in the queue, or running.
#[derive(Serialize)]
pub struct Listed {
    /// As `squeue` writes it, which for waiting tasks of an array is like `36_[2-3]`.
    pub id: String,
    pub state: String,
    /// Why it waits.
    pub reason: Option<String>,
    /// Its script, which may be followed by arguments.
    #[serde(skip)]
    pub command: String,
}

/// The jobs of a user, on the usual cluster or on those named.
pub fn queue(user: u32, clusters: Option<&str>) -> io::Result<Vec<Listed>> {
    let user = user.to_string();
    let mut options = vec!["-h", "-a", "-u", &user, "-S", "i", "-o", "%i|%T|%r|%o"];
    options.extend(clusters.iter().flat_map(|clusters| ["-M", clusters]));
    let listed = |line: &str| match line.splitn(4, '|').collect::<Vec<_>>()[..] {
        [id, state, reason, command] => Some(Listed {
            id: id.to_owned(),
            state: state.to_owned(),
            reason: (state == "PENDING" && reason != "None").then(|| reason.to_owned()),
            command: command.to_owned(),
        }),
        _ => None,
    };
    Ok(ask("squeue", &options)?
        .lines()
        .filter_map(listed)
        .collect())
}

/// Submits a script, and passes on what `sbatch` prints. The answer is the job's number, unless that was not among it.
pub fn sbatch(
    options: &[String],
    script: &Path,
    argument: Option<&JobId>,
    unset: &[String],
) -> Result<Option<JobId>, SlurmError> {
    let mut sbatch = command("sbatch", &OF_THIS_JOB);
    for name in unset {
        sbatch.env_remove(name);
    }
    let output = (sbatch.args(options).arg(script))
        .args(argument.map(|job| &job.0))
        .stderr(Stdio::inherit())
        .output()
        .map_err(SlurmError::NoSbatch)?;
    _ = io::stdout().write_all(&output.stdout);
    if !output.status.success() {
        return Err(SlurmError::Refused(script.to_owned()));
    }
    // A site's wrapper may print more. With `--parsable`, the line is `number;cluster`.
    let number = |line: &str| {
        let rest = line.strip_prefix("Submitted batch job ").unwrap_or(line);
        let end = if rest == line { ';' } else { ' ' };
        JobId::parse(rest.split(end).next()?).ok()
    };
    let printed = String::from_utf8_lossy(&output.stdout);
    Ok(printed.lines().find_map(number))
}

/// A program that gets none of the variables which begin in one of these ways.
fn command(program: &str, starts: &[&str]) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        if (starts.iter()).any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
    command.stdin(Stdio::null());
    command
}

/// What a command prints, if it succeeds in time. A user's defaults for it could hide the job.
fn ask(program: &str, arguments: &[&str]) -> io::Result<String> {
    let mut command = command(program, &["SQUEUE_", "SCANCEL_"]);
    command.args(arguments);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(command.output()));
    let answer = receiver.recv_timeout(PATIENCE);
    let output = answer.map_err(|_| io::Error::other("Slurm does not answer"))??;
    let [printed, complaint] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    debug!(
        "`{program} {}` says: {}{}",
        arguments.join(" "),
        printed.trim_end(),
        complaint.trim_end()
    );
    if output.status.success() {
        return Ok(printed.into_owned());
    }
    Err(io::Error::other(
        complaint.lines().last().unwrap_or("it failed"),
    ))
}
