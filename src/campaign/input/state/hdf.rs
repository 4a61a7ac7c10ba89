//! The last state in an HDF5 or netCDF-4 file with the arrays `x` and `u`, such as a `solution.h5`.

use std::path::Path;

use hdf5::types::{FixedAscii, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, Group, Hyperslab, ObjectReference1, ReferencedObject, SliceOrIndex};

use super::Samples;
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::input::keyword;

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
pub fn read(path: &Path) -> Result<Samples, Complaint> {
    let file = hdf5::File::open(path)?;
    let group = file.group("final").or_else(|_| file.as_group())?;
    let (x, u) = (array(&group, "x")?, array(&group, "u")?);
    if x.size() > MOST_POINTS {
        return Err(complaint(
            format!("it is over the limit of {MOST_POINTS} points"),
            "save the state on fewer",
        ));
    }
    let (mut u, mut x): (_, Vec<f64>) = (last_state(&group, &x, &u)?, x.read_raw()?);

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
    Ok(Samples {
        x: Some(x),
        u,
        solved_at,
    })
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

/// u along the dimension that is x, at the end of the other.
fn last_state(group: &Group, x: &Dataset, u: &Dataset) -> Result<Vec<f64>, Complaint> {
    let shape = u.shape();
    let along = |axis: usize| -> hdf5::Result<Vec<f64>> {
        let pick = |(other, &extent): (usize, &usize)| match other == axis {
            true => SliceOrIndex::from(..),
            false => SliceOrIndex::from(extent - 1),
        };
        let selection: Vec<SliceOrIndex> = shape.iter().enumerate().map(pick).collect();
        Ok(u.read_slice_1d(Hyperslab::from(selection))?.to_vec())
    };
    let axes: Vec<usize> = (0..shape.len())
        .filter(|&axis| shape[axis] == x.size())
        .collect();
    let is_one_run = !shape.contains(&0) && shape.iter().filter(|&&extent| extent > 1).count() <= 2;
    match axes[..] {
        [axis] if is_one_run => Ok(along(axis)?),
        [first, second] if is_one_run => {
            match axes.iter().find(|&&axis| is_marked_x(group, u, axis)) {
                Some(&axis) => Ok(along(axis)?),
                None => not_a_wall(along(first)?, along(second)?),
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
/// the right end through time. At a wall, that is constant.
fn not_a_wall(column: Vec<f64>, row: Vec<f64>) -> Result<Vec<f64>, Complaint> {
    let spread = |u: &[f64]| {
        u.iter()
            .map(|value| (value - u[0]).abs())
            .fold(0.0, f64::max)
    };
    let [in_column, in_row] = [spread(&column), spread(&row)];
    if in_column <= 1e-4 * in_row {
        Ok(row)
    } else if in_row <= 1e-4 * in_column {
        Ok(column)
    } else {
        Err(complaint(
            "its u is square, and nothing says which dimension is x",
            "save the last state alone, or name the dimensions, as xarray does",
        ))
    }
}
