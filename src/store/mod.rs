//! The results folder: locks, checkpoints, records and HDF5. `docs/format.md` describes the files.

mod case_folder;
mod case_lock;
mod checkpoint;
mod clutter;
mod disk;
mod error;
mod folder;
mod format_1;
mod frames;
mod heartbeat;
mod lock;
mod names;
mod origin;
mod record;
mod seal;
mod solution;
mod sources;
mod stamp;
mod stored;
mod stored_run;

pub use case_folder::{CaseFolder, CaseState};
pub use case_lock::CaseLock;
pub use checkpoint::Restored;
pub use disk::{refresh, replace, replace_with};
pub use error::StoreError;
pub use folder::{Counts, Folder, JOB_SCRIPT};
pub use heartbeat::Heartbeat;
pub use lock::Lock;
pub use origin::Origin;
pub use record::{
    Attempt, Batch, Measurement, Record, Shortage, Status, StoredSettings, host_name,
    stored_settings,
};
pub use solution::{Solution, final_positions, frame_positions, frame_time};
pub use stored_run::{Stage, StoredRun};

/// The version of every stored file. A release that changes one of them raises it, and keeps
/// reading the older ones.
pub const FORMAT: u32 = 2;
