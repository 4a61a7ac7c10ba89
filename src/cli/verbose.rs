//! `--verbose`: prints what the other modules tell the `log` crate.

use std::time::SystemTime;

use log::{LevelFilter, Log, Metadata, Record};

use super::outcome::complain;
use crate::store::host_name;

/// Each line has the time, the host and the process, since the ranks of several jobs may share a log.
struct Lines;

impl Log for Lines {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            let (seconds, milliseconds) = (now.as_secs(), now.subsec_millis());
            let [h, m, s] = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60];
            let (host, process, text) = (host_name(), std::process::id(), record.args());
            complain(format!(
                "[{h:02}:{m:02}:{s:02}.{milliseconds:03}Z {host}:{process}] {text}"
            ));
        }
    }

    fn flush(&self) {}
}

/// A program that calls `cli` keeps its own logger, if it has one.
pub fn switch_on() {
    _ = log::set_logger(&Lines);
    log::set_max_level(LevelFilter::Debug);
}
