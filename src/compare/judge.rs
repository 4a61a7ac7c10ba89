//! Whether the values of a pair of rows agree, by a test that suits what each value is.

use super::side::RunRow;
use crate::analysis::identity::problem_differences;
use crate::campaign::{Column, Role};
use crate::measure::LONG_RUN;
use crate::measure::chaos::Regime;
use crate::measure::chaos::perturbation::{keeps_growing_from, stored_state};
use crate::measure::sampling::QUIET;
use crate::solver::Initial;
use crate::statistics::{EXACT, student, widening};
use crate::store::Status;

/// What is left of a time mean once the state has decayed to zero.
const ROUND_OFF: f64 = 1e-14;

/// Two estimates differ if chance would put them so far apart as rarely as this many exact standard errors.
const SIGMAS: f64 = 4.0;

/// The name of that test in the table.
pub const BY_ERROR_BARS: &str = "4 standard errors";

/// An error with fewer degrees of freedom would allow any difference.
const LEAST_FREEDOM: f64 = 3.0;

/// What an error is taken to have if its degrees of freedom were not stored.
const UNKNOWN_FREEDOM: f64 = 5.0;

const SECONDS: Column = Column::new("seconds", Role::Timing);

/// One quantity of a pair.
pub struct Difference {
    pub quantity: String,
    pub test: &'static str,
    pub values: [Option<f64>; 2],
    /// Relative, unless `test` says otherwise.
    pub size: Option<f64>,
    /// `None` if it is shown but not judged.
    pub allowed: Option<f64>,
}

impl Difference {
    pub fn shown(
        quantity: impl Into<String>,
        test: &'static str,
        values: [Option<f64>; 2],
    ) -> Self {
        let size = values[0].zip(values[1]).map(|(a, b)| {
            if a == b {
                0.0
            } else {
                (a - b).abs() / a.abs().max(b.abs())
            }
        });
        Self {
            quantity: quantity.into(),
            test,
            values,
            size,
            allowed: None,
        }
    }

    /// A judged value that only one side has differs.
    pub fn differs(&self) -> bool {
        self.allowed
            .is_some_and(|allowed| self.size.is_none_or(|size| size > allowed || size.is_nan()))
    }

    pub fn verdict(&self) -> &'static str {
        match (self.allowed, self.size) {
            (None, _) => "not judged",
            _ if self.differs() => "differs",
            (_, Some(0.0)) => "identical",
            _ => "agrees",
        }
    }
}

/// Which of two cases was skipped.
#[derive(Clone, Copy)]
pub enum Missing {
    First,
    Other,
    Both,
}

impl Missing {
    pub fn describe(self) -> &'static str {
        match self {
            Self::First => "the first run has no result to compare",
            Self::Other => "the other run has no result to compare",
            Self::Both => "neither run has a result to compare",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub rows: [RunRow<'a>; 2],
    pub tolerance: f64,
}

impl Pair<'_> {
    pub fn numbers(self, column: &str) -> [Option<f64>; 2] {
        self.rows.map(|row| row.number(column))
    }

    pub fn both(self, status: Status) -> bool {
        self.rows.iter().all(|row| row.is(status))
    }

    pub fn missing(self) -> Option<Missing> {
        match self.rows.map(|row| row.is(Status::Skipped)) {
            [true, true] => Some(Missing::Both),
            [true, false] => Some(Missing::First),
            [false, true] => Some(Missing::Other),
            [false, false] => None,
        }
    }

    /// Whether chaos has had the time to part the two trajectories.
    pub fn is_long(self) -> bool {
        self.rows
            .iter()
            .all(|row| row.case().scaled_time() >= LONG_RUN)
    }

    /// The largest error on the nodes moves by a few percent of itself when the nodes do.
    fn grid_allowance(self, errors: [Option<f64>; 2]) -> f64 {
        let [a, b] = self
            .rows
            .map(|row| (row.case().setup.operator, row.case().setup.n));
        if a == b {
            0.0
        } else {
            0.05 * errors.into_iter().flatten().fold(0.0, f64::max)
        }
    }

    fn is_exact(self) -> bool {
        self.rows
            .iter()
            .all(|row| matches!(row.case().setup.initial, Initial::Soliton(_)))
    }

    /// The test of a value that belongs to one trajectory. A long run can pass it, but not fail it.
    pub fn pointwise(self, difference: Difference) -> Difference {
        match self.is_long() && difference.size.is_none_or(|size| size > self.tolerance) {
            true => Difference {
                test: "none: a long run",
                ..difference
            },
            false => Difference {
                test: "relative",
                allowed: Some(self.tolerance),
                ..difference
            },
        }
    }

    /// The difference of two rows that are not of one problem.
    pub fn problem(self) -> Option<Difference> {
        let parts = problem_differences(self.rows.map(RunRow::case));
        (!parts.is_empty()).then(|| Difference {
            allowed: Some(0.0),
            ..Difference::shown(
                format!("different problems: {}", parts.join(", ")),
                "the same problem",
                [None; 2],
            )
        })
    }

    /// Whether the two start from different random states.
    fn seeds_differ(self) -> bool {
        let [a, b] = self.rows.map(|row| row.case().settings.get("seed"));
        a != b
    }

    /// Whether chance may have led the two to different states, of which one is not chaotic. A small
    /// domain can settle in any of several, each with statistics of its own.
    fn settled_apart(self) -> bool {
        let is_regular = |row: RunRow| match (row.optional("chaotic"), row.number("seed")) {
            (Some(chaotic), _) => chaotic == 0.0,
            _ if row.optional(QUIET) == Some(1.0) => true,
            // An ensemble has no one final state.
            (None, None) => false,
            _ => stored_state(row.case(), &row.folder()).is_ok_and(|u| {
                keeps_growing_from(&row.case().setup.problem, &u) == Regime::Regular
            }),
        };
        match self.rows.map(is_regular) {
            [true, true] => self.seeds_differ(),
            [first, other] => first || other,
        }
    }

    /// How far apart two estimates may be. Each error counts by its own degrees of freedom, which is Banerjee's rule.
    fn chance(self, column: &str, error: &str) -> Result<f64, &'static str> {
        let reach = |row: RunRow| match (
            row.number(error),
            row.optional(&format!("{column}.freedom"))
                .unwrap_or(UNKNOWN_FREEDOM),
        ) {
            (_, EXACT) => Ok(0.0),
            (None, _) => Err("none: no error bar"),
            (_, ..LEAST_FREEDOM) => Err("none: too few samples"),
            (Some(error), freedom) => Ok(student(SIGMAS, freedom) * error / widening(freedom)),
        };
        Ok(reach(self.rows[0])?.hypot(reach(self.rows[1])?))
    }

    /// The differences in the two rows' own cells.
    pub fn cells(self) -> Vec<Difference> {
        if !self.both(Status::Done) {
            let [a, b] = self.rows.map(|row| row.text("status"));
            let same = self.both(Status::BlewUp) || self.both(Status::Invalid);
            let judged = self.missing().is_none();
            let status =
                Difference::shown(format!("status: {a}, {b}"), "the same finding", [None; 2]);
            return vec![Difference {
                size: same.then_some(0.0),
                allowed: judged.then_some(0.0),
                ..status
            }];
        }
        let columns = self.rows[0]
            .sheet
            .study
            .kind
            .columns
            .iter()
            .chain([&SECONDS]);
        columns.filter_map(|column| self.cell(column)).collect()
    }

    fn cell(self, column: &Column) -> Option<Difference> {
        let mut values = Some(self.numbers(column.name)).filter(|values| *values != [None; 2])?;
        let [first, other] = self.rows.map(RunRow::case);
        if column.is_time && first.units != other.units {
            values[1] = values[1]
                .map(|t| other.study_to_scaled().time(t) / first.study_to_scaled().time(1.0));
        }
        let (plain, both) = (
            Difference::shown(column.name, "relative", values),
            values[0].zip(values[1]),
        );
        let judged = |test, allowed: f64, plain| Difference {
            test,
            allowed: Some(allowed.max(self.tolerance)),
            ..plain
        };
        Some(match column.role {
            Role::Diagnostic | Role::Count | Role::Text => return None,
            _ if self
                .rows
                .iter()
                .any(|row| row.optional(&format!("{}.kept", column.name)).is_some()) =>
            {
                Difference {
                    test: "none: measured otherwise in format 1",
                    ..plain
                }
            }
            Role::Flag => Difference {
                test: "none: a flag",
                ..Some(plain).filter(|plain| plain.size != Some(0.0))?
            },
            Role::Timing => Difference {
                test: "none: first / other",
                size: both.map(|(a, b)| a / b),
                ..plain
            },
            Role::Snapshot => self.pointwise(plain),
            Role::Error if (self.is_long() && !self.is_exact()) || both.is_none() => Difference {
                test: "none: a long run or a reference",
                ..plain
            },
            // An error is relative to the solution already, and its own digits are partly round-off.
            Role::Error => judged(
                "relative to the solution",
                self.grid_allowance(values),
                Difference {
                    size: both.map(|(a, b)| (a - b).abs()),
                    ..plain
                },
            ),
            Role::Estimate(_)
                if self.is_long()
                    && both.is_some_and(|(a, b)| a != b && a.abs().max(b.abs()) < ROUND_OFF) =>
            {
                Difference {
                    test: "none: both are round-off",
                    ..plain
                }
            }
            Role::Estimate(error) if self.is_long() => {
                match (both, self.chance(column.name, error)) {
                    (Some((a, b)), Ok(reach))
                        if (a - b).abs() > reach
                            && plain.size > Some(self.tolerance)
                            && self.settled_apart() =>
                    {
                        Difference {
                            test: "none: a run has left chaos",
                            ..plain
                        }
                    }
                    (Some((a, b)), Ok(reach)) => judged(
                        BY_ERROR_BARS,
                        reach / a.abs().max(b.abs()).max(f64::MIN_POSITIVE),
                        plain,
                    ),
                    // Values that are the same need no error bar to agree.
                    _ if plain.size.is_some_and(|size| size <= self.tolerance) => {
                        judged("relative", 0.0, plain)
                    }
                    (_, why) => Difference {
                        test: why.err().unwrap_or("none: no error bar"),
                        ..plain
                    },
                }
            }
            Role::Bracket(_) if self.seeds_differ() => Difference {
                test: "none: other seeds",
                ..plain
            },
            Role::Bracket(upper) => {
                let width = |side: usize| {
                    Some(1.0 - self.numbers(column.name)[side]? / self.numbers(upper)[side]?)
                };
                judged(
                    "the bracket's width",
                    width(0).unwrap_or(0.0).max(width(1).unwrap_or(0.0)),
                    plain,
                )
            }
            Role::Result | Role::Estimate(_) => judged("relative", 0.0, plain),
        })
    }
}
