//! Opens the files that go with a query.

use std::path::Path;

use crate::ReadError;
use crate::read::table::file_text;
use crate::source::display_name;

/// Decodes a file for `parse`, and puts its name on the errors and the notes.
pub(super) fn read_with<T>(
    path: &Path,
    notes: &mut Vec<String>,
    parse: impl FnOnce(&str, &mut Vec<String>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    in_file(path, notes, |notes| {
        let text = file_text(path)?;
        notes.extend(text.note);
        parse(&text.content, notes)
    })
}

/// Puts a file's name on the errors and the notes of `read`.
pub(super) fn in_file<T>(
    path: &Path,
    notes: &mut Vec<String>,
    read: impl FnOnce(&mut Vec<String>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let file = display_name(path);
    let mut assumed = Vec::new();
    let content = read(&mut assumed).map_err(|error| error.in_file(&file))?;
    notes.extend(assumed.iter().map(|note| format!("{file}: {note}")));
    Ok(content)
}
