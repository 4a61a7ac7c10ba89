//! The results folder.

mod disk;

pub use disk::replace;
