//! What a case stores in its study's units, turned into scaled units, and the words for each.

use super::{Case, Units};
use crate::wording::number;

impl Units {
    /// Of two ways to write a thing, the one for these units.
    pub fn choose<T>(self, paper: T, scaled: T) -> T {
        match self {
            Self::Paper => paper,
            Self::Scaled => scaled,
        }
    }
}

impl Case {
    /// A time in scaled units, from one in the study's.
    pub fn to_scaled_time(&self, t: f64) -> f64 {
        self.units.choose(t / self.setup.problem.nu, t)
    }

    /// What u in the study's units is multiplied by to be in scaled units.
    pub fn to_scaled_u(&self) -> f64 {
        self.units.choose(self.setup.problem.nu.sqrt(), 1.0)
    }

    /// A scaled time as the study would write it: `50 * nu`, or `50`.
    pub fn time_as_input(&self, scaled: f64) -> String {
        number(scaled) + self.units.choose(" * nu", "")
    }
}
