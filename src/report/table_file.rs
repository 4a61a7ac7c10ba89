//! A table as a CSV or a Parquet file.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use polars::prelude::{Column, DataFrame, IntoColumn, PolarsResult, StringChunked};
use polars_io::prelude::{CsvWriter, ParquetWriter, QuoteStyle, SerWriter};

use super::ReportError;
use crate::store::replace_with;

#[derive(Clone, Copy)]
pub enum Format {
    Csv,
    Parquet,
}

/// A table of more cells than this goes straight to its file, since its text would fill the memory.
const LARGE: usize = 200_000;

/// So many rows are encoded at a time.
const ROWS_AT_A_TIME: usize = 20_000;

/// Replaces a file whole.
pub fn save(frame: &DataFrame, format: Format, path: &Path) -> Result<(), ReportError> {
    let encode = |out: &mut dyn Write| match format {
        Format::Csv => csv(frame, out),
        Format::Parquet => parquet(frame, out),
    };
    let path = path.to_owned();
    if frame.height() * frame.width() > LARGE {
        let written = replace_with(&path, |file| encode(file).map_err(io::Error::other));
        return written.map_err(|cause| ReportError::Write { path, cause });
    }
    let mut bytes = Vec::new();
    match encode(&mut bytes) {
        Ok(()) => super::save::save(&path, &bytes),
        Err(cause) => Err(ReportError::Table { path, cause }),
    }
}

/// An empty table is one part, which has the headings.
fn parts(frame: &DataFrame) -> impl Iterator<Item = DataFrame> {
    let starts = (0..frame.height().max(1)).step_by(ROWS_AT_A_TIME);
    starts.map(|start| frame.slice(start as i64, ROWS_AT_A_TIME))
}

fn csv(frame: &DataFrame, out: &mut dyn Write) -> PolarsResult<()> {
    for (number, part) in parts(frame).enumerate() {
        let columns = part.columns().iter().map(defuse_column).collect();
        CsvWriter::new(&mut *out)
            .include_header(number == 0)
            // A case id may look like a number; the quotes say that it is text.
            .with_quote_style(QuoteStyle::NonNumeric)
            .n_threads(1)
            .finish(&mut DataFrame::new(part.height(), columns)?)?;
    }
    Ok(())
}

fn parquet(frame: &DataFrame, out: &mut dyn Write) -> PolarsResult<()> {
    let mut writer = ParquetWriter::new(out)
        .set_parallel(false)
        .batched(frame.schema())?;
    for mut part in parts(frame) {
        writer.write_batch(part.rechunk_mut())?;
    }
    writer.finish().map(|_| ())
}

fn defuse_column(column: &Column) -> Column {
    let defused = match column.str() {
        Ok(cells) if cells.iter().flatten().any(is_formula) => {
            let cells: StringChunked = cells.iter().map(|cell| cell.map(defuse)).collect();
            cells.into_column()
        }
        _ => column.clone(),
    };
    defused.with_name(defuse(column.name()).as_ref().into())
}

/// A spreadsheet takes a cell that starts with an apostrophe as text.
fn defuse(text: &str) -> Cow<'_, str> {
    if is_formula(text) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

fn is_formula(text: &str) -> bool {
    // East Asian spreadsheets accept the full-width signs too.
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    visible.starts_with(SIGNS) && !text.parse().is_ok_and(f64::is_finite)
}
