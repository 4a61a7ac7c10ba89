//! When the Slurm job that this process runs in will end.

use std::sync::mpsc;
use std::time::{Duration, SystemTime};
use std::{env, thread};

use super::duration;
use super::progress::log;
use super::slurm::scheduler::{JobId, time_left};

/// Sleeps until shortly before the job ends, and returns the time then left.
/// Returns `None` at once outside a job.
pub fn sleep_until_near() -> Option<Duration> {
    let mut left = from_environment().or_else(from_squeue)?;
    loop {
        // Time for the last checkpoints and the report.
        let margin = (left / 20)
            .clamp(Duration::from_secs(10), Duration::from_secs(120))
            .min(left / 2);
        thread::sleep(left - margin);
        // The limit may have been raised, or the variable be that of an earlier job.
        match within(Duration::from_secs(2), from_squeue) {
            Some(now) if now > margin + Duration::from_secs(30) => left = now,
            _ => return Some(margin),
        }
    }
}

/// Slurm sets this from version 23.02. A shell or a job may also have it from a job that is over.
fn from_environment() -> Option<Duration> {
    let end = env::var("SLURM_JOB_END_TIME").ok()?.parse().ok()?;
    let end = SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(end))?;
    // Slurm takes up to a minute to end a job that is over its limit.
    if end.elapsed().unwrap_or_default() > Duration::from_secs(60) {
        log(
            "warning: SLURM_JOB_END_TIME is in the past, so it is taken to be left from an earlier job, and ignored",
        );
        return None;
    }
    Some(end.duration_since(SystemTime::now()).unwrap_or_default())
}

fn from_squeue() -> Option<Duration> {
    match time_left(&JobId::own()?)?.as_str() {
        "UNLIMITED" => Some(Duration::from_secs(u32::MAX.into())),
        left => duration::parse(left, 60.0).ok(),
    }
}

/// Slurm may be slow to answer.
fn within(time: Duration, ask: fn() -> Option<Duration>) -> Option<Duration> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(ask()));
    receiver.recv_timeout(time).ok()?
}
