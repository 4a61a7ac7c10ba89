//! What the reader of a report should look at: damaged, failed and doubtful cases.

use std::collections::BTreeMap;

use super::row::{Row, group_by};
use crate::campaign::{CaseId, Study};
use crate::store::{Sight, Status};
use crate::study::findings::Attention;

/// More cases than this with the same trouble are told as one item. The table has each note.
const LISTED: usize = 3;

/// Each item comes with its urgency, where 0 is the most urgent.
pub fn of_study(
    study: &Study,
    rows: &[Row],
    sights: &BTreeMap<CaseId, Sight>,
) -> Vec<(u8, Attention)> {
    let concern = |row: &Row| concern(&sights[&row.case().id]);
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

fn concern(sight: &Sight) -> Option<(u8, String)> {
    if let Some(damage) = &sight.damage {
        return Some((0, format!("{damage}; run the campaign again")));
    }
    let finding = &sight.record.as_ref()?.finding;
    let named = format!("{}: {}", finding.status.name(), finding.note);
    match finding.status {
        Status::Failed => Some((0, named)),
        Status::Invalid => Some((1, named)),
        Status::Done | Status::BlewUp => {
            (!finding.note.is_empty()).then(|| (1, finding.note.clone()))
        }
        _ => Some((2, named)),
    }
}
