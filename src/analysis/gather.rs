//! Reads a results folder into results: a campaign's tables, figures and verdicts.

use std::collections::BTreeMap;

use polars::prelude::{DataFrame, PolarsError, PolarsResult};

use super::attention;
use super::row::Row;
use super::study::Analysis;
use super::table::Table;
use super::verdict::judge;
use crate::analysis::results::{CampaignResults, StudyResults};
use crate::campaign::{COMMON_COLUMNS, Campaign, CaseId, Column, Role, Study, Value};
use crate::store::{Attempt, CaseState, Folder, Record, Status, StoreError};

#[derive(Debug, thiserror::Error)]
pub enum GatherError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("a table could not be built: {0}")]
    Table(#[from] PolarsError),
}

/// What a study's kind makes of its rows.
type Analyse = fn(&mut Analysis) -> Result<(), StoreError>;

/// Writes nothing, and may be called while cases run.
pub fn gather(
    campaign: &Campaign,
    folder: &Folder,
    kind: Analyse,
) -> Result<CampaignResults, GatherError> {
    let (states, counts) = folder.survey(campaign)?;
    let mut cases = Table::new(typed(&COMMON_COLUMNS));
    let (mut studies, mut attention) = (Vec::new(), Vec::new());
    for study in &campaign.studies {
        let rows: Vec<Row> = (0..study.entries.len())
            .map(|index| Row::new(study, index, &states[&study.entries[index].case.id]))
            .collect();
        rows.iter()
            .for_each(|row| cases.push_with(|name| row.cells.get(name).cloned()));
        attention.extend(attention::of_study(study, &rows, &states));
        studies.push(analyse(study, rows, folder, kind)?);
    }
    attention.sort_by_key(|(urgency, _)| *urgency);
    Ok(CampaignResults {
        name: campaign.name.clone(),
        title: campaign.title.clone(),
        caption: campaign.caption.clone(),
        text: campaign.text.clone(),
        cases: cases.into_frame()?,
        provenance: provenance(&states)?,
        counts,
        studies,
        attention: attention.into_iter().map(|(_, item)| item).collect(),
    })
}

fn typed(columns: &[Column]) -> impl Iterator<Item = (&str, Option<Role>)> {
    columns
        .iter()
        .map(|column| (column.name, Some(column.role)))
}

fn analyse(
    study: &Study,
    rows: Vec<Row>,
    folder: &Folder,
    kind: Analyse,
) -> Result<StudyResults, GatherError> {
    let (total, unfinished) = (
        rows.len(),
        rows.iter().filter(|row| row.status.is_unfinished()).count(),
    );
    let failed = rows
        .iter()
        .filter(|row| row.status == Status::Failed)
        .count();
    let mut analysis = Analysis {
        study,
        folder,
        rows,
        side_tables: Vec::new(),
        figures: Vec::new(),
        remarks: Vec::new(),
    };
    kind(&mut analysis)?;
    let Analysis {
        rows,
        side_tables,
        figures,
        remarks,
        ..
    } = analysis;

    // A kind that pools cases leaves the axes that it pooled over empty.
    let in_use = |axis: &&String| rows.iter().any(|row| row.cells.contains_key(axis.as_str()));
    let axes: Vec<String> = study.axes.iter().filter(in_use).cloned().collect();
    let axis_columns = axes.iter().map(|axis| (axis.as_str(), None));
    let mut table = Table::new(
        typed(&COMMON_COLUMNS)
            .chain(axis_columns)
            .chain(typed(study.kind.columns)),
    );
    rows.iter()
        .for_each(|row| table.push_with(|name| row.cells.get(name).cloned()));
    let side_tables = side_tables
        .into_iter()
        .map(|(name, table)| Ok((name, table.into_frame()?)));
    Ok(StudyResults {
        name: study.name.clone(),
        slug: study.slug.clone(),
        title: study.title.clone(),
        caption: study.caption.clone(),
        kind: study.kind.name,
        axes,
        table: table.into_frame()?,
        side_tables: side_tables.collect::<PolarsResult<_>>()?,
        figures,
        remarks,
        verdicts: study
            .expectations
            .iter()
            .map(|expectation| judge(study, &rows, expectation))
            .collect(),
        entries: rows.iter().map(|row| row.index).collect(),
        unfinished,
        failed,
        total,
    })
}

/// Where attempts differ, a cell lists each value in turn.
fn provenance(states: &BTreeMap<CaseId, CaseState>) -> PolarsResult<DataFrame> {
    let texts = ["id", "version", "commit", "host", "cpu"].map(|name| (name, Some(Role::Text)));
    let mut table = Table::new(
        texts
            .into_iter()
            .chain(["ranks", "attempts"].map(|name| (name, Some(Role::Count)))),
    );
    for Record { id, attempts, .. } in states.values().filter_map(|state| state.record.as_ref()) {
        let listed = |field: fn(&Attempt) -> &str| {
            let mut values: Vec<&str> = attempts.iter().map(field).collect();
            values.dedup();
            Value::Text(values.join(", "))
        };
        table.push_with(|name| {
            Some(match name {
                "id" => Value::Text(id.to_string()),
                "version" => listed(|attempt| &attempt.version),
                "commit" => listed(|attempt| &attempt.commit),
                "host" => listed(|attempt| &attempt.host),
                "cpu" => listed(|attempt| &attempt.cpu),
                "ranks" => Value::Number(attempts.last()?.ranks as f64),
                _ => Value::Number(attempts.len() as f64),
            })
        });
    }
    table.into_frame()
}
