//! A SIGKILL at each point where a command changes a stored file.

use std::fs;

use crate::support::{Lab, Process, project};

impl Lab {
    /// Runs a command on fresh copies of `out`, killed before its first rename, then before its
    /// second, and so on until it gets through. `check` sees each folder that is left, and the
    /// number of kills is returned.
    pub fn kill_at_each_rename(&self, arguments: &str, mut check: impl FnMut()) -> usize {
        let mut compiler = self.program("cc");
        compiler.args(["-shared", "-fPIC", "-o", "crash.so"]);
        Process::start(compiler.arg(project("tests/cli/crash.c")))
            .end()
            .exits(0);
        let start = self.files("out");
        for kills in 0.. {
            let mut command = self.command(arguments);
            command.env("LD_PRELOAD", self.path("crash.so"));
            command.env("CRASH_AT_RENAME", (kills + 1).to_string());
            let ended = Process::start(&mut command).end();
            if ended.code.is_some() {
                ended.exits(0);
                return kills;
            }
            check();
            fs::remove_dir_all(self.path("out")).unwrap();
            for (path, bytes) in &start {
                self.write(&format!("out/{}", path.display()), bytes);
            }
        }
        unreachable!("a command makes only so many renames")
    }
}
