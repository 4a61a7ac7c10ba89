//! What the reader of a report should look at: damaged, failed and doubtful cases.

use std::collections::BTreeMap;

use super::row::{Row, group_by};
use crate::analysis::results::Attention;
use crate::campaign::{CaseId, Study};
use crate::store::{CaseState, Status};

/// More cases than this with the same trouble are told as one item. The table has each note.
const LISTED: usize = 3;

/// Each item comes with its urgency, where 0 is the most urgent.
pub fn of_study(
    study: &Study,
    rows: &[Row],
    states: &BTreeMap<CaseId, CaseState>,
) -> Vec<(u8, Attention)> {
    let concern = |row: &Row| concern(&states[&row.case().id]);
    // A message begins with the trouble, and goes on with the figures of its case.
    let trouble = |row: &Row| {
        concern(row).and_then(|(_, message)| {
            message
                .split(|c: char| c.is_ascii_digit())
                .next()
                .map(String::from)
        })
    };
    let mut items = Vec::new();
    for group in group_by(rows, trouble) {
        let (shown, lead) = if group.len() > LISTED {
            (1, format!("{} cases, such as ", group.len()))
        } else {
            (LISTED, String::new())
        };
        for row in group.iter().take(shown).map(|&index| &rows[index]) {
            let item = |(urgency, message)| {
                (
                    urgency,
                    Attention {
                        study: study.name.clone(),
                        case: format!("{lead}{}", row.title(study)),
                        message,
                    },
                )
            };
            items.extend(concern(row).map(item));
        }
    }
    items
}

fn concern(state: &CaseState) -> Option<(u8, String)> {
    if let Some(damage) = &state.damage {
        return Some((0, format!("{damage}; run the campaign again")));
    }
    let measurement = &state.record.as_ref()?.measurement;
    let named = format!("{}: {}", measurement.status.name(), measurement.note);
    match measurement.status {
        Status::Failed => Some((0, named)),
        Status::Invalid => Some((1, named)),
        Status::Done | Status::BlewUp => {
            (!measurement.note.is_empty()).then(|| (1, measurement.note.clone()))
        }
        _ => Some((2, named)),
    }
}
