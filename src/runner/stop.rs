//! This process's wish to stop: a signal, `--max-time`, or the end of its Slurm job.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::flag;

use super::slurm;
use crate::team::Team;

pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// From now on, signals ask for a stop instead of ending the process.
    pub fn on_signals() -> io::Result<Self> {
        let (wished, interrupted) = (Arc::default(), Arc::<AtomicBool>::default());
        // Handlers run in this order, so only a second Ctrl-C finds the flag set.
        flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, interrupted.clone())?;
        flag::register(SIGINT, interrupted)?;
        for signal in [SIGINT, SIGTERM, SIGUSR1] {
            flag::register(signal, Arc::clone(&wished))?;
        }
        // A limit on file size then gives an error to report, as a full disk does.
        flag::register(SIGXFSZ, Arc::default())?;
        Ok(Self(wished))
    }

    /// Also stops after `max_time`, and shortly before the Slurm job ends.
    pub(super) fn on_deadlines(&self, max_time: Option<Duration>) {
        self.after(move || max_time);
        self.after(|| {
            // Time for the last checkpoints and the report.
            let left = slurm::time_left()?;
            Some(
                left - (left / 20)
                    .clamp(Duration::from_secs(10), Duration::from_secs(120))
                    .min(left / 2),
            )
        });
    }

    /// The delay is found on a thread of its own, since Slurm may be slow to answer.
    fn after(&self, delay: impl FnOnce() -> Option<Duration> + Send + 'static) {
        let wished = self.0.clone();
        thread::spawn(move || {
            if let Some(delay) = delay() {
                thread::sleep(delay);
                wished.store(true, Ordering::Relaxed);
            }
        });
    }

    /// Whether any rank wants to stop, as far as this one has heard. Passes its own wish on.
    pub(super) fn is_wished(&self, team: &dyn Team) -> bool {
        if self.0.load(Ordering::Relaxed) {
            team.raise_alarm();
        }
        team.alarm()
    }
}
