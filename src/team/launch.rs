//! Starts the ranks, as threads or as MPI processes.

use log::debug;

use super::error::LaunchError;
use super::launcher::{Start, allocated};
use super::{Team, on_threads};

/// The cores that this process may use.
pub fn cores() -> usize {
    let seen = std::thread::available_parallelism().map_or(1, usize::from);
    match Start::detect() {
        Start::Threads { .. } => {
            allocated(|name| std::env::var(name).ok()).map_or(seen, |cpus| cpus.clamp(1, seen))
        }
        // Slurm's variables may then describe the step of the launcher's own daemon.
        Start::Processes { .. } => seen,
    }
}

/// Runs `work` on every rank. The answer is rank 0's; the other MPI processes get `None`.
///
/// `threads` counts unless a launcher started several copies. One launched copy needs no MPI.
pub fn launch<T>(
    threads: Option<usize>,
    work: impl Fn(&dyn Team) -> T + Sync,
) -> Result<Option<T>, LaunchError> {
    let start = Start::detect();
    debug!("started {start}, going by: {}", Start::evidence());
    let most = match start {
        Start::Threads { most } => most,
        #[cfg(feature = "mpi")]
        Start::Processes { least } => return super::mpi::on_processes(least, work),
        // This is the first copy, and it cannot tell whether there are more. They will complain.
        #[cfg(not(feature = "mpi"))]
        Start::Processes { least: 1 } => 1,
        #[cfg(not(feature = "mpi"))]
        Start::Processes { .. } => return Err(LaunchError::NoMpi),
    };
    let size = threads.unwrap_or_else(|| cores().min(most));
    debug!(
        "ranks as threads: {size}; cores that may be used: {}",
        cores()
    );
    Ok(Some(on_threads(size, work)))
}
