//! File operations that a kill cannot leave half done.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Ends the name of a file that is still being written.
pub const PARTIAL: &str = ".partial";

/// Replaces a file by way of a temporary one: write, sync, rename.
///
/// The temporary name is fixed, so that what a killed writer left is reused, not piled up.
/// The caller must therefore hold the lock that covers `path`.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_with(path, |file| file.write_all(bytes))
}

/// As `replace`, for content that is written piece by piece.
pub fn replace_with(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    fs::rename(stage(path, write)?, path)
}

/// As `replace`, and as safe from a kill, but a loss of power may leave the file cut short.
pub fn replace_unsynced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let temporary = with_suffix(path, PARTIAL);
    discard_on_error(&temporary, fs::write(&temporary, bytes))?;
    fs::rename(&temporary, path)
}

/// Writes and syncs the file that is to become `path`, and returns its name.
pub fn stage(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<PathBuf> {
    let temporary = with_suffix(path, PARTIAL);
    let written = File::create(&temporary).and_then(|mut file| {
        write(&mut file)?;
        sync(&file)
    });
    discard_on_error(&temporary, written).map(|()| temporary)
}

/// Removes a new file that could not be written. On a full disk this gives the space back.
pub fn discard_on_error<E>(path: &Path, written: Result<(), E>) -> Result<(), E> {
    // The first error is the one to report.
    written.inspect_err(|_| _ = fs::remove_file(path))
}

/// Makes the renames in a folder survive a loss of power.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    where_supported(File::open(folder)?.sync_all())
}

/// Makes a file's content survive a loss of power.
pub fn sync(file: &File) -> io::Result<()> {
    where_supported(file.sync_data())
}

fn where_supported(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if is_unsupported(&error) => Ok(()),
        other => other,
    }
}

/// The ways in which a file system says that it has no locks, or cannot sync: Lustre with `noflock` gives the
/// first, and NFS without its lock daemon `ENOLCK`.
pub fn is_unsupported(error: &io::Error) -> bool {
    /// The kernel's own `ENOTSUPP`, which Cray's DVS lets through.
    const ENOTSUPP: i32 = 524;
    matches!(
        error.raw_os_error(),
        Some(libc::ENOSYS | libc::EOPNOTSUPP | libc::EINVAL | libc::ENOLCK | ENOTSUPP)
    )
}

/// Makes this host see what others have put in a folder, and says whether the folder is there.
///
/// NFS remembers "no such file" until it next asks the server about the folder, which opening that makes it do.
pub fn refresh(folder: &Path) -> bool {
    let opens = |folder: &Path| fs::read_dir(folder).is_ok();
    let folder = Path::new(".").join(folder);
    let parent = folder.parent().filter(|_| folder.file_name().is_some());
    opens(&folder) || (parent.is_some_and(refresh) && opens(&folder))
}

/// Whether a file of this time may be one that a running job keeps rewriting. The margin is for clocks that differ.
pub fn is_fresh(modified: SystemTime) -> bool {
    modified.elapsed().unwrap_or_default() < Duration::from_secs(600)
}

/// Removes a file, if it is there.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Opens a file to read, if it is there.
pub fn open(path: &Path) -> io::Result<Option<File>> {
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// What can be seen in a folder; nothing if it is not there.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        found => Ok(found?.flatten().map(|entry| entry.path()).collect()),
    }
}

/// A file's content, if it is there.
pub fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    open(path)?
        .map(|mut file| file.read_to_end(&mut bytes).map(|_| bytes))
        .transpose()
}

/// The length and CRC-32 of all that a reader has.
pub fn checksum(reader: impl Read) -> io::Result<(u64, u32)> {
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    let (mut length, mut hasher) = (0, crc32fast::Hasher::new());
    while let read @ 1.. = reader.fill_buf()?.len() {
        hasher.update(reader.buffer());
        reader.consume(read);
        length += read as u64;
    }
    Ok((length, hasher.finalize()))
}

/// Renames a damaged file out of the way, keeping any set aside before.
pub fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let mut aside = with_suffix(path, ".damaged");
    for number in 2.. {
        if !aside.exists() {
            break;
        }
        aside = with_suffix(path, &format!(".damaged-{number}"));
    }
    fs::rename(path, &aside).map(|()| aside)
}

pub fn little_endian(values: &[f64]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}
