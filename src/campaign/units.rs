//! The units in which a study reads and writes. Inside, every value is in the paper's.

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

    /// A time in these units, from one in the paper's.
    pub fn time(self, t: f64, nu: f64) -> f64 {
        match self {
            Self::Paper => t,
            Self::Scaled => crate::rounding::rounded_to(t / nu, 13),
        }
    }

    /// A position in these units, from one on [-1, 1].
    pub fn position(self, x: f64, length: f64) -> f64 {
        match self {
            Self::Paper => x,
            Self::Scaled => (x + 1.0) / 2.0 * length,
        }
    }

    /// What u in the paper's units is multiplied by to be in these.
    pub fn u_factor(self, nu: f64) -> f64 {
        match self {
            Self::Paper => 1.0,
            Self::Scaled => nu.sqrt(),
        }
    }

    /// The same for the derivative of u of this order.
    pub fn derivative_factor(self, order: i32, nu: f64) -> f64 {
        self.u_factor(nu).powi(order + 1)
    }

    /// A time in the paper's units, from one in these.
    pub fn paper_time(self, t: f64, nu: f64) -> f64 {
        match self {
            Self::Paper => t,
            Self::Scaled => crate::rounding::rounded(t * nu),
        }
    }

    /// The two ends of the domain.
    pub fn ends(self, length: f64) -> [f64; 2] {
        [-1.0, 1.0].map(|x| self.position(x, length))
    }

    /// A time in the paper's units, for a note: `0.3 ν`, or `0.3` in scaled units.
    pub fn describe_time(self, t: f64, nu: f64) -> String {
        let unit = if self == Self::Paper { " ν" } else { "" };
        format!("{}{unit}", crate::wording::number(t / nu))
    }
}
