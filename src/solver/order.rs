//! All that depends on the order of the time stepper, with a row of one table for each order.

/// The order of a semi-implicit backward differentiation formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    First = 1,
    Second,
    Third,
    Fourth,
}

pub struct Formula {
    /// `Δ/h`, α and β are those of the paper's Table 1.
    delta: f64,
    pub alpha: &'static [f64],
    pub beta: &'static [f64],
    /// The order p that grids and the graded start-up make room for: a grid must carry substeps of
    /// h/p, and the first step need not be far below h^p. It is in the ids and bits of every order.
    pub room_for: usize,

    /// `None` if `accuracy` has not been calibrated at this order.
    pub step_rule: Option<StepRule>,
}

/// How `accuracy` chooses the step, in scaled units. `benches/calibrate.py` holds these against an
/// independent solver. They are in the ids of cases.
#[derive(Clone, Copy)]
pub struct StepRule {
    /// The steps in a unit of time that keep long runs on long domains stable: so many at rest, which
    /// is twice what blows up, and so many more for each unit of the fastest wave's frequency.
    pub stable: [f64; 2],
    /// The error over h^p that 99 states of 100 stay below is `a + b/√L`, and at most L/c...
    pub at_rest: [f64; 3],
    /// ...and lies within these limits.
    pub limits: [f64; 2],
    /// What a drift of 1 adds to the frequencies of chaos, to whose power p + 1 the error is proportional.
    pub drift: f64,
}

impl Order {
    pub const ALL: [Self; 4] = [Self::First, Self::Second, Self::Third, Self::Fourth];

    #[rustfmt::skip]
    pub const fn formula(self) -> &'static Formula {
        match self {
            Self::First => &Formula { delta: 1.0, alpha: &[1.0], beta: &[1.0], room_for: 4, step_rule: None },
            Self::Second => &Formula { delta: 2.0 / 3.0, alpha: &[4.0 / 3.0, -1.0 / 3.0], beta: &[2.0, -1.0], room_for: 4, step_rule: None },
            Self::Third => &Formula { delta: 6.0 / 11.0, alpha: &[18.0 / 11.0, -9.0 / 11.0, 2.0 / 11.0], beta: &[3.0, -3.0, 1.0], room_for: 4, step_rule: None },
            Self::Fourth => &Formula { delta: 12.0 / 25.0, alpha: &[48.0 / 25.0, -36.0 / 25.0, 16.0 / 25.0, -3.0 / 25.0], beta: &[4.0, -6.0, 4.0, -1.0], room_for: 4,
                step_rule: Some(StepRule { stable: [10.0, 3.5], at_rest: [1.2, 64.0, 9.0], limits: [1.0, 5.5], drift: 0.93 }) },
        }
    }

    pub fn new(order: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.get() == order)
    }

    pub const fn get(self) -> usize {
        self as usize
    }

    /// The orders that `accuracy` can choose a step for.
    pub fn calibrated() -> impl Iterator<Item = Self> {
        (Self::ALL.into_iter()).filter(|order| order.formula().step_rule.is_some())
    }

    /// This order, or the next one that has a rule. A higher order is the less stable, so its limit serves.
    pub fn with_a_rule(self) -> Self {
        Self::calibrated()
            .find(|&order| order >= self)
            .expect("the highest order has a rule")
    }

    /// `Δ` for the step size `h`.
    pub fn delta(self, h: f64) -> f64 {
        self.formula().delta * h
    }
}

impl std::fmt::Display for Order {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.get().fmt(out)
    }
}
