//! A frame as the columns of a picture. Picking every so many points would turn the cells into a
//! moiré, so each column is a mean with Gaussian weights.

/// The least standard deviation, in columns. It leaves under 1e-3 of a wave one column long,
/// which picking would show as a long wave at full height.
const LEAST_WIDTH: f64 = 0.6;
/// The weights end at this many standard deviations.
const REACH: f64 = 4.0;

/// For each column, its first point and the weights from there on.
pub struct Smoothing(Vec<(usize, Vec<f64>)>);

impl Smoothing {
    /// Up to `most` columns from `points` points, with a standard deviation of at least `width` points.
    pub fn new(points: usize, most: usize, width: f64) -> Self {
        if points <= most && width == 0.0 {
            return Self((0..points).map(|point| (point, vec![1.0])).collect());
        }
        let count = points.min(most);
        let spacing = (points - 1) as f64 / (count - 1) as f64;
        // Weights cut off by an end would leave some of the cells in, and those would set the colour
        // scale. So the columns there repeat the nearest mean that is all but whole.
        let margin = ((REACH - 1.0) * width).min(0.5 * (points - 1) as f64);
        let width = width.max(LEAST_WIDTH * spacing);
        let column = |column: usize| {
            let centre = (column as f64 * spacing).clamp(margin, (points - 1) as f64 - margin);
            let first = (centre - REACH * width).ceil() as usize;
            let last = ((centre + REACH * width) as usize).min(points - 1);
            let weight = |point: usize| (-0.5 * ((point as f64 - centre) / width).powi(2)).exp();
            let total: f64 = (first..=last).map(weight).sum();
            (first, (first..=last).map(|i| weight(i) / total).collect())
        };
        Self((0..count).map(column).collect())
    }

    pub fn columns(&self) -> usize {
        self.0.len()
    }

    pub fn apply(&self, u: &[f64]) -> impl Iterator<Item = f64> {
        (self.0.iter())
            .map(|(first, weights)| weights.iter().zip(&u[*first..]).map(|(w, u)| w * u).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The height that is left of a wave, but for `ends` columns at each end.
    fn height(points: usize, width: f64, wavelength: f64, ends: usize) -> f64 {
        let wave = |i: usize| (std::f64::consts::TAU * i as f64 / wavelength).cos();
        let u: Vec<f64> = (0..points).map(wave).collect();
        let smoothing = Smoothing::new(points, 1600, width);
        let inner = smoothing
            .apply(&u)
            .skip(ends)
            .take(smoothing.columns() - 2 * ends);
        inner.fold(0.0, |most, u| most.max(u.abs()))
    }

    #[test]
    fn waves_too_short_for_a_picture_fade_and_long_ones_stay() {
        // A column is 20 points.
        assert!(height(32_000, 0.0, 20.5, 3) < 0.01 && height(32_000, 0.0, 800.0, 3) > 0.99);
        assert_eq!(height(1000, 0.0, 2.0, 0), 1.0);
    }

    #[test]
    fn a_given_width_damps_a_wave_as_a_gaussian_does_right_up_to_the_ends() {
        let expected = (-0.5 * (std::f64::consts::TAU * 10.0 / 50.0).powi(2)).exp();
        assert!((height(1000, 10.0, 50.0, 50) - expected).abs() < 1e-3);
        assert!(height(1000, 10.0, 9.5, 0) < 2e-3);
    }
}
