//! Stored solutions, for `ksweep.open`. They need only the folder's path and no Polars, whose
//! threads do not survive a fork, so a dataset can go to another process.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use numpy::PyArray1;
use pyo3::prelude::*;

use super::cell::Cell;
use super::exceptions::{refused, unreadable};
use super::gil;
use crate::campaign::CaseId;
use crate::store::{Folder, Solution};

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// A solution's t, x and attributes.
type Description<'py> = (Array<'py>, Array<'py>, BTreeMap<String, Cell>);

/// `None` if the case has no solution.
#[pyfunction]
pub fn describe(py: Python<'_>, root: PathBuf, id: String) -> PyResult<Option<Description<'_>>> {
    let read = |solution: Solution| {
        let x = solution.x().map_err(unreadable)?;
        let settings = solution.settings().map_err(unreadable)?.into_iter();
        let settings = settings.map(|(name, value)| (name, Cell::from(&value)));
        PyResult::Ok((solution.t, x, settings.collect()))
    };
    let found = gil::without(py, || open(&root, &id)?.map(read).transpose())?;
    let array = |values| PyArray1::from_vec(py, values);
    Ok(found.map(|(t, x, settings)| (array(t), array(x), settings)))
}

/// These frames of a solution, one after the other.
#[pyfunction]
pub fn frames(
    py: Python<'_>,
    root: PathBuf,
    id: String,
    frames: Vec<usize>,
) -> PyResult<Array<'_>> {
    let values = gil::without(py, || {
        let gone = || unreadable(format!("the solution of case {id} has been removed"));
        let solution = open(&root, &id)?.ok_or_else(gone)?;
        let mut values = Vec::new();
        for run in frames.chunk_by(|a, b| a + 1 == *b) {
            let range = run[0]..run[0] + run.len();
            values.extend(solution.frames(range).map_err(unreadable)?);
        }
        PyResult::Ok(values)
    })?;
    Ok(PyArray1::from_vec(py, values))
}

fn open(root: &Path, id: &str) -> PyResult<Option<Solution>> {
    let id = CaseId::try_from(id.to_owned()).map_err(refused)?;
    let case = Folder::existing(root).map_err(unreadable)?.case(id);
    let found = case.has_solution().then(|| case.solution());
    found.transpose().map_err(unreadable)
}
