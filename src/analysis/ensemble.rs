//! Rows that differ only in their seed become one row.

use polars::prelude::{BooleanChunked, Column, DataFrame, IdxCa, IdxSize};

use super::columns::{counts, numbers, only_where, texts};
use super::frame::{Frame, Row};
use super::{Analysis, Result, identity};
use crate::store::Status;
use crate::wording::count;

impl Analysis<'_> {
    /// Leaves a row for each ensemble of seeds, with their number in `seeds`. Returns, for each
    /// such row, the rows of the seeds that count.
    pub fn pool_seeds(&mut self) -> Result<Vec<DataFrame>> {
        let mut by = identity::all_but(&self.frame, &["seed"]);
        by.extend(self.study.kind.keys.iter().map(|key| key.name.to_owned()));
        // Rows that are one case, as the seeds of a state that is not random are, count once.
        let distinct = |group: &DataFrame| group.sorted(&["seed"])?.distinct(&["id"]);
        let groups = self.frame.groups(&by)?;
        let groups: Vec<DataFrame> = groups.iter().map(distinct).collect::<Result<_>>()?;
        let counted: Vec<DataFrame> = groups
            .iter()
            .map(identity::counted)
            .collect::<Result<_>>()?;
        let both = || groups.iter().zip(&counted);

        let chosen = both().map(|(all, counted)| representative(all, counted).entry() as IdxSize);
        let all_resolved = groups
            .iter()
            .map(|all| Ok(all.column("resolved")?.bool()?.min()));
        let all_resolved = all_resolved.collect::<Result<Vec<_>>>()?;
        let mut pooled = (self.frame).take(&IdxCa::from_vec("".into(), chosen.collect()))?;
        let seconds = |all: &DataFrame| {
            let column = all.column("seconds").ok()?;
            let sum = column.as_materialized_series().sum().ok();
            sum.filter(|_: &f64| column.null_count() < column.len())
        };
        let notes =
            (pooled.rows().zip(both())).map(|(row, (all, counted))| note(row, all, counted));
        let mut changed = vec![
            texts("note", notes),
            Column::new("resolved".into(), all_resolved),
            texts("id", groups.iter().map(|all| all.row(0).text("id"))),
            counts("seeds", counted.iter().map(DataFrame::height)),
            numbers("seconds", groups.iter().map(seconds)),
        ];
        // A variable that only makes the seed is pooled with it.
        let variables = self
            .study
            .entries
            .iter()
            .take(1)
            .flat_map(|e| e.variables.keys());
        let is_column = |name: &str| self.study.kind.columns.iter().any(|c| c.name == name);
        let variables = variables
            .map(String::as_str)
            .filter(|name| !is_column(name));
        for name in variables.chain(["seed"]) {
            let is_shared = |all: &DataFrame| name != "seed" && all.shared(name).is_some();
            let shared: BooleanChunked = groups.iter().map(is_shared).collect();
            changed.push(only_where(pooled.column(name)?, &shared)?);
        }
        for column in changed {
            pooled.with_column(column)?;
        }
        self.frame = pooled;
        Ok(counted)
    }
}

/// The seed whose status and resolution stand for all: one that has yet to end well, or else the worst resolved.
fn representative<'a>(all: &'a DataFrame, counted: &'a DataFrame) -> Row<'a> {
    let troubled = (all.rows()).find(|row| row.is_unfinished() || row.is(Status::Failed));
    let tail = |row: &Row| row.number("resolution").unwrap_or(0.0);
    let worst = counted.rows().max_by(|a, b| tail(a).total_cmp(&tail(b)));
    let done = all.rows().find(|row| row.is(Status::Done));
    troubled.or(worst).or(done).unwrap_or(all.row(0))
}

fn note(row: Row, all: &DataFrame, counted: &DataFrame) -> String {
    let (own, lost) = (row.text("note"), all.height() - counted.height());
    if lost == 0 || !row.is(Status::Done) {
        return own;
    }
    format!(
        "left out, having blown up, been skipped or been under-resolved: {lost} of {}{}{own}",
        count(all.height(), "seed"),
        if own.is_empty() { "" } else { "; " }
    )
}
