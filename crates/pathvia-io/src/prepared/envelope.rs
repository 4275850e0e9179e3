//! The header, which tells a whole file from one that is cut short, damaged or newer. Every version keeps its layout.

use std::io::{self, Read};

use pathvia::bytes::{Malformed, Reader, Writer};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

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

/// Why a body was not read to its end.
pub(super) struct Refusal(pub ReadError);

impl From<Malformed> for Refusal {
    fn from(Malformed: Malformed) -> Self {
        Self(damaged())
    }
}

/// What `read_body` makes of a file of this size, if the file is as it was written. The body is hashed as it is read, so
/// `read_body` may meet any bytes.
pub(super) fn opened<T>(
    mut file: impl Read,
    size: u64,
    read_body: impl FnOnce(&mut Reader<'_>) -> Result<T, Refusal>,
) -> Result<T, ReadError> {
    let unreadable = |error: io::Error| ReadError::new(format!("cannot be read: {error}"));
    let mut header = Vec::new();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut header).map_err(unreadable)?;
    let (length, checksum) = length_and_checksum(&header, size)?;
    let mut body = Hashing { stream: file, hasher: Xxh3Default::new() };
    let value = read_body(&mut Reader::streaming(&mut body, length));
    io::copy(&mut body, &mut io::sink()).map_err(unreadable)?;
    if body.hasher.digest() != checksum {
        return Err(damaged());
    }
    value.map_err(|Refusal(error)| error)
}

fn length_and_checksum(header: &[u8], file_size: u64) -> Result<(usize, u64), ReadError> {
    let cut_short = |extent: &str| ReadError::new(format!("this prepared file is cut short{extent}; prepare it again"));
    if !header.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
        return Err(ReadError::new("this is no prepared file, or its first bytes are damaged"));
    }
    if header.len() < HEADER_BYTES {
        return Err(cut_short(""));
    }
    let [_, version, length, checksum, header_checksum] =
        std::array::from_fn(|word| u64::from_le_bytes(header.as_chunks().0[word]));
    if xxh3_64(&header[..FIELD_BYTES]) != header_checksum {
        return Err(damaged());
    }
    if version > VERSION {
        return Err(newer(&format!("has version {version}, and this pathvia reads up to {VERSION}")));
    }
    let whole_size = length.saturating_add(HEADER_BYTES as u64);
    if file_size < whole_size {
        return Err(cut_short(&format!(", at {file_size} of {whole_size} bytes")));
    }
    if version < VERSION || file_size > whole_size {
        return Err(damaged());
    }
    let length =
        usize::try_from(length).map_err(|_| ReadError::new("this prepared file is too large for this system"))?;
    Ok((length, checksum))
}

struct Hashing<R> {
    stream: R,
    hasher: Xxh3Default,
}

impl<R: Read> Read for Hashing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.stream.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.inspect(|&length| self.hasher.update(&buffer[..length])),
            }
        }
    }
}

fn damaged() -> ReadError {
    ReadError::new("this prepared file is damaged; prepare it again")
}

pub(super) fn newer(sign: &str) -> ReadError {
    ReadError::new(format!("this prepared file {sign}; upgrade pathvia, or prepare the file again"))
}
