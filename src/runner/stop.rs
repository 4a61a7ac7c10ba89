//! This process's wish to stop: a signal, `--max-time`, `--stop-file`, or the end of its Slurm job.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;
use std::{fs, io, thread};

use log::debug;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::flag;
use signal_hook::low_level::signal_name;

use super::job_end;
use super::outcome::Outcome;
use super::progress::log;
use crate::store::refresh;
use crate::team::Team;
use crate::wording::duration;

#[derive(Default)]
pub struct Stop {
    wished: Arc<AtomicBool>,
    terminated: Arc<AtomicBool>,
    /// The latest signal, until it has been logged; or else 0.
    signal: Arc<AtomicUsize>,
}

impl Stop {
    /// From now on, signals ask for a stop instead of ending the process.
    pub fn on_signals() -> io::Result<Self> {
        let (stop, interrupted) = (Self::default(), Arc::<AtomicBool>::default());
        // Handlers run in this order, so only a second Ctrl-C finds the flag set.
        flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, interrupted.clone())?;
        flag::register(SIGINT, interrupted)?;
        // `nohup` has a process ignore SIGHUP, which a handler would undo.
        let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
        for signal in [SIGINT, SIGTERM, SIGUSR1].into_iter().chain(hang_up) {
            if matches!(signal, SIGTERM | SIGHUP) {
                flag::register(signal, stop.terminated.clone())?;
            }
            flag::register_usize(signal, stop.signal.clone(), signal as usize)?;
            flag::register(signal, stop.wished.clone())?;
        }
        // A limit on file size then gives an error to report, as a full disk does.
        flag::register(SIGXFSZ, Arc::default())?;
        Ok(stop)
    }

    /// Also stops after `max_time`, once `file` exists, and shortly before the Slurm job ends. One rank calls this.
    pub fn watch(&self, max_time: Option<Duration>, file: Option<PathBuf>) {
        self.after(move || {
            thread::sleep(max_time?);
            Some("--max-time has passed".to_owned())
        });
        self.after(move || {
            let file = std::path::absolute(file?).ok()?;
            while !(refresh(file.parent()?) && file.exists()) {
                thread::sleep(Duration::from_secs(1));
            }
            Some(format!("{} exists", file.display()))
        });
        self.after(|| {
            let left = duration(job_end::sleep_until_near()?.as_secs_f64());
            Some(format!(
                "the Slurm job ends in {left}, by SLURM_JOB_END_TIME or squeue"
            ))
        });
    }

    /// Calls `wait` on a thread of its own, and stops if that returns a cause.
    fn after(&self, wait: impl FnOnce() -> Option<String> + Send + 'static) {
        let wished = self.wished.clone();
        thread::spawn(move || {
            if let Some(cause) = wait().filter(|_| !wished.load(Ordering::Relaxed)) {
                log(&format!("Stopping: {cause}"));
                wished.store(true, Ordering::Relaxed);
            }
        });
    }

    /// Whether any rank wants to stop, as far as this one has heard. Passes its own wish on.
    pub(super) fn is_wished(&self, team: &dyn Team) -> bool {
        if self.wished.load(Ordering::Relaxed) {
            if let Some(name) = signal_name(self.signal.swap(0, Ordering::Relaxed) as i32) {
                debug!("received {name}; asking every rank to stop");
            }
            team.raise_alarm();
        }
        team.alarm()
    }

    /// The outcome of a run that this stopped before it could begin.
    pub fn outcome_before_work(&self) -> Outcome {
        match self.is_terminated() {
            true => Outcome::Terminated,
            false => Outcome::Stalled,
        }
    }

    /// Whether this process has had SIGTERM, by which a scheduler ends a job, or SIGHUP, from a closed terminal.
    pub(super) fn is_terminated(&self) -> bool {
        self.terminated.load(Ordering::Relaxed)
    }
}

fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    // Without /proc, `nohup` must still work.
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
        .is_none_or(|mask| mask >> (signal - 1) & 1 == 1)
}
