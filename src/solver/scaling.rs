//! From the paper's units, in which every value is held, to a user's, and back.

use super::{Problem, Setup, Wall};

/// A method that is named after a quantity gives it in the user's units, and one that starts with
/// `paper_` takes it back. The two kinds of scaled units differ only in how they round.
#[derive(Clone, Copy, Debug)]
pub enum Scaling {
    /// The user's units are the paper's.
    Paper,
    /// Scaled units by way of √ν, as campaigns and Python have them.
    Viscosity { nu: f64, length: f64 },
    /// Scaled units by way of L/2, as the library has them.
    HalfLength(f64),
}

impl Scaling {
    /// The way to scaled units at a viscosity.
    pub fn of(nu: f64) -> Self {
        Self::Viscosity {
            nu,
            length: 2.0 / nu.sqrt(),
        }
    }

    pub fn time(self, t: f64) -> f64 {
        match self {
            Self::Paper => t,
            Self::Viscosity { nu, .. } => t / nu,
            Self::HalfLength(half) => t * (half * half),
        }
    }

    pub fn paper_time(self, t: f64) -> f64 {
        match self {
            Self::Paper => t,
            Self::Viscosity { nu, .. } => t * nu,
            Self::HalfLength(half) => t / (half * half),
        }
    }

    /// The paper's domain is [-1, 1], and the scaled one [0, L].
    pub fn position(self, x: f64) -> f64 {
        match self {
            Self::Paper => x,
            Self::Viscosity { length, .. } => (x + 1.0) / 2.0 * length,
            Self::HalfLength(half) => half + half * x,
        }
    }

    pub fn paper_position(self, x: f64) -> f64 {
        match self {
            Self::Paper => x,
            Self::Viscosity { length, .. } => 2.0 * x / length - 1.0,
            Self::HalfLength(half) => (x - half) / half,
        }
    }

    /// A derivative of u with respect to x.
    pub fn derivative(self, order: i32, value: f64) -> f64 {
        match self {
            Self::Paper => value,
            Self::Viscosity { nu, .. } => value * nu.sqrt().powi(order + 1),
            Self::HalfLength(half) => value / half.powi(order + 1),
        }
    }

    pub fn paper_derivative(self, order: i32, value: f64) -> f64 {
        match self {
            Self::Paper => value,
            Self::Viscosity { nu, .. } => value / nu.sqrt().powi(order + 1),
            Self::HalfLength(half) => value * half.powi(order + 1),
        }
    }

    pub fn u(self, u: f64) -> f64 {
        self.derivative(0, u)
    }

    pub fn paper_u(self, u: f64) -> f64 {
        self.paper_derivative(0, u)
    }

    /// u², which scales as a rate does.
    pub fn square(self, square: f64) -> f64 {
        self.paper_time(square)
    }

    /// A distance along x, which scales as 1/u does.
    pub fn paper_distance(self, distance: f64) -> f64 {
        self.u(distance)
    }

    pub fn wall(self, wall: Wall) -> Wall {
        wall.map(|order, value| self.derivative(order, value))
    }

    pub fn paper_wall(self, wall: Wall) -> Wall {
        wall.map(|order, value| self.paper_derivative(order, value))
    }
}

impl Problem {
    /// The way to scaled units.
    pub fn scaled(&self) -> Scaling {
        Scaling::of(self.nu)
    }
}

impl Setup {
    /// The scaled time of so many steps.
    pub fn time_of(&self, steps: u64) -> f64 {
        self.problem.scaled().time(steps as f64 * self.h)
    }

    /// The number of steps that is nearest to a scaled time.
    pub fn steps_in(&self, time: f64) -> u64 {
        (self.problem.scaled().paper_time(time) / self.h).round() as u64
    }
}
