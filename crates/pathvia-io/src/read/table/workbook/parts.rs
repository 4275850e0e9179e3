//! Checks the parts of a workbook for the numbers that calamine takes on trust.

use std::fmt::Display;
use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::quoted;
use crate::limits::{self, MAX_BYTES};
use crate::{ReadError, source};

pub(super) fn unreadable(error: impl Display) -> ReadError {
    ReadError::new(format!("this zip archive is not a readable .xlsx workbook: {error}"))
}

/// Measures the parts by unpacking them, since the sizes that an archive declares may be false.
pub(super) fn check(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut size = 0;
    for index in 0..archive.len() {
        let part_size = source::measure(archive.by_index(index).map_err(unreadable)?).map_err(unreadable)?;
        size += part_size;
        limits::check(size, MAX_BYTES, "bytes after decompression")?;
        check_tags(archive.by_index(index).map_err(unreadable)?, part_size)?;
    }
    Ok(())
}

/// A part that is not XML passes: it may be a picture, and calamine refuses it if it needs it.
fn check_tags(part: impl Read, size: usize) -> Result<(), ReadError> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
    xml.config_mut().check_end_names = false;
    xml.config_mut().allow_unmatched_ends = true;
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => check_tag(&tag, size)?,
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
}

fn check_tag(tag: &BytesStart<'_>, part_size: usize) -> Result<(), ReadError> {
    let name = match tag.local_name().as_ref() {
        "sst" => "uniqueCount",
        "row" | "c" => "r",
        "dimension" => "ref",
        _ => return Ok(()),
    };
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(unreadable)?;
        if attribute.key.local_name().as_ref() != name {
            continue;
        }
        let value = attribute.value;
        if name != "uniqueCount" {
            check_range(&value)?;
        } else if value.parse().is_ok_and(|count: usize| count > part_size) {
            // calamine reserves memory for as many shared strings as their part claims.
            return Err(unreadable("it declares more strings than it can hold"));
        }
    }
    Ok(())
}

/// calamine's arithmetic overflows on a huge row or column, which moves the cell, and on a range that runs backwards.
fn check_range(range: &str) -> Result<(), ReadError> {
    let (first, last) = range.split_once(':').unwrap_or((range, range));
    match (position(first), position(last)) {
        (Some(first), Some(last)) if first.0 <= last.0 && first.1 <= last.1 => Ok(()),
        _ => Err(unreadable(format!("{} is no place in a sheet", quoted(range)))),
    }
}

/// The row and the column of a reference such as `B7`, or of a bare row.
fn position(reference: &str) -> Option<(u32, u32)> {
    let (letters, digits) = reference.split_at(reference.bytes().take_while(u8::is_ascii_alphabetic).count());
    let add_letter = |column: u32, letter: u8| {
        column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)
    };
    Some((digits.parse().ok()?, letters.bytes().try_fold(0, add_letter)?))
}
