//! How `run` and `report` both end: with the report written, and a summary of it on the terminal.

use std::path::Path;

use super::listing::status_counts;
use super::outcome::{Failure, say};
use crate::analysis::results::{CampaignResults, Finding, Verdict};
use crate::campaign::Campaign;
use crate::kinds::gather;
use crate::store::Folder;
use crate::wording::count;

/// The report has the rest.
const MOST_NOTES: usize = 5;
const MOST_CLAIMS: usize = 30;

/// Writes the tables, figures and report into the results folder, and prints the summary.
pub fn publish(
    campaign: &Campaign,
    folder: &Folder,
    templates: Option<&Path>,
) -> Result<CampaignResults, Failure> {
    // Gathering under the lock makes the last of several jobs write the most complete report.
    let _lock = folder.lock()?;
    write(campaign, folder, folder.root(), templates)
}

pub fn write(
    campaign: &Campaign,
    folder: &Folder,
    out: &Path,
    templates: Option<&Path>,
) -> Result<CampaignResults, Failure> {
    let results = gather(campaign, folder).map_err(Failure::other)?;
    let written = crate::report::write(&results, out, templates);
    let path = written.map_err(|error| {
        if error.is_bad_input() {
            Failure::input(error)
        } else {
            Failure::other(error)
        }
    })?;

    for item in results.attention.iter().take(MOST_NOTES) {
        say(format!(
            "note: {}, {}: {}",
            item.study, item.case, item.message
        ));
    }
    if results.attention.len() > MOST_NOTES {
        say(format!(
            "note: the report has {} more",
            results.attention.len() - MOST_NOTES
        ));
    }
    let verdicts = || {
        results
            .studies
            .iter()
            .flat_map(|study| study.verdicts.iter().map(move |verdict| (study, verdict)))
    };
    // Failures come last, where they are seen.
    for (outcome, word, most) in [
        (Finding::Holds, "holds", MOST_CLAIMS),
        (Finding::Fails, "failed", usize::MAX),
    ] {
        for (study, verdict) in verdicts()
            .filter(|(_, verdict)| verdict.outcome == outcome)
            .take(most)
        {
            say(format!(
                "{word}: in {}, {} {}",
                study.name,
                statement(verdict),
                verdict.detail
            ));
        }
    }
    let with = |outcome| {
        verdicts()
            .filter(|(_, verdict)| verdict.outcome == outcome)
            .count()
    };
    let expectations = verdicts().next().map(|_| {
        let (all, pending) = (
            count(verdicts().count(), "expectation"),
            with(Finding::Pending),
        );
        let met = format!("; {} of {all} met", with(Finding::Holds));
        match pending {
            0 => met,
            _ if pending == verdicts().count() => format!("; {all} not yet judged"),
            _ => format!("{met}, {pending} not yet judged"),
        }
    });
    say(format!(
        "{}: {}{}\nReport: {}",
        results.name,
        status_counts(&results.counts),
        expectations.unwrap_or_default(),
        path.display()
    ));
    Ok(results)
}

/// The claim in words, and then its check on a line of its own.
fn statement(verdict: &Verdict) -> String {
    let claim = verdict.claim.as_ref().map(|claim| format!("{claim}\n    "));
    let only_where = verdict
        .only_where
        .as_ref()
        .map(|text| format!(" where `{text}`"));
    format!(
        "{}`{}`{}",
        claim.unwrap_or_default(),
        verdict.text,
        only_where.unwrap_or_default()
    )
}
