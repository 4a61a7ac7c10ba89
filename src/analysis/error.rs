//! Why results could not be gathered.

use polars::prelude::PolarsError;

use crate::store::StoreError;

#[derive(Debug, thiserror::Error)]
pub enum GatherError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("a table could not be built: {0}")]
    Table(#[from] PolarsError),
}

pub type Result<T> = std::result::Result<T, GatherError>;
