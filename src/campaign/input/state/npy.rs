//! A NumPy array: u alone, or x and u as two columns or two rows.

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

use super::SampledState;
use crate::campaign::error::{Complaint, complaint, quote};

pub fn read(bytes: &[u8]) -> Result<SampledState, Complaint> {
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let shape: Vec<u64> = file
        .shape()
        .iter()
        .copied()
        .filter(|&extent| extent != 1)
        .collect();
    let count = shape
        .iter()
        .try_fold(1u64, |count, &extent| count.checked_mul(extent));
    if count.is_none_or(|count| count > bytes.len() as u64) {
        return Err(damaged("it is shorter than its header says"));
    }
    // Whether x and u alternate in the file, rather than follow one another.
    let alternate = match shape[..] {
        [] | [_] => None,
        [_, 2] => Some(file.order() == Order::C),
        [2, _] => Some(file.order() == Order::Fortran),
        _ => {
            return Err(complaint(
                format!("its array has the shape {:?}", file.shape()),
                "save one state, as with `numpy.save('u.npy', u[-1])`, or x and u as two columns",
            ));
        }
    };
    let values = values::<f64>(bytes, |value| value)
        .or_else(|| values::<f32>(bytes, f64::from))
        .or_else(|| values::<i64>(bytes, |value| value as f64))
        .or_else(|| values::<i32>(bytes, f64::from));
    let mut values = values.unwrap_or_else(|| {
        let cure = match file.dtype() {
            DType::Plain(plain) if plain.type_char() == TypeChar::Complex => {
                "save `u.real`, or if they are Fourier coefficients, `numpy.fft.ifft(u).real` (`irfft(u)` after `rfft`)"
            }
            _ => "save real numbers, as with `numpy.save('u.npy', u.astype(float))`",
        };
        let what = format!("its values have the type {}", quote(&file.dtype().descr()));
        Err(complaint(what, cure))
    })?;
    let every_other = |first| values.iter().copied().skip(first).step_by(2).collect();
    Ok(match alternate {
        None => SampledState::new(None, values),
        Some(true) => SampledState::new(Some(every_other(0)), every_other(1)),
        Some(false) => {
            let u = values.split_off(values.len() / 2);
            SampledState::new(Some(values), u)
        }
    })
}

/// `None` if the array is of another type.
fn values<T: Deserialize>(
    bytes: &[u8],
    widen: fn(T) -> f64,
) -> Option<Result<Vec<f64>, Complaint>> {
    let values = NpyFile::new(bytes).ok()?.data::<T>().ok()?;
    Some(
        values
            .map(|value| value.map(widen).map_err(damaged))
            .collect(),
    )
}

fn damaged(cause: impl ToString) -> Complaint {
    complaint(
        format!(
            "it is not a whole .npy file ({})",
            quote(&cause.to_string()).trim_matches('`')
        ),
        "save it again with `numpy.save`",
    )
}
