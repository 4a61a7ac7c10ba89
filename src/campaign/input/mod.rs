//! Files as people save and type them, read into plain data.

mod node;
mod samples;
mod text;
mod yaml;

pub use node::{Content, Fields, Node, Pair, Place, keyword};
pub use samples::Samples;
pub use text::{decode, read};
pub use yaml::{locate, parse};
