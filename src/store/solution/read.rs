//! Reads a finished solution. Every value is as it was stored, in its study's units.

use std::path::PathBuf;

use hdf5::Dataset;

use crate::store::StoreError;
use crate::store::error::At;

/// A finished `solution.h5`, open to read a frame at a time.
pub struct Solution {
    path: PathBuf,
    file: hdf5::File,
    u: Dataset,
    pub t: Vec<f64>,
}

impl Solution {
    pub(in crate::store) fn open(path: PathBuf) -> Result<Self, StoreError> {
        let file = hdf5::File::open(&path).at(&path)?;
        let t = file.dataset("t").and_then(|t| t.read_raw()).at(&path)?;
        Ok(Self {
            u: file.dataset("u").at(&path)?,
            path,
            file,
            t,
        })
    }

    /// u at `frame_positions`.
    pub fn frame(&self, index: usize) -> Result<Vec<f64>, StoreError> {
        Ok(self
            .u
            .read_slice_1d::<f64, _>((index, ..))
            .at(&self.path)?
            .to_vec())
    }

    /// u at `final_positions`. A case that blew up has none.
    pub fn final_state(&self) -> Result<Vec<f64>, StoreError> {
        self.array("final/u")
    }

    fn array(&self, name: &str) -> Result<Vec<f64>, StoreError> {
        let values = self.file.dataset(name).and_then(|array| array.read_raw());
        values.at(&self.path)
    }
}
