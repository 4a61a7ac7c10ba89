//! The file of an initial state: a text table, an HDF5 or netCDF-4 file, or a NumPy array.

mod copy;
mod dimensions;
mod first_row;
mod hdf;
mod npy;
mod sampled;
mod stored;
mod table;

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

pub use sampled::SampledState;

use super::{check_room, decode, read};
use crate::campaign::InputError;
use crate::campaign::error::{Complaint, complaint};

const MOST_MEGABYTES: u64 = 200;

/// The memory that reading a table or an array may take, over the size of its file.
const GROWTH: u64 = 6;

/// Formats that are not read: how each begins, what it is, and how to export from it.
#[rustfmt::skip]
const OTHER_FORMATS: [(&[u8], &str, &str); 10] = [
    (b"MATLAB 5.0 MAT", "a MATLAB .mat file", FROM_MATLAB),
    (b"MATLAB 7.3 MAT", "a MATLAB .mat file", FROM_MATLAB),
    (b"PK\x03\x04", "a zip archive, such as .npz or .xlsx", "save the sheet as CSV, or one array with `numpy.save`"),
    (b"CDF\x01", "a netCDF-3 file", FROM_NETCDF_3),
    (b"CDF\x02", "a netCDF-3 file", FROM_NETCDF_3),
    (b"CDF\x05", "a netCDF file in the format CDF-5", FROM_NETCDF_3),
    (b"\x1f\x8b", "compressed with gzip", "unpack it with `gunzip`"),
    (b"BZh9", "compressed with bzip2", "unpack it with `bunzip2`"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it with `unxz`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with `unzstd`"),
];
const FROM_MATLAB: &str = "export it with `writematrix([x(:) u(:)], 'u.csv')`";
const FROM_OCTAVE: &str = "export it with `dlmwrite('u.csv', [x(:) u(:)], 'precision', 17)`";
const FROM_NETCDF_3: &str = "convert it with `nccopy -k nc4`";

enum Format {
    Hdf,
    Npy,
    Octave,
    /// What it is, and how to export from it.
    Other(&'static str, &'static str),
    Text,
}

impl Format {
    /// If the file cannot be read, that is left for its reader to say.
    fn of(path: &Path) -> Self {
        let Ok(file) = File::open(path) else {
            return Self::Text;
        };
        let has = |mark: &[u8], offset: u64| {
            let mut found = vec![0; mark.len()];
            file.read_exact_at(&mut found, offset).is_ok() && found == mark
        };
        // HDF5 may follow a block of the user's own, of 512 bytes times a power of two.
        let mut offsets = std::iter::once(0).chain((9..40).map(|power| 1 << power));
        match OTHER_FORMATS.iter().find(|(mark, ..)| has(mark, 0)) {
            Some((_, what, cure)) => Self::Other(what, cure),
            None if has(b"\x93NUMPY", 0) => Self::Npy,
            None if has(b"# Created by Octave", 0) => Self::Octave,
            None if offsets.any(|offset| has(b"\x89HDF\r\n\x1a\n", offset)) => Self::Hdf,
            None => Self::Text,
        }
    }
}

impl SampledState {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let whole = |complaint: Complaint| complaint.in_file(path, None);
        let samples = match Format::of(path) {
            Format::Hdf => hdf::read(path),
            Format::Npy => content(path).and_then(|bytes| npy::read(&bytes)),
            Format::Other(what, cure) => Err(not_read(what, cure)),
            // It is an ordinary table if it holds one matrix.
            Format::Octave => {
                Self::from_text(path).map_err(|_| not_read("an Octave .mat file", FROM_OCTAVE))
            }
            Format::Text => {
                let hint = ", and x in the first column; a single column with decimal commas needs the header `u`";
                return Self::from_text(path)?.checked(hint).map_err(whole);
            }
        };
        samples
            .and_then(|samples| samples.checked(""))
            .map_err(whole)
    }

    /// A results folder's copy. It may be larger than its original, so it has no limit.
    pub fn read_copy(path: &Path) -> Result<Self, InputError> {
        match copy::read(path) {
            Some(samples) => samples.checked("").map_err(|why| why.in_file(path, None)),
            None => Self::read(path),
        }
    }

    fn from_text(path: &Path) -> Result<Self, InputError> {
        let text = decode(&content(path).map_err(|why| why.in_file(path, None))?);
        let mut samples = table::read(&text);
        if text.contains('\0') && !samples.as_ref().is_ok_and(|samples| samples.u.len() > 1) {
            samples = Err((
                1,
                complaint(
                    "it is binary, in a format that ksweep does not read",
                    format!("save it as a text table, .npy or HDF5; from MATLAB, {FROM_MATLAB}"),
                ),
            ));
        }
        let mut samples =
            samples.map_err(|(line, complaint)| complaint.in_file(path, Some((line, 1))))?;
        let comments = text.lines().take_while(|line| line.starts_with('#'));
        comments.for_each(|line| samples.heed(line));
        Ok(samples)
    }
}

fn not_read(format: &str, cure: &str) -> Complaint {
    complaint(format!("it is {format}, which ksweep does not read"), cure)
}

fn content(path: &Path) -> Result<Vec<u8>, Complaint> {
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    if size <= MOST_MEGABYTES * 1_000_000 {
        check_room((GROWTH * size) as usize)?;
    }
    read(path, MOST_MEGABYTES)
}
