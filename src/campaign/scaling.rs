//! A case's times and values, between scaled units and the form in which its study writes them.

use super::Case;
use crate::rounding::rounded_to;
use crate::wording::{exact, number};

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

    /// The same for so many of its steps, with the digits that it takes to name that very step.
    pub fn steps_as_input(&self, steps: f64) -> String {
        let scaled = steps * self.setup.h / self.setup.problem.nu;
        exact(rounded_to(scaled, 10)) + self.units.choose(" * nu", "")
    }
}
