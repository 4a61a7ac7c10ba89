//! Figures drawn, tables written, and HTML from the templates.

mod campaign_page;
mod cells;
mod comparison_page;
mod error;
mod figure_view;
mod files;
mod page;
mod plot;
mod save;
mod skipped;
mod table_file;
mod table_view;
#[cfg(test)]
mod tests;
mod text;
mod verdict_view;

use std::path::{Path, PathBuf};

pub use error::ReportError;

use crate::analysis::results::CampaignResults;
use crate::compare::Comparison;
use campaign_page::CampaignPage;
use comparison_page::ComparisonPage;
use files::Files;
use table_file::Format;

const PAGE: &str = "report.html";

/// Writes `tables/`, `figures/` and `report.html` in `dir`, and returns the report's path.
///
/// Files in `templates` replace the built-in templates of the same name. The caller keeps other
/// jobs from doing the same at once.
pub fn write(
    results: &CampaignResults,
    dir: &Path,
    templates: Option<&Path>,
) -> Result<PathBuf, ReportError> {
    // The page is rendered first, so that a broken template harms nothing.
    let mut files = Files::new(dir);
    let view = CampaignPage::new(results, &mut files)?;
    let html = page::render(PAGE, &view, templates)?;
    files.write()?;
    let path = dir.join(PAGE);
    save::save(&path, html.as_bytes())?;
    Ok(path)
}

/// Whether a folder that holds no report of ours has files where a report would go.
pub fn would_replace_others(dir: &Path) -> bool {
    let is_taken = |name: &&str| dir.join(name).exists();
    !is_taken(&files::MANIFEST) && [PAGE, files::TABLES, files::FIGURES].iter().any(is_taken)
}

/// Writes the page at `path` and the table of differences beside it, and returns the path of its CSV form.
pub fn write_comparison(
    comparison: &Comparison,
    path: &Path,
    templates: Option<&Path>,
) -> Result<PathBuf, ReportError> {
    let html = page::render("compare.html", &ComparisonPage::new(comparison), templates)?;
    save::create_folder(path.parent().unwrap_or(path))?;
    for (format, extension) in [(Format::Csv, "csv"), (Format::Parquet, "parquet")] {
        table_file::save(
            &comparison
                .differences
                .drop_many(crate::analysis::results::SKIP),
            format,
            &path.with_extension(extension),
        )?;
    }
    save::save(path, html.as_bytes())?;
    Ok(path.with_extension("csv"))
}
