//! The Lyapunov spectrum of one case.

use super::{Error, Simulation, need, start};
use crate::solver::{Grid, Operator, kaplan_yorke};
use crate::statistics::{TimeMean, mean};
use crate::team::alone;

/// The most stretches into which the averaging time is cut, for the errors.
const STRETCHES: u64 = 1024;

/// The result of [`Simulation::lyapunov`]. Exponents are always in scaled units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// From the largest down. On a ring, the zero that belongs to the mean of u is left out.
    pub exponents: Vec<f64>,
    /// The standard error of each, or `None` if the run is too short to tell.
    pub errors: Vec<Option<f64>>,
    /// The Kaplan-Yorke dimension, or `None` if it needs more exponents.
    pub kaplan_yorke: Option<f64>,
}

impl Simulation {
    /// Sets how many exponents [`lyapunov`](Self::lyapunov) finds. The default, `L/4 + 4`, is
    /// enough for the dimension.
    pub fn exponents(mut self, count: usize) -> Self {
        self.exponents = Some(count);
        self
    }

    /// The Lyapunov exponents, averaged from the time `average_from` to `t_end`. It needs
    /// [`Operator::Panels`], and does not check that the run stays in one kind of state.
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
        let (mut setup, steps) = self.resolve(t_end / self.scale.time(), self.check()?)?;
        need(
            setup.operator == Operator::Panels,
            "`lyapunov` needs `Operator::Panels`",
        )?;
        let enough = (setup.problem.length() / 4.0).ceil() as usize + 4;
        setup.tangents = self.exponents.unwrap_or(enough);
        need(
            (1..=setup.most_tangents()).contains(&setup.tangents),
            "the number of exponents must be from 1 to half of n",
        )?;
        let every = setup.qr_every();
        let from =
            ((average_from / t_end * steps as f64).round() as u64).max(setup.tangents_from());
        let (first, last) = (from.div_ceil(every), steps / every);
        need(
            average_from >= 0.0 && first < last,
            "average_from must be from 0 to some scaled time units before t_end",
        )?;

        // Equal stretches that end at the last factorisation.
        let stretch = (last - first).div_ceil(STRETCHES);
        let ends = (0..=(last - first) / stretch)
            .rev()
            .map(|back| (last - back * stretch) * every);
        let (team, grid) = (alone(), Grid::new(setup.operator, setup.n));
        let (mut trajectory, mut sums) = (start(&setup, &grid, &*team)?, Vec::new());
        for step in ends {
            self.advance(&setup, &mut trajectory, step)?;
            sums.push(trajectory.growth().to_vec());
        }

        let time = (stretch * every) as f64 * setup.h / setup.problem.nu;
        let exponent = |index: usize| {
            let rate = |pair: &[Vec<f64>]| (pair[1][index] - pair[0][index]) / time;
            let rates: Vec<f64> = sums.windows(2).map(rate).collect();
            (mean(&rates), TimeMean::of(&rates).map(|mean| mean.error))
        };
        let mut found: Vec<_> = (0..setup.tangents).map(exponent).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (exponents, errors): (Vec<f64>, _) = found.into_iter().unzip();
        need(
            exponents
                .iter()
                .all(|&exponent| exponent > 0.9 * setup.lowest_exponent()),
            "the last exponents are those of the time-stepping formula; ask for fewer, or use a smaller h",
        )?;
        Ok(Spectrum {
            kaplan_yorke: kaplan_yorke(&exponents),
            exponents,
            errors,
        })
    }
}
