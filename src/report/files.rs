//! The files of `tables/` and `figures/`: gathered in memory, then written together.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

use polars::prelude::DataFrame;
use serde::Serialize;

use super::{ReportError, table_file, text};

const TABLES: &str = "tables";
const FIGURES: &str = "figures";

/// Lists what ksweep wrote, a file a line, so that it never removes a file of the user's.
const MANIFEST: &str = ".report-files";
const MANIFEST_HEADER: &str = "# ksweep report files, format 1";

/// Where the page finds a table's files.
#[derive(Serialize)]
pub struct TableLinks {
    name: String,
    csv: String,
    parquet: String,
}

pub struct Files<'a> {
    dir: &'a Path,
    /// By path relative to `dir`.
    contents: BTreeMap<String, Vec<u8>>,
}

impl<'a> Files<'a> {
    pub fn new(dir: &'a Path) -> Self {
        Self {
            dir,
            contents: BTreeMap::new(),
        }
    }

    /// Adds `tables/<name>.csv` and `tables/<name>.parquet`.
    pub fn add_table(&mut self, name: &str, frame: &DataFrame) -> Result<TableLinks, ReportError> {
        let stem = self.dir.join(TABLES).join(name);
        let [csv, parquet] = table_file::encode(frame, &stem)?;
        Ok(TableLinks {
            name: name.to_owned(),
            csv: self.add(format!("{TABLES}/{name}.csv"), csv)?,
            parquet: self.add(format!("{TABLES}/{name}.parquet"), parquet)?,
        })
    }

    /// Adds `figures/<name>.svg`, and returns its address relative to the page.
    pub fn add_figure(&mut self, name: &str, svg: String) -> Result<String, ReportError> {
        self.add(format!("{FIGURES}/{name}.svg"), svg.into_bytes())
    }

    fn add(&mut self, relative: String, bytes: Vec<u8>) -> Result<String, ReportError> {
        if !is_report_file(&relative) || self.contents.contains_key(&relative) {
            let path = self.dir.join(relative);
            return Err(ReportError::FileName { path });
        }
        let address = text::percent_encode(&relative, b"/.-_");
        self.contents.insert(relative, bytes);
        Ok(address)
    }

    /// Writes the files, and removes those that an earlier report wrote and this one lacks.
    pub fn write(&self) -> Result<(), ReportError> {
        for folder in [TABLES, FIGURES] {
            create_folder(&self.dir.join(folder))?;
        }
        let manifest = self.dir.join(MANIFEST);
        let listed = fs::read_to_string(&manifest).unwrap_or_default();
        let earlier: BTreeSet<&str> = listed.lines().filter(|l| is_report_file(l)).collect();
        let current: BTreeSet<&str> = self.contents.keys().map(String::as_str).collect();

        // A file is listed from before it exists until after it is gone, so a kill orphans none.
        save_manifest(&manifest, &(&earlier | &current))?;
        // Removal comes first: where names ignore case, an old name may be a new file's.
        for stale in earlier.difference(&current) {
            let path = self.dir.join(stale);
            if let Err(cause) = fs::remove_file(&path)
                && cause.kind() != io::ErrorKind::NotFound
            {
                return Err(ReportError::Write { path, cause });
            }
        }
        for (relative, bytes) in &self.contents {
            save(&self.dir.join(relative), bytes)?;
        }
        save_manifest(&manifest, &current)
    }
}

/// Whether a relative path names a file directly inside `tables/` or `figures/`.
fn is_report_file(relative: &str) -> bool {
    relative.split_once('/').is_some_and(|(folder, name)| {
        [TABLES, FIGURES].contains(&folder)
            && !name.contains(|c: char| c == '/' || c.is_control())
            && Path::new(name).extension().is_some()
    })
}

fn save_manifest(path: &Path, files: &BTreeSet<&str>) -> Result<(), ReportError> {
    let lines = std::iter::once(&MANIFEST_HEADER).chain(files);
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    save(path, text.as_bytes())
}

pub fn create_folder(path: &Path) -> Result<(), ReportError> {
    fs::create_dir_all(path).map_err(|cause| ReportError::Write {
        path: path.to_owned(),
        cause,
    })
}

/// Replaces a file whole. One that already has these bytes is left, which saves a sync.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), ReportError> {
    if fs::read(path).is_ok_and(|present| present == bytes) {
        return Ok(());
    }
    crate::store::replace(path, bytes).map_err(|cause| ReportError::Write {
        path: path.to_owned(),
        cause,
    })
}
