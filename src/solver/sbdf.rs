//! The semi-implicit backward differentiation formulae of the paper's Table 1.

use super::Problem;

/// `Δ/h`, by order.
const DELTA: [f64; 4] = [1.0, 2.0 / 3.0, 6.0 / 11.0, 12.0 / 25.0];

const ALPHA: [[f64; 4]; 4] = [
    [1.0, 0.0, 0.0, 0.0],
    [4.0 / 3.0, -1.0 / 3.0, 0.0, 0.0],
    [18.0 / 11.0, -9.0 / 11.0, 2.0 / 11.0, 0.0],
    [48.0 / 25.0, -36.0 / 25.0, 16.0 / 25.0, -3.0 / 25.0],
];

pub const BETA: [[f64; 4]; 4] = [
    [1.0, 0.0, 0.0, 0.0],
    [2.0, -1.0, 0.0, 0.0],
    [3.0, -3.0, 1.0, 0.0],
    [4.0, -6.0, 4.0, -1.0],
];

/// The order of an SBDF formula, 1 to 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order(usize);

impl Order {
    pub const FIRST: Self = Self::new(1).unwrap();
    pub const FOURTH: Self = Self::new(4).unwrap();

    pub const fn new(order: usize) -> Option<Self> {
        if matches!(order, 1..=4) {
            Some(Self(order))
        } else {
            None
        }
    }

    pub fn get(self) -> usize {
        self.0
    }

    /// `Δ` for the step size `h`.
    pub fn delta(self, h: f64) -> f64 {
        DELTA[self.get() - 1] * h
    }
}

/// The weights of equation (SBDF3): `I1 = Σ linear_s v_s` and `I2 = flux Σ β_s (v_s²/2 + φ v_s)`.
#[derive(Clone, Copy)]
pub struct Scheme {
    pub order: usize,
    pub delta: f64,
    /// `α_s + β_s Δ R`.
    pub linear: [f64; 4],
    /// `Δ`, or zero for a linear solve.
    pub flux: f64,
}

impl Scheme {
    pub fn sbdf(problem: &Problem, order: Order, h: f64) -> Self {
        let (row, delta) = (order.get() - 1, order.delta(h));
        let linear =
            std::array::from_fn(|s| ALPHA[row][s] + BETA[row][s] * delta * problem.slope());
        Self {
            order: order.get(),
            delta,
            linear,
            flux: delta,
        }
    }

    /// The "step" that only convolves with G.
    pub fn convolution(delta: f64) -> Self {
        Self {
            order: 1,
            delta,
            linear: ALPHA[0],
            flux: 0.0,
        }
    }
}
