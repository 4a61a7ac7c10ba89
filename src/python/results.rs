//! A results folder, for `ksweep.open`. It reads with the code of `ksweep report`, and writes nothing.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use numpy::PyArray1;
use polars::prelude::DataFrame;
use polars_io::prelude::ParquetWriter;
use pyo3::prelude::*;

use super::exceptions::{refused, unreadable};
use crate::campaign::{Campaign, CaseId, Study, Value};
use crate::kinds::{gather, specs};
use crate::store::{Folder, Solution, StoreError};

#[derive(Clone, IntoPyObject)]
enum Cell {
    Number(f64),
    Text(String),
    Flag(bool),
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(*number),
            Value::Text(text) => Self::Text(text.clone()),
            Value::Flag(flag) => Self::Flag(*flag),
        }
    }
}

/// A study's name, its name in files, its axes, and each case's id and values of the axes.
type StudyCases = (
    String,
    String,
    Vec<String>,
    Vec<(String, Vec<Option<Cell>>)>,
);

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// A solution's t, x and attributes.
type Description<'py> = (Array<'py>, Array<'py>, BTreeMap<String, Cell>);

#[pyclass(frozen, module = "ksweep._native")]
pub struct Results {
    root: PathBuf,
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    studies: Vec<StudyCases>,
    tables: Vec<(String, DataFrame)>,
    ids: HashMap<String, CaseId>,
}

#[pymethods]
impl Results {
    #[new]
    fn new(py: Python, root: PathBuf) -> PyResult<Self> {
        py.detach(|| {
            let folder = Folder::existing(&root).map_err(refused)?;
            let campaign = Campaign::load(&folder.campaign_path(), &specs()).map_err(refused)?;
            let results = gather(&campaign, &folder).map_err(unreadable)?;
            let mut tables = vec![
                ("cases".to_owned(), results.cases),
                ("provenance".to_owned(), results.provenance),
            ];
            for study in results.studies {
                let named = |(name, table)| (format!("{}.{name}", study.slug), table);
                tables.push((study.slug.clone(), study.table));
                tables.extend(study.side_tables.into_iter().map(named));
            }
            let cases = Study::distinct_cases(&campaign.studies).into_iter();
            Ok(Self {
                root,
                name: results.name,
                studies: campaign.studies.iter().map(cases_of).collect(),
                tables,
                ids: cases.map(|case| (case.id.to_string(), case.id)).collect(),
            })
        })
    }

    /// A pickle holds only the folder's path.
    fn __getnewargs__(&self) -> (&Path,) {
        (&self.root,)
    }

    #[getter]
    fn tables(&self) -> Vec<&str> {
        self.tables.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// One of `tables` as a Parquet file, which any version of Polars reads.
    fn parquet(&self, py: Python, name: &str) -> PyResult<Vec<u8>> {
        let found = self.tables.iter().find(|(known, _)| known == name);
        let mut table = found
            .ok_or_else(|| refused(format!("no table `{name}`")))?
            .1
            .clone();
        py.detach(|| {
            let mut bytes = Vec::new();
            let writer = ParquetWriter::new(&mut bytes).set_parallel(false);
            writer.finish(table.rechunk_mut()).map_err(unreadable)?;
            Ok(bytes)
        })
    }

    /// `None` if the case has no solution.
    fn describe<'py>(&self, py: Python<'py>, id: &str) -> PyResult<Option<Description<'py>>> {
        let found = py.detach(|| {
            self.solution(id)?
                .map(|solution| Ok((solution.x()?, solution.settings()?, solution.t)))
                .transpose()
        });
        let described = |(x, settings, t): (_, BTreeMap<String, Value>, _)| {
            let settings = settings
                .iter()
                .map(|(name, value)| (name.clone(), value.into()));
            (
                PyArray1::from_vec(py, t),
                PyArray1::from_vec(py, x),
                settings.collect(),
            )
        };
        Ok(found
            .map_err(|error: StoreError| unreadable(error))?
            .map(described))
    }

    /// These frames of a solution, one after the other.
    fn frames<'py>(&self, py: Python<'py>, id: &str, frames: Vec<usize>) -> PyResult<Array<'py>> {
        let values = py.detach(|| {
            let gone = || unreadable(format!("the solution of case {id} has been removed"));
            let solution = self.solution(id).map_err(unreadable)?.ok_or_else(gone)?;
            let mut values = Vec::new();
            for run in frames.chunk_by(|a, b| a + 1 == *b) {
                values.extend(
                    solution
                        .frames(run[0]..run[0] + run.len())
                        .map_err(unreadable)?,
                );
            }
            PyResult::Ok(values)
        })?;
        Ok(PyArray1::from_vec(py, values))
    }
}

impl Results {
    fn solution(&self, id: &str) -> Result<Option<Solution>, StoreError> {
        let folder = Folder::existing(&self.root)?;
        let case = self.ids.get(id).map(|&id| folder.case(id));
        case.filter(|case| case.has_solution())
            .map(|case| case.solution())
            .transpose()
    }
}

fn cases_of(study: &Study) -> StudyCases {
    let cases = study.entries.iter().map(|entry| {
        let axes = entry
            .axes
            .iter()
            .map(|value| value.as_ref().map(Cell::from));
        (entry.case.id.to_string(), axes.collect())
    });
    (
        study.name.clone(),
        study.slug.clone(),
        study.axes.clone(),
        cases.collect(),
    )
}
