//! Where a case lives: its length and boundary, and the units in which its study speaks of them.

use super::error::Fault;
use super::scope::Scope;
use super::{Units, Value};
use crate::rounding::{rounded, rounded_to};
use crate::solver::Boundary;

pub const BOUNDARIES: [Boundary; 2] = [Boundary::Walls, Boundary::Periodic];

/// The value of `boundary:`.
pub fn boundary_name(boundary: Boundary) -> &'static str {
    match boundary {
        Boundary::Walls => "walls",
        Boundary::Periodic => "periodic",
    }
}

#[derive(Clone, Copy)]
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
            Units::Paper => rounded_to(2.0 / nu.sqrt(), 13),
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

    /// Only what is not the default, so that a case that uses neither key keeps its id.
    pub fn settings(self) -> impl Iterator<Item = (&'static str, Value)> {
        let units = (self.units != Units::Paper).then(|| ("units", self.units.name().into()));
        let boundary = self
            .is_ring()
            .then(|| ("boundary", boundary_name(self.boundary).into()));
        units.into_iter().chain(boundary)
    }

    /// The two ends, in the study's units.
    pub fn ends(self) -> [f64; 2] {
        self.units.ends(self.length)
    }

    /// A position on [-1, 1] in the study's units.
    pub fn position(self, x: f64) -> f64 {
        self.units.position(x, self.length)
    }

    pub fn paper_time(self, t: f64) -> f64 {
        self.units.paper_time(t, self.nu)
    }

    /// The derivative of u of this order in the paper's units, from one in the study's.
    pub fn paper_value(self, order: i32, value: f64) -> f64 {
        match self.units {
            Units::Paper => value,
            Units::Scaled => rounded(value / self.units.derivative_factor(order, self.nu)),
        }
    }

    /// A position on [-1, 1], from one in the study's units.
    pub fn paper_position(self, x: f64) -> f64 {
        match self.units {
            Units::Paper => x,
            Units::Scaled => rounded(2.0 * x / self.length - 1.0),
        }
    }

    /// What u in the paper's units is multiplied by to be in the study's.
    pub fn u_factor(self) -> f64 {
        self.units.u_factor(self.nu)
    }
}
