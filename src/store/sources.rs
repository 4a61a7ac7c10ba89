//! Which stored cases serve as initial states.
//!
//! A frozen campaign reads copies of its states, and no longer knows where a path led. So each run
//! notes those that lead to a case of this folder, through whatever links.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::error::At;
use super::names::CASES;
use super::seal::{seal, unseal};
use super::stored::id_in;
use super::{Folder, StoreError, disk};
use crate::campaign::{Campaign, CaseId};

/// By `initial.file`, as it was written.
type Sources = BTreeMap<String, CaseId>;

impl Folder {
    /// The caller must hold the folder's lock.
    pub(super) fn note_sources(&self, campaign: &Campaign) -> Result<(), StoreError> {
        let cases = self.root().join(CASES).canonicalize().at(self.root())?;
        let source = |(written, path): (&String, &PathBuf)| {
            let path = path.canonicalize().ok()?;
            let id = id_in(path.strip_prefix(&cases).ok()?.iter().next()?)?;
            Some((written.clone(), id))
        };
        let found: Sources = campaign.state_files.iter().filter_map(source).collect();
        if found.is_empty() {
            return Ok(());
        }
        let (path, mut sources) = (self.sources_path(), self.sources().unwrap_or_default());
        sources.extend(found);
        disk::replace(&path, &seal(&sources)).at(&path)
    }

    /// The cases that a campaign's `initial.file` leads to, or has in its path.
    pub fn initial_cases(&self, campaign: &Campaign) -> Result<Vec<CaseId>, StoreError> {
        let (sources, mut cases) = (self.sources()?, Vec::new());
        for written in campaign.state_files.keys() {
            cases.extend(sources.get(written));
            cases.extend(Path::new(written).iter().filter_map(id_in));
        }
        Ok(cases)
    }

    fn sources(&self) -> Result<Sources, StoreError> {
        Ok(unseal(&self.sources_path())?.unwrap_or_default())
    }

    fn sources_path(&self) -> PathBuf {
        self.root().join("sources.json")
    }
}
