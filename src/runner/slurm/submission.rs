//! A submission's folder, with what was asked for and the records of its jobs.

use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::record::Record;
use super::scheduler::JobId;
use super::{SlurmError, options};
use crate::campaign::FROZEN;
use crate::store::{JOB_SCRIPT, Lock, refresh, replace};

const REQUEST: &str = "submit.json";
const RECORDS: &str = "chain";

/// What `submit` was given, so that advice can repeat it with one change.
#[derive(Serialize, Deserialize)]
pub struct Request {
    /// All its flags but the next two, and but `--out`.
    pub flags: Vec<String>,
    pub seconds: Option<u64>,
    pub launcher: String,
    /// Those after `--`.
    pub options: Vec<String>,
}

pub struct Submission {
    /// `jobs/<number>` in `out`. Both are absolute.
    path: PathBuf,
    pub(super) out: PathBuf,
}

impl Submission {
    pub fn at(path: &Path, out: &Path) -> Self {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or(path.to_owned());
        Self {
            path: absolute(path),
            out: absolute(out),
        }
    }

    pub(super) fn number(&self) -> Option<usize> {
        self.path.file_name()?.to_str()?.parse().ok()
    }

    pub(super) fn script(&self) -> PathBuf {
        self.path.join(JOB_SCRIPT)
    }

    pub(super) fn campaign(&self) -> PathBuf {
        self.path.join(FROZEN)
    }

    /// The value that its script gives to an option of `sbatch`.
    pub(super) fn option(&self, name: &str) -> Option<String> {
        options::value_in(&fs::read_to_string(self.script()).ok()?, name)
    }

    /// `None` if `sbatch` refused it, or if it is from a release that kept none.
    pub(super) fn request(&self) -> Option<Request> {
        read(&self.path.join(REQUEST))
    }

    pub fn save_request(&self, request: &Request) -> Result<(), SlurmError> {
        write(&self.path.join(REQUEST), request)
    }

    pub(super) fn record_path(&self, job: &JobId) -> PathBuf {
        self.path.join(RECORDS).join(format!("{job}.json"))
    }

    pub(super) fn record(&self, job: &JobId) -> Option<Record> {
        read(&self.record_path(job))
    }

    pub(super) fn save(&self, record: &Record) -> Result<(), SlurmError> {
        write(&self.record_path(&record.job), record)
    }

    /// That of the job that began last.
    pub(super) fn latest_record(&self) -> Option<Record> {
        let files = fs::read_dir(self.path.join(RECORDS)).ok()?.flatten();
        let records = files.filter_map(|file| read::<Record>(&file.path()));
        records.max_by_key(|record| record.began)
    }

    pub(super) fn lock(&self) -> Result<Lock, SlurmError> {
        Ok(Lock::take(&self.path.join("chain.lock"))?)
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    path.parent().map(refresh);
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

fn write(path: &Path, value: &impl Serialize) -> Result<(), SlurmError> {
    let text = serde_json::to_vec(value).expect("a record is plain data");
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| replace(path, &text))
        .map_err(|error| SlurmError::NotSaved(path.to_owned(), error))
}
