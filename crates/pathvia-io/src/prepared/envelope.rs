//! The header, which tells a whole file from one that is cut short, damaged or newer. Every version keeps its layout.

use xxhash_rust::xxh3::xxh3_64;

use super::codec::Writer;
use crate::ReadError;

/// As in PNG, the bytes after the name show a transfer that changed line ends.
pub(super) const MAGIC: [u8; WORD] = *b"\x89PVG\r\n\x1a\n";
const NAME: &[u8] = b"\x89PVG";
const VERSION: u64 = 1;

const WORD: usize = size_of::<u64>();
/// The magic, the version, the body's length and the body's checksum.
const FIELD_BYTES: usize = 4 * WORD;
/// The fields have a checksum of their own, so that damage to them passes for neither a cut nor a newer version.
const HEADER_BYTES: usize = FIELD_BYTES + WORD;

pub(super) fn is_marked(bytes: &[u8]) -> bool {
    bytes.starts_with(NAME)
}

pub(super) fn sealed(write_body: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut out = Writer(vec![0; HEADER_BYTES]);
    write_body(&mut out);
    let (header, body) = out.0.split_at_mut(HEADER_BYTES);
    let fields = [u64::from_le_bytes(MAGIC), VERSION, body.len() as u64, xxh3_64(body)].map(u64::to_le_bytes);
    header[..FIELD_BYTES].copy_from_slice(fields.as_flattened());
    header[FIELD_BYTES..].copy_from_slice(&xxh3_64(fields.as_flattened()).to_le_bytes());
    out.0
}

/// The body, if it is as it was written.
pub(super) fn opened(bytes: &[u8]) -> Result<&[u8], ReadError> {
    let cut_short = |extent: &str| ReadError::new(format!("this prepared file is cut short{extent}; prepare it again"));
    if !bytes.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
        return Err(ReadError::new("this is no prepared file, or its first bytes are damaged"));
    }
    let (header, body) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(|| cut_short(""))?;
    let [_, version, length, checksum, header_checksum] =
        std::array::from_fn(|word| u64::from_le_bytes(header.as_chunks().0[word]));
    if xxh3_64(&header[..FIELD_BYTES]) != header_checksum {
        return Err(damaged());
    }
    if version > VERSION {
        return Err(newer(&format!("has version {version}, and this pathvia reads up to {VERSION}")));
    }
    if (body.len() as u64) < length {
        return Err(cut_short(&format!(
            ", at {} of {} bytes",
            bytes.len(),
            length.saturating_add(HEADER_BYTES as u64)
        )));
    }
    if version < VERSION || body.len() as u64 > length || xxh3_64(body) != checksum {
        return Err(damaged());
    }
    Ok(body)
}

pub(super) fn damaged() -> ReadError {
    ReadError::new("this prepared file is damaged; prepare it again")
}

pub(super) fn newer(sign: &str) -> ReadError {
    ReadError::new(format!("this prepared file {sign}; upgrade pathvia, or prepare the file again"))
}
