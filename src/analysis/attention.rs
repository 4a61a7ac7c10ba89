//! What the reader of a report should look at: damaged, failed and doubtful cases.

use polars::prelude::DataFrame;

use super::Result;
use super::columns::{counts, frame, texts};
use super::frame::{ENTRY, Frame};
use super::records::input_notes;
use super::results::Attention;
use crate::campaign::{Case, Study};
use crate::store::{CaseState, Record, Status};

/// More cases than this with the same trouble are told as one item. The table has each note.
const LISTED: usize = 3;

/// Each item comes with its urgency, where 0 is the most urgent.
pub fn of_study(
    study: &Study,
    rows: &DataFrame,
    states: &[CaseState],
) -> Result<Vec<(u8, Attention)>> {
    let cases = study.entries.iter().zip(states);
    let concerns: Vec<_> = cases.map(|(entry, s)| concern(&entry.case, s)).collect();
    // A message begins with the trouble, and goes on with the figures of its case.
    let troubles = concerns.iter().map(|concern| {
        let message = concern.as_ref().map_or("", |(_, message)| message);
        let start = message.split(|c: char| c.is_ascii_digit()).next();
        start.filter(|start| !start.is_empty()).unwrap_or(message)
    });
    let troubled = frame(vec![
        counts(ENTRY, 0..states.len()),
        texts("trouble", troubles),
    ])?;
    let mut items = Vec::new();
    for group in troubled.having(&["trouble"])?.groups(&["trouble"])? {
        let (shown, lead) = match group.height() {
            ..=LISTED => (LISTED, String::new()),
            many => (1, format!("{many} cases, such as ")),
        };
        for entry in group.rows().take(shown).map(|row| row.entry()) {
            items.extend(concerns[entry].clone().map(|(urgency, message)| {
                let item = Attention {
                    study: study.name.clone(),
                    case: format!("{lead}{}", rows.row(entry).title(&study.axes)),
                    message,
                };
                (urgency, item)
            }));
        }
    }
    Ok(items)
}

fn concern(case: &Case, state: &CaseState) -> Option<(u8, String)> {
    if let Some(damage) = &state.damage {
        return Some((0, format!("{damage}; run the campaign again")));
    }
    let Record {
        measurement,
        extends,
        ..
    } = state.record.as_ref()?;
    // That a run was extended is no trouble.
    let extension = extends.map(|origin| origin.note(case));
    let stored = measurement
        .note
        .split_terminator("; ")
        .filter(|part| Some(*part) != extension.as_deref());
    let notes: Vec<String> = stored.map(str::to_owned).chain(input_notes(case)).collect();
    let named = format!("{}: {}", measurement.status.name(), notes.join("; "));
    match measurement.status {
        Status::Failed => Some((0, named)),
        Status::Invalid => Some((1, named)),
        Status::Done | Status::BlewUp => (!notes.is_empty()).then(|| (1, notes.join("; "))),
        _ => Some((2, named)),
    }
}
