//! What the numbers in an HDF5 or netCDF array stand for: they may be packed, or mark a gap.

use hdf5::Dataset;

use crate::campaign::error::{Complaint, complaint};
use crate::wording::number;

/// netCDF fills an array of floats with 9.97e36.
const HUGE: f64 = 1e30;

/// The values that `stored`, a part of the array with this name, stands for.
pub fn values(array: &Dataset, name: &str, mut stored: Vec<f64>) -> Result<Vec<f64>, Complaint> {
    let attribute = |name: &str| {
        let values = array.attr(name).and_then(|values| values.read_raw::<f64>());
        values.unwrap_or_default()
    };
    let count = |mark: f64| {
        let is_mark = |value: &&f64| **value == mark || (value.is_nan() && mark.is_nan());
        stored.iter().filter(is_mark).count()
    };
    // HDF5's own fill value only says what an array starts as, so a state may pass through it.
    let unwritten = array
        .dcpl()
        .ok()
        .and_then(|creation| creation.fill_value_as::<f64>())
        .filter(|&fill| fill.abs() > HUGE || count(fill) == stored.len());
    let marks = [attribute("_FillValue"), attribute("missing_value")].concat();
    let mut marks = marks.into_iter().chain(unwritten);
    if let Some(mark) = marks.find(|&mark| mark != 0.0 && count(mark) > 0) {
        let shown = match mark.is_finite() {
            true => number(mark),
            false => mark.to_string(),
        };
        return Err(complaint(
            format!(
                "{} of the {} values of its last {name} are the fill value {shown}, so they are missing or were never written",
                count(mark),
                stored.len(),
            ),
            "save the last complete frame alone, or cut off the frames after it",
        ));
    }
    if let Some(scale) = attribute("scale_factor").first() {
        stored.iter_mut().for_each(|value| *value *= scale);
    }
    if let Some(offset) = attribute("add_offset").first() {
        stored.iter_mut().for_each(|value| *value += offset);
    }
    Ok(stored)
}
