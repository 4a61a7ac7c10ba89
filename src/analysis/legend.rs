//! Groups of rows become the curves of a figure, each with its entry in the legend.

use polars::prelude::{DataFrame, GroupsIndicator, IdxCa, IdxSize};

use super::frame::{ENTRY, Frame, names};
use super::{Analysis, Result};

impl Analysis<'_> {
    /// Up to `most` of the groups that agree in some columns, evenly picked from first to last, each
    /// with its legend entry. Groups of under `least` rows are passed over.
    pub fn curves(
        &self,
        rows: &DataFrame,
        by: &[impl AsRef<str>],
        [least, most]: [usize; 2],
    ) -> Result<Vec<(String, DataFrame)>> {
        if rows.height() == 0 {
            return Ok(Vec::new());
        }
        let mut members: Vec<Vec<IdxSize>> = vec![(0..rows.height() as IdxSize).collect()];
        if !by.is_empty() {
            let grouped = rows.group_by_stable(names(by))?;
            let rows_of = |group| match group {
                GroupsIndicator::Idx((_, rows)) => rows.to_vec(),
                GroupsIndicator::Slice([first, count]) => (first..first + count).collect(),
            };
            members = grouped.get_groups().iter().map(rows_of).collect();
        }
        members.retain(|group| group.len() >= least);
        let picked = members.len().min(most);
        let take = |i: usize| {
            let group = &members[i * (members.len() - 1) / (picked - 1).max(1)];
            Ok(rows.take(&IdxCa::from_vec("".into(), group.clone()))?)
        };
        let groups = (0..picked).map(take).collect::<Result<Vec<_>>>()?;
        Ok(labels(&self.study.axes, &groups)
            .into_iter()
            .zip(groups)
            .collect())
    }

    /// Up to `most` of the rows, each as a frame of its own with its legend entry.
    pub fn some_rows(&self, rows: &DataFrame, most: usize) -> Result<Vec<(String, DataFrame)>> {
        self.curves(rows, &[ENTRY], [1, most])
    }
}

/// Names groups of rows by the columns that are constant within each and tell them apart.
pub fn labels(columns: &[String], groups: &[DataFrame]) -> Vec<String> {
    let mut labels = vec![Vec::new(); groups.len()];
    for column in columns {
        let values: Vec<_> = groups
            .iter()
            .map(|group| group.shared(&group.for_reading(column)))
            .collect();
        if values.iter().all(|value| *value == values[0]) {
            continue;
        }
        for (label, value) in labels.iter_mut().zip(values) {
            label.extend(value.map(|value| match column.as_str() {
                "nu" => format!("ν = {value}"),
                "order" => format!("order {value}"),
                "operator" | "boundary" => value.to_string(),
                column => format!("{column} = {value}"),
            }));
        }
    }
    labels.iter().map(|parts| parts.join(", ")).collect()
}
