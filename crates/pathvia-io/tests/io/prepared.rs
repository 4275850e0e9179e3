//! Prepared files.

use std::ops::Range;
use std::path::Path;

use pathvia::{GraphBuilder, NodeId, Settings, Turns};
use pathvia_io::{
    CoordinateSystem, Format, NamedQuery, Network, Place, Point, Profile, ReadError, ReadOptions, Report, Unit,
    read_bytes, read_file,
};
use xxhash_rust::xxh3::xxh3_64;

const SIDE: usize = 4;
const VERSION: Range<usize> = 8..16;
const LENGTH: Range<usize> = 16..24;
const CHECKSUM: Range<usize> = 24..32;
const HEADER_CHECKSUM: Range<usize> = 32..40;

/// A small grid with something in every field. The stored sample is of this, so only add to it under another name.
fn town() -> Network {
    let mut builder = GraphBuilder::new();
    let nodes: Vec<NodeId> = (0..SIDE * SIDE).map(|index| builder.node(&format!("n{index}"))).collect();
    for index in 0..SIDE * SIDE {
        if index % SIDE + 1 < SIDE {
            builder.add_edge(nodes[index], nodes[index + 1], 1.5 + index as f64).unwrap();
        }
        if let Some(&below) = nodes.get(index + SIDE) {
            let (from, to) = if index % 2 == 0 { (nodes[index], below) } else { (below, nodes[index]) };
            builder.add_arc(from, to, 20.0 - index as f64).unwrap();
        }
    }
    let mut turns = Turns::new();
    turns.forbid(&[nodes[1], nodes[2], nodes[6]]).unwrap();
    turns.charge(&[nodes[4], nodes[5], nodes[6]], 0.25).unwrap();
    turns.limit_u_turns();
    let mut network = Network::new(builder.build());
    network.graph.set_turns(turns).unwrap();
    let point = |index: usize| Point { x: (index % SIDE) as f64 / 1000.0, y: (index / SIDE) as f64 / 1000.0 };
    network.format = Some(Format::GeoJson);
    (network.weight, network.unit) = (Some("time".into()), Some(Unit::Seconds));
    network.weight_candidates = vec!["length".into(), "time".into()];
    network.notes = vec!["a note".into(), "noch eine Erklärung".into()];
    network.labels = vec![Some("Mill".into()), None, Some("".into()), Some("St. Anne 東".into())];
    network.coordinate_system = Some(CoordinateSystem::Geographic);
    network.positions = (0..SIDE * SIDE - 1).map(|index| (index != 9).then(|| point(index))).collect();
    network.edge_geometries = vec![[].into(), [point(0), Point { x: -0.0002, y: 0.0005 }, point(SIDE)].into()];
    network.edge_keys = ["a", "a", "", "b"].map(|key| (!key.is_empty()).then(|| key.into())).into();
    network.edge_streets = ["High", "", "Low", "High"].map(|name| (!name.is_empty()).then(|| name.into())).into();
    network.no_stopping = vec![nodes[5]];
    network.fixed_edges = vec![(nodes[13], nodes[14])];
    network
}

fn indexed_town() -> Network {
    let network = town();
    assert!(network.graph.build_index(&Settings::default()));
    network
}

fn open(bytes: &[u8]) -> Result<Network, ReadError> {
    read_bytes(bytes.into(), "town.pvg", &ReadOptions::default())
}

/// All that can be seen of a network. Its `Debug` form lists every field, also one that is added later.
fn described(network: &Network) -> String {
    let graph = &network.graph;
    let names: Vec<_> = graph.nodes().map(|node| graph.name(node)).collect();
    let fields = format!("{network:?}");
    let fields = &fields[fields.find(", format: ").unwrap()..fields.find(", was_prepared: ").unwrap()];
    let places =
        (0..100).map(|step| Place { latitude: (step / 10) as f64 / 2900.0, longitude: (step % 10) as f64 / 2900.0 });
    let snaps: Vec<_> = places.map(|place| network.snap(place)).collect();
    format!("{names:?} {:?} {:?} {fields} {snaps:?}", graph.edges(), graph.turns())
}

/// The JSON answer to a trip by labels, ids and coordinates.
fn trip(network: &Network) -> Option<serde_json::Value> {
    let query =
        r#"{"from": "Mill", "via": ["n7", "0.0021,0.0019", "St. Anne 東"], "round_trip": true, "revisit": true}"#;
    let resolved = serde_json::from_str::<NamedQuery>(query).unwrap().resolve(network).ok()?;
    let answer = pathvia::solve(&network.graph, &resolved.query, &Settings::default()).ok()?;
    let report = Report::new(network, &resolved, &answer);
    assert_eq!(report.to_json_text(), report.to_json().to_string());
    Some(report.to_json())
}

/// Makes the header fit the rest.
pub(crate) fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let body = &bytes[HEADER_CHECKSUM.end..];
    let (length, checksum) = (body.len() as u64, xxh3_64(body));
    bytes[LENGTH].copy_from_slice(&length.to_le_bytes());
    bytes[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
    let header_checksum = xxh3_64(&bytes[..CHECKSUM.end]);
    bytes[HEADER_CHECKSUM].copy_from_slice(&header_checksum.to_le_bytes());
    bytes
}

#[test]
fn a_network_comes_back_whole() {
    for network in [town(), indexed_town(), Network::new(GraphBuilder::new().build())] {
        let bytes = network.to_prepared();
        let opened = read_bytes(bytes.clone(), "any name", &ReadOptions::default()).unwrap();
        assert_eq!(described(&opened), described(&network));
        assert_eq!((opened.was_prepared, opened.graph.has_index()), (true, network.graph.has_index()));
        assert_eq!(opened.to_prepared(), bytes);
    }
}

#[test]
fn packed_keys_and_streets_are_the_same_and_are_saved_again() {
    let (network, mut options) = (indexed_town(), ReadOptions::default());
    options.packed = true;
    let opened = read_bytes(network.to_prepared(), "town.pvg", &options).unwrap();
    assert!(opened.edge_keys.is_empty() && opened.edge_streets.is_empty());
    for (node, edge) in network.graph.nodes().flat_map(|node| network.graph.steps_from(node)) {
        let [packed, plain] =
            [&opened, &network].map(|it| (it.edge_key(edge), it.edge_street(edge), it.street_at(node)));
        assert_eq!(packed, plain);
    }
    assert_eq!(opened.to_prepared(), network.to_prepared());
}

#[test]
fn long_runs_of_equal_keys_come_back() {
    let rows: String = (0..1000).map(|node| format!("{},{node},{},1\n", node / 700, node + 1)).collect();
    let network = read_bytes(format!("id,source,target,cost\n{rows}").into(), "x", &ReadOptions::default()).unwrap();
    assert_eq!(network.edge_keys.len(), 1000);
    assert_eq!(open(&network.to_prepared()).unwrap().edge_keys, network.edge_keys);
}

#[test]
fn the_sample_of_version_1_opens_whole() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("../pathvia-cli/tests/snapshots/prepared-1.pvg");
    if !sample.exists() && std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        indexed_town().write_prepared(&sample).unwrap();
    }
    let opened = read_file(sample, &ReadOptions::default()).unwrap();
    assert!(opened.graph.has_index());
    assert_eq!(described(&opened), described(&town()));
    let (stored, fresh) = (trip(&opened).unwrap(), trip(&town()).unwrap());
    assert_eq!((&stored["status"], &stored["cost"]), (&"optimal".into(), &fresh["cost"]));
}

#[test]
fn a_file_cut_anywhere_is_said_to_be_cut_short() {
    let bytes = indexed_town().to_prepared();
    for length in 0..bytes.len() {
        let cause = open(&bytes[..length]).unwrap_err().cause;
        assert!(cause.contains("cut short"), "{length}: {cause}");
    }
}

#[test]
fn a_flipped_bit_in_any_byte_and_a_byte_too_many_are_said_to_be_damage() {
    let bytes = indexed_town().to_prepared();
    for index in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[index] ^= 1 << (index % 8);
        let cause = open(&flipped).unwrap_err().cause;
        assert!(cause.contains("damaged"), "{index}: {cause}");
    }
    assert!(open(&[&bytes[..], b"\n"].concat()).unwrap_err().cause.contains("damaged"));
}

#[test]
fn what_a_later_release_wrote_asks_for_an_upgrade() {
    let bytes = town().to_prepared();
    let mut later_version = bytes.clone();
    later_version[VERSION.start] = 2;
    let later_section = [&bytes[..], b"\x05tolls\x01\x00"].concat();
    let mut later_unit = bytes.clone();
    let unit = bytes.windows("seconds".len()).position(|word| word == b"seconds").unwrap();
    later_unit[unit..][.."parsecs".len()].copy_from_slice(b"parsecs");
    for (later, sign) in [(later_version, "version 2"), (later_section, "\"tolls\""), (later_unit, "\"parsecs\"")] {
        let cause = open(&resealed(later)).unwrap_err().cause;
        assert!(cause.contains(sign) && cause.contains("upgrade"), "{cause}");
    }
}

#[test]
fn changes_under_a_matching_checksum_cause_no_panic() {
    let bytes = indexed_town().to_prepared();
    let mut answered = 0;
    for (index, byte) in (HEADER_CHECKSUM.end..bytes.len()).flat_map(|index| [0, 17, 0xff].map(|byte| (index, byte))) {
        let mut changed = bytes.clone();
        changed[index] = byte;
        if changed != bytes
            && let Ok(network) = open(&resealed(changed))
        {
            answered += usize::from(trip(&network).is_some());
        }
    }
    assert!(answered > 100);
}

#[test]
fn reading_options_are_refused_by_name_unless_they_hold_already() {
    type Change = fn(&mut ReadOptions);
    let bytes = town().to_prepared();
    let open_with = |change: Change| {
        let mut options = ReadOptions::default();
        change(&mut options);
        read_bytes(bytes.clone(), "town.pvg", &options)
    };
    let late: [(&str, Change); 8] = [
        ("--format", |options| options.format = Some(Format::Osm)),
        ("--undirected", |options| options.undirected = true),
        ("--weight", |options| options.weight = Some("length".into())),
        ("--weight", |options| options.weight = Some("none".into())),
        ("--profile", |options| options.profile = Some(Profile::Car)),
        ("--turns", |options| options.turns = Some("turns.csv".into())),
        ("--node-table", |options| options.node_table = Some("nodes.csv".into())),
        ("--no-edge and --transpose", |options| (options.no_edge, options.transpose) = (Some(0.0), true)),
    ];
    for (option, change) in late {
        assert!(open_with(change).unwrap_err().cause.starts_with(&format!("{option} cannot apply")));
    }
    open_with(|options| (options.format, options.weight) = (Some(Format::GeoJson), Some("time".into()))).unwrap();
}
