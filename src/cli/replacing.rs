//! How a campaign takes over the folder of another.

use std::collections::HashSet;

use super::outcome::complain;
use crate::campaign::{Campaign, CaseId};
use crate::kinds::specs;
use crate::runner::lengthens_any;
use crate::store::{CaseLock, Folder, StoreError};

/// Makes the folder ready to run this campaign.
pub fn take_over(campaign: &Campaign, folder: &Folder) -> Result<(), StoreError> {
    folder.raise_format()?;
    // Of a case that an older ksweep left half done, only the campaign that is replaced knows the settings.
    for case in replaced_by(campaign, folder)
        .iter()
        .flat_map(Campaign::cases)
    {
        let stored = folder.case(case.id);
        if stored.is_under_way()
            && stored.settings().is_none()
            && let Some(lock) = CaseLock::try_take(stored)?
        {
            lock.note_settings(case)?;
        }
    }
    folder.prepare(campaign)
}

/// The folder's campaign, if it is another.
fn replaced_by(campaign: &Campaign, folder: &Folder) -> Option<Campaign> {
    let path = folder.campaign_path();
    let differs = std::fs::read(&path).ok()? != campaign.text.as_bytes();
    differs.then(|| Campaign::load(&path, &specs()).ok())?
}

/// Call it before the folder is prepared.
pub fn warn_if_unrelated(campaign: &Campaign, folder: &Folder) {
    let Some(earlier) = replaced_by(campaign, folder) else {
        return;
    };
    let (cases, earlier_cases) = (campaign.cases(), earlier.cases());
    let ids: HashSet<CaseId> = (cases.iter())
        .flat_map(|case| [Some(case.id), case.replaces])
        .flatten()
        .collect();
    if !earlier_cases.iter().any(|case| ids.contains(&case.id))
        && !lengthens_any(&cases, &earlier_cases)
    {
        complain(format!(
            "warning: {} holds the campaign `{}`, which shares no case with this one. A run replaces its tables and \
             report; its cases stay, and running it again brings them back. To keep both, change `name` or give another --out",
            folder.root().display(),
            earlier.name
        ));
    }
}
