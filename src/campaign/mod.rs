//! A campaign file becomes resolved cases: YAML → expressions → matrix → cases.

mod binding;
mod case;
mod condition;
mod domain;
mod entries;
mod error;
mod expectation;
mod expression;
mod file;
mod grid;
mod initial;
mod input;
mod kind;
mod matrix;
mod method;
mod notes;
mod plot;
mod range;
mod resolve;

mod schema;
mod scope;
mod settings;
mod shorter;
mod study;
mod suggestion;
#[cfg(test)]
mod tests;
mod times;
mod units;
mod value;
mod walls;

pub use case::{Case, Output};
pub use condition::Condition;
pub use domain::boundary_name;
pub use entries::{Entry, Study};
pub use error::{InputError, suggestion};
pub use expectation::Expectation;
pub use file::{Campaign, FROZEN};
pub use initial::INITIAL_TOLERANCE;
#[cfg(feature = "python")]
pub use initial::LastSample;
pub use kind::{COMMON_COLUMNS, Column, Key, KindSpec, Role};
pub use plot::Plot;
pub use schema::schema;
pub use settings::{Part, SETTINGS, Setting};
pub use units::Units;
pub use value::{CaseId, Settings, Value, describe_axes};
#[cfg(feature = "python")]
pub use walls::TOLERANCE as WALL_TOLERANCE;
