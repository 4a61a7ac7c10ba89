//! Cosine and sine transforms, through a real FFT of the symmetric extension.

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

/// The smallest `2^a 3^b 5^c` that is even and at least `n`.
pub fn fast_size(n: usize) -> usize {
    let odd_parts = [1, 3, 5, 9, 15, 25, 27, 45, 75, 81, 125, 135];
    let sizes = odd_parts.map(|odd| odd * n.div_ceil(odd).next_power_of_two().max(2));
    sizes.into_iter().min().unwrap_or(n)
}

/// A real FFT of length 2n with its buffers.
struct Extension {
    fft: Arc<dyn RealToComplex<f64>>,
    signal: Vec<f64>,
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Extension {
    fn new(n: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(2 * n);
        Self {
            signal: fft.make_input_vec(),
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    fn transform(&mut self, values: &[f64], parity: f64) -> &[Complex64] {
        let (first, mirror) = self.signal.split_at_mut(values.len());
        first.copy_from_slice(values);
        for (slot, value) in mirror.iter_mut().zip(values.iter().rev().skip(1)) {
            *slot = parity * value;
        }
        self.process()
    }

    fn process(&mut self) -> &[Complex64] {
        self.fft
            .process_with_scratch(&mut self.signal, &mut self.spectrum, &mut self.scratch)
            .expect("the buffers come from the plan");
        &self.spectrum
    }
}

/// DCT-I in place on n + 1 values: `y_k = x_0 + (-1)^k x_n + 2 Σ x_j cos(jkπ/n)`.
pub struct CosineTransform(RefCell<Extension>);

impl CosineTransform {
    pub fn new(n: usize) -> Self {
        Self(RefCell::new(Extension::new(n)))
    }

    pub fn apply(&self, values: &mut [f64]) {
        let mut extension = self.0.borrow_mut();
        let spectrum = extension.transform(values, 1.0);
        values
            .iter_mut()
            .zip(spectrum)
            .for_each(|(value, z)| *value = z.re);
    }

    /// `apply` on `even`, and `y_k = 2 Σ x_j sin(jkπ/n)` on `odd`, for the price of one. The two share
    /// their rounding errors, and `odd` must start and end with 0.
    #[inline(always)]
    pub fn apply_with_sine(&self, even: &mut [f64], odd: &mut [f64]) {
        let mut extension = self.0.borrow_mut();
        let (first, mirror) = extension.signal.split_at_mut(even.len());
        for ((slot, even), odd) in first.iter_mut().zip(&*even).zip(&*odd) {
            *slot = even + odd;
        }
        for ((slot, even), odd) in mirror.iter_mut().rev().zip(&even[1..]).zip(&odd[1..]) {
            *slot = even - odd;
        }
        for ((even, odd), z) in even.iter_mut().zip(odd).zip(extension.process()) {
            (*even, *odd) = (z.re, -z.im);
        }
    }
}

/// DST-I in place on n + 1 values, the first and last ignored: `y_k = Σ x_j sin(jkπ/n)`.
pub struct SineTransform(RefCell<Extension>);

impl SineTransform {
    pub fn new(n: usize) -> Self {
        Self(RefCell::new(Extension::new(n)))
    }

    pub fn apply(&self, values: &mut [f64]) {
        let mut extension = self.0.borrow_mut();
        let spectrum = extension.transform(values, -1.0);
        values
            .iter_mut()
            .zip(spectrum)
            .for_each(|(value, z)| *value = -0.5 * z.im);
    }
}

/// The weights of the Clenshaw-Curtis rule of order n on [-1, 1]: equation (Curtis-Clenshaw_vector),
/// with the moments `2/(1 - k²)` where the paper prints `2/(1 - 4k²)`.
pub fn clenshaw_curtis(n: usize) -> Vec<f64> {
    let moment = |k: usize| {
        if k.is_multiple_of(2) {
            2.0 / (1.0 - (k as f64).powi(2))
        } else {
            0.0
        }
    };
    let mut weights: Vec<f64> = (0..=n).map(|k| moment(k) / n as f64).collect();
    CosineTransform::new(n).apply(&mut weights);
    weights[0] /= 2.0;
    weights[n] /= 2.0;
    weights
}
