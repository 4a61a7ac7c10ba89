//! The frames of an unfinished case, in a file that only grows.
//!
//! An HDF5 file does not survive a kill while it is open for writing, so frames wait here until
//! the case ends. A checkpoint holds a mark, and whatever lies past it is written again.

use std::fs::File;
use std::io::{BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::error::{At, damaged};
use super::{FORMAT, StoreError, disk};

/// Frames stay in memory up to this many bytes, so a small case never makes the file.
const BUFFER: usize = 4 << 20;

/// The length and the checksum of the log at one moment.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Mark {
    bytes: u64,
    crc32: u32,
}

/// A header, then for each frame t and u as little-endian doubles.
pub struct FrameLog {
    path: PathBuf,
    file: Option<File>,
    /// What is in the file and the buffer together.
    mark: Mark,
    buffer: Vec<u8>,
}

const HEADER: usize = 16;

impl FrameLog {
    pub fn new(path: PathBuf) -> Self {
        Self {
            path,
            file: None,
            mark: Mark::default(),
            buffer: Vec::new(),
        }
    }

    /// Goes back to a mark, if the file is whole up to there.
    pub fn rewind(&mut self, mark: Mark) -> Result<(), StoreError> {
        let stored = disk::open(&self.path)
            .at(&self.path)?
            .map(|file| disk::checksum(file.take(mark.bytes)));
        let (bytes, crc32) = stored.unwrap_or(Ok((0, 0))).at(&self.path)?;
        if bytes < mark.bytes {
            return damaged(&self.path, "it lacks frames that a checkpoint counts on");
        } else if crc32 != mark.crc32 {
            return damaged(&self.path, "its checksum is wrong");
        }
        self.mark = mark;
        Ok(())
    }

    /// Goes back to before the first frame.
    pub fn clear(&mut self) {
        self.mark = Mark::default();
        self.buffer.clear();
    }

    pub fn append(&mut self, t: f64, u: &[f64]) -> Result<(), StoreError> {
        let start = self.buffer.len();
        if self.mark.bytes == 0 {
            self.buffer
                .extend(b"ksweep-frame".iter().chain(&FORMAT.to_le_bytes()));
        }
        self.buffer.extend(t.to_le_bytes());
        self.buffer
            .extend(u.iter().flat_map(|value| value.to_le_bytes()));
        let mut hasher = crc32fast::Hasher::new_with_initial(self.mark.crc32);
        hasher.update(&self.buffer[start..]);
        self.mark = Mark {
            bytes: self.mark.bytes + (self.buffer.len() - start) as u64,
            crc32: hasher.finalize(),
        };
        if self.buffer.len() >= BUFFER {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flushed(&self) -> u64 {
        self.mark.bytes - self.buffer.len() as u64
    }

    fn flush(&mut self) -> Result<(), StoreError> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&self.path)
                .at(&self.path)?,
        };
        file.write_all_at(&self.buffer, self.flushed())
            .at(&self.path)?;
        self.buffer.clear();
        self.file = Some(file);
        Ok(())
    }

    /// Puts every frame on the disk, at a cost that depends only on the new ones.
    pub fn sync(&mut self) -> Result<Mark, StoreError> {
        self.flush()?;
        self.file
            .as_ref()
            .map_or(Ok(()), disk::sync)
            .at(&self.path)?;
        Ok(self.mark)
    }

    /// How many frames of so many points there are.
    pub fn count(&self, points: usize) -> usize {
        (self.mark.bytes as usize).saturating_sub(HEADER) / (8 * (points + 1))
    }

    /// Hands over the bytes of each frame's t and u in turn, and checks them on the way.
    pub fn replay(
        &self,
        points: usize,
        mut take: impl FnMut(&[u8], &[u8]) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        let stored: Box<dyn Read> = match self.flushed() {
            0 => Box::new(std::io::empty()),
            bytes => Box::new(BufReader::with_capacity(
                1 << 20,
                File::open(&self.path).at(&self.path)?.take(bytes),
            )),
        };
        let mut log = stored.chain(&self.buffer[..]);
        let mut hasher = crc32fast::Hasher::new();
        let mut read = |bytes: &mut [u8]| {
            log.read_exact(bytes)
                .map(|()| hasher.update(bytes))
                .at(&self.path)
        };
        read(&mut [0; HEADER])?;
        let mut frame = vec![0; 8 * (points + 1)];
        for _ in 0..self.count(points) {
            read(&mut frame)?;
            take(&frame[..8], &frame[8..])?;
        }
        if hasher.finalize() == self.mark.crc32 {
            Ok(())
        } else {
            damaged(&self.path, "its checksum is wrong")
        }
    }
}
