//! How a whole `solution.h5` is told from a damaged one.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::error::{At, damaged};
use super::{StoreError, disk};

/// A larger solution is read through only if its size or its time of modification has changed.
const ALWAYS_READ: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Stamp {
    pub bytes: u64,
    pub crc32: u32,
    /// Seconds and nanoseconds since 1970.
    pub modified: (i64, i64),
}

impl Stamp {
    pub fn of(path: &Path) -> Result<Self, StoreError> {
        let file = File::open(path).at(path)?;
        let metadata = file.metadata().at(path)?;
        let (bytes, crc32) = disk::checksum(file).at(path)?;
        Ok(Self {
            bytes,
            crc32,
            modified: (metadata.mtime(), metadata.mtime_nsec()),
        })
    }

    /// Checks that the file is the one that was stamped, if it is there.
    pub fn check(&self, path: &Path) -> Result<(), StoreError> {
        let Some(file) = disk::open(path).at(path)? else {
            return Ok(());
        };
        let metadata = file.metadata().at(path)?;
        if metadata.len() != self.bytes {
            return damaged(path, "its length is wrong");
        }
        let untouched =
            self.bytes > ALWAYS_READ && (metadata.mtime(), metadata.mtime_nsec()) == self.modified;
        if !untouched && disk::checksum(file).at(path)?.1 != self.crc32 {
            return damaged(path, "its checksum is wrong");
        }
        Ok(())
    }
}
