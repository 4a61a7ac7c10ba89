//! A resolved case.

use std::collections::BTreeMap;

use super::domain::Domain;
use super::initial::GivenState;

use super::value::{CaseId, Settings};
use super::{KindSpec, Units};
use crate::rounding::{rounded, rounded_to};
use crate::solver::{Problem, Scaling, Setup};
use crate::wording::{exact, number};

/// Which frames a case stores. The final state is always the last frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    /// The first and last step of the window, at most the case's `steps`.
    pub from: u64,
    pub to: u64,
    /// Steps between frames, at least 1.
    pub every: u64,
    /// Evenly spaced points: with both walls, or on a ring without the repeated end. At least 2.
    pub points: usize,
}

impl Output {
    /// The frames in the window; the final state may be one more.
    pub fn frames(&self) -> u64 {
        (self.to - self.from) / self.every + 1
    }

    pub fn bytes(&self) -> f64 {
        8.0 * (self.frames() + 1) as f64 * self.points as f64
    }
}

/// One unit of work.
#[derive(Clone)]
pub struct Case {
    pub id: CaseId,
    pub kind: &'static KindSpec,
    /// In the paper's units, as are `t_end`, `shortened_from` and `keys`.
    pub setup: Setup,
    /// The units of all that the user gave, and of all that they are shown.
    pub units: Units,

    /// What was used in place of what the user gave, for the row's `note`.
    pub notes: Vec<String>,
    /// The id that the case had while `n: auto` missed its initial state.
    pub replaces: Option<CaseId>,
    /// Whether `n` was left to `auto`.
    pub auto_n: bool,
    /// `L`, rounded like every resolved value.
    pub length: f64,
    /// 0 for a kind that does not step.
    pub t_end: f64,
    /// `t_end / h`, a whole number.
    pub steps: u64,
    /// The step size that was asked for, if it had to be shortened to divide `t_end`.
    pub shortened_from: Option<f64>,
    pub seed: u64,
    /// `None` for `auto`.
    pub ranks: Option<usize>,
    pub output: Output,
    /// The values of the kind's own keys.
    pub keys: BTreeMap<&'static str, f64>,
    /// Every value that decides the result, by name, exactly as hashed into `id`: in the paper's units.
    /// Mappings are flattened: `left.u`, `initial.random.amplitude`, `output.points`.
    pub settings: Settings,
    pub(super) given: GivenState,
}

impl Case {
    /// The relative rms by which the grid's initial state misses the one that the user gave.
    /// Above `INITIAL_TOLERANCE`, the case solves another problem than theirs.
    pub fn initial_error(&self) -> f64 {
        match &self.given {
            GivenState::Random => 0.0,
            GivenState::Shape(shape) => shape.error(self.setup.operator, self.setup.n),
            GivenState::Flawed => 1.0,
        }
    }

    /// Whether its frames have too few points for the waves of chaos, which reach a scaled
    /// wavenumber of 2. A picture or a spectrum of such frames shows waves that are not there.
    pub fn frames_alias(&self) -> bool {
        self.kind.stores_frames()
            && (self.output.points as f64) < self.length * std::f64::consts::FRAC_2_PI
    }

    /// About how much its folder holds in the end.
    pub fn disk_bytes(&self) -> f64 {
        // Up to 48 bytes of `final`, and the history that a longer run needs.
        let each_point = 48 + 32 * (1 + self.setup.tangents);
        let solution = self.output.bytes() + each_point as f64 * self.setup.n as f64 + 20e3;
        8e3 + if self.kind.stores_frames() {
            solution
        } else {
            0.0
        }
    }

    pub fn domain(&self) -> Domain {
        let Problem { nu, boundary, .. } = self.setup.problem;
        Domain {
            nu,
            length: self.length,
            units: self.units,
            boundary,
        }
    }

    /// The way to its study's units.
    pub fn scaling(&self) -> Scaling {
        self.domain().scaling()
    }

    /// The way to scaled units, whatever its study's are.
    pub fn scaled(&self) -> Scaling {
        Units::Scaled.scaling(self.setup.problem.nu, self.length)
    }

    /// The way from its study's units to scaled ones.
    pub fn study_to_scaled(&self) -> Scaling {
        self.units.choose(self.scaled(), Scaling::Paper)
    }

    /// `t_end` in scaled units.
    pub fn scaled_time(&self) -> f64 {
        rounded(self.scaled().time(self.t_end))
    }

    /// A scaled time as the study would write it: `50 * nu`, or `50`.
    pub fn time_as_input(&self, scaled: f64) -> String {
        number(scaled) + self.units.choose(" * nu", "")
    }

    /// The same for so many of its steps, with the digits that it takes to name that very step.
    pub fn steps_as_input(&self, steps: f64) -> String {
        exact(rounded_to(self.scaled().time(steps * self.setup.h), 10))
            + self.units.choose(" * nu", "")
    }
}
