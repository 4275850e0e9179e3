//! Where a graph's bytes came from.

use std::path::{Path, PathBuf};

use crate::text::decode_text;
use crate::{ReadError, source};

#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    /// Its extension is a hint at the format.
    pub name: &'a str,
    /// `None` if the bytes are no file of their own, and so have none beside them.
    pub path: Option<&'a Path>,
}

impl Input<'_> {
    /// The file that differs from this one in its extension, if there is one.
    pub fn sibling(&self, extension: &str) -> Result<Option<Vec<u8>>, ReadError> {
        let Some(path) = self.path else { return Ok(None) };
        let is_compressed = path.extension().is_some_and(|last| last == "gz" || last == "bz2");
        let plain = if is_compressed { path.with_extension("") } else { path.into() };
        let spellings =
            [extension.into(), extension.to_uppercase(), format!("{extension}.gz"), format!("{extension}.bz2")];
        let found = spellings.iter().map(|spelling| plain.with_extension(spelling)).find(|sibling| sibling.is_file());
        let read = |sibling: PathBuf| {
            let bytes = source::stored_bytes(&sibling).and_then(source::decompressed);
            bytes.map_err(|error| error.in_file(source::display_name(&sibling)))
        };
        found.map(read).transpose()
    }

    pub fn sibling_text(&self, extension: &str) -> Result<Option<String>, ReadError> {
        self.sibling(extension)?.map(|bytes| decode_text(bytes).map(|text| text.content)).transpose()
    }

    /// Whether SQLite keeps changes to this file in a log beside it, as it does while a program has it open.
    pub fn has_pending_changes(&self) -> bool {
        self.path.is_some_and(|path| {
            let mut log = path.as_os_str().to_owned();
            log.push("-wal");
            std::fs::metadata(log).is_ok_and(|log| log.len() > 0)
        })
    }
}
