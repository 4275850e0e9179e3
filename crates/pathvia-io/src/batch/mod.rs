//! Many queries of one graph: their file, their result lines, and the output file from which a run resumes.
//!
//! This serves the command and the Python package, and is not part of the crate's stable interface.

mod columns;
mod entry;
mod file;
mod fingerprint;
mod job;
mod journal;
mod searches;

pub use file::read_jobs;
pub use fingerprint::Fingerprint;
pub use job::Job;
pub use journal::Journal;
pub use searches::index_pays;
