//! Each running job keeps a file that shows it to be alive, even to a host that cannot see its locks.
//!
//! The file's first line is a counter. The job locks the file, so where locks reach, no one needs to watch that.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use log::debug;
use serde::{Deserialize, Serialize};

use super::error::{At, warn};
use super::folder::host_in_file_names;
use super::names::RUNNING;
use super::{Folder, Lock, StoreError, disk};
use crate::campaign::CaseId;

const EXTENSION: &str = "heartbeat";

/// The time between beats, and the silence after which a job counts as dead.
const PERIOD: Duration = Duration::from_secs(5);
const SILENCE: Duration = Duration::from_secs(20);

/// Beats until it is dropped, and then removes its file.
pub struct Heartbeat {
    path: PathBuf,
    beating: Option<(Sender<()>, JoinHandle<()>)>,
}

#[derive(Default, Serialize, Deserialize)]
struct JobEntry {
    /// Whether the job's own hosts cannot see each other's locks, so that it can share the folder with no one.
    alone: bool,
    cases: Vec<CaseId>,
}

/// Another job's file, at one moment.
struct Other {
    path: PathBuf,
    host: String,
    locked: bool,
    fresh: bool,
    counter: String,
    entry: JobEntry,
}

impl Folder {
    /// Enters a job that works on these cases, unless another is running that locks would not keep from them.
    /// `locks_reach` says whether all hosts of this job see one lock. The answer is `None` if `stop` ended a wait.
    pub fn register(
        &self,
        cases: &[CaseId],
        locks_reach: bool,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<Heartbeat>, StoreError> {
        let entry = JobEntry {
            alone: !locks_reach,
            cases: cases.to_vec(),
        };
        loop {
            // Two jobs that start together each write first and look second, so at least one sees the other.
            let (own, rivals) = {
                let _lock = self.lock()?;
                let own = Heartbeat::start(&self.running()?, &entry)?;
                let rivals = self.rivals(&own.path, entry.alone)?;
                (own, rivals)
            };
            if rivals.is_empty() {
                return Ok(Some(own));
            }
            drop(own);
            self.outwait(rivals, stop)?;
            if stop() {
                return Ok(None);
            }
            thread::sleep(Duration::from_millis(random() % 200));
        }
    }

    /// The cases of every job that is running, or may be. Writes nothing.
    pub fn cases_of_live_jobs(&self) -> Result<HashSet<CaseId>, StoreError> {
        let live = self
            .others(None)?
            .into_iter()
            .filter(|other| other.locked || other.may_be_alive());
        Ok(live.flat_map(|other| other.entry.cases).collect())
    }

    /// The jobs that may be alive behind locks that this host cannot see. Removes the files of dead ones.
    fn rivals(&self, own: &Path, alone: bool) -> Result<Vec<Other>, StoreError> {
        let mut rivals = Vec::new();
        for other in self.others(Some(own))? {
            if other.locked {
                debug!("another job is running: {}", other.path.display());
                if alone || other.entry.alone {
                    return Err(self.refusal(&other));
                }
            } else if other.may_be_alive() {
                rivals.push(other);
            } else {
                debug!("removing a dead job's {}", other.path.display());
                disk::remove(&other.path).at(&other.path)?;
            }
        }
        Ok(rivals)
    }

    /// Waits until each rival has gone or has been silent for long enough, and fails if one beats.
    fn outwait(&self, mut rivals: Vec<Other>, stop: &dyn Fn() -> bool) -> Result<(), StoreError> {
        if let Some(rival) = rivals.first() {
            warn(&format!(
                "a job on {} was running here a short while ago; waiting up to {} s to see whether it still is",
                rival.host,
                SILENCE.as_secs()
            ));
        }
        let began = Instant::now();
        while began.elapsed() < SILENCE {
            if rivals.is_empty() || stop() {
                return Ok(());
            }
            thread::sleep(PERIOD / 10);
            for before in std::mem::take(&mut rivals) {
                match Other::read(before.path.clone())? {
                    Some(now) if now.beats() > before.beats() => return Err(self.refusal(&now)),
                    now => rivals.extend(now),
                }
            }
        }
        rivals
            .iter()
            .try_for_each(|dead| disk::remove(&dead.path).at(&dead.path))
    }

    fn others(&self, own: Option<&Path>) -> Result<Vec<Other>, StoreError> {
        let folder = self.root().join(RUNNING);
        disk::entries(&folder)
            .at(&folder)?
            .into_iter()
            .filter(|path| path.extension() == Some(EXTENSION.as_ref()) && Some(&**path) != own)
            .filter_map(|path| Other::read(path).transpose())
            .collect()
    }

    fn refusal(&self, other: &Other) -> StoreError {
        StoreError::OtherJob {
            path: self.root().to_owned(),
            host: other.host.clone(),
        }
    }
}

impl Other {
    /// `None` if the file has gone. One that is still being written reads as empty.
    fn read(path: PathBuf) -> Result<Option<Self>, StoreError> {
        let locked = Lock::is_held(&path);
        let bytes = match disk::read(&path) {
            Err(error) if error.kind() == ErrorKind::StaleNetworkFileHandle => None,
            read => read.at(&path)?,
        };
        let Some(bytes) = bytes else {
            return Ok(None);
        };
        let text = String::from_utf8_lossy(&bytes);
        let (counter, entry) = text.split_once('\n').unwrap_or_default();
        let modified = path.metadata().and_then(|file| file.modified());
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Some(Self {
            host: name.rsplit_once('.').unwrap_or_default().0.to_owned(),
            locked,
            fresh: modified.is_ok_and(disk::is_fresh),
            counter: counter.to_owned(),
            entry: serde_json::from_str(entry).unwrap_or_default(),
            path,
        }))
    }

    fn beats(&self) -> u64 {
        self.counter.parse().unwrap_or(0)
    }

    /// A free lock proves a job dead only on its own host, and only if that has locks.
    fn may_be_alive(&self) -> bool {
        self.fresh && (self.host != host_in_file_names() || self.entry.alone)
    }
}

impl Heartbeat {
    fn start(folder: &Path, entry: &JobEntry) -> Result<Self, StoreError> {
        let path = folder.join(format!(
            "{}.{}.{EXTENSION}",
            host_in_file_names(),
            random() as u32
        ));
        let lock = Lock::take(&path)?;
        let entry = serde_json::to_string(entry).expect("stored content is plain data");
        let written = lock.write(&format!("{}{entry}\n", counter(0)));
        disk::discard_on_error(&path, written).at(&path)?;
        let (sender, receiver) = mpsc::channel();
        let own = path.clone();
        let thread = thread::spawn(move || {
            let is_gone = |error: io::Error| {
                matches!(
                    error.kind(),
                    ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle
                )
            };
            for beats in 1.. {
                // Any other error may pass, and the cases' own files will report it if it does not.
                if receiver.recv_timeout(PERIOD) != Err(RecvTimeoutError::Timeout)
                    || lock.write(&counter(beats)).is_err_and(is_gone)
                {
                    break;
                }
            }
            // The next job removes a file that is left.
            let _ = disk::remove(&own);
        });
        Ok(Self {
            path,
            beating: Some((sender, thread)),
        })
    }

    /// Fails if another job has taken this one for dead, as it may after this one was suspended.
    pub fn check(&self) -> Result<(), StoreError> {
        match &self.beating {
            Some((_, thread)) if thread.is_finished() => Err(StoreError::Displaced {
                path: self.path.clone(),
            }),
            _ => Ok(()),
        }
    }
}

impl Drop for Heartbeat {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.beating.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn counter(beats: u64) -> String {
    format!("{beats:012}\n")
}

fn random() -> u64 {
    RandomState::new().hash_one(())
}
