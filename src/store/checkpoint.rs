//! The checkpoint file: a name, the format, the content in postcard's encoding, and a CRC-32.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::error::{At, check_format, damaged};
use super::frames::Mark;
use super::{FORMAT, Origin, StoreError, disk};
use crate::campaign::CaseId;

const MAGIC: &[u8; 12] = b"ksweep-check";

/// Postcard names no fields, so any change here, or to what `state` encodes, is a new format.
#[derive(Deserialize)]
pub struct Checkpoint {
    /// From the file's header.
    #[serde(skip)]
    pub format: u32,
    pub id: CaseId,
    /// The wall-clock time that went into it.
    pub seconds: f64,
    pub fraction: f64,
    pub frames: Mark,
    pub state: Vec<u8>,
    /// Follows the rest in the file, if there is one.
    #[serde(skip)]
    pub extends: Option<Origin>,
}

/// The state in a checkpoint, with the format that says how to read it.
#[derive(Serialize, Deserialize)]
pub struct Restored {
    pub format: u32,
    pub state: Vec<u8>,
}

impl Checkpoint {
    /// The bytes of the file, in three pieces, since to copy the state of a huge case would take seconds.
    pub fn encode(self) -> [Vec<u8>; 3] {
        let plain = "a checkpoint is plain data";
        let header = [&MAGIC[..], &FORMAT.to_le_bytes()].concat();
        // Postcard writes a struct as a tuple, and a list as its length and then its items.
        let fields = (
            self.id,
            self.seconds,
            self.fraction,
            self.frames,
            self.state.len(),
        );
        let head = postcard::to_extend(&fields, header).expect(plain);
        let origin = self
            .extends
            .map(|origin| postcard::to_stdvec(&origin).expect(plain));
        let mut pieces = [head, self.state, origin.unwrap_or_default()];
        let mut hasher = crc32fast::Hasher::new();
        pieces.iter().for_each(|piece| hasher.update(piece));
        pieces[2].extend(hasher.finalize().to_le_bytes());
        pieces
    }

    /// The checkpoint of case `id` at `path`, if the file is there.
    pub fn read(path: &Path, id: CaseId) -> Result<Option<Self>, StoreError> {
        let Some(bytes) = disk::read(path).at(path)? else {
            return Ok(None);
        };
        let whole = bytes
            .split_last_chunk()
            .filter(|(rest, crc32)| crc32fast::hash(rest) == u32::from_le_bytes(**crc32));
        let Some((format, content)) =
            whole.and_then(|(rest, _)| rest.strip_prefix(MAGIC)?.split_first_chunk())
        else {
            return damaged(path, "its checksum is wrong");
        };
        let format = u32::from_le_bytes(*format);
        check_format(path, format)?;
        match postcard::take_from_bytes::<Self>(content) {
            Ok((checkpoint, rest)) if checkpoint.id == id => Ok(Some(Self {
                format,
                extends: postcard::from_bytes(rest).ok(),
                ..checkpoint
            })),
            _ => damaged(path, "it is no checkpoint of this case"),
        }
    }
}
