//! A campaign file becomes resolved cases: YAML → expressions → matrix → cases.

mod case;
mod kind;

pub use case::{Case, CaseId, Entry, Output, Study, Value};
pub use kind::{COMMON_COLUMNS, Column, Key, KindSpec, Role};
