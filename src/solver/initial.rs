//! Initial states.

use std::f64::consts::PI;
use std::sync::Arc;

use super::random::{ROUGHNESS, RandomState};
use super::{Problem, Wall, evenly_spaced, max_abs};

/// The state at t = 0.
#[derive(Clone)]
pub enum Initial {
    /// Every growing sine mode, with this scaled rms, on a profile that meets the walls.
    Random {
        amplitude: f64,
        seed: u64,
    },
    /// The same modes with Gaussian amplitudes, so that the height `-∫u dx` is as rough as chaos leaves it.
    Brownian {
        seed: u64,
    },
    /// Any function of x.
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
    Soliton(Soliton),
}

impl Initial {
    /// The state at these points.
    pub fn sample(&self, problem: &Problem, points: &[f64]) -> Vec<f64> {
        match self {
            Self::Random { amplitude, seed } => {
                RandomState::new(problem, *amplitude, *seed).sample(points, 0.0)
            }
            Self::Brownian { seed } => RandomState::brownian(problem, *seed).sample(points, 0.0),
            Self::Function(u) => points.iter().map(|&x| u(x)).collect(),
            Self::Soliton(soliton) => soliton.sample(problem.nu, points, 0.0),
        }
    }

    /// The scaled rms of a state that is drawn from a seed, apart from the walls' profile.
    pub fn random_rms(&self) -> Option<f64> {
        match self {
            Self::Random { amplitude, .. } => Some(amplitude.abs()),
            Self::Brownian { .. } => Some((ROUGHNESS / PI).sqrt()),
            Self::Function(_) | Self::Soliton(_) => None,
        }
    }

    /// The state at the two ends, if they differ by too much for a ring: a millionth of its size.
    pub fn jump(&self, problem: &Problem) -> Option<[f64; 2]> {
        let u = self.sample(problem, &evenly_spaced(1010));
        let ends = [u[0], u[u.len() - 1]];
        ((ends[0] - ends[1]).abs() > 1e-6 * max_abs(&u)).then_some(ends)
    }
}

/// The exact travelling wave of the paper's equation (KS_exact): speed `c`, centre `x0` at t = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Soliton {
    pub c: f64,
    pub x0: f64,
}

impl Soliton {
    /// `w(x, t)`.
    pub fn at(&self, nu: f64, x: f64, t: f64) -> f64 {
        let q = (11.0f64 / 76.0).sqrt();
        self.of_tanh(nu, (q / nu.sqrt() * (x - self.c * t - self.x0)).tanh())
    }

    pub fn sample(&self, nu: f64, points: &[f64], t: f64) -> Vec<f64> {
        points.iter().map(|&x| self.at(nu, x, t)).collect()
    }

    /// The left and right wall: the wave's two limits.
    pub fn walls(&self, nu: f64) -> [Wall; 2] {
        [-1.0, 1.0].map(|side| Wall::Hinged {
            u: self.of_tanh(nu, side),
            uxx: 0.0,
        })
    }

    fn of_tanh(&self, nu: f64, tanh: f64) -> f64 {
        self.c + 15.0 / 19.0 * (11.0 / (19.0 * nu)).sqrt() * (11.0 * tanh.powi(3) - 9.0 * tanh)
    }
}
