//! The verdict on a run, from how its perturbations grew and how its state moved.

use crate::statistics::LineFit;

/// The logarithm of a growth that counts as none.
const LEVEL: f64 = 1.0;

/// A scaled time, and the logarithm of each vector's growth until then.
pub type Sample = (f64, Vec<f64>);

/// The logarithm of a growth that only chaos gives, and of one that a cycle or a torus stays under.
pub const CHAOTIC: f64 = 18.0;
pub const REGULAR: f64 = 6.0;

/// In a shorter scaled time, even chaos may stay under the second.
pub const TO_BE_REGULAR: f64 = 500.0;

/// A regular state has at most so many exponents that are zero. More are too small to tell yet.
const MOST_ZEROS: usize = 3;

/// What kind of state a run was in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regime {
    Chaotic,
    Regular,
    /// The run is too short to tell.
    Unclear,
    /// Perturbations grow, but the state itself repeats or hardly moves. It lingers at an unstable state, or a symmetry keeps it there.
    Unstable,
    /// It rests so near unstable states that numerical error sets how soon it leaves them.
    Lingering,
    /// It is chaotic, but a finer run from its end soon is not.
    Transient,
    /// It moves only because a flow amplifies round-off.
    Amplified,
    /// It was chaotic until about this scaled time, and regular from then on.
    LeftChaos(f64),
}

impl Regime {
    /// Whether it ends in chaos, if that can be told.
    pub fn is_chaotic(self) -> Option<bool> {
        match self {
            Self::Chaotic => Some(true),
            Self::Regular | Self::Lingering | Self::LeftChaos(_) => Some(false),
            Self::Unclear | Self::Unstable | Self::Transient | Self::Amplified => None,
        }
    }

    /// Whether the run's exponents are the equation's, and those of one state.
    pub fn has_exponents(self) -> bool {
        !matches!(self, Self::Lingering | Self::Amplified | Self::LeftChaos(_))
    }

    /// Why it is not plain chaos, where that is the same for every kind.
    pub fn remark(self) -> Option<&'static str> {
        match self {
            Self::Regular => Some("not chaotic, but steady, periodic or quasi-periodic"),
            Self::Unstable => Some(
                "perturbations grow, but the state itself nearly repeats or hardly moves, so it may be an unstable state, or else very weak chaos",
            ),
            Self::Lingering => Some(
                "not chaotic: it rests near unstable states, and numerical error sets how soon it leaves them, so its averages over time are not the equation's",
            ),
            Self::Transient => Some(
                "chaotic for now, but a finer run from its end becomes regular within 3000 units, so its values are those of a transient",
            ),
            Self::Chaotic | Self::Unclear | Self::Amplified | Self::LeftChaos(_) => None,
        }
    }

    /// The verdict on the perturbations, held against the motion of the state itself.
    pub fn given(self, is_irregular: bool) -> Self {
        match self {
            Self::Chaotic if !is_irregular => Self::Unstable,
            regime => regime,
        }
    }

    /// There must be two samples or more.
    pub fn of(samples: &[Sample]) -> Self {
        let leading: Vec<(f64, f64)> = samples.iter().map(|(t, growth)| (*t, growth[0])).collect();
        let ((start, first), (end, last)) = (leading[0], leading[leading.len() - 1]);
        // From this time on, the growth is no more than a regular state could give.
        let peak = leading.iter().map(|point| point.1).fold(first, f64::max);
        let (change, until) = leading
            .iter()
            .copied()
            .find(|point| point.1 >= peak - REGULAR)
            .unwrap_or(leading[0]);
        let rate = (until - first) / (change - start);
        let growths = samples[0].1.iter().zip(&samples[samples.len() - 1].1);
        let zeros = growths
            .filter(|(before, after)| (*after - *before).abs() < REGULAR)
            .count();
        if until - first >= REGULAR && rate * (end - change) >= REGULAR + 2.0 * CHAOTIC {
            Self::LeftChaos(change + REGULAR / rate)
        } else if last - first >= CHAOTIC {
            Self::Chaotic
        } else if last - first < REGULAR && end - start >= TO_BE_REGULAR && zeros <= MOST_ZEROS {
            Self::Regular
        } else {
            Self::Unclear
        }
    }
}

/// How many perturbations neither grow nor decay over the second half of a run, by when they have
/// found their directions. `None` unless every other one clearly decays, and there is such a one.
pub fn zeros(samples: &[Sample]) -> Option<usize> {
    let late = &samples[samples.len() / 2..];
    let time = late.last()?.0 - late[0].0;
    // A fitted slope takes little notice of the swings along a cycle.
    let growth = |index: usize| {
        let points: Vec<_> = late
            .iter()
            .map(|(t, growth)| (*t, growth[index], 1.0))
            .collect();
        Some(LineFit::fit(&points)?.slope * time)
    };
    let growths: Vec<f64> = (0..late[0].1.len()).map(growth).collect::<Option<_>>()?;
    let zeros = growths.iter().filter(|growth| growth.abs() < LEVEL).count();
    let decaying = growths
        .iter()
        .filter(|&&growth| growth < -3.0 * LEVEL)
        .count();
    (decaying > 0 && zeros + decaying == growths.len()).then_some(zeros)
}
