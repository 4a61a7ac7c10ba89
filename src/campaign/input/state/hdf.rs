//! The last state in an HDF5 or netCDF-4 file with the arrays `x` and `u`, such as a `solution.h5`.

use std::path::Path;

use hdf5::types::{FixedAscii, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, Group, Hyperslab, ObjectReference1, ReferencedObject, SliceOrIndex};

use super::{SampledState, stored};
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::input::keyword;
use crate::solver::max_abs;

const MOST_POINTS: usize = 5_000_000;

impl From<hdf5::Error> for Complaint {
    fn from(error: hdf5::Error) -> Self {
        complaint(
            format!("cannot read a state from it ({error})"),
            "name the `solution.h5` of a finished case, or a file with real arrays `x` and `u`",
        )
    }
}

/// It takes `final`, which holds the last state on more points, if the file has that.
pub fn read(path: &Path) -> Result<SampledState, Complaint> {
    let file = hdf5::File::open(path)?;
    let root = file.as_group()?;
    let fine = file.group("final").ok();
    let LastState {
        mut x,
        mut u,
        looks_unwritten,
    } = LastState::read(fine.as_ref().unwrap_or(&root))?;
    let mut notes = Vec::new();
    if looks_unwritten {
        notes.push("its last frame, which is the state, is zero everywhere, though earlier ones are not; if it was never written, cut off the empty frames".to_owned());
    }
    if fine.is_some() && LastState::read(&root).is_ok_and(|frame| frame.strays_from(&x, &u)) {
        notes.push("the state is read from its `final/u`, which the last frame of its `u` differs from; to start from that frame, delete the group `final` in a copy".to_owned());
    }

    let length = file
        .attr("id")
        .and(file.attr("L"))
        .and_then(|length| length.read_raw::<f64>());
    let solved_at = length.ok().and_then(|length| length.first().copied());
    if let Some(length) = solved_at {
        if text(&file, "units").as_deref() == Some("scaled") {
            x.iter_mut().for_each(|x| *x = 2.0 * *x / length - 1.0);
            u.iter_mut().for_each(|u| *u *= length / 2.0);
        }
        if text(&file, "boundary").as_deref() == Some("periodic") && !u.is_empty() {
            x.push(x[0] + 2.0);
            u.push(u[0]);
        }
    }
    Ok(SampledState {
        x: Some(x),
        u,
        solved_at,
        notes,
    })
}

/// The last frame of a group's `u`.
struct LastState {
    x: Vec<f64>,
    u: Vec<f64>,
    /// Whether it is all zeros, as an unwritten frame is, after frames that are not.
    looks_unwritten: bool,
}

impl LastState {
    fn read(group: &Group) -> Result<Self, Complaint> {
        let (x, u) = (array(group, "x")?, array(group, "u")?);
        if x.size() > MOST_POINTS {
            return Err(complaint(
                format!("it is over the limit of {MOST_POINTS} points"),
                "save the state on fewer",
            ));
        }
        let axis = axis_of_x(group, &x, &u)?;
        let last = u.size() / x.size() - 1;
        let state = frame(&u, axis, last)?;
        // Unwritten frames come last, so a few of the others stand for all.
        let halved = |index: &usize| (*index > 0).then_some(index / 2);
        let is_zero = |u: &[f64]| u.iter().all(|&u| u == 0.0);
        let looks_unwritten = is_zero(&state)
            && std::iter::successors(last.checked_sub(1), halved)
                .any(|index| frame(&u, axis, index).is_ok_and(|u| !is_zero(&u)));
        Ok(Self {
            x: stored::values(&x, "x", x.read_raw()?)?,
            u: stored::values(&u, "u", state)?,
            looks_unwritten,
        })
    }

    /// Whether it is further from a state on other points than the gaps between those can explain.
    fn strays_from(&self, x: &[f64], u: &[f64]) -> bool {
        let bends = u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]).abs());
        let (bend, noise) = (bends.fold(0.0, f64::max), 1e-6 * max_abs(u));
        self.x.iter().zip(&self.u).any(|(&at, value)| {
            let next = x.partition_point(|&x| x <= at);
            (1..x.len()).contains(&next) && {
                let part = (at - x[next - 1]) / (x[next] - x[next - 1]);
                let line = u[next - 1] + part * (u[next] - u[next - 1]);
                (value - line).abs() > noise + 2.0 * (part * (1.0 - part)).sqrt() * bend
            }
        })
    }
}

fn array(group: &Group, name: &str) -> Result<Dataset, Complaint> {
    let members = group.member_names()?;
    let members: Vec<&str> = members.iter().map(String::as_str).collect();
    match keyword(name, &members) {
        Some(found) => Ok(group.dataset(found)?),
        None => Err(complaint(
            format!(
                "it has no array `{name}`, only {}",
                quote(&members.join(", "))
            ),
            "name the positions `x` and the state `u`",
        )),
    }
}

fn text(file: &hdf5::File, name: &str) -> Option<String> {
    let attribute = file.attr(name).ok()?;
    let varying = attribute.read_raw::<VarLenUnicode>().ok();
    let varying = varying.and_then(|texts| Some(texts.first()?.to_string()));
    // The netCDF library writes texts of a fixed length.
    varying.or_else(|| {
        Some(
            attribute
                .read_raw::<FixedAscii<16>>()
                .ok()?
                .first()?
                .to_string(),
        )
    })
}

/// u along one dimension, at an index of the only other that is longer than 1.
fn frame(u: &Dataset, axis: usize, index: usize) -> hdf5::Result<Vec<f64>> {
    let pick = |(other, extent): (usize, usize)| match other == axis {
        true => SliceOrIndex::from(..),
        false => SliceOrIndex::from(index.min(extent - 1)),
    };
    let selection: Vec<SliceOrIndex> = u.shape().into_iter().enumerate().map(pick).collect();
    Ok(u.read_slice_1d(Hyperslab::from(selection))?.to_vec())
}

fn axis_of_x(group: &Group, x: &Dataset, u: &Dataset) -> Result<usize, Complaint> {
    let shape = u.shape();
    let last = |axis: usize| frame(u, axis, usize::MAX);
    let axes: Vec<usize> = (0..shape.len())
        .filter(|&axis| shape[axis] == x.size())
        .collect();
    let is_one_run = !shape.contains(&0) && shape.iter().filter(|&&extent| extent > 1).count() <= 2;
    match axes[..] {
        [axis] if is_one_run => Ok(axis),
        [first, second] if is_one_run => {
            match axes.iter().find(|&&axis| is_marked_x(group, u, axis)) {
                Some(&axis) => Ok(axis),
                None => Ok(axes[not_a_wall(&last(first)?, &last(second)?)?]),
            }
        }
        _ => Err(complaint(
            format!(
                "its u has the shape {shape:?}, and its x has {} values",
                x.size()
            ),
            "save u(x), u(t, x) or u(x, t)",
        )),
    }
}

/// Whether a dimension of u has x as its scale, as in netCDF, or as its label.
fn is_marked_x(group: &Group, u: &Dataset, axis: usize) -> bool {
    let scale = || {
        let scales = u
            .attr("DIMENSION_LIST")
            .ok()?
            .read_raw::<VarLenArray<ObjectReference1>>()
            .ok()?;
        match group.dereference(scales.get(axis)?.first()?).ok()? {
            ReferencedObject::Dataset(scale) => Some(scale.name().rsplit('/').next()?.to_owned()),
            _ => None,
        }
    };
    let label = || {
        let labels = u
            .attr("DIMENSION_LABELS")
            .ok()?
            .read_raw::<hdf5::types::VarLenAscii>()
            .ok()?;
        Some(labels.get(axis)?.to_string())
    };
    scale()
        .or_else(label)
        .is_some_and(|name| name.eq_ignore_ascii_case("x"))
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
