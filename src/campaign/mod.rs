//! A campaign file becomes resolved cases: YAML → expressions → matrix → cases.

mod case;
mod domain;
mod error;
mod expectation;
mod expression;
mod file;
mod initial;
mod input;
mod kind;
mod matrix;
mod plot;
mod range;
mod resolve;
mod scaling;
mod scope;
mod study;
#[cfg(test)]
mod tests;
mod times;
mod units;
mod walls;

pub use case::{Case, CaseId, Entry, Output, Study, Value, describe_axes};
pub use domain::boundary_name;
pub use error::{InputError, suggestion};
pub use expectation::Expectation;
pub use file::{Campaign, FROZEN};
pub use kind::{COMMON_COLUMNS, Column, Key, KindSpec, Role};
pub use plot::Plot;
pub use units::Units;
