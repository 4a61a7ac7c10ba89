//! Work that takes too long to wait for when a run is told to stop, and that cannot be saved half done.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use super::{Ranks, Unbuilt};

/// Fewer operations take about a second at most. They are worth finishing, since a checkpoint can follow.
const LONG: f64 = 1e9;

/// Lets the ranks give up long work, and with it all since their last checkpoint. With `None` they never do.
#[derive(Clone, Copy)]
pub struct Stopper<'a>(pub Option<Ranks<'a>>);

impl Stopper<'_> {
    /// Fails if any rank wants to stop, before or after work of so many operations. Every rank must call it.
    pub fn check(self, operations: f64) -> Result<(), Unbuilt> {
        match self.0.filter(|_| operations >= LONG) {
            Some(ranks) if ranks.team.any((ranks.stop)()) => Err(Unbuilt::Stopped),
            _ => Ok(()),
        }
    }

    /// The same, for the whole time of one call that cannot be interrupted, such as a library's factorisation.
    /// That gets a thread of its own, which a stop leaves behind until the process ends.
    pub fn run<T: Send + 'static>(
        self,
        operations: f64,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Unbuilt> {
        let Some(ranks) = self.0.filter(|_| operations >= LONG) else {
            return Ok(work());
        };
        // The channel carries nothing. It closes when the work has ended.
        let (alive, ended) = channel::<()>();
        let worker = thread::spawn(move || {
            let _alive = alive;
            work()
        });
        let is_busy =
            || ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout);
        while !(ranks.stop)() && is_busy() {}
        self.check(operations)?;
        Ok(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::team::on_threads;

    #[test]
    fn long_work_is_left_behind_on_every_rank_and_short_work_is_finished() {
        on_threads(2, |team| {
            let looks = Cell::new(0);
            let stop = || team.leads() && looks.replace(looks.get() + 1) > 1;
            let stopper = Stopper(Some(Ranks { team, stop: &stop }));
            // The leader's work never ends, and the other rank has no wish to stop.
            let (sender, receiver) = channel::<()>();
            let _sender = team.leads().then_some(sender);
            assert_eq!(
                stopper.run(LONG, move || receiver.recv()),
                Err(Unbuilt::Stopped)
            );
            assert_eq!(stopper.run(LONG / 2.0, || 7), Ok(7));

            let patient = Stopper(Some(Ranks {
                team,
                stop: &|| false,
            }));
            assert_eq!(patient.run(LONG, || 7), Ok(7));
        });
    }
}
