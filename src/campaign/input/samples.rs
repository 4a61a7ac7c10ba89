//! A state given by samples: a table of x and u, or the end of a `solution.h5`.

use std::path::Path;

use super::{decode, read};
use crate::campaign::InputError;
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::expression::plain_number;

const MOST_MEGABYTES: u64 = 200;
const MOST_POINTS: usize = 5_000_000;

/// The samples that one interpolating polynomial passes through.
const STENCIL: usize = 8;

/// Points `(x, u)`, with x strictly ascending from -1 to 1.
pub struct Samples(Vec<(f64, f64)>);

impl Samples {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let whole = |complaint: Complaint| complaint.in_file(path, None);
        let mut points = if is_hdf5(path) {
            let unreadable = |error| {
                complaint(
                    format!("cannot read a state from it ({error})"),
                    "name the `solution.h5` of a finished case",
                )
            };
            last_state(path).map_err(unreadable).map_err(whole)?
        } else {
            let text = decode(&read(path, MOST_MEGABYTES).map_err(whole)?);
            table(&text).map_err(|(line, complaint)| complaint.in_file(path, Some((line, 1))))?
        };
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        check(&points).map_err(whole)?;
        Ok(Self(points))
    }

    /// The polynomial through the nearest samples.
    pub fn at(&self, x: f64) -> f64 {
        let width = STENCIL.min(self.0.len());
        let first = self
            .0
            .partition_point(|point| point.0 < x)
            .saturating_sub(width / 2)
            .min(self.0.len() - width);
        let near = &self.0[first..first + width];
        let lagrange = |own: f64| {
            near.iter()
                .filter(|other| other.0 != own)
                .map(|other| (x - other.0) / (own - other.0))
                .product::<f64>()
        };
        near.iter().map(|&(own, u)| u * lagrange(own)).sum()
    }

    /// A table that reads back as the same samples, and is the same for every spelling of them.
    pub fn csv(&self) -> String {
        std::iter::once("x,u\n".to_owned())
            .chain(
                self.0
                    .iter()
                    .map(|(x, u)| format!("{:e},{:e}\n", x + 0.0, u + 0.0)),
            )
            .collect()
    }
}

fn check(points: &[(f64, f64)]) -> Result<(), Complaint> {
    let [(first, _), .., (last, _)] = *points else {
        return Err(complaint(
            "it has fewer than two samples",
            "give rows of `x,u`, with x from -1 to 1",
        ));
    };
    if points
        .iter()
        .any(|(x, u)| !(x.is_finite() && u.is_finite()))
    {
        Err(complaint(
            "it holds a value that is not finite",
            "use the state of a run that did not blow up",
        ))
    } else if (first + 1.0).abs() > 1e-6 || (last - 1.0).abs() > 1e-6 {
        Err(complaint(
            format!("its x runs from {first:?} to {last:?}"),
            "give x from -1 to 1, both walls included, in the first column",
        ))
    } else if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Err(complaint(
            format!("it gives two values of u at x = {:?}", pair[0].0),
            "keep one",
        ))
    } else {
        Ok(())
    }
}

fn is_hdf5(path: &Path) -> bool {
    use std::io::Read;
    let mut start = [0; 4];
    std::fs::File::open(path)
        .and_then(|mut file| file.read_exact(&mut start))
        .is_ok()
        && start == *b"\x89HDF"
}

/// The last frame; from `final`, which holds it on more points, if the file has that.
fn last_state(path: &Path) -> hdf5::Result<Vec<(f64, f64)>> {
    let file = hdf5::File::open(path)?;
    let group = file.group("final").or_else(|_| file.as_group())?;
    let (x, u) = (group.dataset("x")?, group.dataset("u")?);
    if x.size() > MOST_POINTS {
        return Err(format!("it is over the limit of {MOST_POINTS} points").into());
    }
    let u: Vec<f64> = match u.shape()[..] {
        [points] if points == x.size() => u.read_raw()?,
        [frames @ (1..), points] if points == x.size() => {
            u.read_slice_1d((frames - 1, ..))?.to_vec()
        }
        _ => return Err("its u does not match its x".into()),
    };
    Ok(x.read_raw()?.into_iter().zip(u).collect())
}

/// The rows of a table. An error comes with its line.
fn table(text: &str) -> Result<Vec<(f64, f64)>, (usize, Complaint)> {
    let has_content =
        |line: &&str| !line.trim_start().starts_with('#') && line.contains(char::is_alphanumeric);
    // The last line holds data, whatever titles come first.
    let last = text.lines().rfind(has_content).unwrap_or_default();
    let numeric = |separator: &char| {
        cells(last, *separator)
            .iter()
            .filter(|cell| number(cell).is_some())
            .count()
            >= 2
    };
    let separator = [';', '\t', '|', ' ', ',']
        .into_iter()
        .find(numeric)
        .or_else(|| [';', '\t'].into_iter().find(|&c| last.contains(c)))
        .unwrap_or(',');

    let (mut points, mut columns) = (Vec::new(), None);
    for (line, content) in (1..)
        .zip(text.lines())
        .filter(|(_, content)| has_content(content))
    {
        let cells = cells(content, separator);
        let mut filled = cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .map(|(index, _)| index);
        let unnamed = filled
            .next()
            .zip(filled.next())
            .filter(|_| filled.next().is_none());
        let value = |column: usize| number(cells.get(column)?);
        // A title may hold a year; below the header, only a row of units is no data.
        let is_title = match columns {
            None => cells.len() < 2 || value(0).is_none(),
            Some(_) => cells.iter().all(|cell| number(cell).is_none()),
        };
        match columns
            .or(unnamed)
            .and_then(|(x, u)| value(x).zip(value(u)))
        {
            Some(point) => points.push(point),
            None if points.is_empty() && is_title => {
                let named = |name: &str| {
                    cells
                        .iter()
                        .position(|cell| cell.eq_ignore_ascii_case(name))
                };
                columns = named("x").zip(named("u")).or(columns);
            }
            None => {
                let cure = "give two finite numbers a row, or a header that names `x` and `u`; use no thousands separators, and semicolons between decimal commas";
                return Err((
                    line,
                    complaint(format!("{} is not a row of x and u", quote(content)), cure),
                ));
            }
        }
    }
    Ok(points)
}

/// A separator inside quotes separates nothing.
fn cells(line: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let cells = line.split(|c| {
        quoted ^= c == '"';
        c == separator && !quoted
    });
    cells
        .map(|cell| cell.trim().trim_matches(['"', '\'']).trim())
        .filter(|cell| separator != ' ' || !cell.is_empty())
        .collect()
}

fn number(cell: &str) -> Option<f64> {
    // A comma at either end separates; it is no decimal mark.
    (!cell.starts_with(',') && !cell.ends_with(','))
        .then(|| plain_number(&cell.replace(',', ".")))?
}
