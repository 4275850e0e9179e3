//! `pathvia licences`.

use crate::failure::{Exit, Failure};
use crate::terminal;

/// scripts/notices.py writes this from the dependencies' own files.
const NOTICES: &str = include_str!("../../THIRD-PARTY-NOTICES.txt");

/// Print the licence notices of the software that pathvia includes
#[derive(Debug, clap::Args)]
#[command(alias = "licenses", after_help = "Example:\n  pathvia licences > NOTICES.txt")]
pub(crate) struct Licences {}

impl Licences {
    pub fn run(self) -> Result<Exit, Failure> {
        terminal::print(NOTICES)?;
        Ok(Exit::Success)
    }
}
