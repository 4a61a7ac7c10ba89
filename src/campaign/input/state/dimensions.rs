//! Which dimension of an HDF5 or netCDF array is x, which is time, and which frame is the latest.

use hdf5::types::{VarLenArray, VarLenAscii};
use hdf5::{Dataset, Group, Hyperslab, ObjectReference1, ReferencedObject, SliceOrIndex};

use super::stored::{Encoding, text, unreadable};
use crate::campaign::error::{Complaint, complaint, quote};

pub const MOST_POINTS: usize = 5_000_000;

/// The names of an array of times.
const TIMES: [&str; 3] = ["t", "time", "times"];
/// The other names of a dimension along which a run goes on.
const STEPS: [&str; 7] = [
    "nt",
    "tau",
    "step",
    "timestep",
    "frame",
    "snapshot",
    "iteration",
];

/// An array u as states on x, one after another.
pub struct Frames<'a> {
    u: &'a Dataset,
    /// The dimension of x.
    axis: usize,
    pub count: usize,
    /// The frame with the largest time, or the last if the file gives no times.
    pub latest: usize,
}

impl<'a> Frames<'a> {
    pub fn of(group: &Group, x: &Dataset, u: &'a Dataset) -> Result<Self, Complaint> {
        let shape = u.shape();
        let misshapen = || {
            complaint(
                format!(
                    "its u has the shape {shape:?}, and its x has {} values",
                    x.size()
                ),
                "save u(x), u(t, x) or u(x, t)",
            )
        };
        let all: Vec<Dimension> = (0..shape.len())
            .map(|axis| Dimension::of(group, u, axis))
            .collect();
        let long: Vec<usize> = (0..shape.len()).filter(|&axis| shape[axis] > 1).collect();
        let mut fitting: Vec<usize> = (0..shape.len())
            .filter(|&axis| shape[axis] == x.size() && !all[axis].is_time())
            .collect();
        let of_x = Dimension::of(group, x, 0).names;
        let is_x = |&axis: &usize| {
            let mut names = all[axis].names.iter();
            names.any(|name| name.eq_ignore_ascii_case("x") || of_x.contains(name))
        };
        if fitting.iter().any(is_x) {
            fitting.retain(is_x);
        }
        let axis = match fitting[..] {
            _ if shape.contains(&0) => return Err(misshapen()),
            [first, second] if long.len() <= 2 => {
                let [column, row] = [first, second].map(|axis| frame(u, axis, usize::MAX));
                fitting[not_a_wall(&column?, &row?)?]
            }
            [axis] => axis,
            _ => return Err(misshapen()),
        };
        let others = long.iter().filter(|&&other| other != axis);
        let others: Vec<&Dimension> = others.map(|&other| &all[other]).collect();
        others.iter().try_for_each(|other| other.check_is_time())?;
        let (count, latest) = match others[..] {
            [] => (1, 0),
            [time] => (time.extent, time.latest()?),
            _ => return Err(misshapen()),
        };
        Ok(Self {
            u,
            axis,
            count,
            latest,
        })
    }

    /// The numbers as they are stored.
    pub fn at(&self, index: usize) -> Result<Vec<f64>, Complaint> {
        frame(self.u, self.axis, index)
    }
}

/// u along one dimension, at an index of the only other that is longer than 1.
fn frame(u: &Dataset, axis: usize, index: usize) -> Result<Vec<f64>, Complaint> {
    let pick = |(other, extent): (usize, usize)| match other == axis {
        true => SliceOrIndex::from(..),
        false => SliceOrIndex::from(index.min(extent - 1)),
    };
    let selection: Vec<SliceOrIndex> = u.shape().into_iter().enumerate().map(pick).collect();
    let values = u.read_slice_1d(Hyperslab::from(selection));
    Ok(values.map_err(|error| unreadable(u, error))?.to_vec())
}

/// netCDF stores a dimension that has no coordinates as an array that was never written.
pub fn is_bare_dimension(array: &Dataset) -> bool {
    const MARK: &str = "This is a netCDF dimension but not a netCDF variable";
    text(array, "NAME").is_some_and(|name| name.starts_with(MARK))
}

struct Dimension {
    extent: usize,
    /// That of its scale, as in netCDF, and its label.
    names: Vec<String>,
    scale: Option<Dataset>,
    /// An array of the group's, with one of the names `TIMES`, that runs along it.
    times: Option<Dataset>,
}

impl Dimension {
    fn of(group: &Group, array: &Dataset, axis: usize) -> Self {
        let extent = array.shape().get(axis).copied().unwrap_or(1);
        let scale = scale_of(group, array, axis);
        let label = || {
            let labels = array.attr("DIMENSION_LABELS").ok()?;
            let label = labels
                .read_raw::<VarLenAscii>()
                .ok()?
                .get(axis)?
                .to_string();
            Some(label).filter(|label| !label.is_empty())
        };
        let runs_along = |times: &Dataset| {
            let own = scale_of(group, times, 0).as_ref().map(name_of);
            own == scale.as_ref().map(name_of) && times.size() == extent
        };
        let members = group.member_names().unwrap_or_default();
        let times = members
            .iter()
            .filter(|name| TIMES.contains(&name.to_lowercase().as_str()))
            .filter_map(|name| group.dataset(name).ok())
            .find(runs_along);
        Self {
            extent,
            names: scale.iter().map(name_of).chain(label()).collect(),
            scale,
            times,
        }
    }

    /// Whether the file says so. Without a name, it may be time or not.
    fn is_time(&self) -> bool {
        let is_named_so = self.names.iter().any(|name| {
            let name = name.to_lowercase();
            name.contains("time")
                || TIMES.contains(&name.as_str())
                || STEPS.contains(&name.trim_end_matches('s'))
        });
        // The marks of the CF conventions.
        let is_marked = |scale: &Dataset| {
            self.times.is_some()
                || text(scale, "axis").is_some_and(|axis| axis == "T")
                || text(scale, "standard_name").is_some_and(|name| name == "time")
                || text(scale, "units").is_some_and(|units| units.contains(" since "))
        };
        is_named_so || self.scale.as_ref().is_some_and(is_marked)
    }

    fn check_is_time(&self) -> Result<(), Complaint> {
        match self.names.first() {
            Some(name) if !self.is_time() => Err(complaint(
                format!(
                    "its u has {} states along the dimension {}, which is not time",
                    self.extent,
                    quote(name)
                ),
                format!(
                    "save one, as with xarray's {}; if it is time, name it `t`",
                    quote(&format!("isel({name}=0)"))
                ),
            )),
            _ => Ok(()),
        }
    }

    /// Where the time is largest. A last frame whose time is not known counts as the latest.
    fn latest(&self) -> Result<usize, Complaint> {
        let last = self.extent - 1;
        let times = self.times.as_ref().or(self.scale.as_ref());
        let is_numbers = |times: &&Dataset| {
            let is_real = times
                .dtype()
                .is_ok_and(|kind| kind.conv_to::<f64>().is_some());
            is_real && !is_bare_dimension(times) && times.size() <= MOST_POINTS
        };
        let Some(array) = times.filter(is_numbers) else {
            return Ok(last);
        };
        let stored = array.read_raw().map_err(|error| unreadable(array, error))?;
        let encoding = Encoding::of(array, "t")?;
        let time = |index: usize| encoding.value(*stored.get(index)?).filter(|t| !t.is_nan());
        let Some(last_time) = time(last) else {
            return Ok(last);
        };
        let later = (0..last).filter_map(|index| Some((index, time(index)?)));
        let later = later.filter(|&(_, time)| time > last_time);
        Ok(later
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(last, |(index, _)| index))
    }
}

fn scale_of(group: &Group, array: &Dataset, axis: usize) -> Option<Dataset> {
    let scales = array.attr("DIMENSION_LIST").ok()?;
    let scales = scales.read_raw::<VarLenArray<ObjectReference1>>().ok()?;
    match group.dereference(scales.get(axis)?.first()?).ok()? {
        ReferencedObject::Dataset(scale) => Some(scale),
        _ => None,
    }
}

fn name_of(array: &Dataset) -> String {
    let path = array.name();
    path.rsplit('/').next().unwrap_or_default().to_owned()
}

/// Of the last column and the last row of a square array, one is the state, and the other is u at
/// the right end through time. At a wall, that is constant. The answer is 0 if the column is the
/// state, and 1 if the row is.
fn not_a_wall(column: &[f64], row: &[f64]) -> Result<usize, Complaint> {
    let spread = |u: &[f64]| {
        u.iter()
            .map(|value| (value - u[0]).abs())
            .fold(0.0, f64::max)
    };
    let [in_column, in_row] = [spread(column), spread(row)];
    if in_column <= 1e-4 * in_row {
        Ok(1)
    } else if in_row <= 1e-4 * in_column {
        Ok(0)
    } else {
        Err(complaint(
            "its u is square, and nothing says which dimension is x",
            "save the last state alone, or name the dimensions, as xarray does",
        ))
    }
}
