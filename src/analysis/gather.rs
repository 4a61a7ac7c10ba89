//! Reads a results folder into results: a campaign's tables, figures and verdicts.

use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::thread::{self, Builder};

use polars::prelude::DataFrame;

use super::columns::{counts, frame, texts, typed};
use super::frame::names;
use super::records::{frame_of, optional, set_by};
use super::results::{CampaignResults, StudyResults};
use super::verdict::{Excused, judge};
use super::{Analysis, Result, attention};
use crate::campaign::{COMMON_COLUMNS, Campaign, Case, CaseId, Entry, Role, Study, Value};
use crate::store::{Attempt, CaseFolder, CaseState, Counts, Folder, Measurement, Status};
use crate::team::cores;

const MOST_READERS: usize = 4;

/// Fewer cases than this are not worth a further thread.
const WORTH_A_READER: usize = 200;

/// What the kinds of study contribute. Each function picks the kind of the case or study that it is given.
#[derive(Clone, Copy)]
pub struct Rules {
    pub revise: fn(&Case, &CaseFolder, &mut Measurement),
    pub analyse: fn(&mut Analysis) -> Result<()>,
    pub excused: Excused,
}

/// Writes nothing, and may be called while cases run.
pub fn gather(campaign: &Campaign, folder: &Folder, rules: Rules) -> Result<CampaignResults> {
    let mut cases = DataFrame::empty();
    let (mut studies, mut attention) = (Vec::new(), Vec::new());
    let mut seen = BTreeMap::new();
    for study in &campaign.studies {
        let states = read_states(study, folder, rules)?;
        for (entry, state) in study.entries.iter().zip(&states) {
            let attempts = state.record.as_ref().map(|record| record.attempts.clone());
            seen.insert(entry.case.id, (state.status, attempts));
        }
        let rows = frame_of(study, &states)?;
        cases.vstack_mut_owned(rows.select(COMMON_COLUMNS.map(|column| column.name))?)?;
        attention.extend(attention::of_study(study, &rows, &states)?);
        studies.push(analyse(study, folder, rows, states, rules)?);
    }
    let every_case = || (campaign.studies.iter().flat_map(|s| &s.entries)).map(|e| &e.case);
    cases.rechunk_mut();
    for setting in set_by(every_case()) {
        cases.with_column(optional(setting, every_case()))?;
    }
    let mut counts = Counts::new();
    for (status, _) in seen.values() {
        *counts.entry(status.name()).or_default() += 1;
    }
    attention.sort_by_key(|(urgency, _)| *urgency);
    Ok(CampaignResults {
        name: campaign.name.clone(),
        title: campaign.title.clone(),
        caption: campaign.caption.clone(),
        text: campaign.text.clone(),
        cases,
        provenance: provenance(&seen)?,
        counts,
        studies,
        warnings: campaign.warnings.clone(),
        attention: attention.into_iter().map(|(_, item)| item).collect(),
    })
}

/// A large study is read on a few threads, since each case's files are checked against their checksums.
fn read_states(study: &Study, folder: &Folder, rules: Rules) -> Result<Vec<CaseState>> {
    let read = |entry: &Entry| {
        let stored = folder.case(entry.case.id);
        let mut state = stored.state()?;
        if let Some(record) = &mut state.record {
            (rules.revise)(&entry.case, &stored, &mut record.measurement);
            // Reading leaves spare room in each, which adds up over thousands of cases.
            (record.measurement.series.values_mut()).for_each(Vec::shrink_to_fit);
        }
        Ok(state)
    };
    let read_all = |entries: &[Entry]| entries.iter().map(read).collect::<Result<Vec<_>>>();
    let size = (study.entries.len().div_ceil(cores().min(MOST_READERS))).max(WORTH_A_READER);
    let (first, rest) = study.entries.split_at(size.min(study.entries.len()));
    thread::scope(|scope| {
        let start = |part| {
            (
                part,
                Builder::new().spawn_scoped(scope, move || read_all(part)),
            )
        };
        let readers: Vec<_> = rest.chunks(size).map(start).collect();
        let mut states = read_all(first)?;
        for (part, reader) in readers {
            states.extend(match reader {
                Ok(reader) => reader.join().unwrap_or_else(|panic| resume_unwind(panic))?,
                Err(_) => read_all(part)?,
            });
        }
        Ok(states)
    })
}

fn analyse(
    study: &Study,
    folder: &Folder,
    rows: DataFrame,
    states: Vec<CaseState>,
    rules: Rules,
) -> Result<StudyResults> {
    let count = |test: fn(Status) -> bool| states.iter().filter(|s| test(s.status)).count();
    let (unfinished, failed) = (
        count(Status::is_unfinished),
        count(|status| status == Status::Failed),
    );
    let mut analysis = Analysis::new(study, folder, rows, states);
    (rules.analyse)(&mut analysis)?;
    analysis.summarise()?;
    analysis.draw_plots()?;

    // A kind that pools cases leaves the axes that it pooled over empty.
    let rows = analysis.frame;
    let in_use = |axis: &&String| rows.column(axis).is_ok_and(|c| c.null_count() < c.len());
    let axes: Vec<String> = analysis.axes.iter().filter(in_use).cloned().collect();
    let set = set_by(study.entries.iter().map(|entry| &entry.case));
    let shown: Vec<&str> = (COMMON_COLUMNS.iter().map(|column| column.name))
        .chain(set.map(|setting| setting.name))
        .chain(axes.iter().map(String::as_str))
        .chain(study.kind.columns.iter().map(|column| column.name))
        .collect();
    let expectations = study.expectations.iter();
    Ok(StudyResults {
        name: study.name.clone(),
        slug: study.slug.clone(),
        title: study.title.clone(),
        caption: study.caption.clone(),
        kind: study.kind.name,
        table: rows.select(names(&shown))?,
        axes,
        side_tables: analysis.side_tables,
        figures: analysis.figures,
        remarks: analysis.remarks,
        verdicts: expectations
            .map(|e| judge(study, &analysis.axes, &rows, e, rules.excused))
            .collect(),
        frame: rows,
        unfinished,
        failed,
        total: study.entries.len(),
    })
}

/// A row for each case that has a record. Where attempts differ, a cell lists each value in turn.
fn provenance(cases: &BTreeMap<CaseId, (Status, Option<Vec<Attempt>>)>) -> Result<DataFrame> {
    let ended = || (cases.iter()).filter_map(|(id, (_, attempts))| Some((id, attempts.as_ref()?)));
    let listed = |name, field: fn(&Attempt) -> &str| {
        let cell = |(_, attempts): (_, &Vec<Attempt>)| {
            let mut values: Vec<&str> = attempts.iter().map(field).collect();
            values.dedup();
            values.join(", ")
        };
        texts(name, ended().map(cell))
    };
    let ranks = ended().map(|(_, attempts)| Some(Value::Number(attempts.last()?.ranks as f64)));
    frame(vec![
        texts("id", ended().map(|(id, _)| id.to_string())),
        listed("version", |attempt| &attempt.version),
        listed("commit", |attempt| &attempt.commit),
        listed("host", |attempt| &attempt.host),
        listed("cpu", |attempt| &attempt.cpu),
        typed("ranks", Role::Count, ranks),
        counts("attempts", ended().map(|(_, attempts)| attempts.len())),
    ])
}
