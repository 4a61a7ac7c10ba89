//! Starts the run of a job and follows it. They talk through two files, since not every launcher passes on a signal.

use std::ffi::OsString;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use log::debug;
use signal_hook::consts::{SIGTERM, SIGUSR1};
use signal_hook::flag;

use super::record::End;
use crate::runner::outcome::Outcome;
use crate::runner::progress::log;
use crate::store::refresh;
use crate::wording::duration;

/// Slurm's warning may come a minute early, so it is held back until the run has had time to start.
const LEAST_RUN: Duration = Duration::from_secs(10);

/// The signals by which Slurm tells a job that its end is near, and that it has come.
#[derive(Default)]
pub struct Signals {
    warned: Arc<AtomicBool>,
    terminated: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> io::Result<Self> {
        let signals = Self::default();
        flag::register(SIGUSR1, signals.warned.clone())?;
        flag::register(SIGTERM, signals.terminated.clone())?;
        Ok(signals)
    }
}

pub struct Supervised {
    child: Child,
    began: Instant,
    stop_file: PathBuf,
    /// Empty at first. The run removes it once its ranks have come together, and writes it before the report.
    outcome_file: PathBuf,
    launch_within: Duration,
    launched: bool,
}

impl Supervised {
    /// The names of the two files begin with `stem`.
    pub fn start(command: &[OsString], stem: &Path, launch_within: Duration) -> io::Result<Self> {
        let [stop_file, outcome_file] = ["stop", "outcome"].map(|end| stem.with_extension(end));
        _ = fs::remove_file(&stop_file);
        fs::write(&outcome_file, "")?;
        debug!("starting {command:?}");
        // A warning to all processes of the job would kill some launchers.
        let child = Command::new("/bin/sh")
            .args(["-c", r#"trap '' USR1; exec "$@""#, "ksweep"])
            .args(command)
            .arg("--stop-file")
            .arg(&stop_file)
            .arg("--outcome-file")
            .arg(&outcome_file)
            .spawn()?;
        Ok(Self {
            child,
            began: Instant::now(),
            stop_file,
            outcome_file,
            launch_within,
            launched: false,
        })
    }

    /// Waits for the run's exit status. On SIGTERM it first calls `terminated`, since SIGKILL may come before that status.
    pub fn wait(&mut self, signals: &Signals, mut terminated: impl FnMut(&Self)) -> io::Result<u8> {
        loop {
            if let Some(status) = self.child.try_wait()? {
                debug!("the run has ended, with {status}");
                let code = status.code().or(status.signal().map(|signal| 128 + signal));
                return Ok(code.unwrap_or(1) as u8);
            }
            let elapsed = self.began.elapsed();
            if signals.terminated.swap(false, Ordering::Relaxed) {
                self.ask_to_stop("SIGTERM");
                terminated(self);
            } else if elapsed >= LEAST_RUN && signals.warned.swap(false, Ordering::Relaxed) {
                self.ask_to_stop("SIGUSR1");
            }
            if elapsed >= self.launch_within && !self.launched {
                self.launched = self.has_launched();
                if !self.launched {
                    let patience = duration(self.launch_within.as_secs_f64());
                    log(&format!("The ranks have not started within {patience}"));
                    self.child.kill()?;
                    self.child.wait()?;
                }
            }
            thread::sleep(Duration::from_millis(100));
        }
    }

    fn ask_to_stop(&self, signal: &str) {
        debug!("the job has received {signal}; asking the run to stop");
        _ = fs::write(&self.stop_file, "");
    }

    fn outcome_word(&self) -> Option<String> {
        self.outcome_file.parent().map(refresh);
        fs::read_to_string(&self.outcome_file).ok()
    }

    pub fn has_launched(&self) -> bool {
        self.outcome_word().is_none_or(|word| !word.is_empty())
    }

    /// How the run has ended, by its own account. Status 1 may be that of a failed claim, or of a launcher that
    /// died during the report, so the report's age tells them apart.
    pub fn end(&self, status: u8, report: &Path) -> End {
        let modified = |path: &Path| fs::File::open(path)?.metadata()?.modified();
        let is_reported = || {
            report.parent().map(refresh);
            let times = (modified(report), modified(&self.outcome_file));
            matches!(times, (Ok(report), Ok(outcome)) if report >= outcome)
        };
        let seconds = self.began.elapsed().as_secs();
        match self.outcome_word().as_deref().and_then(Outcome::named) {
            Some(outcome) if !outcome.leaves_work() && (status == 0 || is_reported()) => {
                End::Finished
            }
            Some(Outcome::Advanced | Outcome::Stalled) => End::Stopped { seconds },
            _ if !self.has_launched() => End::NotLaunched,
            _ => End::Failed { status },
        }
    }
}

impl Drop for Supervised {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.stop_file);
        _ = fs::remove_file(&self.outcome_file);
    }
}
