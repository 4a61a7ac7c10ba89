//! The boundary value problem `u_t + u u_x + u_xx + ν u_xxxx = 0` on [-1, 1].

/// What a wall fixes: `u` and one derivative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Wall {
    /// Fixes `u` and its second derivative, as in the paper.
    Hinged {
        /// The value of `u` at the wall.
        u: f64,
        /// The value of `u_xx` at the wall.
        uxx: f64,
    },
    /// Fixes `u` and its slope.
    Clamped {
        /// The value of `u` at the wall.
        u: f64,
        /// The value of `u_x` at the wall.
        ux: f64,
    },
}

impl Wall {
    /// `u = u_xx = 0`.
    pub const ZERO: Self = Self::Hinged { u: 0.0, uxx: 0.0 };

    pub(crate) fn u(self) -> f64 {
        match self {
            Self::Hinged { u, .. } | Self::Clamped { u, .. } => u,
        }
    }

    /// The same kind of wall, fixing other values.
    pub(crate) fn fixing(self, u: f64, derivative: f64) -> Self {
        match self {
            Self::Hinged { .. } => Self::Hinged { u, uxx: derivative },
            Self::Clamped { .. } => Self::Clamped { u, ux: derivative },
        }
    }

    /// The same kind of wall, with each value changed by a function of its derivative's order.
    pub(crate) fn map(self, change: impl Fn(i32, f64) -> f64) -> Self {
        let (order, value) = self.derivative();
        self.fixing(change(0, self.u()), change(order, value))
    }

    /// Which derivative is fixed, and its value.
    pub(crate) fn derivative(self) -> (i32, f64) {
        match self {
            Self::Hinged { uxx, .. } => (2, uxx),
            Self::Clamped { ux, .. } => (1, ux),
        }
    }
}

/// What lies at the ends of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    Walls,
    /// The two ends are joined into a ring.
    Periodic,
}

/// The equation and its walls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Problem {
    pub nu: f64,
    pub boundary: Boundary,
    /// On a ring both are `Wall::ZERO`, so that φ vanishes.
    pub left: Wall,
    pub right: Wall,
}

impl Problem {
    /// The limits of ν, which are `1e-3 ≤ L ≤ 1e7`.
    pub const NU: std::ops::RangeInclusive<f64> = 4e-14..=4e6;

    /// `L = 2/√ν`, the length of the domain in scaled units.
    pub fn length(&self) -> f64 {
        2.0 / self.nu.sqrt()
    }

    /// `R = (r - l)/2`, the slope of the linear profile φ.
    pub fn slope(&self) -> f64 {
        (self.right.u() - self.left.u()) / 2.0
    }

    /// `φ(x) = l + R (x + 1)`.
    pub fn phi(&self, x: f64) -> f64 {
        self.left.u() + self.slope() * (x + 1.0)
    }

    pub fn walls(&self) -> [Wall; 2] {
        [self.left, self.right]
    }

    /// The walls of `v = u - φ`.
    pub fn walls_of_v(&self) -> [Wall; 2] {
        self.walls().map(|wall| match wall {
            Wall::Hinged { uxx, .. } => wall.fixing(0.0, uxx),
            Wall::Clamped { ux, .. } => wall.fixing(0.0, ux - self.slope()),
        })
    }

    /// The same kinds of wall, with every value zero.
    pub fn homogeneous(&self) -> Self {
        let [left, right] = self.walls().map(|wall| wall.fixing(0.0, 0.0));
        Self {
            left,
            right,
            ..*self
        }
    }

    /// Whether the method applies.
    pub fn admits(&self, delta: f64) -> bool {
        0.0 < self.s(delta) && self.s(delta) < 1.0
    }

    /// The Δ below which `0 < S < 1`; infinite where R is so large that S never reaches 1.
    pub fn largest_delta(&self) -> f64 {
        1.0 / (0.25 / self.nu - self.slope()).max(0.0)
    }

    /// `S = Δ/(4ν(1 + ΔR))`. The method needs `0 < S < 1`.
    pub fn s(&self, delta: f64) -> f64 {
        delta / (4.0 * self.nu * (1.0 + delta * self.slope()))
    }
}
