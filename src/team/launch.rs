//! Chooses between threads and MPI, by whether a launcher started this process.

use std::env;

use super::error::LaunchError;
use super::{Team, on_threads};

/// The number of processes, as Open MPI, MPICH and `srun` announce it. A batch script has no
/// `SLURM_STEP_NUM_TASKS`, so a plain `ksweep run` in one uses threads.
fn launched_copies() -> Option<usize> {
    [
        "OMPI_COMM_WORLD_SIZE",
        "PMI_SIZE",
        "MV2_COMM_WORLD_SIZE",
        "SLURM_STEP_NUM_TASKS",
    ]
    .into_iter()
    .find_map(|name| env::var(name).ok()?.parse().ok())
}

/// The cores that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `work` on every rank. The answer is rank 0's; the other MPI processes get `None`.
///
/// `threads` counts unless a launcher started several copies. One launched copy needs no MPI.
pub fn launch<T>(
    threads: Option<usize>,
    work: impl Fn(&dyn Team) -> T + Sync,
) -> Result<Option<T>, LaunchError> {
    match launched_copies() {
        None => Ok(Some(on_threads(threads.unwrap_or_else(cores), work))),
        Some(0 | 1) => Ok(Some(on_threads(threads.unwrap_or(1), work))),
        #[cfg(feature = "mpi")]
        Some(copies) => super::mpi::on_processes(copies, work),
        #[cfg(not(feature = "mpi"))]
        Some(copies) => Err(LaunchError::NoMpi(copies)),
    }
}
