//! What can go wrong when ranks are started.

/// Why the ranks could not be started.
#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[cfg(not(feature = "mpi"))]
    #[error(
        "a launcher started several copies of a ksweep that was built without MPI, as the Python wheel is; \
         run one copy with `--ranks`, or build with the default features"
    )]
    NoMpi,
    #[cfg(feature = "mpi")]
    #[error(
        "a launcher started several copies, but MPI did not connect them; \
         use the `mpirun` of the MPI that ksweep was built with, or `srun --mpi=pmix`"
    )]
    Disconnected,
    #[cfg(feature = "mpi")]
    #[error(
        "this MPI was built without MPI_THREAD_SERIALIZED, which ksweep needs; use another, or `--ranks` without a launcher"
    )]
    NoThreads,
    #[cfg(feature = "mpi")]
    #[error("MPI can be started only once in a process")]
    StartedTwice,
}
