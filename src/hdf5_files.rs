//! How every HDF5 file is opened or made.

/// HDF5's own locking is off. It protects nothing here, since no file changes once it has its name, and it
/// fails on file systems without `flock`. `HDF5_USE_FILE_LOCKING` still has the last word.
pub fn options() -> hdf5::FileBuilder {
    let mut options = hdf5::File::with_options();
    options.with_fapl(|access| {
        #[cfg(hdf5_has_locking_property)]
        access.file_locking(false);
        access
    });
    options
}
