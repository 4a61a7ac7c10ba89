//! The units in which a study reads and writes. Inside, every value is in the paper's.

use crate::solver::Scaling;

/// The value of `units:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    /// `u_t + u u_x + u_xx + ν u_xxxx = 0` on [-1, 1].
    Paper,
    /// `u_t + u u_x + u_xx + u_xxxx = 0` on [0, L].
    Scaled,
}

impl Units {
    pub const ALL: [Self; 2] = [Self::Paper, Self::Scaled];

    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Scaled => "scaled",
        }
    }

    /// Of two ways to write a thing, the one for these units.
    pub fn choose<T>(self, paper: T, scaled: T) -> T {
        match self {
            Self::Paper => paper,
            Self::Scaled => scaled,
        }
    }

    /// The way to these units, on a domain of this viscosity and length.
    pub fn scaling(self, nu: f64, length: f64) -> Scaling {
        self.choose(Scaling::Paper, Scaling::Viscosity { nu, length })
    }
}
