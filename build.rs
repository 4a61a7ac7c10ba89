//! Records the commit that the binary is built from, for each case's provenance, and where its libraries are.

use std::path::{Path, PathBuf};
use std::process::Command;

fn git(arguments: &[&str]) -> Option<String> {
    // An unpacked archive may sit inside someone else's repository.
    if !Path::new(".git").exists() {
        return None;
    }
    let output = Command::new("git").args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit that `cargo package` noted.
fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(
        info.split_once("\"sha1\"")?
            .1
            .split('"')
            .nth(1)?
            .get(..12)?
            .to_owned(),
    )
}

/// The folders of the HDF5 and the MPI that the crates found.
fn library_folders() -> Vec<PathBuf> {
    let headers = PathBuf::from(std::env::var_os("DEP_HDF5_INCLUDE").unwrap_or_default());
    let described = pkg_config::Config::new()
        .cargo_metadata(false)
        .env_metadata(false)
        .probe("hdf5");
    let hdf5 = match described {
        Ok(library) if library.include_paths.contains(&headers) => library.link_paths,
        _ => vec![headers.with_file_name("lib")],
    };
    let folders = hdf5
        .into_iter()
        .filter(|folder| folder.join("libhdf5.so").exists());
    #[cfg(feature = "mpi")]
    let folders = folders.chain(
        build_probe_mpi::probe()
            .into_iter()
            .flat_map(|mpi| mpi.lib_paths),
    );
    folders.collect()
}

/// Whether the loader searches it unasked. Naming it would put the system's libraries before a module's.
fn is_searched(folder: &Path) -> bool {
    let within = folder
        .strip_prefix("/usr")
        .or(folder.strip_prefix("/"))
        .unwrap_or(folder);
    let name = within.to_string_lossy();
    matches!(&*name, "lib" | "lib64") || (name.starts_with("lib/") && name.ends_with("-linux-gnu"))
}

fn main() {
    // Conda, Spack and some modules set no LD_LIBRARY_PATH. Where that is set, it still comes first.
    for folder in library_folders()
        .iter()
        .filter(|folder| !is_searched(folder))
    {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg=-Wl,--enable-new-dtags");
    }
    // The property came with HDF5 1.10.7 and 1.12.1.
    let is_since = |version| std::env::var_os(format!("DEP_HDF5_VERSION_{version}")).is_some();
    println!("cargo::rustc-check-cfg=cfg(hdf5_has_locking_property)");
    if is_since("1_12_1") || (is_since("1_10_7") && !is_since("1_12_0")) {
        println!("cargo::rustc-cfg=hdf5_has_locking_property");
    }
    println!("cargo::rerun-if-changed=src");
    if let Some(log) =
        git(&["rev-parse", "--git-path", "logs/HEAD"]).filter(|log| Path::new(log).exists())
    {
        println!("cargo::rerun-if-changed={log}");
    }
    let commit = git(&[
        "describe",
        "--always",
        "--abbrev=12",
        "--dirty",
        "--exclude=*",
    ])
    .or_else(packaged_commit);
    println!(
        "cargo::rustc-env=KSWEEP_COMMIT={}",
        commit.as_deref().unwrap_or("unknown")
    );
}
