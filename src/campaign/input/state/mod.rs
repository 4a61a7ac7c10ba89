//! The file of an initial state: a text table, an HDF5 or netCDF-4 file, or a NumPy array.

mod first_row;
mod hdf;
mod npy;
mod sampled;
mod stored;
mod table;

use std::io::Read;
use std::path::Path;

pub use sampled::SampledState;

use super::{decode, read};
use crate::campaign::InputError;
use crate::campaign::error::{Complaint, complaint};
use sampled::{NOTE_MARK, SOLUTION_MARK};

const MOST_MEGABYTES: u64 = 200;

/// Formats that are not read: how each begins, what it is, and how to export from it.
#[rustfmt::skip]
const OTHER_FORMATS: [(&[u8], &str, &str); 7] = [
    (b"MATLAB 5.0 MAT", "a MATLAB .mat file", FROM_MATLAB),
    (b"MATLAB 7.3 MAT", "a MATLAB .mat file", FROM_MATLAB),
    (b"# Created by Octave", "an Octave .mat file", "export it with `dlmwrite('u.csv', [x(:) u(:)], 'precision', 17)`"),
    (b"PK\x03\x04", "a zip archive, such as .npz or .xlsx", "save the sheet as CSV, or one array with `numpy.save`"),
    (b"CDF\x01", "a netCDF-3 file", FROM_NETCDF_3),
    (b"CDF\x02", "a netCDF-3 file", FROM_NETCDF_3),
    (b"\x1f\x8b", "compressed with gzip", "unpack it with `gunzip`"),
];
const FROM_MATLAB: &str = "export it with `writematrix([x(:) u(:)], 'u.csv')`";
const FROM_NETCDF_3: &str = "convert it with `nccopy -k nc4`";

impl SampledState {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let whole = |complaint: Complaint| complaint.in_file(path, None);
        let mut start = Vec::new();
        // If the file cannot be read, `read` says why.
        let _ = std::fs::File::open(path).and_then(|file| file.take(32).read_to_end(&mut start));
        let other = OTHER_FORMATS
            .iter()
            .find(|(mark, ..)| start.starts_with(mark));
        let samples = if start.starts_with(b"\x89HDF") {
            hdf::read(path).map_err(whole)?
        } else if start.starts_with(b"\x93NUMPY") {
            read(path, MOST_MEGABYTES)
                .and_then(|bytes| npy::read(&bytes))
                .map_err(whole)?
        } else if let Some((_, format, cure)) = other {
            // Octave's text is an ordinary table if it holds one matrix.
            let as_table = Self::from_text(path)
                .ok()
                .filter(|_| start.starts_with(b"#"));
            as_table.ok_or_else(|| {
                whole(complaint(
                    format!("it is {format}, which ksweep does not read"),
                    *cure,
                ))
            })?
        } else {
            Self::from_text(path)?
        };
        samples.checked().map_err(whole)
    }

    fn from_text(path: &Path) -> Result<Self, InputError> {
        let whole = |complaint: Complaint| complaint.in_file(path, None);
        let text = decode(&read(path, MOST_MEGABYTES).map_err(whole)?);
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
        let notes = comments.filter_map(|line| line.strip_prefix(NOTE_MARK));
        samples.notes.extend(notes.map(str::to_owned));
        let marked = text
            .strip_prefix(SOLUTION_MARK)
            .and_then(|rest| rest.lines().next());
        Ok(Self {
            solved_at: marked.and_then(|length| length.parse().ok()),
            ..samples
        })
    }
}
