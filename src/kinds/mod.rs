//! The kinds of study. A new one needs its `mod` line here, and its place in `KINDS`.

mod convergence;
#[cfg(test)]
mod energy;
mod finite_size;
pub mod format_1;
mod increments;
mod keys;
mod kind;
mod lyapunov;
mod quadrature;
mod roughening;
mod simulate;
mod stability;
mod timing;

use self::kind::Kind;
use crate::analysis::frame::Row;
use crate::analysis::results::CampaignResults;
use crate::analysis::{self, GatherError, Rules};
use crate::campaign::{Campaign, Case, KindSpec, Settings};
use crate::store::Folder;
pub use format_1::revise;

/// The default comes first.
static KINDS: &[Kind] = &[
    simulate::KIND,
    convergence::KIND,
    #[cfg(test)]
    energy::KIND,
    finite_size::KIND,
    increments::KIND,
    lyapunov::KIND,
    quadrature::KIND,
    roughening::KIND,
    stability::KIND,
    timing::KIND,
];

/// Every kind's keys and columns, the default kind first.
pub fn specs() -> Vec<&'static KindSpec> {
    KINDS.iter().map(|kind| &kind.spec).collect()
}

pub fn kind_of(spec: &KindSpec) -> &'static Kind {
    let found = KINDS.iter().find(|kind| kind.spec.name == spec.name);
    found.expect("every spec comes from `specs`")
}

/// Whether a case can go on from a shorter run with these settings, as far as its kind is concerned.
pub fn can_extend(earlier: &Settings, case: &Case) -> Result<(), String> {
    (kind_of(case.kind).extends)(earlier, case)
}

/// The tables, figures and verdicts of a folder. Writes nothing, and may be called while cases run.
pub fn gather(campaign: &Campaign, folder: &Folder) -> Result<CampaignResults, GatherError> {
    let rules = Rules {
        revise,
        analyse: |analysis| (kind_of(analysis.study.kind).analyse)(analysis),
        excused,
    };
    analysis::gather(campaign, folder, rules)
}

/// A setting, a note or the time of a blow-up may always be empty.
fn excused(case: &Case, row: Row, name: &str) -> bool {
    match name {
        "resolved" | "resolution" => !case.kind.steps,
        _ if case.kind.columns.iter().all(|column| column.name != name) => true,
        _ => (kind_of(case.kind).excused)(case, row, name),
    }
}
