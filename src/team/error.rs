//! What can go wrong when ranks are started.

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
