//! A results folder's tables, for `ksweep.open`. It reads with the code of `ksweep report`, and writes nothing.

use std::path::PathBuf;

use polars::prelude::DataFrame;
use polars_io::prelude::ParquetWriter;
use pyo3::prelude::*;

use super::cell::Cell;
use super::exceptions::{refused, unreadable};
use super::gil;
use crate::campaign::{Campaign, Study};
use crate::kinds::{gather, specs};
use crate::store::Folder;

/// A study's name, its name in files, its axes, and each case's id and values of the axes.
type StudyCases = (
    String,
    String,
    Vec<String>,
    Vec<(String, Vec<Option<Cell>>)>,
);

#[pyclass(frozen, module = "ksweep._native")]
pub struct Results {
    #[pyo3(get)]
    name: String,
    #[pyo3(get)]
    studies: Vec<StudyCases>,
    tables: Vec<(String, DataFrame)>,
}

#[pymethods]
impl Results {
    #[new]
    fn new(py: Python, root: PathBuf) -> PyResult<Self> {
        gil::without(py, || {
            let folder = Folder::once_started(&root).map_err(refused)?;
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
            Ok(Self {
                name: results.name,
                studies: campaign.studies.iter().map(cases_of).collect(),
                tables,
            })
        })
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
        gil::without(py, || {
            let mut bytes = Vec::new();
            let writer = ParquetWriter::new(&mut bytes).set_parallel(false);
            writer.finish(table.rechunk_mut()).map_err(unreadable)?;
            Ok(bytes)
        })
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
