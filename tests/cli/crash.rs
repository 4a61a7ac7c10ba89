//! A signal at the very point where a command changes a stored file.

use std::fs;
use std::path::PathBuf;

use crate::support::{Ended, Lab, Process, project};

impl Lab {
    /// Runs a command on fresh copies of `out`, killed before its first rename, then before its
    /// second, and so on until it gets through. `check` sees each folder that is left, and the
    /// number of kills is returned.
    pub fn kill_at_each_rename(&self, arguments: &str, mut check: impl FnMut()) -> usize {
        let (start, mut kills) = (self.files("out"), 0);
        loop {
            let ended = self.with_signals(arguments, "KILL_AT_RENAME", &(kills + 1).to_string());
            if ended.code.is_some() {
                ended.exits(0);
                return kills;
            }
            kills += 1;
            check();
            fs::remove_dir_all(self.path("out")).unwrap();
            for (path, bytes) in &start {
                self.write(&format!("out/{}", path.display()), bytes);
            }
        }
    }

    /// Runs a command, and tells it to stop as it stores a file of this name.
    pub fn stop_at_file(&self, arguments: &str, name: &str) -> Ended {
        self.with_signals(arguments, "STOP_AT_FILE", name)
    }

    /// Compiles one of the project's C files, for `LD_PRELOAD`.
    pub fn library(&self, source: &str) -> PathBuf {
        let library = self.path(&source.replace('/', "-")).with_extension("so");
        if !library.exists() {
            let mut compiler = self.program("cc");
            compiler.args(["-shared", "-fPIC", "-o"]).arg(&library);
            Process::start(compiler.arg(project(source))).end().exits(0);
        }
        library
    }

    fn with_signals(&self, arguments: &str, variable: &str, value: &str) -> Ended {
        let library = self.library("tests/cli/crash.c");
        Process::start(
            self.command(arguments)
                .env("LD_PRELOAD", library)
                .env(variable, value),
        )
        .end()
    }
}
