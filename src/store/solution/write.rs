//! Writes a solution.
//!
//! The HDF5 library only lays the file out, and the arrays are then streamed into their places.
//! That keeps bulk writes out of the library's global lock, and a full disk out of the library,
//! which can neither name that error nor close a file after it.

use std::fs::{self, File};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::Contents;
use crate::store::error::At;
use crate::store::{StoreError, disk};

/// More than the names and attributes of a file take.
const METADATA: usize = 32 << 10;

/// Takes one frame's t and u, as little-endian doubles.
pub type Take<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<(), StoreError>;

/// Writes the file that is to become `path`, and returns its name. `frames` hands over each frame in turn.
pub fn stage(
    path: &Path,
    contents: &Contents,
    frames: impl FnOnce(Take) -> Result<(), StoreError>,
    sync: bool,
) -> Result<PathBuf, StoreError> {
    let temporary = disk::with_suffix(path, disk::PARTIAL);
    let written = fill(&temporary, contents, frames)
        .and_then(|file| if sync { disk::sync(&file) } else { Ok(()) }.at(path));
    disk::discard_on_error(&temporary, written).map(|()| temporary)
}

fn fill(
    path: &Path,
    contents: &Contents,
    frames: impl FnOnce(Take) -> Result<(), StoreError>,
) -> Result<File, StoreError> {
    let last = || contents.last.iter().flatten();
    let values =
        (contents.frames + 1) * (contents.x.len() + 1) + last().map(Vec::len).sum::<usize>();
    let mut trial = File::create(path).at(path)?;
    trial
        .write_all(&[0; METADATA])
        .and_then(|()| trial.set_len((METADATA + 8 * values) as u64))
        .at(path)?;
    drop(trial);
    fs::remove_file(path).at(path)?;

    let offsets = contents.lay_out(path).at(path)?;
    let file = File::options().write(true).open(path).at(path)?;
    for (values, &offset) in last()
        .zip(&offsets[3..])
        .chain([(&contents.x, &offsets[0])])
    {
        file.write_all_at(&disk::little_endian(values), offset)
            .at(path)?;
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
    frames(&mut |time, state| t.write_all(time).and_then(|()| u.write_all(state)).at(path))?;
    t.flush().and_then(|()| u.flush()).map(|()| file).at(path)
}
