//! Writes a file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Replaces the file at `path` with `content`. On any failure, what was there before is untouched.
///
/// A symbolic link is followed and an existing file keeps its permissions. A device or a named pipe,
/// which cannot be replaced, is written to directly.
pub fn write_atomically(path: impl AsRef<Path>, content: &[u8]) -> io::Result<()> {
    let path = path.as_ref();
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, content);
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    // A rename is atomic only within one file system, hence the same directory.
    let directory = path.parent().unwrap_or(&path);
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new().prefix(".pathvia-").make_in(directory, create)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file_mut().write_all(content)?;
    // Some file systems report a full disk only now.
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
