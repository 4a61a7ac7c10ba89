//! A text table of x and u, or of u alone, as spreadsheets and programs write it.

use super::{SampledState, first_row};
use crate::campaign::error::{Complaint, complaint, quote};
use crate::campaign::expression::plain_number;

const SEPARATORS: [char; 5] = [';', '\t', '|', ' ', ','];
const COMMENTS: [char; 2] = ['#', '%'];

/// What spreadsheets in several languages show for a missing value. Their other errors end in `!` or `?`.
const MISSING: [&str; 7] = ["N/A", "NA", "NV", "N/D", "N/B", "Н/Д", "SAKNAS"];

/// The fault of a row of a single column, and its cure.
const NO_VALUE: [&str; 2] = [
    "is not a value of u",
    "give one finite number a row, or rows of `x,u`",
];

/// Which cells of a row hold x and u.
#[derive(Clone, Copy)]
struct Columns {
    x: Option<usize>,
    u: usize,
}

/// An error comes with its line.
pub fn read(text: &str) -> Result<SampledState, (usize, Complaint)> {
    let separator = separator(text);
    let width = text
        .lines()
        .rfind(|line| is_content(line))
        .map_or(0, |line| {
            cells(line, separator)
                .iter()
                .filter(|cell| !cell.is_empty())
                .count()
        });
    if let Some(samples) = lying_down(text, separator).filter(|_| width > 3) {
        return Ok(samples);
    }

    let (mut x, mut u, mut named) = (Vec::new(), Vec::new(), None);
    // In a single column, a row that is passed over would move every value after it.
    let (mut is_below_u, mut gap) = (false, None);
    for (line, content) in (1..).zip(text.lines()) {
        let cells = cells(content, separator);
        let fault =
            |what: &str, cure| (line, complaint(format!("{} {what}", quote(content)), cure));
        if !content.contains(char::is_alphanumeric) {
            // pandas writes a missing value as `""`, and Fortran a large one as stars.
            let is_value = content.trim() == "\"\""
                || (!u.is_empty() && cells.iter().any(|cell| !cell.is_empty()));
            if separator.is_none() && is_value && !is_comment(content) {
                gap.get_or_insert_with(|| fault(NO_VALUE[0], NO_VALUE[1]));
            }
            continue;
        } else if has_spreadsheet_error(&cells) && is_comment(content) {
            return Err(fault(
                "holds a spreadsheet's error in place of a number",
                "mend the row, or remove it",
            ));
        } else if is_comment(content) {
            if u.is_empty() {
                named = named.or(commented_header(content, width));
            }
            continue;
        }
        let value = |column: usize| number(cells.get(column)?);
        let row = |columns: Columns| match columns.x {
            Some(x) => Some((Some(value(x)?), value(columns.u)?)),
            None => Some((None, value(columns.u)?)),
        };
        // A title may hold a year; below the header, only a row of units is no data.
        let is_title = match named {
            None if is_below_u => !has_numeral(content),
            None => cells.len() < 2 || value(0).is_none(),
            Some(_) => cells.iter().all(|cell| number(cell).is_none()),
        };
        match named.or(unnamed(&cells, separator)).and_then(row) {
            Some((position, value)) => {
                gap.take().map_or(Ok(()), Err)?;
                x.extend(position);
                u.push(value);
            }
            None if u.is_empty() && header(&cells).is_some() => named = header(&cells),
            None if u.is_empty() && separator.is_none() && names_x(content) => {
                return Err(fault(
                    "names x, but the table has only one column",
                    "give x and u, or u alone",
                ));
            }
            None if u.is_empty() && is_title && !is_broken_row(&cells, width) => {
                is_below_u |= separator.is_none() && cells[0].eq_ignore_ascii_case("u");
            }
            None if separator.is_none() => return Err(fault(NO_VALUE[0], NO_VALUE[1])),
            None if named.is_none() && is_frame(&cells) => {
                return Err(fault(
                    "has many numbers, and no header says which are x and u",
                    "if the table is u(t, x), save one state, as with `numpy.savetxt('u.txt', u[-1])`",
                ));
            }
            None => {
                return Err(fault(
                    "is not a row of x and u",
                    "give two finite numbers a row, or a header that names `x` and `u`; use no thousands separators, and semicolons between decimal commas",
                ));
            }
        }
    }
    let mut samples = SampledState::new(Some(x).filter(|x| !x.is_empty()), u);
    if named.is_none() {
        let rows = text.lines().filter(|line| is_content(line));
        first_row::drop_if_header(&mut samples, rows.map(|line| cells(line, separator)));
    }
    Ok(samples)
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(COMMENTS)
}

fn is_content(line: &str) -> bool {
    !is_comment(line) && line.contains(char::is_alphanumeric)
}

/// `None` for a single column. The last lines hold data, whatever titles come first.
fn separator(text: &str) -> Option<char> {
    let content = || text.lines().filter(|line| is_content(line));
    let of_line = |line: &str| {
        let numbers = |separator| {
            cells(line, Some(separator))
                .into_iter()
                .filter_map(number)
                .count()
        };
        SEPARATORS
            .into_iter()
            .find(|&separator| numbers(separator) >= 2)
    };
    let last = content().next_back()?;
    // Under the header `u`, a comma can only be a decimal mark.
    let is_one_number = |line: &str| number(cells(line, None)[0]).is_some();
    let header = content()
        .take(20)
        .take_while(|line| !is_one_number(line))
        .last();
    let is_u_alone = header.is_some_and(|line| cells(line, None)[0].eq_ignore_ascii_case("u"));
    if is_u_alone
        && content()
            .skip_while(|line| Some(*line) != header)
            .skip(1)
            .all(is_one_number)
    {
        return None;
    }
    let found = content().rev().take(3).find_map(of_line);
    found.or_else(|| match content().rev().take(3).any(is_one_number) {
        true => None,
        false => [';', '\t']
            .into_iter()
            .find(|&c| last.contains(c))
            .or(Some(',')),
    })
}

/// A separator inside quotes separates nothing.
fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut quoted = false;
    let cells = line.split(|c| {
        quoted ^= c == '"';
        Some(c) == separator && !quoted
    });
    cells
        .map(|cell| {
            if separator.is_none() {
                cell.trim_matches(SEPARATORS)
            } else {
                cell
            }
        })
        .map(|cell| cell.trim().trim_matches(['"', '\'']).trim())
        .filter(|cell| separator != Some(' ') || !cell.is_empty())
        .collect()
}

fn number(cell: &str) -> Option<f64> {
    // A comma at either end separates; it is no decimal mark.
    if cell.starts_with(',') || cell.ends_with(',') {
        return None;
    }
    let cell = cell.replace(',', ".");
    // Fortran drops the E from an exponent of three digits: 3.8000000-173.
    plain_number(&cell).or_else(|| {
        let (mantissa, exponent) = cell.split_at_checked(cell.len().checked_sub(4)?)?;
        let is_fortran = mantissa.contains('.') && exponent.starts_with(['+', '-']);
        plain_number(&format!("{mantissa}e{exponent}")).filter(|_| is_fortran)
    })
}

/// Whether a row would be data but for a spreadsheet's errors.
fn has_spreadsheet_error(cells: &[&str]) -> bool {
    let mut others = cells
        .iter()
        .filter(|cell| !cell.is_empty() && number(cell).is_none())
        .peekable();
    others.peek().is_some() && others.all(|cell| is_spreadsheet_error(cell))
}

/// `#N/A`, `#DIV/0!` or `#NAME?`.
fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|name| {
        let is_shouted = !name.contains(|c: char| c.is_lowercase() || c.is_whitespace());
        MISSING.contains(&name) || (is_shouted && name.len() > 3 && name.ends_with(['!', '?']))
    })
}

/// Whether a line before the first sample is a row of data that cannot be read, and so no title.
fn is_broken_row(cells: &[&str], width: usize) -> bool {
    let is_broken = |cell: &&str| {
        // Accountants write -1 as (1) or 1-.
        number(cell.trim_matches(['(', ')', '-'])).is_some()
            || cell.parse::<f64>().is_ok()
            || MISSING.contains(&cell.to_uppercase().as_str())
    };
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    filled().count() == width && filled().all(is_broken)
}

/// Whether a row has more numbers than decimal commas could make of an x and a u.
fn is_frame(cells: &[&str]) -> bool {
    cells.iter().filter_map(|cell| number(cell)).count() > 4
}

/// Whether some word has digits, of any script, and no letter. A unit such as `m^2/s` has letters.
fn has_numeral(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.any(|word| word.contains(char::is_numeric) && !word.contains(char::is_alphabetic))
}

fn names_x(line: &str) -> bool {
    let first = cells(line, None)[0].split([',', ';', '\t']).next();
    first.is_some_and(|name| name.trim_matches('"').eq_ignore_ascii_case("x"))
}

/// The columns of a row that no header explains: one or two filled cells.
fn unnamed(cells: &[&str], separator: Option<char>) -> Option<Columns> {
    let filled: Vec<usize> = (0..cells.len())
        .filter(|&index| !cells[index].is_empty())
        .collect();
    match filled[..] {
        [u] if separator.is_none() => Some(Columns { x: None, u }),
        [x, u] => Some(Columns { x: Some(x), u }),
        _ => None,
    }
}

/// A row that names x and u, perhaps with units as in `x [m]`, or u beside an unnamed index.
fn header(cells: &[&str]) -> Option<Columns> {
    let named = |name: &str| {
        let bare = |cell: &&str| {
            cell.split(['(', '['])
                .next()
                .unwrap_or(cell)
                .trim()
                .eq_ignore_ascii_case(name)
        };
        cells
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(name))
            .or_else(|| cells.iter().position(bare))
    };
    let (x, u) = (named("x"), named("u")?);
    (x.is_some() || (cells.len() == 2 && cells[0].is_empty())).then_some(Columns { x, u })
}

/// A comment with a name for each of the table's columns, as `numpy.savetxt` writes it.
fn commented_header(line: &str, width: usize) -> Option<Columns> {
    let names = line.trim_start().trim_start_matches(COMMENTS);
    SEPARATORS.into_iter().find_map(|separator| {
        let mut names = cells(names, Some(separator));
        names.retain(|name| !name.is_empty());
        header(&names).filter(|_| names.len() == width)
    })
}

/// A table that is one long row of u, or a row of x above a row of u.
fn lying_down(text: &str, separator: Option<char>) -> Option<SampledState> {
    let row = |line: &str| -> Option<Vec<f64>> {
        let cells = cells(line, separator)
            .into_iter()
            .filter(|cell| !cell.is_empty());
        cells.map(number).collect()
    };
    let rows = text
        .lines()
        .filter(|line| is_content(line))
        .take(3)
        .map(row);
    match &rows.collect::<Option<Vec<_>>>()?[..] {
        [u] => Some(SampledState::new(None, u.clone())),
        [x, u] if x.len() == u.len() && x.is_sorted() => {
            Some(SampledState::new(Some(x.clone()), u.clone()))
        }
        _ => None,
    }
}
