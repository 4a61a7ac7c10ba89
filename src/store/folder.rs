//! The results folder as a whole.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::error::{At, check_format, warn};
use super::{Attempt, CaseFolder, CaseState, FORMAT, Lock, StoreError, disk, lock};
use crate::campaign::{Campaign, CaseId, FROZEN};

/// How many cases have each status, by its name.
pub type Counts = BTreeMap<&'static str, usize>;

pub const JOB_SCRIPT: &str = "job.sh";

const MARKER: &str = "ksweep.json";

/// The first file made in a folder, so that it marks a half-made one as ours.
const LOCK: &str = "ksweep.lock";

/// What file systems and desktops put in a folder that their user sees as empty.
const CLUTTER: [&str; 2] = ["lost+found", ".DS_Store"];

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
        let first_file = match fs::read_dir(root) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
            entries => {
                let mut names = entries
                    .at(root)?
                    .flatten()
                    .map(|entry| entry.file_name().to_string_lossy().into_owned());
                names.find(|name| !CLUTTER.contains(&name.as_str()))
            }
        };
        match (folder.format()?, first_file) {
            (Some(format), _) => check_format(&root.join(MARKER), format)?,
            (None, Some(example)) if !root.join(LOCK).exists() => {
                return Err(StoreError::Foreign {
                    path: root.to_owned(),
                    example,
                });
            }
            (None, _) => {}
        }
        Ok(folder)
    }

    /// A folder in which a campaign was run. Writes nothing.
    pub fn existing(root: &Path) -> Result<Self, StoreError> {
        match Self::at(root) {
            Ok(folder) if folder.campaign_path().exists() => Ok(folder),
            Ok(_) | Err(StoreError::Foreign { .. }) => Err(StoreError::NotResults {
                path: root.to_owned(),
            }),
            Err(error) => Err(error),
        }
    }

    /// The marker's format; `None` if it is missing or damaged.
    fn format(&self) -> Result<Option<u32>, StoreError> {
        #[derive(Deserialize)]
        struct Marker {
            format: u32,
        }
        let path = self.root.join(MARKER);
        let bytes = disk::read(&path).at(&path)?.unwrap_or_default();
        Ok(serde_json::from_slice(&bytes)
            .ok()
            .map(|Marker { format }| format))
    }

    /// Makes the folder ready to run this campaign.
    pub fn prepare(&self, campaign: &Campaign) -> Result<(), StoreError> {
        lock::check_mount(&self.root)?;
        fs::create_dir_all(&self.root).at(&self.root)?;
        let _lock = self.lock()?;
        let marker = self.root.join(MARKER);
        if self.format()?.is_none() {
            if marker.exists() {
                let aside = disk::set_aside(&marker).at(&marker)?;
                warn(&format!(
                    "{} is damaged; it is now {}",
                    marker.display(),
                    aside.display()
                ));
            }
            disk::replace(&marker, format!("{{\"format\": {FORMAT}}}\n").as_bytes()).at(&marker)?;
        }
        for name in ["cases", "hosts"] {
            fs::create_dir_all(self.root.join(name)).at(&self.root.join(name))?;
        }
        freeze(campaign, &self.root)
    }

    /// Covers the files that all jobs share: the campaign, the tables and the report.
    pub fn lock(&self) -> Result<Lock, StoreError> {
        Lock::take(&self.root.join(LOCK))
    }

    /// Every running case shares its host's lock, but a timed one takes it for itself.
    pub fn try_lock_host(&self, exclusive: bool) -> Result<Option<Lock>, StoreError> {
        let host = Attempt::here(1).host.replace('/', "_");
        Lock::try_take(
            &self.root.join("hosts").join(format!("{host}.lock")),
            exclusive,
        )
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
        let job = |number: usize| self.root.join("jobs").join(number.to_string());
        job((1..).find(|&number| !job(number).exists()).unwrap_or(0))
    }

    /// Fills the folder that `next_job` named. It fails if another submission has taken that meanwhile.
    pub fn store_job(
        &self,
        job: &Path,
        campaign: &Campaign,
        script: &str,
    ) -> Result<(), StoreError> {
        fs::create_dir_all(self.root.join("jobs"))
            .and_then(|()| fs::create_dir(job))
            .at(job)?;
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
        CaseFolder::new(id, self.root.join("cases").join(id.to_string()))
    }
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
