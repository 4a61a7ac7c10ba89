//! The names that several parts of the store use for the folders of a run, and for the files of a case.

/// Holds a folder for each case.
pub const CASES: &str = "cases";
/// Holds a folder for each submission.
pub const JOBS: &str = "jobs";
/// Holds the jobs' heartbeats and the hosts' locks.
pub const RUNNING: &str = "running";

pub const LOCK: &str = "claim.lock";
pub const RESULT: &str = "result.json";
pub const PROGRESS: &str = "progress.json";
pub const SOLUTION: &str = "solution.h5";
pub const END: &str = "end.bin";
pub const FRAMES: &str = "frames.bin";
/// The newest first.
pub const CHECKPOINTS: [&str; 2] = ["checkpoint.bin", "checkpoint.previous.bin"];
