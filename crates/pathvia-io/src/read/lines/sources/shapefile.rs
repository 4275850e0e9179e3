//! Esri's Shapefile: geometry in `.shp`, attributes in `.dbf`, and the coordinate system in `.prj`.

use super::choice;
use super::dbase::Table;
use crate::limits::{self, MAX_LAYERS};
use crate::read::archive::Archive;
use crate::read::lines::crs::Declared;
use crate::read::lines::layer::Layer;
use crate::read::lines::shapes::Shape;
use crate::text::decode_text;
use crate::{Point, ReadError};

const FILE_CODE: [u8; 4] = 9994_u32.to_be_bytes();
const HEADER_BYTES: usize = 100;
/// Where the header has the file's size and its type of shape.
const SIZE_OFFSET: usize = 24;
const TYPE_OFFSET: usize = 32;
/// A record's number and size.
const RECORD_HEADER_BYTES: usize = 8;
/// A line's type and bounding box, which come before its counts.
const BOX_END: usize = 36;
const POINT_BYTES: usize = 16;

/// Each of these comes plain, with heights, and with measures.
const LINE_TYPES: [usize; 3] = [3, 13, 23];
const POINT_TYPES: [usize; 6] = [1, 11, 21, 8, 18, 28];
const POLYGON_TYPES: [usize; 4] = [5, 15, 25, 31];
const NULL_TYPE: usize = 0;

pub(in crate::read) fn opens(bytes: &[u8]) -> bool {
    bytes.starts_with(&FILE_CODE)
}

fn damaged() -> ReadError {
    ReadError::new("the .shp file is damaged or cut short")
}

fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> Result<[u8; N], ReadError> {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().ok_or_else(damaged)
}

fn integer(bytes: &[u8], offset: usize) -> Result<usize, ReadError> {
    Ok(u32::from_le_bytes(bytes_at(bytes, offset)?) as usize)
}

/// Sizes are big-endian, and count pairs of bytes.
fn size(bytes: &[u8], offset: usize) -> Result<usize, ReadError> {
    Ok((u32::from_be_bytes(bytes_at(bytes, offset)?) as usize).saturating_mul(2))
}

/// Reads one of the Shapefiles in an archive, whose `.shp` members are given.
pub(in crate::read) fn read_zipped(
    archive: &mut Archive,
    members: &[String],
    wanted: Option<&str>,
) -> Result<Layer, ReadError> {
    let stems: Vec<_> = members.iter().map(|member| &member[..member.len() - ".shp".len()]).collect();
    let base = |stem: &str| stem.rsplit('/').next().unwrap_or_default().to_owned();
    let is_unique = |stem: &str| stems.iter().filter(|other| base(other) == base(stem)).nth(1).is_none();
    limits::check(members.len(), MAX_LAYERS, "layers")?;
    let names: Vec<_> = stems.iter().map(|&stem| if is_unique(stem) { base(stem) } else { stem.into() }).collect();
    let mut notes = Vec::new();
    let has_lines =
        |index: usize| Ok(LINE_TYPES.contains(&integer(&archive.start(&members[index], HEADER_BYTES)?, TYPE_OFFSET)?));
    let index = choice::choose(&names, wanted, has_lines, &mut notes)?;
    let shapes = archive.unpack(&members[index])?;
    let mut layer = read(&shapes, |extension| {
        let name = format!("{}.{extension}", stems[index]);
        let member = archive.members.iter().find(|member| member.eq_ignore_ascii_case(&name)).cloned();
        member.map(|member| archive.unpack(&member)).transpose()
    })?;
    layer.notes.splice(..0, notes);
    Ok(layer)
}

/// `sibling` gives the file that differs from this one in its extension, if there is one.
pub(in crate::read) fn read(
    bytes: &[u8],
    mut sibling: impl FnMut(&str) -> Result<Option<Vec<u8>>, ReadError>,
) -> Result<Layer, ReadError> {
    let records = records(bytes, sibling("shx")?.as_deref())?;
    let mut layer = Layer::default();
    let mut text = |extension| sibling(extension).map(|bytes| Some(decode_text(bytes?).ok()?.content));
    layer.system = text("prj")?.filter(|text| !text.trim().is_empty()).map(Declared::Definition).unwrap_or_default();
    let code_page = text("cpg")?;
    let table = sibling("dbf")?;
    let table = table.as_deref().map(|bytes| Table::new(bytes, code_page.as_deref(), &mut layer.notes)).transpose()?;
    match table.as_ref().map(|table| table.records.len()) {
        None => layer.notes.push("there is no .dbf file beside it, so no line has a name or is one-way".into()),
        Some(rows) if rows != records.len() => {
            let shapes = records.len();
            return Err(ReadError::new(format!(
                "the .shp file has {shapes} shapes, but the .dbf file has {rows} rows"
            )));
        }
        Some(_) => {}
    }
    for (index, record) in records.into_iter().enumerate() {
        match table.as_ref().map_or(Some(Vec::new()), |table| table.cells(table.records[index])) {
            Some(cells) => layer.add(shape(record), None, None, cells)?,
            None => layer.pass_over(),
        }
    }
    Ok(layer)
}

/// The content of each record. Editing leaves stale records behind, which only the `.shx` index tells apart.
fn records<'a>(bytes: &'a [u8], index: Option<&[u8]>) -> Result<Vec<&'a [u8]>, ReadError> {
    let body = |bytes: &[u8]| Some(HEADER_BYTES..size(bytes, SIZE_OFFSET).ok()?).filter(|_| opens(bytes));
    let end = body(bytes).filter(|body| bytes.get(body.clone()).is_some()).ok_or_else(damaged)?.end;
    let record_at = |offset: usize| {
        let record = bytes[..end].get(offset..).ok_or_else(damaged)?;
        let content_size = size(record, RECORD_HEADER_BYTES / 2)?;
        record[RECORD_HEADER_BYTES..].get(..content_size).ok_or_else(damaged)
    };
    if let Some(index) = index {
        let entries = body(index).and_then(|body| index.get(body));
        let entries = entries.ok_or_else(|| ReadError::new("the .shx file is damaged or cut short; remove it"))?;
        let records = entries.chunks_exact(RECORD_HEADER_BYTES).map(|entry| record_at(size(entry, 0)?));
        let records = records.collect::<Result<Vec<_>, _>>()?;
        // An index that named one record many times could stand for any amount.
        let total: usize = records.iter().map(|record| record.len()).sum();
        return if total <= end { Ok(records) } else { Err(damaged()) };
    }
    let (mut records, mut offset) = (Vec::new(), HEADER_BYTES);
    while offset < end {
        let record = record_at(offset)?;
        offset += RECORD_HEADER_BYTES + record.len();
        records.push(record);
    }
    Ok(records)
}

fn shape(record: &[u8]) -> Result<Shape, ReadError> {
    let mut shape = Shape::default();
    match integer(record, 0)? {
        NULL_TYPE => {}
        kind if LINE_TYPES.contains(&kind) => add_lines(record, &mut shape)?,
        kind if POINT_TYPES.contains(&kind) => shape.has_points = true,
        kind if POLYGON_TYPES.contains(&kind) => shape.has_polygons = true,
        _ => return Err(damaged()),
    }
    Ok(shape)
}

/// After the two counts come the position of each part's first point, and then the points.
fn add_lines(record: &[u8], shape: &mut Shape) -> Result<(), ReadError> {
    let (part_count, point_count) = (integer(record, BOX_END)?, integer(record, BOX_END + 4)?);
    let (starts, points) = record[BOX_END + 8..].split_at_checked(part_count.saturating_mul(4)).ok_or_else(damaged)?;
    let start = |part: usize| if part < part_count { integer(starts, 4 * part) } else { Ok(point_count) };
    if start(0)? != 0 {
        return Err(damaged());
    }
    for part in 0..part_count {
        let range = start(part)?.saturating_mul(POINT_BYTES)..start(part + 1)?.saturating_mul(POINT_BYTES);
        let point = |pair: &[u8]| {
            Ok(Point { x: f64::from_le_bytes(bytes_at(pair, 0)?), y: f64::from_le_bytes(bytes_at(pair, 8)?) })
        };
        let pairs = points.get(range).ok_or_else(damaged)?.chunks_exact(POINT_BYTES);
        shape.add_line(pairs.map(point).collect::<Result<_, ReadError>>()?)?;
    }
    Ok(())
}
