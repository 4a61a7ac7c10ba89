//! JSON files that carry their own checksum: `{"crc32":"<of all that follows the comma>",…}`.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::error::{At, check_format, damaged};
use super::{FORMAT, StoreError, disk};

fn opening(rest: &[u8]) -> String {
    format!(r#"{{"crc32":"{:08x}","#, crc32fast::hash(rest))
}

pub fn seal(content: &impl Serialize) -> Vec<u8> {
    let content = serde_json::to_string(content).expect("stored content is plain data");
    let rest = format!("\"format\":{FORMAT},\"content\":{content}}}\n");
    (opening(rest.as_bytes()) + &rest).into_bytes()
}

/// The format that a JSON file states.
pub fn format_of(bytes: &[u8]) -> Option<u32> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let version = serde_json::from_slice(bytes).ok();
    version.map(|Version { format }| format)
}

/// The content of a sealed file, if the file is there.
pub fn unseal<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, StoreError> {
    #[derive(Deserialize)]
    struct Sealed<T> {
        format: u32,
        content: T,
    }

    let Some(bytes) = disk::read(path).at(path)? else {
        return Ok(None);
    };
    match bytes.split_at_checked(opening(&[]).len()) {
        Some((start, rest)) if start == opening(rest).as_bytes() => {}
        _ => return damaged(path, "its checksum is wrong"),
    }
    if let Ok(Sealed {
        format: ..=FORMAT,
        content,
    }) = serde_json::from_slice(&bytes)
    {
        return Ok(Some(content));
    }
    if let Some(format) = format_of(&bytes) {
        check_format(path, format)?;
    }
    damaged(path, "its content cannot be read")
}
