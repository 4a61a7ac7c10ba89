//! The results folder as a whole.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::error::{At, check_format, warn};
use super::format_1::locks as old_locks;
use super::names::{CASES, JOBS, RUNNING};
use super::seal::format_of;
use super::{CaseFolder, CaseState, FORMAT, Lock, StoreError, clutter, disk, host_name, lock};
use crate::campaign::{Campaign, CaseId, FROZEN};

/// How many cases have each status, by its name.
pub type Counts = BTreeMap<&'static str, usize>;

pub const JOB_SCRIPT: &str = "job.sh";

const MARKER: &str = "ksweep.json";

/// The first file made in a folder, so that it marks a half-made one as ours.
const FIRST_FILE: &str = old_locks::FOLDER_LOCK;

const FOLDER_LOCK: &str = "folder.lock";

/// A run usually takes less to start its ranks and store its campaign. A misspelt folder is reported this late.
const START_UP: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Folder {
    root: PathBuf,
}

impl Folder {
    /// A folder that holds results of a format that this release reads, or nothing yet.
    /// Writes nothing.
    pub fn at(root: &Path) -> Result<Self, StoreError> {
        let folder = Self {
            root: root.to_owned(),
        };
        match folder.format()? {
            Some(format) => check_format(&root.join(MARKER), format)?,
            // In this order, what another job has begun to write meanwhile is not taken for the user's.
            None => {
                if let Some(example) =
                    clutter::users_file(root)?.filter(|_| !root.join(FIRST_FILE).exists())
                {
                    return Err(StoreError::Foreign {
                        path: root.to_owned(),
                        example,
                    });
                }
            }
        }
        Ok(folder)
    }

    /// Keeps jobs of format 1 out while the answer lives, and fails if one is at work. Hold `lock` first.
    pub fn exclude_format_1(&self) -> Result<old_locks::OldLocks, StoreError> {
        match self.format()? > Some(1) {
            true => Ok(Default::default()),
            false => old_locks::OldLocks::take(&self.root),
        }
    }

    /// A folder in which a campaign was run. Writes nothing.
    pub fn existing(root: &Path) -> Result<Self, StoreError> {
        let not_results = || StoreError::NotResults {
            path: root.to_owned(),
        };
        match Self::at(root) {
            Ok(folder) if folder.campaign_path().exists() => Ok(folder),
            Ok(_) if root.join(FIRST_FILE).exists() => Err(StoreError::Starting {
                path: root.to_owned(),
            }),
            Ok(_) | Err(StoreError::Foreign { .. }) => Err(not_results()),
            Err(_) if root.is_file() => Err(not_results()),
            Err(error) => Err(error),
        }
    }

    /// As `existing`, but it gives a run that has only just been started the time to make the folder.
    pub fn once_started(root: &Path) -> Result<Self, StoreError> {
        let began = Instant::now();
        let is_new = || Self::at(root).is_ok_and(|folder| !folder.campaign_path().exists());
        if is_new() {
            log::debug!("waiting for a run to start in {}", root.display());
        }
        while is_new() && began.elapsed() < START_UP {
            thread::sleep(START_UP / 100);
            disk::refresh(root);
        }
        Self::existing(root)
    }

    /// The marker's format; `None` if it is missing or damaged.
    pub(super) fn format(&self) -> Result<Option<u32>, StoreError> {
        let path = self.root.join(MARKER);
        let bytes = disk::read(&path).at(&path)?.unwrap_or_default();
        Ok(format_of(&bytes))
    }

    /// Makes the folder ready to run this campaign.
    pub fn prepare(&self, campaign: &Campaign) -> Result<(), StoreError> {
        self.raise_format()?;
        let _lock = self.lock()?;
        let cases = self.root.join(CASES);
        fs::create_dir_all(&cases).at(&cases)?;
        self.note_sources(campaign)?;
        freeze(campaign, &self.root)
    }

    /// Makes the folder, or marks it as one of today's format. Fails if a job of format 1 is at work in it.
    pub fn raise_format(&self) -> Result<(), StoreError> {
        if self.format()? == Some(FORMAT) {
            return Ok(());
        }
        fs::create_dir_all(&self.root).at(&self.root)?;
        lock::open(&self.root.join(FIRST_FILE))?;
        let _lock = self.lock()?;
        let (marker, old_locks) = (self.root.join(MARKER), self.exclude_format_1()?);
        match self.format()? {
            Some(format @ FORMAT..) => return check_format(&marker, format),
            None if marker.exists() => {
                let aside = disk::set_aside(&marker).at(&marker)?;
                warn(&format!(
                    "{} is damaged; it is now {}",
                    marker.display(),
                    aside.display()
                ));
            }
            _ => {}
        }
        old_locks.retire(&self.root)?;
        disk::replace(&marker, format!("{{\"format\": {FORMAT}}}\n").as_bytes()).at(&marker)
    }

    /// Covers the files that all jobs share: the campaign, the tables and the report.
    pub fn lock(&self) -> Result<Lock, StoreError> {
        Lock::take(&self.root.join(FOLDER_LOCK))
    }

    /// Whether this host sees that someone holds `lock`; `None` if it does not even see the file.
    pub fn is_locked(&self) -> Option<bool> {
        let path = self.root.join(FOLDER_LOCK);
        (disk::refresh(&self.root) && path.exists()).then(|| Lock::is_seen(&path))
    }

    /// Every running case shares its host's lock, but a timed one takes it for itself. The job must be registered.
    pub fn try_lock_host(&self, exclusive: bool) -> Result<Option<Lock>, StoreError> {
        let name = format!("{}.lock", host_in_file_names());
        Lock::try_take(&self.root.join(RUNNING).join(name), exclusive)
    }

    pub(super) fn running(&self) -> Result<PathBuf, StoreError> {
        let folder = self.root.join(RUNNING);
        fs::create_dir_all(&folder).at(&folder).map(|()| folder)
    }

    /// How each case of a campaign stands, and how many have each status.
    pub fn survey(
        &self,
        campaign: &Campaign,
    ) -> Result<(BTreeMap<CaseId, CaseState>, Counts), StoreError> {
        let (mut states, mut counts) = (BTreeMap::new(), Counts::new());
        for case in campaign.cases() {
            let state = self.case(case.id).state()?;
            *counts.entry(state.status.name()).or_default() += 1;
            states.insert(case.id, state);
        }
        Ok((states, counts))
    }

    /// Where the next submission's script and frozen campaign go.
    pub fn next_job(&self) -> PathBuf {
        let job = |number: usize| self.root.join(JOBS).join(number.to_string());
        job((1..).find(|&number| !job(number).exists()).unwrap_or(0))
    }

    /// Makes the folder of the next submission, which no other can then take.
    pub fn new_job(&self) -> Result<PathBuf, StoreError> {
        self.raise_format()?;
        let _lock = self.lock()?;
        let job = self.next_job();
        // Where the lock does not reach another host, `create_dir` still lets only one have it.
        fs::create_dir_all(self.root.join(JOBS))
            .and_then(|()| fs::create_dir(&job))
            .at(&job)?;
        Ok(job)
    }

    /// Fills the folder that `new_job` made.
    pub fn store_job(
        &self,
        job: &Path,
        campaign: &Campaign,
        script: &str,
    ) -> Result<(), StoreError> {
        disk::replace(&job.join(JOB_SCRIPT), script.as_bytes()).at(job)?;
        freeze(campaign, job)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn campaign_path(&self) -> PathBuf {
        self.root.join(FROZEN)
    }

    pub fn case(&self, id: CaseId) -> CaseFolder {
        CaseFolder::new(id, self.root.join(CASES).join(id.to_string()))
    }
}

/// This host's name, fit to be part of a file's.
pub(super) fn host_in_file_names() -> String {
    host_name().replace('/', "_")
}

/// Writes `campaign.yaml` into a folder, with copies of the files that it names.
fn freeze(campaign: &Campaign, folder: &Path) -> Result<(), StoreError> {
    for (name, bytes) in campaign.frozen_files() {
        let path = folder.join(name);
        if disk::read(&path).at(&path)?.as_deref() != Some(bytes) {
            fs::create_dir_all(path.parent().unwrap_or(folder)).at(&path)?;
            disk::replace(&path, bytes).at(&path)?;
        }
    }
    disk::sync_folder(folder).at(folder)
}
