//! The variables of `compare.html`.

use polars::prelude::{BooleanChunked, DataFrame};
use serde::Serialize;

use super::cells::cell_texts;
use super::figure_view::{FigureView, fit_on_page};
use super::table_view::TableView;
use crate::compare::{Comparison, StudyComparison};
use crate::wording::number;

#[derive(Serialize)]
pub struct ComparisonPage<'a> {
    title: &'static str,
    version: &'static str,
    runs: &'a [String],
    tolerance: String,
    pairs: usize,
    differing: usize,
    unjudged: usize,
    #[serde(rename = "strangers")]
    unmatched_runs: &'a [String],
    /// The rows of the differences that are beyond what is allowed.
    beyond: TableView,
    settings: TableView,
    /// None if the runs agree on all of it.
    provenance: Option<TableView>,
    unpaired: TableView,
    studies: Vec<StudyView<'a>>,
}

#[derive(Serialize)]
struct StudyView<'a> {
    name: &'a str,
    pairs: usize,
    differing: usize,
    unjudged: usize,
    remarks: &'a [String],
    figures: Vec<FigureView>,
    table: TableView,
}

impl<'a> ComparisonPage<'a> {
    pub fn new(comparison: &'a Comparison) -> Self {
        let differences = comparison.differences.drop_many(["first_id", "other_id"]);
        let numbers = [
            "quantity",
            "verdict",
            "first",
            "other",
            "difference",
            "allowed",
        ];
        let view = |study: &'a StudyComparison| StudyView {
            name: &study.name,
            pairs: study.pairs,
            differing: study.differing,
            unjudged: study.unjudged,
            remarks: &study.remarks,
            figures: study
                .figures
                .iter()
                .map(|figure| FigureView::draw(figure).0)
                .collect(),
            table: TableView::new(
                &rows_with(&differences, "study", &study.name).drop_many(["study"]),
                &["case"],
                &numbers,
            ),
        };
        let mut studies: Vec<StudyView> = comparison.studies.iter().map(view).collect();
        fit_on_page(studies.iter_mut().flat_map(|study| &mut study.figures));
        Self {
            title: "Comparison of runs",
            version: env!("CARGO_PKG_VERSION"),
            runs: &comparison.runs,
            tolerance: number(comparison.tolerance),
            pairs: comparison.pairs,
            differing: comparison.differing,
            unjudged: comparison.unjudged,
            unmatched_runs: &comparison.unmatched_runs,
            beyond: TableView::new(
                &rows_with(&differences, "verdict", "differs"),
                &["study", "case"],
                &numbers,
            ),
            settings: TableView::new(
                &comparison.settings,
                &["study", "setting"],
                &["first", "other", "cases"],
            ),
            provenance: (comparison.provenance.width() > 1)
                .then(|| TableView::new(&comparison.provenance, &["run"], &[])),
            unpaired: TableView::new(
                &comparison.unpaired,
                &["study", "case"],
                &["only_in", "missing_from"],
            ),
            studies,
        }
    }
}

fn rows_with(frame: &DataFrame, column: &str, text: &str) -> DataFrame {
    let wanted = super::text::printable(text);
    let mask = |column| {
        cell_texts(column)
            .into_iter()
            .map(|cell| cell == wanted)
            .collect::<BooleanChunked>()
    };
    frame
        .column(column)
        .and_then(|column| frame.filter(&mask(column)))
        .unwrap_or_default()
}
