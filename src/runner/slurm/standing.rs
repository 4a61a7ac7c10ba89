//! How a folder's chains stand: their jobs in the queue, or why there is none and how to go on.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fmt, fs, io};

use serde::Serialize;

use super::options;
use super::record::{End, MOST_TRIES, Record};
use super::scheduler::{self, Fate, Listed};
use super::submission::{Request, Submission};
use crate::campaign::Campaign;
use crate::kinds::specs;
use crate::store::{Folder, JOB_SCRIPT};

#[derive(Serialize)]
pub struct Standing {
    /// `None` if Slurm could not be asked.
    pub jobs: Option<Vec<Listed>>,
    /// Why it could not.
    pub error: Option<String>,
    /// If work is left, and no job is.
    pub ended: Option<ChainEnd>,
    pub later: Vec<Later>,
}

/// A submission with work left, whose campaign a job of an earlier one has displaced from the folder.
#[derive(Serialize)]
pub struct Later {
    pub campaign: String,
    pub unfinished: usize,
    /// Takes it up, if it has no job.
    pub command: String,
}

#[derive(Serialize)]
pub struct ChainEnd {
    cause: Cause,
    why: String,
    /// Takes the campaign up again.
    command: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Cause {
    Cancelled,
    NoProgress,
    /// Slurm would not take the next job.
    Refused,
    Unknown,
}

impl Standing {
    /// `None` if nothing was submitted in this folder.
    pub fn of(folder: &Folder, work_is_left: bool) -> Option<Self> {
        let at = |path: &_| Submission::at(path, folder.root());
        let submissions: Vec<_> = folder
            .submissions()
            .ok()?
            .iter()
            .map(|path| at(path))
            .collect();
        submissions.first()?;
        let queue = jobs_of(&submissions);
        // A submission of another campaign would not take this one up.
        let campaign = fs::read(folder.campaign_path()).ok();
        let latest = (submissions.iter())
            .filter(|submission| fs::read(submission.campaign()).ok() == campaign)
            .max_by_key(|submission| (submission.request().is_some(), submission.number()));
        let ended = latest.filter(|_| work_is_left).and_then(|submission| {
            let record = submission.latest_record();
            let has_ended = match &queue {
                Ok(jobs) => jobs.is_empty(),
                Err(_) => record.as_ref().is_some_and(|record| record.is_last),
            };
            has_ended.then(|| submission.end_after(record.as_ref()))
        });
        let later = folder.later_submissions().unwrap_or_default();
        Some(Self {
            later: (later.iter())
                .filter_map(|path| at(path).work_left(folder))
                .collect(),
            error: queue.as_ref().err().map(ToString::to_string),
            jobs: queue.ok(),
            ended,
        })
    }
}

/// A job is known by its script, so one from a user's own template is found too.
fn jobs_of(submissions: &[Submission]) -> io::Result<Vec<Listed>> {
    let (mut scripts, mut queues) = (BTreeSet::new(), BTreeSet::new());
    for submission in submissions {
        if let Ok(script) = submission.script().canonicalize() {
            queues.insert((script.metadata()?.uid(), submission.option("clusters")));
            scripts.insert(script);
        }
    }
    let is_ours = |job: &Listed| {
        let folder = job.command.rsplit_once(JOB_SCRIPT).map(|parts| parts.0);
        let script =
            folder.and_then(|folder| Path::new(folder).join(JOB_SCRIPT).canonicalize().ok());
        script.is_some_and(|script| scripts.contains(&script))
    };
    let mut jobs = Vec::new();
    for (user, clusters) in queues {
        jobs.extend(
            scheduler::queue(user, clusters.as_deref())?
                .into_iter()
                .filter(is_ours),
        );
    }
    Ok(jobs)
}

impl Submission {
    fn work_left(&self, folder: &Folder) -> Option<Later> {
        self.request()?;
        let (states, _) = folder
            .survey(&Campaign::load(&self.campaign(), &specs()).ok()?)
            .ok()?;
        let unfinished = (states.values())
            .filter(|state| state.status.is_unfinished())
            .count();
        (unfinished > 0).then(|| Later {
            campaign: self.campaign().display().to_string(),
            unfinished,
            command: self.sbatch_command(),
        })
    }

    fn sbatch_command(&self) -> String {
        words(["sbatch", &self.script().to_string_lossy()])
    }

    /// Why no job followed the one with this record, which was the latest to begin.
    pub(super) fn end_after(&self, record: Option<&Record>) -> ChainEnd {
        let again = self.sbatch_command();
        let Some(record) = record else {
            let why = "no job has left a record. The first was cancelled while it waited, or its script did not \
                call `ksweep job`; any log in the results folder says more";
            return ChainEnd {
                cause: Cause::Unknown,
                why: why.to_owned(),
                command: again,
            };
        };
        let (job, fate) = (&record.job, scheduler::final_fate);
        let log = |job: &scheduler::JobId| {
            let path = self.out.join(format!("slurm-{}.out", job.number()));
            if path.exists() {
                format!("; see {}", path.display())
            } else {
                String::new()
            }
        };
        let cancelled = |job| (Cause::Cancelled, format!("job {job} was cancelled"));
        let mut command = None;
        let (cause, why) = match (record.end.filter(|_| record.is_last), &record.next) {
            (Some(End::BySlurm(Fate::Cancelled)), _) => cancelled(job),
            (Some(End::Finished), _) => (
                Cause::Unknown,
                format!("job {job} found every case ended, but some results have gone since"),
            ),
            (Some(end), _) => {
                let (advice, changed) = self.cure(end);
                command = changed;
                let why = format!(
                    "{MOST_TRIES} jobs in a row saved nothing. The last, job {job}, {end}{}{advice}",
                    log(job)
                );
                (Cause::NoProgress, why)
            }
            (None, _) if fate(job) == Some(Fate::Cancelled) => cancelled(job),
            (None, None) => (
                Cause::Refused,
                format!(
                    "Slurm did not take the job that was to follow job {job}{}",
                    log(job)
                ),
            ),
            (None, Some(next)) => match (fate(next), log(next)) {
                (Some(Fate::Cancelled), _) => cancelled(next),
                // Slurm has forgotten it, and it never started.
                (None, log) if log.is_empty() => (
                    Cause::Unknown,
                    format!(
                        "job {next} left the queue before it began its work, as after `scancel`"
                    ),
                ),
                (_, log) => (
                    Cause::Unknown,
                    format!("job {next} ended before it began its work{log}"),
                ),
            },
        };
        ChainEnd {
            cause,
            why,
            command: command.unwrap_or(again),
        }
    }

    /// Where the same script would fail alike: what to change, and `submit` with that change.
    fn cure(&self, end: End) -> (&'static str, Option<String>) {
        let mut request = self.request();
        let advice = match end {
            End::NotLaunched => {
                if let Some(Request { launcher, .. }) = &mut request {
                    let pmix = "srun --mpi=pmix";
                    *launcher = if launcher == pmix { "mpirun" } else { pmix }.to_owned();
                }
                ". Name another --launcher: `mpirun`, `srun --mpi=pmix` or, on a Cray, `srun`"
            }
            End::Stopped { seconds } => {
                if let Some(request) = &mut request {
                    request.seconds = Some(2 * seconds.max(request.seconds.unwrap_or(60)));
                    request.options = options::join(&request.options).unwrap_or_default();
                    request
                        .options
                        .retain(|option| options::parts(option).0 != "time");
                }
                ". Give a longer --time"
            }
            _ => return ("", None),
        };
        (advice, request.map(|request| self.submit_command(&request)))
    }

    fn submit_command(&self, request: &Request) -> String {
        let [campaign, out] = [&self.campaign(), &self.out].map(|path| path.display().to_string());
        let mut command = ["ksweep", "submit", &campaign, "--out", &out]
            .map(String::from)
            .to_vec();
        command.extend_from_slice(&request.flags);
        if let Some(seconds) = request.seconds {
            command.extend(["--time".to_owned(), format!("{}m", seconds.div_ceil(60))]);
        }
        command.extend(["--launcher".to_owned(), request.launcher.clone()]);
        // A job that the first one waited for is long over.
        let mut lasting = options::join(&request.options).unwrap_or_default();
        lasting.retain(|option| !options::is_for_one_job(option));
        command.extend((!lasting.is_empty()).then(|| "--".to_owned()));
        words(command.iter().chain(&lasting).map(String::as_str))
    }
}

/// A command as it is typed into a shell.
fn words<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    shlex::try_join(words).unwrap_or_default()
}

impl fmt::Display for ChainEnd {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { why, command, .. } = self;
        write!(
            formatter,
            "The chain of jobs has ended: {why}.\nTo go on:\n    {command}"
        )
    }
}

/// Follows "the job".
impl fmt::Display for End {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Finished => "finished the campaign",
            Self::Stopped { .. } => "stopped before its time limit",
            Self::NotLaunched => "could not start its ranks",
            Self::Failed { status } => return write!(formatter, "failed with status {status}"),
            Self::BySlurm(Fate::Cancelled) => "was cancelled",
            Self::BySlurm(Fate::Preempted) => "was preempted",
            Self::BySlurm(Fate::TimedOut) => "was killed at its time limit",
            Self::BySlurm(Fate::LostNode) => "lost a node",
            Self::BySlurm(Fate::Other) => "ended without warning",
        })
    }
}
