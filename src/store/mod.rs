//! The results folder: claims, checkpoints, records and HDF5. `docs/format.md` describes the files.

mod case_folder;
mod checkpoint;
mod claim;
mod disk;
mod error;
mod folder;
mod frames;
mod heartbeat;
mod lock;
mod old_locks;
mod record;
mod seal;
mod solution;

pub use case_folder::{CaseFolder, CaseState};
pub use checkpoint::Restored;
pub use claim::Claim;
pub use disk::refresh;
pub use disk::replace;
pub use disk::replace_with;
pub use error::StoreError;
pub use folder::{Counts, Folder, JOB_SCRIPT};
pub use heartbeat::Heartbeat;
pub use lock::Lock;
pub use record::{Attempt, Measurement, Record, Status};
pub use solution::{Solution, final_positions, frame_positions, frame_time};

/// The version of every stored file. A release that changes one of them raises it, and keeps
/// reading the older ones.
const FORMAT: u32 = 2;
