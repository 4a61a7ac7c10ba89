//! The compiled part of the Python package. `python/ksweep` checks the arguments, and is what users call.

mod cell;
mod checks;
mod exceptions;
mod gil;
mod results;
mod run;
mod solutions;
mod solver;
mod threads;

use std::ffi::OsString;
use std::path::PathBuf;

use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::campaign::LastSample;
use crate::cli::run_command;
use crate::solver::Order;

/// Runs the `ksweep` command, and returns its exit status. `script` is what a Slurm job should start.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, script: PathBuf) -> u8 {
    gil::without(py, || run_command(arguments, Some(script)))
}

/// The bytes that this process may still take.
#[pyfunction]
fn free_memory() -> f64 {
    crate::runner::Machine::here(1)
        .memory
        .map(|memory| memory.bytes)
        .into_iter()
        .fold(f64::MAX, f64::min)
}

/// The first of a ring's states whose last sample is plainly its first one again.
#[pyfunction]
fn first_with_repeated_end(u: PyReadonlyArray2<f64>) -> PyResult<Option<usize>> {
    let mut states = u.as_slice()?.chunks(u.shape()[1]);
    Ok(states.position(|u| LastSample::of(u) == LastSample::Repeated))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    gil::prepare_for_exit(module.py())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("SIMD", crate::solver::simd_path())?;
    module.add("HIGHEST_ORDER", Order::ALL.len())?;
    module.add(
        "CALIBRATED_ORDERS",
        Vec::from_iter(Order::calibrated().map(Order::get)),
    )?;
    module.add("WALL_TOLERANCE", crate::campaign::WALL_TOLERANCE)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(first_with_repeated_end, module)?)?;
    module.add_function(wrap_pyfunction!(free_memory, module)?)?;
    module.add_function(wrap_pyfunction!(solutions::describe, module)?)?;
    module.add_function(wrap_pyfunction!(solutions::frames, module)?)?;
    module.add_class::<solver::Solver>()?;
    module.add_class::<results::Results>()
}
