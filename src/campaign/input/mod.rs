//! Files as people save and type them, read into plain data.

mod mistake;
mod node;
mod room;
mod state;
mod text;
mod yaml;

pub use mistake::Mistake;
pub use node::{Content, Fields, Node, Pair, keyword};
pub use room::check_room;
pub use state::SampledState;
pub use text::{decode, read};
pub use yaml::{locate, parse};
