//! Chooses between threads and MPI, by whether a launcher started this process.

use std::env;

use super::{Team, on_threads};

/// Why the ranks could not be started.
#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[cfg(not(feature = "mpi"))]
    #[error(
        "a launcher started {0} copies of a ksweep that was built without MPI; \
         run one copy with `--ranks {0}`, or build with the default features"
    )]
    NoMpi(usize),
    #[cfg(feature = "mpi")]
    #[error(
        "a launcher started {0} copies, but MPI did not connect them; \
         use the `mpirun` of the MPI that ksweep was built with, or `srun --mpi=pmix`"
    )]
    Disconnected(usize),
    #[cfg(feature = "mpi")]
    #[error("MPI can be started only once in a process")]
    StartedTwice,
}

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
