//! Reads a finished solution. Every value is as it was stored, in its study's units.

use std::path::PathBuf;

use hdf5::Dataset;
use hdf5::types::{TypeDescriptor, VarLenUnicode};

use crate::campaign::Value;
use crate::hdf5_files;
use crate::store::error::At;
use crate::store::{StoreError, StoredSettings};

/// A finished `solution.h5`, open to read a frame at a time.
pub struct Solution {
    path: PathBuf,
    file: hdf5::File,
    u: Dataset,
    pub t: Vec<f64>,
}

impl Solution {
    pub(in crate::store) fn open(path: PathBuf) -> Result<Self, StoreError> {
        let file = hdf5_files::options().open(&path).at(&path)?;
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

    /// Some frames, one after the other.
    #[cfg(feature = "python")]
    pub fn frames(&self, range: std::ops::Range<usize>) -> Result<Vec<f64>, StoreError> {
        let frames = self.u.read_slice_2d::<f64, _>((range, ..)).at(&self.path)?;
        Ok(frames.into_raw_vec_and_offset().0)
    }

    pub fn x(&self) -> Result<Vec<f64>, StoreError> {
        self.array("x")
    }

    /// u at `final_positions`. A case that blew up has none.
    pub fn final_state(&self) -> Result<Vec<f64>, StoreError> {
        self.array("final/u")
    }

    pub(in crate::store) fn format(&self) -> Result<u32, StoreError> {
        let format = self.file.attr("format").at(&self.path)?;
        format.read_scalar().at(&self.path)
    }

    /// `final/x` and `final/u`, if it has them.
    pub(in crate::store) fn last(&self) -> Result<Option<[Vec<f64>; 2]>, StoreError> {
        let last = || Ok([self.array("final/x")?, self.final_state()?]);
        self.file.link_exists("final").then(last).transpose()
    }

    /// All but `format` and `id`.
    pub(in crate::store) fn attributes(&self) -> Result<StoredSettings, StoreError> {
        let read = |name: String| -> hdf5::Result<_> {
            let attribute = self.file.attr(&name)?;
            let value = match attribute.dtype()?.to_descriptor()? {
                TypeDescriptor::Float(_) => Value::Number(attribute.read_scalar()?),
                TypeDescriptor::Unsigned(_) => Value::Flag(attribute.read_scalar::<u8>()? != 0),
                _ => attribute.read_scalar::<VarLenUnicode>()?.as_str().into(),
            };
            Ok((name, value))
        };
        let names = self.file.attr_names().at(&self.path)?.into_iter();
        let settings = names.filter(|name| name != "format" && name != "id");
        settings.map(|name| read(name).at(&self.path)).collect()
    }

    fn array(&self, name: &str) -> Result<Vec<f64>, StoreError> {
        let values = self.file.dataset(name).and_then(|array| array.read_raw());
        values.at(&self.path)
    }
}
