//! The Lyapunov spectrum of one case, measured as the kind `lyapunov` measures it.

use super::{Error, Simulation, need, start};
use crate::measure::chaos::{self, GrowthLog, Lyapunov, Regime, Sampler};
use crate::measure::observer::Observer;
use crate::measure::outflow;
use crate::solver::{Grid, Operator};
use crate::team::alone;

/// The result of [`Simulation::lyapunov`]. Exponents are always in scaled units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// From the largest down. On a ring, the zero that belongs to the mean of u is left out.
    /// There are none if they would be those of numerical error, and `note` then says why.
    pub exponents: Vec<f64>,
    /// The standard error of each, or `None` if the run is too short to tell, or the exponent is exactly zero.
    pub errors: Vec<Option<f64>>,
    /// The Kaplan-Yorke dimension, or `None` if it needs more exponents.
    pub kaplan_yorke: Option<f64>,
    /// Its standard error.
    pub kaplan_yorke_error: Option<f64>,
    /// Whether the run is chaotic, or `None` if that cannot be told.
    pub chaotic: Option<bool>,
    /// Why the run is not plain chaos, or why its errors may be too small, in the words of a campaign's `note`.
    pub note: Option<String>,
    /// The size of the grid's highest modes in the last state.
    pub(crate) tail: f64,
    /// How many exponents were computed, with those of the time-stepping formula.
    pub(crate) tangents: usize,
    /// The scaled step that would tell them all, if this one does not.
    pub(crate) step_for_all: Option<f64>,
}

impl Simulation {
    /// Sets how many exponents [`lyapunov`](Self::lyapunov) finds. The default, `L/4 + 4` or as
    /// many as the step can tell, is enough for the dimension.
    pub fn exponents(mut self, count: usize) -> Self {
        self.exponents = Some(count);
        self
    }

    /// The Lyapunov exponents, averaged from the time `average_from` to `t_end`. It needs
    /// [`Operator::Panels`].
    ///
    /// ```
    /// let ring = ksweep::Simulation::scaled(22.0).periodic().accuracy(1e-4);
    /// let spectrum = ring.lyapunov(500.0, 10_000.0)?;
    /// assert!((spectrum.exponents[0] - 0.048).abs() < 0.01);
    /// # Ok::<(), ksweep::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Error`].
    pub fn lyapunov(&self, average_from: f64, t_end: f64) -> Result<Spectrum, Error> {
        let found = self.lyapunov_while([average_from, t_end], &|_| true)?;
        let found = found.expect("nothing stops the run");
        need(
            found.step_for_all.is_none()
                || (self.exponents.is_none() && !found.exponents.is_empty()),
            "the last exponents are those of the time-stepping formula; ask for fewer, or use a smaller h",
        )?;
        Ok(found)
    }

    /// The same, but `None` as soon as `go_on`, which is told of the steps taken, says no. It may
    /// find fewer exponents than were asked for.
    pub(crate) fn lyapunov_while(
        &self,
        times: [f64; 2],
        go_on: &dyn Fn(u64) -> bool,
    ) -> Result<Option<Spectrum>, Error> {
        let [average_from, t_end] = times.map(|t| self.scaling.paper_time(t));
        let (mut setup, steps) = self.resolve(Some(t_end))?;
        need(
            setup.operator == Operator::Panels,
            "`lyapunov` needs `Operator::Panels`",
        )?;
        let enough = chaos::enough_exponents(setup.problem.length());
        setup.tangents = self.exponents.unwrap_or(enough);
        need(
            (1..=setup.most_tangents()).contains(&setup.tangents),
            "the number of exponents must be from 1 to half of n",
        )?;
        let too_late = "average_from must be from 0 to some scaled time units before t_end";
        need((0.0..t_end).contains(&average_from), too_late)?;
        let (sampler, every) = (Sampler::new(&setup, average_from), setup.qr_every());
        need(
            sampler.next(0).is_some_and(|first| first + every <= steps),
            too_late,
        )?;

        let (team, grid) = (alone(), Grid::new(setup.operator, setup.n));
        let (mut trajectory, mut log) = (start(&setup, &grid, &*team)?, GrowthLog::default());
        for step in (every..=steps).step_by(every as usize) {
            self.advance(&setup, &mut trajectory, step)?;
            if sampler.next(step) == Some(step) {
                sampler.observe(&mut log, &trajectory, &grid, &trajectory.state());
            }
            if !go_on(every) {
                return Ok(None);
            }
        }

        let u = trajectory.state();
        let lyapunov = Lyapunov::of(&setup, &log, &grid, &u).ok_or(Error::Parameter(too_late))?;
        let Lyapunov { verdict, found, .. } = &lyapunov;
        if let Regime::LeftChaos(t) = verdict.regime {
            return Err(Error::LeftChaos {
                t: self.caller_time(t),
            });
        }
        Ok(Some(Spectrum {
            exponents: found
                .exponents
                .iter()
                .filter_map(|found| found.value)
                .collect(),
            errors: found.exponents.iter().map(|found| found.error).collect(),
            kaplan_yorke: found.dimension.value,
            kaplan_yorke_error: found.dimension.error,
            chaotic: verdict.regime.is_chaotic(),
            note: verdict
                .remark()
                .or((verdict.regime == Regime::Amplified).then(|| outflow::NOTE.to_owned())),
            tail: grid.tail(&u),
            tangents: setup.tangents,
            step_for_all: lyapunov.step_for_all(&setup),
        }))
    }
}
