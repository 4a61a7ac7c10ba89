//! The weights of one step of a semi-implicit backward differentiation formula.

use super::{Order, Problem};

/// One weight for each state of the history, the newest first, and zero beyond.
pub type Weights = [f64; Order::ALL.len()];

/// The weights of equation (SBDF3): `I1 = Σ linear_s v_s` and `I2 = flux Σ β_s (v_s²/2 + φ v_s)`.
#[derive(Clone, Copy)]
pub struct Scheme {
    pub order: Order,
    pub delta: f64,
    /// `α_s + β_s Δ R`.
    pub linear: Weights,
    /// `Δ`, or zero for a linear solve.
    pub flux: f64,
}

impl Scheme {
    pub fn sbdf(problem: &Problem, order: Order, h: f64) -> Self {
        let (formula, delta, mut linear) = (order.formula(), order.delta(h), Weights::default());
        for (weight, (alpha, beta)) in linear
            .iter_mut()
            .zip(formula.alpha.iter().zip(formula.beta))
        {
            *weight = alpha + beta * delta * problem.slope();
        }
        Self {
            order,
            delta,
            linear,
            flux: delta,
        }
    }

    /// The "step" that only convolves with G.
    pub fn convolution(delta: f64) -> Self {
        Self {
            order: Order::First,
            delta,
            linear: std::array::from_fn(|s| f64::from(s == 0)),
            flux: 0.0,
        }
    }
}
