//! Where a case lives: its length and boundary, and the units in which its study speaks of them.

use super::Units;
use super::error::Fault;
use super::scope::Scope;
use crate::rounding::{rounded, rounded_to};
use crate::solver::{Boundary, Scaling};
use crate::wording::number;

pub const BOUNDARIES: [Boundary; 2] = [Boundary::Walls, Boundary::Periodic];

/// The value of `boundary:`.
pub fn boundary_name(boundary: Boundary) -> &'static str {
    match boundary {
        Boundary::Walls => "walls",
        Boundary::Periodic => "periodic",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Domain {
    pub nu: f64,
    /// `L`, as it was written.
    pub length: f64,
    pub units: Units,
    pub boundary: Boundary,
}

impl Domain {
    pub fn read(scope: &Scope) -> Result<Self, Fault> {
        let (units, nu) = (scope.units()?, scope.number("nu")?);
        let boundary = scope.parameter("boundary").map(|binding| binding.node);
        let boundary = boundary.map_or(Ok(Boundary::Walls), |node| {
            node.choice("boundary", &BOUNDARIES, boundary_name)
        })?;
        let length = match units {
            // Fewer digits than ν has, so that a given L comes back as it was written.
            Units::Paper => rounded_to(Scaling::of(nu).position(1.0), 13),
            Units::Scaled => scope.number("L")?,
        };
        Ok(Self {
            nu,
            length,
            units,
            boundary,
        })
    }

    pub fn is_ring(self) -> bool {
        self.boundary == Boundary::Periodic
    }

    /// The way to the study's units.
    pub fn scaling(self) -> Scaling {
        self.units.scaling(self.nu, self.length)
    }

    /// The two ends, in the study's units.
    pub fn ends(self) -> [f64; 2] {
        [-1.0, 1.0].map(|x| self.scaling().position(x))
    }

    /// A time in the study's units, without the digits that converting it has added.
    pub fn time(self, t: f64) -> f64 {
        self.units.choose(t, rounded_to(self.scaling().time(t), 13))
    }

    /// The time in the paper's units that a study means, rounded like every resolved value.
    pub fn paper_time(self, t: f64) -> f64 {
        rounded(self.scaling().paper_time(t))
    }

    /// A time in the paper's units, for a note: `0.3 ν`, or `0.3` in scaled units.
    pub fn describe_time(self, t: f64) -> String {
        number(Scaling::of(self.nu).time(t)) + self.units.choose(" ν", "")
    }
}
