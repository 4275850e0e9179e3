//! A graph as bytes: a header, and then its names, edges, turns and index.

use xxhash_rust::xxh3::xxh3_64;

use crate::bytes::{Malformed, Reader, Writer, ensure};
use crate::names::Names;
use crate::prepared::Prepared;
use crate::topology::Topology;
use crate::{Edge, Error, MAX_LENGTH, NodeId, Turns};

const MAGIC: [u8; 8] = *b"pathviaG";
const VERSION: u64 = 1;

/// The magic, the version, the length of the rest, and its checksum.
const HEADER_WORDS: usize = 4;
const WORD: usize = size_of::<u64>();

pub(crate) fn write(names: &Names, topology: &Topology, prepared: &Prepared) -> Vec<u8> {
    let mut out = Writer(vec![0; HEADER_WORDS * WORD]);
    names.write(&mut out);
    write_edges(&topology.edges, &mut out);
    write_turns(topology.turns(), &mut out);
    prepared.write(&mut out);
    let (header, body) = out.0.split_at_mut(HEADER_WORDS * WORD);
    let words = [VERSION, body.len() as u64, xxh3_64(body)].map(u64::to_le_bytes);
    header.copy_from_slice(&[&MAGIC, words.as_flattened()].concat());
    out.0
}

pub(crate) fn read(bytes: &[u8]) -> Result<(Names, Topology, Prepared), Error> {
    let refusal = |cause: &str| Error::InvalidBytes(format!("the stored graph {cause}"));
    if !bytes.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
        return Err(refusal("does not begin as one does"));
    }
    let (header, body) = bytes.split_at_checked(HEADER_WORDS * WORD).ok_or_else(|| refusal("is cut short"))?;
    let [version, length, checksum] = [1, 2, 3].map(|word| u64::from_le_bytes(header.as_chunks().0[word]));
    if version > VERSION {
        return Err(refusal(&format!("has version {version}, from a newer pathvia; this one reads version {VERSION}")));
    }
    if (body.len() as u64) < length {
        return Err(refusal("is cut short"));
    }
    let is_intact = version == VERSION && body.len() as u64 == length && xxh3_64(body) == checksum;
    ensure(is_intact).and_then(|()| read_body(&mut Reader::new(body))).map_err(|Malformed| refusal("is damaged"))
}

pub(crate) fn read_without_checksum(input: &mut Reader<'_>) -> Result<(Names, Topology, Prepared), Malformed> {
    ensure(input.take(WORD)? == MAGIC && input.word()? as u64 == VERSION)?;
    let length = input.word()?;
    input.take(WORD)?;
    input.within(length, read_body)
}

fn read_body(input: &mut Reader<'_>) -> Result<(Names, Topology, Prepared), Malformed> {
    let names = Names::read(input)?;
    let mut topology = Topology::new(names.len(), read_edges(names.len(), input)?);
    topology.set_turns(read_turns(names.len(), input)?);
    let prepared = Prepared::read(&topology, input)?;
    ensure(input.left() == 0)?;
    Ok((names, topology, prepared))
}

fn write_edges(edges: &[Edge], out: &mut Writer) {
    out.integers(edges.iter().map(|edge| edge.from.0));
    out.integers(edges.iter().map(|edge| edge.to.0));
    out.doubles(edges.iter().map(|edge| edge.length));
    out.column(edges.iter().map(|edge| [u8::from(edge.two_way)]));
}

fn read_edges(node_count: usize, input: &mut Reader<'_>) -> Result<Vec<Edge>, Malformed> {
    let mut edges = input.integers(|from| Edge { from: NodeId(from), to: NodeId(0), length: 0.0, two_way: false })?;
    input.column_into(&mut edges, |edge, bytes| edge.to = NodeId(u32::from_le_bytes(bytes)))?;
    input.column_into(&mut edges, |edge, bytes| edge.length = f64::from_le_bytes(bytes))?;
    let mut are_sound = true;
    input.column_into(&mut edges, |edge, [two_way]| {
        edge.two_way = two_way != 0;
        are_sound &= edge.from.max(edge.to).index() < node_count;
        are_sound &= edge.length.is_sign_positive() && edge.length <= MAX_LENGTH;
    })?;
    ensure(are_sound)?;
    Ok(edges)
}

/// An infinite cost stands for a forbidden turn.
fn write_turns(turns: &Turns, out: &mut Writer) {
    out.word(turns.limits_u_turns().into());
    out.doubles(turns.iter().map(|(_, cost)| cost.unwrap_or(f64::INFINITY)));
    turns.iter().for_each(|(nodes, _)| out.integers(nodes.iter().map(|node| node.0)));
}

fn read_turns(node_count: usize, input: &mut Reader<'_>) -> Result<Turns, Malformed> {
    let mut turns = Turns::new();
    if input.word()? != 0 {
        turns.limit_u_turns();
    }
    for cost in input.column(f64::from_le_bytes)? {
        let nodes = input.integers(NodeId)?;
        ensure(nodes.iter().all(|node| node.index() < node_count))?;
        let added = if cost == f64::INFINITY { turns.forbid(&nodes) } else { turns.charge(&nodes, cost) };
        added.map_err(|_| Malformed)?;
    }
    Ok(turns)
}
