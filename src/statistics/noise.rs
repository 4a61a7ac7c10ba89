//! Seeded random numbers, for tests whose truth is known.

use std::f64::consts::TAU;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Estimate;

/// Independent values of mean 0 and variance 1.
pub fn normal(seed: u64) -> impl Iterator<Item = f64> {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let mut uniform = move || (f64::from(generator.next_u32()) + 0.5) / 2f64.powi(32);
    std::iter::repeat_with(move || (-2.0 * uniform().ln()).sqrt() * (TAU * uniform()).cos())
}

/// Values of mean 0 and variance 1, of which neighbours have this correlation.
pub fn correlated(seed: u64, correlation: f64) -> impl Iterator<Item = f64> {
    let mut noise = normal(seed);
    let first = noise.next().unwrap();
    noise.scan(first, move |x, kick| {
        *x = correlation * *x + (1.0 - correlation * correlation).sqrt() * kick;
        Some(*x)
    })
}

/// Checks that two errors reach from a value to the truth in 90 to 99 of 100 trials.
#[track_caller]
pub fn assert_covers(truth: f64, trials: impl IntoIterator<Item = Estimate>) {
    let held = |found: Estimate| {
        f64::from(
            found.value.map(|value| (value - truth).abs() / 2.0) <= found.error
                && found.error.is_some(),
        )
    };
    let held: Vec<f64> = trials.into_iter().map(held).collect();
    let share = super::mean(&held);
    assert!(
        held.len() >= 200 && (0.9..=0.99).contains(&share),
        "{share} of {}",
        held.len()
    );
}
