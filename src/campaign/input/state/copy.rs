//! The copy of a state file that goes with the results: a table, below comments that hold the rest.

use std::fmt::Write;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::SampledState;

const SOLUTION_MARK: &str = "# from a solution at L = ";
const END_MARK: &str = "# ksweep took for repeated_end: ";
const NOTE_MARK: &str = "# ksweep noted: ";

impl SampledState {
    /// What stands for the samples in a case's identity: a table of x and u that is the same for
    /// every spelling of them. `with_length` puts a solution's L before it.
    pub fn identity(&self, with_length: bool) -> String {
        self.table_after(match with_length {
            true => self.length_line(),
            false => String::new(),
        })
    }

    /// A file that reads back as the same state, with the same notes.
    pub fn copy(&self) -> String {
        let mut comments = self.length_line();
        comments.extend(self.repeated_end.map(|flag| format!("{END_MARK}{flag}\n")));
        comments.extend(self.notes.iter().map(|note| format!("{NOTE_MARK}{note}\n")));
        self.table_after(comments)
    }

    fn length_line(&self) -> String {
        let line = |length: f64| format!("{SOLUTION_MARK}{length:e}\n");
        self.solved_at.map(line).unwrap_or_default()
    }

    fn table_after(&self, mut text: String) -> String {
        text += if self.x.is_some() { "x,u\n" } else { "u\n" };
        for (index, u) in self.u.iter().enumerate() {
            // Writing to a string cannot fail.
            _ = match &self.x {
                Some(x) => writeln!(text, "{:e},{:e}", x[index] + 0.0, u + 0.0),
                None => writeln!(text, "{:e}", u + 0.0),
            };
        }
        text.shrink_to_fit();
        text
    }

    /// Takes in one of the comments that a copy begins with.
    pub(super) fn heed(&mut self, comment: &str) {
        if let Some(length) = comment.strip_prefix(SOLUTION_MARK) {
            self.solved_at = length.parse().ok();
        } else if let Some(flag) = comment.strip_prefix(END_MARK) {
            self.repeated_end = flag.parse().ok();
        } else if let Some(note) = comment.strip_prefix(NOTE_MARK) {
            self.notes.push(note.to_owned());
        }
    }
}

/// Holds one line at a time. `None` unless the file is just as `copy` writes it.
pub fn read(path: &Path) -> Option<SampledState> {
    let mut lines = BufReader::new(File::open(path).ok()?).lines();
    let mut state = SampledState::new(None, Vec::new());
    loop {
        match lines.next()?.ok()?.as_str() {
            "u" => break,
            "x,u" => break state.x = Some(Vec::new()),
            comment if comment.starts_with('#') => state.heed(comment),
            _ => return None,
        }
    }
    for line in lines {
        let line = line.ok()?;
        let mut cells = line.split(',').map(|cell| cell.parse().ok());
        for column in state.x.iter_mut().chain([&mut state.u]) {
            column.push(cells.next()??);
        }
        cells.next().is_none().then_some(())?;
    }
    Some(state)
}
