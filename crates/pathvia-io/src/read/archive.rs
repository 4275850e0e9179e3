//! The files in a zip archive.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::limits::{self, MAX_BYTES};
use crate::{ReadError, source};

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The names of the files, without folders and without what macOS adds.
    pub members: Vec<String>,
    unpacked_bytes: usize,
}

fn damaged(error: impl Display) -> ReadError {
    ReadError::new(format!("this is not a readable .xlsx workbook or zip archive: {error}"))
}

impl<'a> Archive<'a> {
    /// `None` if the bytes are no zip archive.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>, ReadError> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let is_file = |name: &String| {
            let base = name.rsplit('/').next().unwrap_or_default();
            !base.is_empty() && !base.starts_with("._") && base != ".DS_Store"
        };
        let members = zip.file_names().flatten().map(String::from).filter(is_file).collect();
        Ok(Some(Self { zip, members, unpacked_bytes: 0 }))
    }

    /// The members whose names end in this way, in any case.
    pub fn ending_in(&self, end: &str) -> Vec<String> {
        self.members.iter().filter(|name| name.to_ascii_lowercase().ends_with(end)).cloned().collect()
    }

    /// A member's first bytes: as many as asked for at least, if it has them.
    pub fn start(&mut self, name: &str, size: usize) -> Result<Vec<u8>, ReadError> {
        source::read_up_to(self.zip.by_name(name).map_err(damaged)?, size, size).map_err(damaged)
    }

    /// Refuses an archive that unpacks to more than this in all.
    pub fn check_size(&mut self, most_bytes: usize) -> Result<(), ReadError> {
        let mut size = 0;
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(damaged)?;
            size += source::measure(member.take(((most_bytes - size) as u64).saturating_add(1))).map_err(damaged)?;
            limits::check(size, most_bytes, "bytes after decompression")?;
        }
        Ok(())
    }

    /// A member is measured before it is kept, since the size that an archive declares may be false.
    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>, ReadError> {
        let size = source::measure(self.zip.by_name(name).map_err(damaged)?).map_err(damaged)?;
        self.unpacked_bytes += size;
        limits::check(self.unpacked_bytes, MAX_BYTES, "bytes after decompression")?;
        self.start(name, size)
    }
}
