//! Bytes become text, whatever the editor that saved them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::campaign::error::{Complaint, complaint};

/// A file's content, if it has at most so many megabytes.
pub fn read(path: &Path, megabytes: u64) -> Result<Vec<u8>, Complaint> {
    let (limit, mut bytes) = (megabytes * 1_000_000, Vec::new());
    let read = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    match read
        .map_err(|error| complaint(format!("cannot read this file: {error}"), "check its path"))?
        as u64
        > limit
    {
        true => Err(complaint(
            format!("the file is over the limit of {megabytes} MB"),
            "check that it is the right one, or shorten it",
        )),
        false => Ok(bytes),
    }
}

/// UTF-8 or UTF-16, with or without a byte-order mark; any other line is read as Windows-1252.
/// Line ends become `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let zeros = |first: usize| {
        bytes
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (encoding, start) = Encoding::for_bom(bytes).unwrap_or_else(|| {
        match [0, 1].map(|first| 4 * zeros(first) > bytes.len()) {
            [true, false] => (UTF_16BE, 0),
            [false, true] => (UTF_16LE, 0),
            _ => (UTF_8, 0),
        }
    });
    let text = if encoding == UTF_8 {
        bytes[start..]
            .split_inclusive(|&byte| byte == b'\n')
            .map(decode_line)
            .collect()
    } else {
        encoding
            .decode_without_bom_handling(&bytes[start..])
            .0
            .into_owned()
    };
    // DOS editors end a file with Ctrl-Z. Marks and zero-width spaces come from joining and pasting.
    let text = text
        .trim_end_matches(['\x1a', '\0'])
        .replace(['\u{feff}', '\u{200b}'], "");
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{a0}', '\u{202f}'], " ")
}

fn decode_line(line: &[u8]) -> String {
    match str::from_utf8(line) {
        Ok(text) => text.to_owned(),
        // Another code page's letters can land on control characters, which YAML refuses.
        Err(_) => WINDOWS_1252
            .decode_without_bom_handling(line)
            .0
            .replace(|c| matches!(c, '\u{7f}'..='\u{9f}'), "\u{fffd}"),
    }
}
