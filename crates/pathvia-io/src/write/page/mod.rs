//! The HTML page: saved with one answer in it, or live with a server behind it. Both are one file, with all their style
//! and script, and show the network in the same way.

mod data;
mod document;
mod live;
mod saved;

pub use live::LivePage;
pub(super) use saved::render;
