//! The groups of options that several commands share.

mod graph;
mod names;
mod output;
mod print;
mod query;
mod search;

use std::path::Path;

pub(crate) use graph::GraphOptions;
pub(crate) use names::{NameList, parse_list};
pub(crate) use output::{OutputOptions, check_destination};
pub(crate) use print::PrintOptions;
pub(crate) use query::QueryOptions;
pub(crate) use search::{IndexChoice, SearchOptions, parse_seconds, parse_size};

use crate::failure::Failure;

/// The second reader of standard input would find it empty.
pub(crate) fn check_inputs(files: &[&Path]) -> Result<(), Failure> {
    match files.iter().filter(|&&file| file == Path::new("-")).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one file can come from standard input")),
    }
}
