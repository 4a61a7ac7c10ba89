//! The `ksweep` command.

fn main() -> std::process::ExitCode {
    ksweep::cli()
}
