//! The dBASE table that holds a Shapefile's attributes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::ReadError;
use crate::limits::{self, MAX_ATTRIBUTES};

/// The size of the header's fixed part, and of the description of a field.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';
/// Where the header has the number of its code page.
const LANGUAGE_DRIVER: usize = 29;

struct Field {
    name: String,
    kind: u8,
    width: usize,
}

pub(super) struct Table<'a> {
    fields: Vec<Field>,
    pub records: Vec<&'a [u8]>,
    encoding: &'static Encoding,
}

fn damaged() -> ReadError {
    ReadError::new("the .dbf file is damaged or cut short")
}

impl<'a> Table<'a> {
    /// `code_page` is the text of the `.cpg` file.
    pub fn new(bytes: &'a [u8], code_page: Option<&str>, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let header: &[u8; BLOCK] = bytes.first_chunk().ok_or_else(damaged)?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [header_size, record_size] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let descriptions = bytes.get(BLOCK..header_size).ok_or_else(damaged)?;
        let body = bytes[header_size..].get(..count.saturating_mul(record_size)).ok_or_else(damaged)?;
        let encoding = code_page.and_then(named_encoding).unwrap_or_else(|| unnamed_encoding(header, body, notes));
        let field = |description: &[u8]| {
            let name = description[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            Field { name: decoded(name, encoding).trim().into(), kind: description[11], width: description[16].into() }
        };
        let descriptions = descriptions.chunks_exact(BLOCK).take_while(|description| description[0] != END_OF_FIELDS);
        let fields: Vec<_> = descriptions.map(field).collect();
        limits::check(fields.len(), MAX_ATTRIBUTES, "edge attributes")?;
        // A record starts with the mark of deletion.
        if fields.iter().map(|field| field.width).sum::<usize>() >= record_size
            || fields.iter().any(|field| field.width == 0)
        {
            return Err(damaged());
        }
        Ok(Self { fields, records: body.chunks_exact(record_size).collect(), encoding })
    }

    /// A record's names and values; `None` if it was deleted.
    pub fn cells(&self, record: &'a [u8]) -> Option<Vec<(&str, Cow<'a, str>)>> {
        let (_, mut rest) = record.split_first().filter(|&(&mark, _)| mark != DELETED)?;
        let mut cells = Vec::new();
        for field in &self.fields {
            let bytes;
            (bytes, rest) = rest.split_at(field.width);
            let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
            let value = match (field.kind, bytes) {
                (b'L', b"T" | b"t" | b"Y" | b"y") => "true".into(),
                (b'L', b"F" | b"f" | b"N" | b"n") => "false".into(),
                // A missing number is a row of stars.
                (b'L', _) | (b'N' | b'F', [b'*', ..]) => "".into(),
                (b'N' | b'F', _) => decoded(without_padding(bytes), self.encoding),
                _ => decoded(bytes, self.encoding),
            };
            cells.push((&*field.name, value));
        }
        Some(cells)
    }
}

/// `17.000` is 17, which matters where it is an id.
fn without_padding(mut number: &[u8]) -> &[u8] {
    if number.contains(&b'.') && !number.iter().any(u8::is_ascii_alphabetic) {
        while let [rest @ .., b'0'] = number {
            number = rest;
        }
    }
    number.strip_suffix(b".").unwrap_or(number)
}

fn decoded<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    encoding.decode_without_bom_handling(bytes).0
}

fn named_encoding(code_page: &str) -> Option<&'static Encoding> {
    let name = code_page.trim().trim_start_matches("ANSI").trim();
    let label = match name {
        "65001" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        _ if name.starts_with("8859") => format!("iso-8859-{}", name["8859".len()..].trim_start_matches('-')),
        _ if name.parse::<u16>().is_ok() => format!("windows-{name}"),
        _ => name.into(),
    };
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
}

/// Many programs write UTF-8 whatever the header says, and other text rarely passes for it.
fn unnamed_encoding(header: &[u8; BLOCK], body: &[u8], notes: &mut Vec<String>) -> &'static Encoding {
    if str::from_utf8(body).is_ok() {
        return UTF_8;
    }
    let code_page = match header[LANGUAGE_DRIVER] {
        0x03 | 0x57..=0x59 => "1252",
        0x13 | 0x7b => "932",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => "",
    };
    named_encoding(code_page).unwrap_or_else(|| {
        notes.push(
            "the .dbf file names no known encoding, so it was read as Windows-1252; a .cpg file can name one".into(),
        );
        WINDOWS_1252
    })
}
