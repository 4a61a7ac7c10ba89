//! The files of `tables/` and `figures/`: gathered first, then written together.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

use polars::prelude::DataFrame;
use serde::Serialize;

use super::save::{create_folder, save};
use super::table_file::{self, Format};
use super::{ReportError, text};

pub const TABLES: &str = "tables";
pub const FIGURES: &str = "figures";

/// Lists what ksweep wrote, a file a line, so that it never removes a file of the user's.
pub const MANIFEST: &str = ".report-files";
const MANIFEST_HEADER: &str = "# ksweep report files, format 1";

/// Where the page finds a table's files.
#[derive(Serialize)]
pub struct TableLinks {
    name: String,
    csv: String,
    parquet: String,
}

enum Content {
    Bytes(Vec<u8>),
    Table(DataFrame, Format),
}

pub struct Files<'a> {
    dir: &'a Path,
    /// By path relative to `dir`.
    contents: BTreeMap<String, Content>,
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
        let [csv, parquet] =
            [Format::Csv, Format::Parquet].map(|format| Content::Table(frame.clone(), format));
        Ok(TableLinks {
            name: name.to_owned(),
            csv: self.add(format!("{TABLES}/{name}.csv"), csv)?,
            parquet: self.add(format!("{TABLES}/{name}.parquet"), parquet)?,
        })
    }

    /// Adds `figures/<name>.svg`, and returns its address relative to the page.
    pub fn add_figure(&mut self, name: &str, svg: String) -> Result<String, ReportError> {
        self.add(
            format!("{FIGURES}/{name}.svg"),
            Content::Bytes(svg.into_bytes()),
        )
    }

    fn add(&mut self, relative: String, content: Content) -> Result<String, ReportError> {
        if !is_report_file(&relative) || self.contents.contains_key(&relative) {
            let path = self.dir.join(relative);
            return Err(ReportError::FileName { path });
        }
        let address = text::percent_encode(&relative, b"/.-_");
        self.contents.insert(relative, content);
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
        for (relative, content) in &self.contents {
            let path = self.dir.join(relative);
            match content {
                Content::Bytes(bytes) => save(&path, bytes)?,
                Content::Table(frame, format) => table_file::save(frame, *format, &path)?,
            }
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
