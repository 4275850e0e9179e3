//! Prepared files: a whole network with its indexes, in a form that opens at once. docs/prepared.md gives the layout.

mod codec;
mod envelope;
mod options;
mod sections;
mod values;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::atomic::write_atomically;
use crate::{Network, ReadError, ReadOptions};

impl Network {
    /// The content of a prepared file, which [`read_bytes`](crate::read_bytes) opens. It holds the graph's index if
    /// that is [built](pathvia::Graph::build_index).
    pub fn to_prepared(&self) -> Vec<u8> {
        envelope::sealed(|out| sections::write(self, out))
    }

    /// Writes a [prepared](Self::to_prepared) file, whole or not at all.
    pub fn write_prepared(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_atomically(path, &self.to_prepared())
    }
}

/// Whether the name ends as that of a prepared file does.
pub fn has_prepared_extension(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pvg"))
}

/// The name counts too, so that a file whose first bytes are damaged is not tried as a table.
pub(crate) fn opens(bytes: &[u8], name: &str) -> bool {
    envelope::is_marked(bytes) || has_prepared_extension(name)
}

/// The bytes of a prepared file, or `None` for any other. The limit on a file's size does not apply: a graph within
/// all limits may be larger than that once it is prepared.
pub(crate) fn whole_file(path: &Path) -> Option<Vec<u8>> {
    // A look at the start of a pipe would take it from the next reader.
    if path == Path::new("-") || !path.is_file() {
        return None;
    }
    let mut start = [0; envelope::MAGIC.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).ok()?;
    (start == envelope::MAGIC).then(|| fs::read(path).ok())?
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Network, ReadError> {
    let network = sections::read(envelope::opened(bytes)?)?;
    options::check(options, &network)?;
    Ok(network)
}
