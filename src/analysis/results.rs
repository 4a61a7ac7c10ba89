//! Everything that a results folder says, gathered for the report and for comparison.

use polars::prelude::DataFrame;

use super::figure::Figure;
use crate::store::Counts;

/// The working columns of a row that was skipped: the number of its cause, and its reason in words.
/// A page sets such rows aside, and no file has these columns.
pub const SKIP: [&str; 2] = ["skip.cause", "skip.reason"];

/// The tables, figures and verdicts of a campaign, finished or not.
pub struct CampaignResults {
    pub name: String,
    pub title: Option<String>,
    pub caption: Option<String>,
    /// The campaign file's text.
    pub text: String,
    /// `tables/cases`: the common columns, a row for each case of each study.
    pub cases: DataFrame,
    /// `tables/provenance`: id, version, commit, host, cpu, ranks and attempts of each finished case.
    pub provenance: DataFrame,
    /// How many distinct cases have each status.
    pub counts: Counts,
    pub studies: Vec<StudyResults>,
    /// What the reader should look at: failed, under-resolved and damaged cases, and the like.
    pub attention: Vec<Attention>,
    /// What was doubtful in the campaign file.
    pub warnings: Vec<String>,
}

pub struct StudyResults {
    pub name: String,
    pub slug: String,
    pub title: Option<String>,
    pub caption: Option<String>,
    pub kind: &'static str,
    /// The names of the columns that are the study's axes.
    pub axes: Vec<String>,
    /// `tables/<slug>`: the common columns, the axes and the kind's own columns.
    pub table: DataFrame,
    /// The same rows with the variables and the working columns too.
    pub frame: DataFrame,
    /// `tables/<slug>.<name>`, such as `profile`.
    pub side_tables: Vec<(&'static str, DataFrame)>,
    pub figures: Vec<Figure>,
    /// What the data support, in sentences.
    pub remarks: Vec<String>,
    pub verdicts: Vec<Verdict>,
    /// How many of its cases are still to run, how many failed, and how many it has.
    pub unfinished: usize,
    pub failed: usize,
    pub total: usize,
}

/// One `expect` entry, judged.
pub struct Verdict {
    /// The user's words for it, and its `where` and `check` as they were written.
    pub claim: Option<String>,
    pub only_where: Option<String>,
    pub text: String,
    pub outcome: Finding,
    /// How many rows it holds or fails on, and the worst of them, in a sentence.
    pub detail: String,
    /// How many rows were judged, and the worst of them, the worst first.
    pub judged: usize,
    pub rows: Vec<JudgedRow>,
    /// The columns that the check names, and the place of each judged row in the study's frame.
    pub names: Vec<String>,
    pub places: Vec<usize>,
}

/// What a check found on one row.
#[derive(Clone, serde::Serialize)]
pub struct JudgedRow {
    /// The case's id and axis values.
    pub case: String,
    pub holds: bool,
    /// The values that the check names, or why it has none.
    pub measured: String,
    /// The deciding comparison with its numbers put in, such as `0.7 < 1.5`.
    pub comparison: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Holds,
    Fails,
    /// It cannot be judged until more cases have run.
    Pending,
}

pub struct Attention {
    /// The study's name.
    pub study: String,
    /// The case's id and axis values.
    pub case: String,
    pub message: String,
}
