//! A checkpoint of format 1 becomes one of format 2. Postcard names no fields, so tuples stand for
//! the types of both, and this holds whatever becomes of the kinds' own.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::campaign::Case;
use crate::kinds::finite_size::averages::SPECTRUM_EVERY;
use crate::measure::SavedSegment;
use crate::measure::interface::Interface;
use crate::measure::sampling::SampledSteps;
use crate::store::Restored;

/// What `finite-size` kept: the mean squares, the batches at the walls, and the power.
type Averages = (Vec<f64>, Vec<(u64, Vec<f64>)>, Vec<f64>);

/// A checkpoint's state, as a kind can recall it. One that cannot be read is left for the kind to refuse.
pub fn converted(case: &Case, Restored { format, state }: Restored) -> Vec<u8> {
    // Format 1 kept sampled values alone, since their steps followed from the case.
    let series = |values: Vec<f64>| (None::<SampledSteps>, values);
    let new = match case.kind.name {
        _ if format > 1 => None,
        "simulate" => convert(&state, series),
        "finite-size" => convert(&state, |(values, wall, part): Averages| {
            // It counted the wall's samples, and had summed a part of the mean power, with no amplitudes.
            let planned = SampledSteps::new(case, case.keys["average_from"]).count;
            let [taken, planned] = [values.len() as u64, planned]
                .map(|samples| samples.div_ceil(SPECTRUM_EVERY) as f64);
            let wall = Vec::from_iter(wall.into_iter().map(|(count, sums)| (count as f64, sums)));
            let power = Vec::from_iter(part.iter().map(|power| power * planned));
            (
                series(values),
                wall,
                (taken, power, Vec::<f64>::new(), taken > 0.0),
            )
        }),
        "roughening" => convert(&state, |(moments, part): (Vec<[f64; 3]>, Vec<f64>)| {
            // It had summed a part of the late times' mean spectrum, which each of them now stands for.
            let interface = Interface::new(case);
            let late = |count| {
                interface
                    .recorded()
                    .take(count)
                    .filter(|&step| interface.is_late(step))
                    .count() as f64
            };
            let each = late(usize::MAX) / late(moments.len());
            let power = |step| {
                Vec::from_iter(
                    part.iter()
                        .filter(|_| interface.is_late(step))
                        .map(|power| each * power),
                )
            };
            Vec::from_iter(
                interface
                    .recorded()
                    .zip(moments)
                    .map(|(step, moments)| (step, moments, power(step))),
            )
        }),
        _ => None,
    };
    new.unwrap_or(state)
}

fn convert<Old: DeserializeOwned, New: Serialize>(
    state: &[u8],
    change: impl FnOnce(Old) -> New,
) -> Option<Vec<u8>> {
    let (segment, memory): (Option<SavedSegment>, Old) = postcard::from_bytes(state).ok()?;
    postcard::to_stdvec(&(segment, change(memory))).ok()
}
