//! What a study kind tells the campaign reader about itself.

use std::collections::BTreeMap;

use crate::solver::Setup;

type CauseAndCure = (String, String);

/// The keys and columns of a study kind.
#[derive(Debug)]
pub struct KindSpec {
    /// The value of `kind:`.
    pub name: &'static str,
    /// Its own case parameters.
    pub keys: &'static [Key],
    /// Its own columns, which `expect` may name.
    pub columns: &'static [Column],
    /// Whether it steps in time, and so needs `t_end`.
    pub steps: bool,
    /// Whether it chooses `h` itself, so that `h` is no part of a case's identity.
    pub searches_h: bool,
    /// Whether it measures time: `ranks` is then part of a case's identity, and the case has
    /// the machine to itself.
    pub timed: bool,
    /// The default of `initial`.
    pub initial: &'static str,
    /// Changes a case's set-up by the kind's own keys, or says what is wrong with it and the cure.
    pub adapt: fn(&mut Setup, &Keys) -> Result<(), CauseAndCure>,
}

/// The values of a kind's own keys, in the paper's units.
type Keys = BTreeMap<&'static str, f64>;

impl KindSpec {
    /// The usual kind: it steps with the given h, and is not timed.
    pub const fn stepping(
        name: &'static str,
        keys: &'static [Key],
        columns: &'static [Column],
    ) -> Self {
        Self {
            name,
            keys,
            columns,
            steps: true,
            searches_h: false,
            timed: false,
            initial: "random",
            adapt: |_, _| Ok(()),
        }
    }

    /// Whether its cases have a `solution.h5`.
    pub fn stores_frames(&self) -> bool {
        self.steps && !self.searches_h
    }
}

/// A numeric case parameter that belongs to one kind.
#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    /// An expression over the other parameters; `None` makes the key required.
    pub default: Option<&'static str>,
    /// Checks a value, given the case's `t_end`; the error says what the value must be.
    pub check: fn(value: f64, t_end: f64) -> Result<(), &'static str>,
    /// Whether the value decides what is computed. If not, it only affects the tables, and
    /// changing it runs nothing again.
    pub decides: bool,
    /// Whether it is a time, and so is given in the study's units. `default` and `check` see the paper's.
    pub is_time: bool,
}

/// A column of a table.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub name: &'static str,
    pub role: Role,
    /// Whether it is a time, which is stored in the paper's units and shown in the study's.
    pub is_time: bool,
}

/// What a column holds, which decides its type and how two runs are compared on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A real number that the solver determines.
    Result,
    /// A distance from the true solution, which ends in round-off.
    Error,
    /// A real number read off one trajectory, which chaos makes irreproducible in a long run.
    Snapshot,
    /// A statistical estimate, with the name of the column that holds its standard error.
    Estimate(&'static str),
    /// The lower end of a bracket, with the name of the column that holds its upper end.
    Bracket(&'static str),
    /// The standard error of an estimate, or another real number that only qualifies a result.
    Diagnostic,
    /// A wall-clock time or a ratio of times.
    Timing,
    Count,
    Flag,
    Text,
}

impl Column {
    pub const fn new(name: &'static str, role: Role) -> Self {
        Self {
            name,
            role,
            is_time: false,
        }
    }

    pub const fn time(name: &'static str, role: Role) -> Self {
        Self {
            is_time: true,
            ..Self::new(name, role)
        }
    }
}

/// The columns that every table of cases starts with.
pub const COMMON_COLUMNS: [Column; 17] = [
    Column::new("study", Role::Text),
    Column::new("id", Role::Text),
    Column::new("status", Role::Text),
    Column::new("nu", Role::Result),
    Column::new("L", Role::Result),
    Column::new("n", Role::Count),
    Column::time("h", Role::Result),
    Column::new("order", Role::Count),
    Column::new("operator", Role::Text),
    Column::new("seed", Role::Count),
    Column::new("ranks", Role::Count),
    Column::new("steps", Role::Count),
    Column::new("seconds", Role::Timing),
    Column::new("note", Role::Text),
    Column::new("resolution", Role::Diagnostic),
    Column::new("resolved", Role::Flag),
    Column::time("blow_up_time", Role::Snapshot),
];
