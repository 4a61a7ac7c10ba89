//! All that the store knows of format 1: what its files lack, how they are upgraded, and its jobs' locks.

pub mod files;
pub mod locks;
mod upgrade;
