//! The warning before a campaign takes over the folder of an unrelated one.

use std::collections::HashSet;

use super::outcome::complain;
use crate::campaign::{Campaign, CaseId};
use crate::kinds::specs;
use crate::runner::lengthens_any;
use crate::store::Folder;

/// Call it before the folder is prepared.
pub fn warn_if_unrelated(campaign: &Campaign, folder: &Folder) {
    let path = folder.campaign_path();
    if std::fs::read(&path)
        .ok()
        .is_none_or(|bytes| bytes == campaign.text.as_bytes())
    {
        return;
    }
    let Ok(earlier) = Campaign::load(&path, &specs()) else {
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
