//! `ksweep report`.

use std::path::{Path, PathBuf};

use super::arguments::open_results;
use super::outcome::{Exit, Failure};
use super::publish::{publish, write};
use crate::store::Folder;

#[derive(clap::Args)]
pub struct Report {
    /// A results folder
    dir: PathBuf,
    /// Write the tables, figures and report here, and nothing in DIR
    #[arg(long, value_name = "OTHER")]
    out: Option<PathBuf>,
    /// A folder of templates that replace the built-in ones
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

impl Report {
    /// Succeeds if the report is written, whatever it says.
    pub fn execute(self) -> Result<Exit, Failure> {
        let (campaign, folder) = open_results(&self.dir)?;
        let templates = self.templates.as_deref();
        let is_elsewhere = |out: &PathBuf| out.canonicalize().ok() != self.dir.canonicalize().ok();
        match self.out.clone().filter(is_elsewhere) {
            Some(out) if Folder::existing(&out).is_ok() => Err(Failure::input(format!(
                "{}: this folder holds the results of a run, and its report would be lost; give --out another",
                out.display()
            ))),
            Some(out) if crate::report::would_replace_others(&out) => Err(Failure::input(format!(
                "{}: this folder has a report.html, tables or figures that ksweep did not write; give --out another",
                out.display()
            ))),
            Some(out) => write(&campaign, &folder, &out, templates),
            None if rustix::fs::access(&self.dir, rustix::fs::Access::WRITE_OK).is_err() => Err(read_only(&self.dir)),
            None => publish(&campaign, &folder, templates),
        }
        .map(|_| Exit::Success)
    }
}

fn read_only(dir: &Path) -> Failure {
    let dir = dir.display();
    Failure::input(format!(
        "{dir}: this folder is read-only; write the report elsewhere with `ksweep report {dir} --out OTHER`"
    ))
}
