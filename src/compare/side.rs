//! One of the runs being compared, and its rows.

use std::collections::BTreeSet;

use crate::analysis::frame::{self, Frame};
use crate::analysis::results::{CampaignResults, StudyResults};
use crate::campaign::{Campaign, Case, Entry, Study, Value};
use crate::store::{CaseFolder, Folder, Status};

pub struct Side {
    /// The folder, as the user named it.
    pub label: String,
    pub folder: Folder,
    pub campaign: Campaign,
    pub results: CampaignResults,
}

/// One study of one run.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub side: &'a Side,
    pub study: &'a Study,
    pub results: &'a StudyResults,
}

/// A row of a study's table.
#[derive(Clone, Copy)]
pub struct RunRow<'a> {
    pub sheet: Sheet<'a>,
    pub row: usize,
}

impl Side {
    pub(super) fn sheet(&self, name: &str) -> Option<Sheet<'_>> {
        let index = self
            .campaign
            .studies
            .iter()
            .position(|study| study.name == name)?;
        Some(Sheet {
            side: self,
            study: &self.campaign.studies[index],
            results: &self.results.studies[index],
        })
    }

    /// The distinct values in a column of the provenance table.
    pub(super) fn provenance(&self, column: &str) -> String {
        let table = &self.results.provenance;
        let values: BTreeSet<String> = table
            .rows()
            .filter_map(|row| row.cell(column))
            .map(|value| value.to_string())
            .collect();
        values.into_iter().collect::<Vec<_>>().join(", ")
    }
}

impl<'a> Sheet<'a> {
    pub fn rows(self) -> impl Iterator<Item = RunRow<'a>> {
        (0..self.results.table.height()).map(move |row| RunRow { sheet: self, row })
    }
}

impl<'a> RunRow<'a> {
    fn view(self) -> frame::Row<'a> {
        self.sheet.results.frame.row(self.row)
    }

    fn entry(self) -> &'a Entry {
        &self.sheet.study.entries[self.view().entry()]
    }

    pub fn case(self) -> &'a Case {
        &self.entry().case
    }

    pub fn folder(self) -> CaseFolder {
        self.sheet.side.folder.case(self.case().id)
    }

    /// The other run may have an axis that this one has never heard of.
    fn cell(self, column: &str) -> Option<Value> {
        self.view().has(column).then(|| self.view().cell(column))?
    }

    pub fn number(self, column: &str) -> Option<f64> {
        self.view().number(column)
    }

    pub fn optional(self, column: &str) -> Option<f64> {
        self.view().optional(column)
    }

    pub fn is(self, status: Status) -> bool {
        self.view().is(status)
    }

    pub fn text(self, column: &str) -> String {
        self.view().text(column)
    }

    /// An axis value as it was asked for, since operators round n differently. Where this run has
    /// no such axis, it is the value that all its cases have.
    pub fn axis(self, name: &str) -> Option<Value> {
        match self.sheet.study.axes.iter().position(|axis| axis == name) {
            Some(index) => self.entry().axes[index].clone(),
            None => self
                .cell(&format!("axis.{name}"))
                .or_else(|| self.cell(name)),
        }
    }

    /// `nu=1e-4, order=2`.
    pub fn title(self) -> String {
        let names = &self.sheet.results.axes;
        let values: Vec<Option<Value>> = names.iter().map(|name| self.axis(name)).collect();
        crate::campaign::describe_axes(names, values.iter().map(Option::as_ref))
    }
}
