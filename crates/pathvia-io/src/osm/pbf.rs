//! The binary format: a chain of compressed Protocol Buffers blocks.

use std::io::Read;

use prost::Message;

use super::element::{Element, Kind, Member, Role, Tags, Visitor};
use super::history;
use crate::error::quoted;
use crate::{Place, ReadError, limits};

/// The format's own limit on a block.
const MAX_BLOCK_BYTES: usize = 32 << 20;

/// Whether the bytes start with the header block that opens every such file.
pub(crate) fn opens(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && bytes.get(4..).is_some_and(|rest| rest.starts_with(b"\n\tOSMHeader"))
}

pub(super) fn scan(file: &[u8], visit: Visitor<'_>) -> Result<(), ReadError> {
    let mut rest = file;
    let mut unpacked_bytes = 0;
    while !rest.is_empty() {
        let offset = file.len() - rest.len();
        let mut scan_next = || {
            let (kind, data) = next_block(&mut rest)?;
            unpacked_bytes += data.len();
            limits::check(unpacked_bytes, limits::MAX_BYTES, "bytes after decompression")?;
            match kind.as_str() {
                "OSMHeader" => check_features(&decode(&data)?),
                "OSMData" => decode::<Block>(&data)?.scan(visit),
                // The format allows other kinds, but no writer uses one, and skipping it could lose streets.
                _ => Err(damaged(format!("it is of the unknown kind {}", quoted(&kind)))),
            }
        };
        scan_next().map_err(|error| ReadError::new(format!("the block at byte {offset}: {}", error.cause)))?;
    }
    Ok(())
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("the file is damaged: {cause}"))
}

fn decode<M: Message + Default>(bytes: &[u8]) -> Result<M, ReadError> {
    M::decode(bytes).map_err(damaged)
}

/// Takes one block off the front: its kind, and its data decompressed.
fn next_block(rest: &mut &[u8]) -> Result<(String, Vec<u8>), ReadError> {
    let mut take = |count: usize| rest.split_off(..count).ok_or_else(|| ReadError::new("the file is cut short"));
    let header_bytes = take(4)?.iter().fold(0, |size, &byte| size << 8 | usize::from(byte));
    let header: BlobHeader = decode(take(header_bytes)?)?;
    let data = match decode(take(header.blob_bytes as usize)?)? {
        Blob { raw: Some(data), .. } => data,
        Blob { zlib: Some(packed), raw_bytes, .. } => {
            let mut data = Vec::new();
            let mut stream = flate2::bufread::ZlibDecoder::new(&packed[..]).take(MAX_BLOCK_BYTES as u64 + 1);
            stream.read_to_end(&mut data).map_err(damaged)?;
            if data.len() <= MAX_BLOCK_BYTES && raw_bytes.is_some_and(|size| size as usize != data.len()) {
                return Err(damaged("the block is not of the size that it declares"));
            }
            data
        }
        _ => return Err(ReadError::new("only zlib compression is supported; write the file again with `osmium cat`")),
    };
    limits::check(data.len(), MAX_BLOCK_BYTES, "bytes in a block")?;
    Ok((header.kind, data))
}

fn check_features(header: &Header) -> Result<(), ReadError> {
    match header.required_features.iter().find(|name| !matches!(name.as_str(), "OsmSchema-V0.6" | "DenseNodes")) {
        Some(name) if name == "HistoricalInformation" => {
            Err(ReadError::new(format!("the file holds the map's history ({name}); {}", history::ADVICE)))
        }
        Some(name) => Err(ReadError::new(format!("the file needs the unsupported feature {}", quoted(name)))),
        None => Ok(()),
    }
}

/// Undoes delta coding. Wrapping is harmless: ids are only compared, and places are checked later.
fn running_sums(deltas: &[i64]) -> impl Iterator<Item = i64> {
    deltas.iter().scan(0_i64, |sum, &delta| {
        *sum = sum.wrapping_add(delta);
        Some(*sum)
    })
}

/// The strings of a block. A value that is not UTF-8 is none that a profile knows, so it reads as empty.
struct Strings<'a>(Vec<&'a str>);

impl<'a> Strings<'a> {
    fn get(&self, index: u32) -> Result<&'a str, ReadError> {
        self.0.get(index as usize).copied().ok_or_else(|| damaged("a tag is missing from the table of strings"))
    }

    fn tags(&self, keys: &[u32], values: &[u32]) -> Result<Vec<(&'a str, &'a str)>, ReadError> {
        if keys.len() != values.len() {
            return Err(damaged("a tag has no value"));
        }
        keys.iter().zip(values).map(|(&key, &value)| Ok((self.get(key)?, self.get(value)?))).collect()
    }
}

impl Block {
    fn scan(&self, visit: Visitor<'_>) -> Result<(), ReadError> {
        let table = self.table.iter().flat_map(|table| &table.strings);
        let strings = Strings(table.map(|bytes| str::from_utf8(bytes).unwrap_or_default()).collect());
        for group in &self.groups {
            for node in &group.nodes {
                let (place, tags) =
                    (self.place(node.latitude, node.longitude), strings.tags(&node.keys, &node.values)?);
                visit(Element::Node { id: node.id, place, tags: Tags(&tags) })?;
            }
            if let Some(dense) = &group.dense {
                self.scan_dense(dense, &strings, visit)?;
            }
            for way in &group.ways {
                let nodes: Vec<_> = running_sums(&way.nodes).collect();
                visit(Element::Way { id: way.id, nodes: &nodes, tags: Tags(&strings.tags(&way.keys, &way.values)?) })?;
                // A way may carry its nodes' places, with one off the Earth for each that is unknown.
                let places = self.places(&way.latitudes, &way.longitudes);
                for (&id, place) in nodes.iter().zip(places).filter(|(_, place)| place.is_on_earth()) {
                    visit(Element::Node { id, place, tags: Tags::default() })?;
                }
            }
            for relation in &group.relations {
                let tags = strings.tags(&relation.keys, &relation.values)?;
                visit(Element::Relation { id: relation.id, members: &relation.members(&strings)?, tags: Tags(&tags) })?;
            }
        }
        Ok(())
    }

    fn scan_dense(&self, dense: &DenseNodes, strings: &Strings<'_>, visit: Visitor<'_>) -> Result<(), ReadError> {
        if dense.latitudes.len() != dense.ids.len() || dense.longitudes.len() != dense.ids.len() {
            return Err(damaged("a node has no coordinates"));
        }
        // Keys and values alternate, and a zero in a key's place ends a node.
        let mut indices = dense.keys_and_values.iter().copied();
        let mut tags = Vec::new();
        for (id, place) in running_sums(&dense.ids).zip(self.places(&dense.latitudes, &dense.longitudes)) {
            tags.clear();
            while let Some(key @ 1..) = indices.next() {
                let value = indices.next().ok_or_else(|| damaged("a tag has no value"))?;
                tags.push((strings.get(key)?, strings.get(value)?));
            }
            visit(Element::Node { id, place, tags: Tags(&tags) })?;
        }
        Ok(())
    }

    fn places(&self, latitudes: &[i64], longitudes: &[i64]) -> impl Iterator<Item = Place> {
        let pairs = running_sums(latitudes).zip(running_sums(longitudes));
        pairs.map(|(latitude, longitude)| self.place(latitude, longitude))
    }

    fn place(&self, latitude: i64, longitude: i64) -> Place {
        // Whole nanodegrees are exact, so one division gives the very number that XML's decimals do.
        let step = f64::from(self.nanodegrees_a_step.unwrap_or(100));
        let degrees = |offset: i64, steps: i64| (offset as f64 + step * steps as f64) / 1e9;
        Place {
            latitude: degrees(self.latitude_offset, latitude),
            longitude: degrees(self.longitude_offset, longitude),
        }
    }
}

impl Relation {
    fn members(&self, strings: &Strings<'_>) -> Result<Vec<Member>, ReadError> {
        if self.roles.len() != self.member_ids.len() || self.kinds.len() != self.member_ids.len() {
            return Err(damaged("a member of a relation has no role or no type"));
        }
        let member = |((id, &role), &kind)| {
            let kinds = [Kind::Node, Kind::Way, Kind::Relation];
            let kind =
                *kinds.get(kind as usize).ok_or_else(|| damaged("a member of a relation is of no known type"))?;
            Ok(Member { kind, id, role: Role::named(strings.get(role)?) })
        };
        running_sums(&self.member_ids).zip(&self.roles).zip(&self.kinds).map(member).collect()
    }
}

// The parts of the format's messages that routing needs.

#[derive(Message)]
struct BlobHeader {
    #[prost(string, tag = 1)]
    kind: String,
    #[prost(uint32, tag = 3)]
    blob_bytes: u32,
}

#[derive(Message)]
struct Blob {
    #[prost(bytes = "vec", optional, tag = 1)]
    raw: Option<Vec<u8>>,
    #[prost(uint32, optional, tag = 2)]
    raw_bytes: Option<u32>,
    #[prost(bytes = "vec", optional, tag = 3)]
    zlib: Option<Vec<u8>>,
}

#[derive(Message)]
struct Header {
    #[prost(string, repeated, tag = 4)]
    required_features: Vec<String>,
}

#[derive(Message)]
struct Block {
    #[prost(message, optional, tag = 1)]
    table: Option<StringTable>,
    #[prost(message, repeated, tag = 2)]
    groups: Vec<Group>,
    #[prost(int32, optional, tag = 17)]
    nanodegrees_a_step: Option<i32>,
    #[prost(int64, tag = 19)]
    latitude_offset: i64,
    #[prost(int64, tag = 20)]
    longitude_offset: i64,
}

#[derive(Message)]
struct StringTable {
    #[prost(bytes = "vec", repeated, tag = 1)]
    strings: Vec<Vec<u8>>,
}

#[derive(Message)]
struct Group {
    #[prost(message, repeated, tag = 1)]
    nodes: Vec<Node>,
    #[prost(message, optional, tag = 2)]
    dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = 3)]
    ways: Vec<Way>,
    #[prost(message, repeated, tag = 4)]
    relations: Vec<Relation>,
}

#[derive(Message)]
struct Node {
    #[prost(sint64, tag = 1)]
    id: i64,
    #[prost(uint32, repeated, tag = 2)]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    values: Vec<u32>,
    #[prost(sint64, tag = 8)]
    latitude: i64,
    #[prost(sint64, tag = 9)]
    longitude: i64,
}

#[derive(Message)]
struct DenseNodes {
    #[prost(sint64, repeated, tag = 1)]
    ids: Vec<i64>,
    #[prost(sint64, repeated, tag = 8)]
    latitudes: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    longitudes: Vec<i64>,
    #[prost(uint32, repeated, tag = 10)]
    keys_and_values: Vec<u32>,
}

#[derive(Message)]
struct Way {
    #[prost(int64, tag = 1)]
    id: i64,
    #[prost(uint32, repeated, tag = 2)]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    values: Vec<u32>,
    #[prost(sint64, repeated, tag = 8)]
    nodes: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    latitudes: Vec<i64>,
    #[prost(sint64, repeated, tag = 10)]
    longitudes: Vec<i64>,
}

#[derive(Message)]
struct Relation {
    #[prost(int64, tag = 1)]
    id: i64,
    #[prost(uint32, repeated, tag = 2)]
    keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    values: Vec<u32>,
    #[prost(uint32, repeated, tag = 8)]
    roles: Vec<u32>,
    #[prost(sint64, repeated, tag = 9)]
    member_ids: Vec<i64>,
    #[prost(uint32, repeated, tag = 10)]
    kinds: Vec<u32>,
}
