//! Bars on a terminal, and a few plain lines in a log.
//!
//! Progress is read from the results folder, so it covers every rank and every other job without a message.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use super::queue::QueuedCase;
use crate::campaign::Case;
use crate::store::{CaseFolder, Folder};
use crate::wording::{count, duration, number};

const MOST_BARS: usize = 8;
const TICKS: u64 = 1000;

/// Shows progress until it is dropped.
pub struct Monitor(Option<(Sender<()>, JoinHandle<()>)>);

struct Watched {
    folder: CaseFolder,
    label: String,
    /// The nominal seconds that were left when the run began, and the fraction that was done.
    seconds: f64,
    start: f64,
    has_ended: fn(&CaseFolder) -> bool,
}

struct Tracker {
    /// The cases that have not ended, in the order in which they start.
    open: Vec<Watched>,
    /// After so many cases that have not started, no later one has.
    look_ahead: usize,
    cases: usize,
    total: f64,
    ended: f64,
    began: Instant,
}

/// The fraction of this run's work that is done, a line about it, and the running cases.
struct Reading {
    fraction: f64,
    line: String,
    running: Vec<(String, f64)>,
}

impl Monitor {
    pub fn start(folder: &Folder, cases: &[&Case], queue: &[QueuedCase], ranks: usize) -> Self {
        if queue.is_empty() {
            return Self(None);
        }
        log(&format!(
            "Running {} of {} on {}",
            queue.len(),
            count(cases.len(), "case"),
            count(ranks, "rank")
        ));
        let watch = |queued: &QueuedCase| {
            let (case, folder) = (cases[queued.index], folder.case(cases[queued.index].id));
            let (name, size) = case
                .units
                .choose(("nu", case.setup.problem.nu), ("L", case.length));
            let label = format!(
                "{} {name}={} n={}",
                case.kind.name,
                number(size),
                case.setup.n
            );
            let start = if queued.attempts > 0 && !queued.task.restores {
                folder.reached().unwrap_or(0.0).min(0.999)
            } else {
                queued
                    .task
                    .origin
                    .map_or(0.0, |origin| origin.fraction_of(case))
            };
            Watched {
                folder,
                label,
                seconds: queued.seconds,
                start,
                has_ended: match queued.task.restores {
                    true => CaseFolder::has_solution,
                    false => CaseFolder::has_ended,
                },
            }
        };
        let total = queue.iter().map(|queued| queued.seconds).sum();
        let tracker = Tracker {
            open: queue.iter().map(watch).collect(),
            look_ahead: ranks + 8,
            cases: queue.len(),
            total,
            ended: 0.0,
            began: Instant::now(),
        };
        let (sender, receiver) = mpsc::channel();
        let thread = thread::spawn(move || {
            let wait = |time| receiver.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if io::stderr().is_terminal() {
                draw_bars(tracker, ranks, wait)
            } else {
                write_lines(tracker, wait)
            }
        });
        Self(Some((sender, thread)))
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            // A fault in the display must not cost the report.
            let _ = thread.join();
        }
    }
}

impl Tracker {
    fn read(&mut self) -> Reading {
        let (mut unstarted, mut partial, mut running) = (0, 0.0, Vec::new());
        self.open.retain(|case| {
            if unstarted > self.look_ahead {
                return true;
            } else if (case.has_ended)(&case.folder) {
                self.ended += case.seconds;
                return false;
            }
            match case.folder.reached() {
                Some(reached) => {
                    partial += case.seconds * (reached - case.start).max(0.0) / (1.0 - case.start);
                    if case.folder.is_locked() {
                        running.push((case.label.clone(), reached));
                    } else {
                        unstarted += 1;
                    }
                }
                None => unstarted += 1,
            }
            true
        });
        let (fraction, elapsed) = (
            ((self.ended + partial) / self.total).min(1.0),
            self.began.elapsed().as_secs_f64(),
        );
        let left = if fraction > 0.0 && elapsed > 1.0 {
            format!(
                ", about {} left",
                duration(elapsed * (1.0 - fraction) / fraction)
            )
        } else {
            String::new()
        };
        let line = format!(
            "{} of {} after {}{left}",
            self.cases - self.open.len(),
            count(self.cases, "case"),
            duration(elapsed)
        );
        Reading {
            fraction,
            line,
            running,
        }
    }
}

/// A log that cannot be written is no reason to stop computing.
pub fn log(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The lines thin out as the run goes on, to one in ten minutes.
fn write_lines(mut tracker: Tracker, wait: impl Fn(Duration) -> bool) {
    while wait(
        (tracker.began.elapsed() / 3).clamp(Duration::from_secs(10), Duration::from_secs(600)),
    ) {
        let reading = tracker.read();
        log(&format!(
            "{:3.0}%  {}",
            100.0 * reading.fraction,
            reading.line
        ));
    }
}

/// A look costs a few file operations for each rank, so the bars of a large or long run move less often.
fn draw_bars(mut tracker: Tracker, ranks: usize, wait: impl Fn(Duration) -> bool) {
    let display = MultiProgress::new();
    let bar = |template| {
        display.add(ProgressBar::new(TICKS).with_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        ))
    };
    let show = |bar: &ProgressBar, message: String, fraction: f64| {
        bar.set_message(message);
        bar.set_position((fraction * TICKS as f64) as u64);
    };
    let (overall, mut bars) = (
        bar("{bar:24.cyan/blue} {percent:>3}%  {wide_msg}"),
        Vec::<ProgressBar>::new(),
    );
    let pause = Duration::from_millis(125) * ranks.max(2) as u32;
    while wait(
        pause
            .max(tracker.began.elapsed() / 30)
            .min(Duration::from_secs(30)),
    ) {
        let Reading {
            fraction,
            line,
            running,
        } = tracker.read();
        show(&overall, line, fraction);
        let shown = running.len().min(MOST_BARS);
        bars.iter().skip(shown).for_each(|bar| display.remove(bar));
        bars.resize_with(shown, || bar("{bar:24} {percent:>3}%    {wide_msg}"));
        bars.iter()
            .zip(running)
            .for_each(|(bar, (label, reached))| show(bar, label, reached));
    }
    bars.iter()
        .chain([&overall])
        .for_each(ProgressBar::finish_and_clear);
}
