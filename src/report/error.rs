//! Why a report could not be made.

use std::io;
use std::path::PathBuf;

use polars::prelude::PolarsError;

/// A failure to render or write a report, with the path at fault.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error("{}: cannot read this folder of templates: {cause}; check --templates", path.display())]
    TemplateFolder { path: PathBuf, cause: io::Error },

    #[error(
        "{}: this folder replaces no template; give --templates a folder with one of {names}",
        path.display()
    )]
    NoTemplates { path: PathBuf, names: String },

    #[error(
        "{}{}: {message}; correct the template, or leave out --templates",
        path.display(),
        line.map(|line| format!(":{line}")).unwrap_or_default()
    )]
    Template {
        path: PathBuf,
        line: Option<usize>,
        message: String,
    },

    #[error("{}: a built-in template failed: {cause}; this is a bug in ksweep", path.display())]
    BuiltInTemplate {
        path: PathBuf,
        cause: minijinja::Error,
    },

    #[error("{}: this name is taken, or is not a plain file name; rename the study", path.display())]
    FileName { path: PathBuf },

    #[error("{}: cannot encode this table: {cause}", path.display())]
    Table { path: PathBuf, cause: PolarsError },

    #[error(
        "{}: cannot write this: {cause}; check the folder's permissions and free space",
        path.display()
    )]
    Write { path: PathBuf, cause: io::Error },
}

impl ReportError {
    /// Whether the user's `--templates` is at fault. Nothing has been written if so.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::TemplateFolder { .. } | Self::NoTemplates { .. } | Self::Template { .. }
        )
    }
}
