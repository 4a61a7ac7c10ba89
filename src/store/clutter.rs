//! What a folder may hold and still count as new: hidden files, and the log of the run that is starting.

use std::fs;
use std::path::Path;

use super::error::At;
use super::{StoreError, disk};

/// As a whole name, or as a part of one between dots.
const LOG_WORDS: [&str; 6] = ["log", "logs", "out", "err", "stdout", "stderr"];

/// The name of something in the folder that is no clutter, if there is any.
pub fn users_file(folder: &Path) -> Result<Option<String>, StoreError> {
    let entries = disk::entries(folder).at(folder)?;
    let mut names = entries
        .iter()
        .filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    Ok(names.find(|name| !has_clutter_name(name) && !is_open(&folder.join(name))))
}

fn has_clutter_name(name: &str) -> bool {
    // PBS and Grid Engine end a job's logs in `.o<number>` and `.e<number>`.
    let is_job_log = |part: &str| {
        part.strip_prefix(['o', 'e'])
            .is_some_and(|number| number.parse::<u64>().is_ok())
    };
    name.starts_with('.')
        || name == "lost+found"
        || (name.to_lowercase().split('.'))
            .any(|part| LOG_WORDS.contains(&part) || is_job_log(part))
}

/// Whether a process has this plain file open. A log of any name is: by this process, by its
/// launcher, or by `tee`.
fn is_open(path: &Path) -> bool {
    let entries = |folder: &Path| disk::entries(folder).into_iter().flatten();
    path.canonicalize().is_ok_and(|path| {
        path.is_file()
            && entries(Path::new("/proc"))
                .flat_map(|process| entries(&process.join("fd")))
                .any(|open| fs::read_link(open).is_ok_and(|target| target == path))
    })
}
