use std::io::Write;

use pathvia_io::{Format, read_file};

use super::*;

/// One graph in every text format.
pub const SAMPLES: [(Format, &str); 9] = [
    (Format::EdgeList, "from,to,weight\n1,2,5\n2,3,0.5\n"),
    (Format::EdgeList, "1 2 {'weight': 5}\n2 3 {'weight': 0.5}\n"),
    (Format::Matrix, ",1,2,3\n1,0,5,\n2,,0,0.5\n3,,,0\n"),
    (Format::Dimacs, "c caf\u{e9}\np sp 3 2\na 1 2 5\na 2 3 0.5\n"),
    (Format::Dimacs, "a 1 2 5\na 2 3 0.5\n"),
    (
        Format::GraphMl,
        "<?xml version='1.0'?>\n<graphml><key id='w' attr.name='weight'/><graph edgedefault='directed'>\n\
         <edge source='1' target='2'><data key='w'>5</data></edge>\n\
         <edge source='2' target='3'><data key='w'>0.5</data></edge>\n</graph></graphml>\n",
    ),
    (
        Format::Gml,
        "Creator \"\u{e9}\"\ngraph [ directed 1\nedge [ source 1 target 2 weight 5 ]\nedge [ source 2 target 3 weight 0.5 ] ]\n",
    ),
    (
        Format::Json,
        "{\"directed\": true,\n\"links\": [{\"source\": 1, \"target\": 2, \"weight\": 5},\n\
         {\"source\": 2, \"target\": 3, \"weight\": 0.5}]}\n",
    ),
    (Format::Dot, "// caf\u{e9}\ndigraph {\n1 -> 2 [weight=5]\n2 -> 3 [weight=0.5]\n}\n"),
];
pub const SAMPLE_EDGES: &str = "1>2 5, 2>3 0.5";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn content_tells_the_format_through_any_compression() {
    for (format, text) in SAMPLES {
        let (start, end) = text.as_bytes().split_at(10);
        for bytes in
            [text.into(), gzip(text.as_bytes()), [gzip(start), gzip(end)].concat(), [bzip2(start), bzip2(end)].concat()]
        {
            let network = read(bytes);
            assert_eq!((network.format, edges(&network).as_str()), (Some(format), SAMPLE_EDGES));
        }
    }
}

#[test]
fn a_compressed_file_that_is_cut_short_is_refused() {
    for bytes in [gzip(SAMPLES[0].1.as_bytes()), bzip2(SAMPLES[0].1.as_bytes())] {
        (10..bytes.len()).for_each(|end| refused(&bytes[..end], "cut short"));
    }
}

#[test]
fn content_beats_the_extension_and_the_option_beats_both() {
    assert_eq!(read_bytes(SAMPLES[8].1.into(), "graph.csv", &Default::default()).unwrap().format, Some(Format::Dot));
    let broken = read_bytes("a 1 2\n".into(), "roads.GR.gz", &Default::default()).unwrap_err();
    assert_eq!(broken.to_string(), "roads.GR.gz, line 1: expected `a FROM TO LENGTH`, found \"a 1 2\"");
    let as_table = options(|options| options.format = Some(Format::EdgeList));
    assert_eq!(edges(&read_with("a 1 2 5\n", &as_table)), "1>2 5");
    assert_eq!(read_with("a 1 2 5\n", &as_table).format, Some(Format::EdgeList));
}

#[test]
fn format_names_parse() {
    for &format in Format::ALL {
        assert_eq!(format.to_string().to_uppercase().parse(), Ok(format));
    }
    assert!("pdf".parse::<Format>().unwrap_err().to_string().contains("graphml"));
}

#[test]
fn options_that_do_not_fit_the_format_are_not_ignored() {
    let dimacs = SAMPLES[3].1;
    refused_with(dimacs, &options(|options| options.sheet = Some("x".into())), "not an .xlsx");
    refused_with(dimacs, &options(|options| options.source_column = Some("x".into())), "has none");
    refused_with(dimacs, &weight("time"), "named \"time\"");
    let believed = read_with(dimacs, &options(|options| options.undirected = true));
    assert_eq!(edges(&believed), SAMPLE_EDGES);
    noted(&believed, "--undirected has no effect");
}

#[test]
fn the_weight_none_counts_edges_in_every_format() {
    for (_, text) in SAMPLES {
        let network = read_with(text, &weight("none"));
        assert_eq!((edges(&network).as_str(), network.weight), ("1>2 1, 2>3 1", None));
    }
}

#[test]
fn what_is_no_graph_is_refused() {
    refused("", "empty");
    refused(" \n\n", "empty");
    refused("just\nsome\nwords\n", "no other known format");
    refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text");
    refused(b"\xfd7zXZ\0", "xz");
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("absent\u{1b}[2J.csv")] {
        let message = read_file(path, &Default::default()).unwrap_err().to_string();
        assert!(message.contains("cannot be read") && !message.contains('\u{1b}'), "{message}");
    }
}

#[test]
fn a_length_may_stand_for_no_edge_in_every_format() {
    let no_edge = options(|options| options.no_edge = Some(-1.0));
    for (_, text) in SAMPLES.iter().filter(|(format, _)| !matches!(format, Format::EdgeList | Format::Matrix)) {
        let closed = text.replace("0.5", "-1");
        refused(&closed, "negative");
        assert_eq!(edges(&read_with(&closed, &no_edge)), "1>2 5");
    }
    let tsplib = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
        EDGE_WEIGHT_SECTION\n0 5\n-1 0\nEOF\n";
    assert_eq!(edges(&read_with(tsplib, &no_edge)), "1>2 5");
    let keyed = read_with("digraph { a -> b [id=x, weight=-1]; b -> c [id=y, weight=2] }", &no_edge);
    assert_eq!(keyed.edge_keys, [Some("y".into())]);
}

#[test]
fn a_zip_archive_of_one_file_is_that_file() {
    let (_, text) = SAMPLES[0];
    assert_eq!(edges(&read(zipped(&[("roads.csv", text.as_bytes()), ("__MACOSX/._roads.csv", b"")]))), SAMPLE_EDGES);
    refused(zipped(&[("a.csv", b""), ("b.csv", b"")]), "give one of its files: \"a.csv\", \"b.csv\"");
}
