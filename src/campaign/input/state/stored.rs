//! What the numbers in an HDF5 or netCDF array stand for: they may be packed, or mark a gap.
//!
//! This follows the attribute conventions of the netCDF user's guide. A number that netCDF4 or
//! xarray takes for a gap is one, and a file that the two read differently is refused.

use hdf5::types::{FixedAscii, FixedUnicode, FloatSize, TypeDescriptor, VarLenUnicode};
use hdf5::{Attribute, Dataset, H5Type, Location};

use crate::campaign::error::{Complaint, complaint, quote};
use crate::wording::number;

/// netCDF's fill value for floats. No state is as large as `HUGE`.
const FLOAT_FILL: f64 = 9.969209968386869e36;
const HUGE: f64 = 1e30;

/// The usual filters that HDF5 may lack, by their registered numbers.
#[rustfmt::skip]
const FILTERS: [(i32, &str); 7] = [
    (4, "szip"), (307, "bzip2"), (32000, "lzf"), (32001, "blosc"), (32004, "lz4"), (32013, "zfp"), (32015, "zstd"),
];

/// How the values of one array are stored. Marks and limits apply before the scale and the offset.
pub struct Encoding {
    name: &'static str,
    /// What is added to a negative integer that stands for an unsigned one.
    wrap: f64,
    /// Numbers outside these limits are not read alike by all readers.
    agreed: [f64; 2],
    marks: Vec<f64>,
    /// HDF5's own fill value. It only says what an array starts as, so a state may pass through it.
    unwritten: Option<f64>,
    /// Whether 0 is a mark as well. It is read as 0 all the same, since walls are at 0.
    marks_zero: bool,
    valid: [f64; 2],
    scale: Option<f64>,
    offset: Option<f64>,
}

impl Encoding {
    pub fn of(array: &Dataset, name: &'static str) -> Result<Self, Complaint> {
        // HDF5 also converts floats of the sizes that have no descriptor.
        let kind = (array.dtype()?.to_descriptor()).unwrap_or(TypeDescriptor::Float(FloatSize::U8));
        let span = 2f64.powi(8 * kind.size() as i32);
        let (mut wrap, mut agreed) = (0.0, [f64::NEG_INFINITY, f64::INFINITY]);
        match (&kind, text(array, "_Unsigned").as_deref()) {
            (TypeDescriptor::Integer(_), Some("true")) => wrap = span,
            (TypeDescriptor::Integer(_), Some(word)) if !word.eq_ignore_ascii_case("false") => {
                agreed[0] = 0.0;
            }
            (TypeDescriptor::Unsigned(_), Some("false")) => agreed[1] = span / 2.0 - 1.0,
            _ => {}
        }
        // An attribute counts as if it had the array's type. If it cannot have, it is not for these numbers.
        let as_stored = |value: f64| match kind {
            TypeDescriptor::Float(FloatSize::U4) => Some(f64::from(value as f32)),
            TypeDescriptor::Float(_) => Some(value),
            _ => (value.fract() == 0.0).then_some(if value < 0.0 { value + wrap } else { value }),
        };
        let stored = |attribute: &str| -> Vec<f64> {
            let values = numbers(array, attribute).into_iter().map(as_stored);
            values.collect::<Option<_>>().unwrap_or_default()
        };
        let valid = match stored("valid_range")[..] {
            [least, most] => [least, most],
            _ => [
                ("valid_min", f64::NEG_INFINITY),
                ("valid_max", f64::INFINITY),
            ]
            .map(|(attribute, none)| stored(attribute).first().copied().unwrap_or(none)),
        };
        let single = |attribute: &str| match numbers(array, attribute)[..] {
            [value] => Ok(Some(value)),
            _ if array.attr(attribute).is_err() => Ok(None),
            _ => Err(complaint(
                format!("the `{attribute}` of its {name} is not one number"),
                "make it one, or save the values unpacked",
            )),
        };
        let (scale, offset) = (single("scale_factor")?, single("add_offset")?);

        let mut marks = stored("_FillValue");
        if marks.is_empty() {
            marks.extend(default_fill(&kind, span).and_then(as_stored));
        }
        marks.extend(stored("missing_value"));
        let unwritten = array.dcpl().ok().and_then(|list| list.fill_value_as());
        marks.extend(unwritten.filter(|fill: &f64| fill.abs() > HUGE));
        let marks_zero = marks.contains(&0.0) && offset.is_none_or(|offset| offset == 0.0);
        marks.retain(|&mark| mark != 0.0 || !marks_zero);
        Ok(Self {
            name,
            wrap,
            agreed,
            marks,
            unwritten: unwritten.filter(|&fill| fill != 0.0),
            marks_zero,
            valid,
            scale,
            offset,
        })
    }

    /// `None` for a gap.
    pub fn value(&self, stored: f64) -> Option<f64> {
        let stored = self.unsigned(stored);
        let is_marked = self.marks.iter().any(|&mark| is_same(stored, mark));
        let scaled = self.scale.map_or(stored, |scale| stored * scale);
        let value = self.offset.map_or(scaled, |offset| scaled + offset);
        (!is_marked && !is_outside(stored, self.valid)).then_some(value)
    }

    /// The values of a frame, which must have no gap.
    pub fn whole(&self, stored: Vec<f64>) -> Result<Vec<f64>, Complaint> {
        let Self { name, valid, .. } = *self;
        if stored.iter().any(|&value| is_outside(value, self.agreed)) {
            return Err(complaint(
                format!(
                    "the `_Unsigned` of its {name} is one that netCDF's readers take differently"
                ),
                "write `true` in lower case if signed integers stand for unsigned ones, or remove it",
            ));
        }
        let count = |test: &dyn Fn(f64) -> bool| {
            let values = stored.iter().map(|&value| self.unsigned(value));
            values.filter(|&value| test(value)).count()
        };
        let gaps = |count: usize, what: String, cure: &str| {
            let all = stored.len();
            Err(complaint(
                format!("{count} of the {all} values of its last {name} are {what}"),
                cure,
            ))
        };
        let unwritten =
            (self.unwritten).filter(|&fill| stored.iter().all(|&value| is_same(value, fill)));
        let marks = self
            .marks
            .iter()
            .copied()
            .chain(unwritten.map(|fill| self.unsigned(fill)));
        let mut counts = marks.map(|mark| (mark, count(&|value| is_same(value, mark))));
        if let Some((mark, count)) = counts.find(|&(_, count)| count > 0) {
            return gaps(
                count,
                format!(
                    "the fill value {}, so they are missing or were never written",
                    shown(mark)
                ),
                "save the last complete frame alone, or cut off the frames after it",
            );
        }
        match count(&|value| is_outside(value, valid)) {
            0 => Ok(stored
                .iter()
                .filter_map(|&value| self.value(value))
                .collect()),
            count => gaps(
                count,
                format!(
                    "stored outside its valid range, {} to {}, so they are missing",
                    shown(valid[0]),
                    shown(valid[1])
                ),
                "if they are sound, remove `valid_range`, `valid_min` and `valid_max`",
            ),
        }
    }

    pub fn note_on_zeros(&self, stored: &[f64]) -> Option<String> {
        let count = stored.iter().filter(|&&value| value == 0.0).count();
        (self.marks_zero && count > 0).then(|| {
            format!(
                "its fill value is 0, and yet the zeros of its {}, {count} of {}, are read as values",
                self.name,
                stored.len()
            )
        })
    }

    fn unsigned(&self, stored: f64) -> f64 {
        if stored < 0.0 {
            stored + self.wrap
        } else {
            stored
        }
    }
}

/// What netCDF fills an array with that names no fill value. Bytes may take every value.
/// `span` is how many values an integer type has.
fn default_fill(kind: &TypeDescriptor, span: f64) -> Option<f64> {
    match kind {
        TypeDescriptor::Float(_) => Some(FLOAT_FILL),
        TypeDescriptor::Integer(_) if kind.size() > 1 => Some(1.0 - span / 2.0),
        TypeDescriptor::Unsigned(_) if kind.size() > 1 => Some(span - 1.0),
        _ => None,
    }
}

fn is_same(value: f64, mark: f64) -> bool {
    value == mark || (value.is_nan() && mark.is_nan())
}

fn is_outside(value: f64, [least, most]: [f64; 2]) -> bool {
    value < least || value > most
}

fn shown(value: f64) -> String {
    match value.is_finite() {
        true => number(value),
        false => value.to_string(),
    }
}

fn numbers(array: &Dataset, name: &str) -> Vec<f64> {
    let values = array.attr(name).and_then(|values| values.read_raw());
    values.unwrap_or_default()
}

/// An attribute's text. h5py writes one of any length, and the netCDF library one of a fixed length.
pub fn text(owner: &Location, name: &str) -> Option<String> {
    fn first<T: H5Type + ToString>(attribute: &Attribute) -> Option<String> {
        Some(attribute.read_raw::<T>().ok()?.first()?.to_string())
    }
    let attribute = owner.attr(name).ok()?;
    first::<VarLenUnicode>(&attribute)
        .or_else(|| first::<FixedAscii<128>>(&attribute))
        .or_else(|| first::<FixedUnicode<128>>(&attribute))
}

/// Why an array could not be read. Of a missing filter, HDF5 says only where it looked for one.
pub fn unreadable(array: &Dataset, error: hdf5::Error) -> Complaint {
    let Some(lacking) = array
        .filters()
        .into_iter()
        .find(|filter| !filter.decode_enabled())
    else {
        return error.into();
    };
    let known = FILTERS.iter().find(|(id, _)| *id == lacking.id());
    complaint(
        format!(
            "its array {} is compressed with {}, which ksweep does not read",
            quote(array.name().trim_start_matches('/')),
            known.map_or(format!("the filter {}", lacking.id()), |(_, name)| (*name)
                .to_owned())
        ),
        "save it again with `compression='gzip'` in h5py, or `compression='zlib'` in netCDF4",
    )
}
