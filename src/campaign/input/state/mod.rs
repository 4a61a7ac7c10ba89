//! The file of an initial state: a text table, an HDF5 or netCDF-4 file, or a NumPy array.

mod first_row;
mod hdf;
mod npy;
mod stored;
mod table;

use std::io::Read;
use std::path::Path;

use super::{decode, read};
use crate::campaign::InputError;
use crate::campaign::error::{Complaint, complaint};

const MOST_MEGABYTES: u64 = 200;

/// How the copy of a `solution.h5` begins, before its L.
const SOLUTION_MARK: &str = "# from a solution at L = ";

/// How each note on the original begins in a copy.
const NOTE_MARK: &str = "# ksweep noted: ";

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

/// At least two finite values of u.
pub struct Samples {
    /// Strictly ascending. `None` if the file gives u alone.
    pub x: Option<Vec<f64>>,
    pub u: Vec<f64>,
    /// For a `solution.h5`, its L. Then x runs from -1 to 1 and u is in the paper's units, whatever the file's.
    pub solved_at: Option<f64>,
    /// What was read otherwise than the user may expect. Each speaks of the file as "it".
    pub notes: Vec<String>,
}

impl Samples {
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

    fn new(x: Option<Vec<f64>>, u: Vec<f64>) -> Self {
        Self {
            x,
            u,
            solved_at: None,
            notes: Vec::new(),
        }
    }

    /// Puts the samples in the order of x, each once.
    fn checked(mut self) -> Result<Self, Complaint> {
        if let Some(x) = self.x {
            let mut points: Vec<(f64, f64)> = x.into_iter().zip(self.u).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup();
            if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(complaint(
                    format!("it gives two values of u at x = {:?}", pair[0].0),
                    "keep one state, with x in the first column; a single column with decimal commas needs the header `u`",
                ));
            }
            let (x, u) = points.into_iter().unzip();
            (self.x, self.u) = (Some(x), u);
        }
        if self.u.len() < 2 {
            Err(complaint(
                "it has fewer than two samples",
                "give rows of `x,u`, or one column of u",
            ))
        } else if !self
            .x
            .iter()
            .flatten()
            .chain(&self.u)
            .all(|value| value.is_finite())
        {
            Err(complaint(
                "it holds a value that is not finite",
                "use the state of a run that did not blow up",
            ))
        } else {
            Ok(self)
        }
    }

    /// A table of x and u that is the same for every spelling of them. It is part of a case's identity.
    pub fn csv(&self) -> String {
        let row = |(index, u): (usize, &f64)| match &self.x {
            Some(x) => format!("{:e},{:e}\n", x[index] + 0.0, u + 0.0),
            None => format!("{:e}\n", u + 0.0),
        };
        let header = if self.x.is_some() { "x,u\n" } else { "u\n" };
        let rows = self.u.iter().enumerate().map(row);
        std::iter::once(header.to_owned()).chain(rows).collect()
    }

    /// A file that reads back as the same samples, with the same notes.
    pub fn copy(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("{NOTE_MARK}{note}\n"));
        self.preamble() + &notes.collect::<String>() + &self.csv()
    }

    /// What a solution's samples need besides `csv`.
    pub fn preamble(&self) -> String {
        self.solved_at.map_or(String::new(), |length| {
            format!("{SOLUTION_MARK}{length:e}\n")
        })
    }
}
