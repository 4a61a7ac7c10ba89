//! How many ranks `ranks: auto` gives a case.

use super::machine::Machine;
use crate::campaign::Case;
use crate::measure::sampling::SampledSteps;
use crate::solver::Rates;

/// The model is rough, so sharing a case must promise to take at most this part of one rank's time.
const WORTH_SHARING: f64 = 0.8;

/// Further ranks are not taken for a smaller gain than this.
const NEAR_BEST: f64 = 1.05;

/// Forming a team and starting it on a case takes about so many messages, and so many seconds of waiting.
const START_MESSAGES: f64 = 100.0;
const START_SECONDS: f64 = 1e-3;

/// The doubles in a usual halo.
const HALO: f64 = 4000.0;

/// Seconds that a rank spends on copying each double of a gathered state, besides receiving it.
const COPYING: f64 = 2e-9;

/// The ranks, up to `most`, for a case that takes `seconds` on one: from the fewest that it may have to the number
/// that it should. Both are 1 unless more clearly pay.
pub fn choose(case: &Case, seconds: f64, most: usize, machine: &Machine) -> (usize, usize) {
    let start = (START_MESSAGES * machine.link.message + START_SECONDS) / seconds;
    let paying: Vec<(usize, f64)> = (2..=most.min(machine.parallel))
        .map(|ranks| (ranks, relative_time(case, ranks, machine) + start))
        .filter(|&(_, time)| time < WORTH_SHARING)
        .collect();
    let best = paying
        .iter()
        .fold(f64::MAX, |best, &(_, time)| time.min(best));
    let Some(&(width, _)) = paying.iter().find(|&&(_, time)| time <= NEAR_BEST * best) else {
        return (1, 1);
    };
    // A somewhat smaller team, of the ranks that a split leaves over, may take it too.
    (paying[0].0.max((3 * width).div_ceil(4)), width)
}

/// The time of a step on so many ranks, over that on one.
fn relative_time(case: &Case, ranks: usize, machine: &Machine) -> f64 {
    let (setup, link) = (&case.setup, machine.link);
    // A frame or a sample brings the whole state to every rank.
    let looks = case.output.frames() + SampledSteps::new(case, 0.0).count;
    let gather =
        2.0 * link.message * (ranks as f64).log2() + (link.per_double + COPYING) * setup.n as f64;
    let gathers = (looks as f64 / case.steps.max(1) as f64).min(1.0);
    // Within a host a short message costs almost nothing, and the model would take a halo to be as cheap.
    let message = link.message.max(HALO * link.per_double);
    let shared = Rates::NOMINAL.shared_step(setup, ranks, message) + gathers * gather;
    shared / Rates::NOMINAL.step(setup)
}
