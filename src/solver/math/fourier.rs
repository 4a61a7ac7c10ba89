//! Fourier series on a ring, at any points.

use num_complex::Complex64;
use realfft::RealFftPlanner;

use super::fast_size;
use super::stencil::EVEN;

/// Fine points in the shortest wave. Local interpolation then errs by about 1e-12 of that wave.
const POINTS_A_WAVE: usize = 16;

/// A function of period 2. One transform puts it on a fine grid, from which local interpolation
/// evaluates it anywhere at constant cost.
pub struct FourierSeries {
    /// The fine grid on [0, 2], with half a stencil more at each end.
    padded: Vec<f64>,
    intervals: usize,
}

impl FourierSeries {
    /// The series through evenly spaced samples, which start at x = -1 and leave out x = 1.
    pub fn new(samples: &[f64]) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
        let mut modes = fft.make_output_vec();
        fft.process(&mut samples.to_vec(), &mut modes)
            .expect("the buffers come from the plan");
        for (m, mode) in modes.iter_mut().enumerate() {
            // The mean and the shortest wave have no mirror image in the transform.
            let images = if 2 * m % samples.len() == 0 { 1.0 } else { 2.0 };
            let shift = if m % 2 == 0 { 1.0 } else { -1.0 };
            *mode *= shift * images / samples.len() as f64;
        }
        drop(fft);
        Self::of_modes(&modes)
    }

    /// `Re Σ modes[m] exp(imπx)`, from m = 0.
    pub fn of_modes(modes: &[Complex64]) -> Self {
        let intervals = fast_size(POINTS_A_WAVE * modes.len());
        let fft = RealFftPlanner::new().plan_fft_inverse(intervals);
        let (mut spectrum, mut fine) = (fft.make_input_vec(), fft.make_output_vec());
        for (slot, mode) in spectrum.iter_mut().zip(modes) {
            *slot = mode / 2.0;
        }
        spectrum[0] = modes[0].re.into();
        fft.process(&mut spectrum, &mut fine)
            .expect("the buffers come from the plan");
        // A state from a file may have millions of samples.
        drop((fft, spectrum));
        Self {
            padded: [&fine[intervals - 7..], &fine, &fine[..9]].concat(),
            intervals,
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        let position = x.rem_euclid(2.0) / 2.0 * self.intervals as f64;
        EVEN.at(position.fract(), &self.padded[position as usize..])
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn samples_give_back_their_series_between_them() {
        // With 10 samples, the last term is the shortest wave that they can hold.
        let f = |x: f64| 0.3 + (PI * x + 1.0).sin() - (4.0 * PI * x).sin() + (5.0 * PI * x).cos();
        for count in [10, 11, 97] {
            let sample = |j| f(2.0 * f64::from(j) / f64::from(count) - 1.0);
            let series = FourierSeries::new(&(0..count).map(sample).collect::<Vec<_>>());
            for x in [-1.0, -0.731, -1e-20, 0.0, 0.123, 1.0, 1.4] {
                assert!((series.at(x) - f(x)).abs() < 1e-11, "{count} samples, {x}");
            }
        }
        assert!((FourierSeries::new(&[2.5]).at(0.3) - 2.5).abs() < 1e-14);
    }
}
