//! `solution.h5`: `x[points]`, `t[frames]` and `u[frames, points]`, readable as netCDF-4.

use std::fs::{self, File};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use hdf5::dataset::{AllocTime, FillTime};
use hdf5::types::{FixedAscii, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, Group, H5Type, Location, ObjectReference1};

use super::error::At;
use super::frames::FrameLog;
use super::{FORMAT, StoreError, disk};
use crate::campaign::{Case, Value};
use crate::solver::evenly_spaced;

/// More than the names and attributes of a file take.
const METADATA: usize = 32 << 10;

/// The points of `final/u`, for a grid of order n: enough to carry the state to another grid, and
/// one more than a power of two, so that any two such samplings have all the coarser's points in common.
pub fn final_points(n: usize) -> usize {
    (2 * n).next_power_of_two().max(256) + 1
}

/// Writes the file under another name, and renames it once it is whole.
pub fn write(
    path: &Path,
    case: &Case,
    frames: &FrameLog,
    last: Option<&[f64]>,
    sync: bool,
) -> Result<(), StoreError> {
    let temporary = disk::with_suffix(path, disk::PARTIAL);
    let written = fill(&temporary, case, frames, last).and_then(|file| {
        let synced = if sync { file.sync_data() } else { Ok(()) };
        synced.and_then(|()| fs::rename(&temporary, path)).at(path)
    });
    if written.is_err() {
        // On a full disk this gives the space back; the first error is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    written
}

/// The HDF5 library only lays the file out, and the arrays are then streamed into their places.
/// That keeps bulk writes out of the library's global lock, and a full disk out of the library,
/// which can neither name that error nor close a file after it.
fn fill(
    path: &Path,
    case: &Case,
    frames: &FrameLog,
    last: Option<&[f64]>,
) -> Result<File, StoreError> {
    let (points, count) = (case.output.points, frames.count(case.output.points));
    let last_points = last.map_or(0, <[f64]>::len);
    let size = METADATA + 8 * ((count + 1) * (points + 1) + 2 * last_points);
    let mut trial = File::create(path).at(path)?;
    trial
        .write_all(&[0; METADATA])
        .and_then(|()| trial.set_len(size as u64))
        .at(path)?;
    drop(trial);
    fs::remove_file(path).at(path)?;

    let offsets = lay_out(path, case, count, last_points).at(path)?;
    let file = File::options().write(true).open(path).at(path)?;
    let put = |offset: u64, values: &[f64]| {
        file.write_all_at(
            &values
                .iter()
                .flat_map(|value| value.to_le_bytes())
                .collect::<Vec<u8>>(),
            offset,
        )
        .at(path)
    };
    put(offsets[0], &evenly_spaced(points))?;
    if let Some(last) = last {
        put(offsets[3], &evenly_spaced(last_points))?;
        put(offsets[4], last)?;
    }
    let stream = |offset: u64, capacity: usize| {
        let mut file = File::options().write(true).open(path)?;
        file.seek(SeekFrom::Start(offset))
            .map(|_| BufWriter::with_capacity(capacity, file))
    };
    let (mut t, mut u) = (
        stream(offsets[1], 1 << 13).at(path)?,
        stream(offsets[2], 1 << 20).at(path)?,
    );
    frames.replay(points, |time, state| {
        t.write_all(time).and_then(|()| u.write_all(state)).at(path)
    })?;
    t.flush().and_then(|()| u.flush()).map(|()| file).at(path)
}

/// Returns where x, t, u, and `final/x` and `final/u` if there is a final state, begin.
fn lay_out(path: &Path, case: &Case, frames: usize, last_points: usize) -> hdf5::Result<Vec<u64>> {
    // No times in the file, so that equal results are equal files.
    let file = hdf5::File::with_options()
        .with_fcpl(|list| list.obj_track_times(false))
        .create(path)?;
    attribute(&file, "format", &FORMAT)?;
    text_attribute(&file, "id", &case.id.to_string())?;
    let mut parameters = case.settings.clone();
    for (name, value) in [
        ("nu", case.setup.problem.nu),
        ("L", case.length),
        ("h", case.setup.h),
        ("t_end", case.t_end),
    ] {
        parameters.insert(name, Value::Number(value));
    }
    for (name, value) in &parameters {
        match value {
            Value::Number(number) => attribute(&file, name, number)?,
            Value::Flag(flag) => attribute(&file, name, &u8::from(*flag))?,
            Value::Text(text) => text_attribute(&file, name, text)?,
        }
    }
    let mut arrays = vec![
        coordinate(&file, "x", case.output.points)?,
        coordinate(&file, "t", frames)?,
    ];
    arrays.push(field(&file, &["t", "x"], &[frames, case.output.points])?);
    if last_points > 0 {
        let group = file
            .create_group_builder()
            .obj_track_times(false)
            .create("final")?;
        arrays.extend([
            coordinate(&group, "x", last_points)?,
            field(&group, &["x"], &[last_points])?,
        ]);
    }
    let offsets: Option<Vec<u64>> = arrays.into_iter().map(|array| array.offset()).collect();
    file.close()?;
    offsets.ok_or_else(|| "an array has no place in the file".into())
}

fn array(group: &Group, name: &str, shape: &[usize]) -> hdf5::Result<Dataset> {
    let builder = group.new_dataset::<f64>().no_chunk().obj_track_times(false);
    builder
        .alloc_time(Some(AllocTime::Early))
        .fill_time(FillTime::Never)
        .shape(shape)
        .create(name)
}

/// An array that is a dimension scale, which is how netCDF readers know a coordinate.
fn coordinate(group: &Group, name: &str, length: usize) -> hdf5::Result<Dataset> {
    let array = array(group, name, &[length])?;
    for (key, text) in [("CLASS", "DIMENSION_SCALE"), ("NAME", name)] {
        attribute(
            &array,
            key,
            &FixedAscii::<16>::from_ascii(text).map_err(|error| error.to_string())?,
        )?;
    }
    Ok(array)
}

/// `u`, attached to its coordinates.
fn field(group: &Group, coordinates: &[&str], shape: &[usize]) -> hdf5::Result<Dataset> {
    let array = array(group, "u", shape)?;
    let scale = |name: &&str| {
        Ok(VarLenArray::from_slice(&[
            group.reference::<ObjectReference1>(name)?
        ]))
    };
    let scales = coordinates
        .iter()
        .map(scale)
        .collect::<hdf5::Result<Vec<_>>>()?;
    array
        .new_attr_builder()
        .with_data(&scales[..])
        .create("DIMENSION_LIST")?;
    Ok(array)
}

fn attribute<T: H5Type>(location: &Location, name: &str, value: &T) -> hdf5::Result<()> {
    location.new_attr::<T>().create(name)?.write_scalar(value)
}

fn text_attribute(location: &Location, name: &str, text: &str) -> hdf5::Result<()> {
    attribute(
        location,
        name,
        &text
            .parse::<VarLenUnicode>()
            .map_err(|error| error.to_string())?,
    )
}

/// A finished `solution.h5`, open to read a frame at a time.
pub struct Solution {
    path: PathBuf,
    file: hdf5::File,
    u: Dataset,
    pub t: Vec<f64>,
}

impl Solution {
    pub(super) fn open(path: PathBuf) -> Result<Self, StoreError> {
        let file = hdf5::File::open(&path).at(&path)?;
        let t = file.dataset("t").and_then(|t| t.read_raw()).at(&path)?;
        Ok(Self {
            u: file.dataset("u").at(&path)?,
            path,
            file,
            t,
        })
    }

    /// u at evenly spaced x.
    pub fn frame(&self, index: usize) -> Result<Vec<f64>, StoreError> {
        Ok(self
            .u
            .read_slice_1d::<f64, _>((index, ..))
            .at(&self.path)?
            .to_vec())
    }

    /// The final state at `final_points` evenly spaced x. A case that blew up has none.
    pub fn final_state(&self) -> Result<Vec<f64>, StoreError> {
        self.file
            .dataset("final/u")
            .and_then(|u| u.read_raw())
            .at(&self.path)
    }
}
