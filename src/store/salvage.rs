//! Damaged files are kept under another name, and what they held is computed again.

use std::path::Path;

use super::error::{At, warn};
use super::{StoreError, disk};

/// Sets a damaged file aside, and goes on without it.
pub fn salvage<T>(result: Result<T, StoreError>) -> Result<Option<T>, StoreError> {
    match &result {
        Err(error @ StoreError::Damaged { path, .. }) => {
            warn_and_set_aside(error, path).map(|()| None)
        }
        _ => result.map(Some),
    }
}

pub fn warn_and_set_aside(damage: &StoreError, path: &Path) -> Result<(), StoreError> {
    let aside = path
        .exists()
        .then(|| disk::set_aside(path).at(path))
        .transpose()?;
    let moved = aside.map_or(String::new(), |aside| {
        format!("; set aside as {}", aside.display())
    });
    warn(&format!("{damage}{moved}; what it held is computed again"));
    Ok(())
}
