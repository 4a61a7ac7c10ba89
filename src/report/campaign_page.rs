//! The variables of `report.html`. docs/report.md lists them for those who write templates.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;
use serde::Serialize;

use super::ReportError;
use super::cells::cell_texts;
use super::figure_view::{FigureView, fit_on_page};
use super::files::{Files, TableLinks};
use super::table_view::TableView;
use super::verdict_view::VerdictView;

use crate::analysis::frame::Frame;
use crate::analysis::results::{CampaignResults, SKIP, StudyResults};
use crate::campaign::{COMMON_COLUMNS, Setting};
use crate::store::Counts;

#[derive(Serialize)]
pub struct CampaignPage<'a> {
    name: &'a str,
    title: &'a str,
    caption: Option<&'a str>,
    text: &'a str,
    version: &'static str,
    counts: &'a Counts,
    attention: Vec<AttentionView<'a>>,
    warnings: &'a [String],
    studies: Vec<StudyView<'a>>,
    provenance: Vec<ValueCounts>,
    files: [TableLinks; 2],
}

#[derive(Serialize)]
struct AttentionView<'a> {
    study: &'a str,
    case: &'a str,
    message: &'a str,
}

#[derive(Serialize)]
struct StudyView<'a> {
    name: &'a str,
    slug: &'a str,
    title: &'a str,
    caption: Option<&'a str>,
    kind: &'static str,
    total: usize,
    unfinished: usize,
    verdicts: Vec<VerdictView<'a>>,
    remarks: &'a [String],
    figures: Vec<FigureView>,
    table: TableView,
    /// The tables `summary` and `fit`, where they have rows.
    summary: Option<TableView>,
    fit: Option<TableView>,
    files: Vec<TableLinks>,
}

/// The values of one column, and how many rows have each, the most common first.
#[derive(Serialize)]
struct ValueCounts {
    name: String,
    values: Vec<(String, usize)>,
}

impl<'a> CampaignPage<'a> {
    /// Builds the page's variables, and adds to `files` all that the page links to.
    pub fn new(results: &'a CampaignResults, files: &mut Files) -> Result<Self, ReportError> {
        let links = [
            files.add_table("cases", &results.cases)?,
            files.add_table("provenance", &results.provenance)?,
        ];
        let studies = results.studies.iter().map(|s| StudyView::new(s, files));
        let mut studies = studies.collect::<Result<Vec<_>, _>>()?;
        fit_on_page(studies.iter_mut().flat_map(|study| &mut study.figures));
        let attention = results.attention.iter().map(|item| AttentionView {
            study: &item.study,
            case: &item.case,
            message: &item.message,
        });
        Ok(Self {
            name: &results.name,
            title: results.title.as_deref().unwrap_or(&results.name),
            caption: results.caption.as_deref(),
            text: &results.text,
            version: env!("CARGO_PKG_VERSION"),
            counts: &results.counts,
            attention: attention.collect(),
            warnings: &results.warnings,
            studies,
            provenance: value_counts(&results.provenance.drop_many(["id"])),
            files: links,
        })
    }
}

impl<'a> StudyView<'a> {
    fn new(study: &'a StudyResults, files: &mut Files) -> Result<Self, ReportError> {
        let slug = &study.slug;
        let mut links = vec![files.add_table(slug, &study.table)?];
        for (name, table) in &study.side_tables {
            links.push(files.add_table(&format!("{slug}.{name}"), table)?);
        }
        let mut figures = Vec::new();
        for figure in &study.figures {
            let (mut view, svg) = FigureView::draw(figure);
            view.file = Some(files.add_figure(&format!("{slug}.{}", figure.name), svg)?);
            figures.push(view);
        }
        let verdicts = (study.verdicts.iter()).map(|verdict| VerdictView::new(verdict, study));
        Ok(Self {
            name: &study.name,
            slug,
            title: study.title.as_deref().unwrap_or(&study.name),
            caption: study.caption.as_deref(),
            kind: study.kind,
            total: study.total,
            unfinished: study.unfinished,
            verdicts: verdicts.collect(),
            remarks: &study.remarks,
            figures,
            table: study_table(study),
            summary: side_table(study, "summary"),
            fit: side_table(study, "fit"),
            files: links,
        })
    }
}

/// What was varied, then what was measured, then the rest, with the long `id` and `note` last.
fn study_table(study: &StudyResults) -> TableView {
    let axes: Vec<&str> = study.axes.iter().map(String::as_str).collect();
    let names = study.table.columns().iter().map(|c| c.name().as_str());
    let is_common = |name: &&str| {
        Setting::named(name).is_some_and(Setting::is_optional)
            || COMMON_COLUMNS.iter().any(|column| column.name == *name)
    };
    let results: Vec<&str> = names.filter(|name| !is_common(name)).collect();

    let mut columns = study.table.drop_many(["study"]).into_columns();
    for column in columns
        .iter_mut()
        .filter(|column| axes.contains(&column.name().as_str()))
    {
        if let Ok(typed) = study.frame.column(&study.frame.for_reading(column.name())) {
            *column = typed.clone().with_name(column.name().clone());
        }
    }
    columns.sort_by_key(|column| ["id", "note"].iter().position(|n| column.name() == *n));
    columns.extend(
        SKIP.iter()
            .filter_map(|name| study.frame.column(name).ok().cloned()),
    );
    let frame = DataFrame::new(study.table.height(), columns);
    TableView::new(frame.as_ref().unwrap_or(&study.table), &axes, &results)
}

fn side_table(study: &StudyResults, name: &str) -> Option<TableView> {
    let (_, table) = study.side_tables.iter().find(|(own, _)| *own == name)?;
    let names = table.columns().iter().map(|column| column.name().as_str());
    let (axes, results): (Vec<&str>, Vec<&str>) =
        names.partition(|name| study.axes.iter().any(|axis| axis == name));
    (table.height() > 0).then(|| TableView::new(table, &axes, &results))
}

fn value_counts(frame: &DataFrame) -> Vec<ValueCounts> {
    let mut value_counts = Vec::new();
    for column in frame.columns() {
        let mut counts = BTreeMap::new();
        for text in cell_texts(column).into_iter().filter(|t| !t.is_empty()) {
            *counts.entry(text).or_insert(0) += 1;
        }
        let mut values: Vec<(String, usize)> = counts.into_iter().collect();
        values.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        if !values.is_empty() {
            let name = column.name().to_string();
            value_counts.push(ValueCounts { name, values });
        }
    }
    value_counts
}
