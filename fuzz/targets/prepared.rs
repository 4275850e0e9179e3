#![no_main]

use std::time::Duration;

use pathvia::{Query, Settings};
use pathvia_io::{Network, Place, Report, ResolvedQuery, read_bytes};
use xxhash_rust::xxh3::xxh3_64;

const WORD: usize = size_of::<u64>();
const FILE_HEADER: usize = 5 * WORD;
/// Where the header has the body's length, and then its checksum.
const LENGTH: usize = 2 * WORD;

// Any mutation breaks the checksums, so the input is also tried with them mended.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut mended = bytes.to_vec();
    mend_file(&mut mended);
    for bytes in [bytes.to_vec(), mended] {
        match read_bytes(bytes, "input.pvg", &Default::default()) {
            Ok(network) => ask(&network),
            Err(error) => assert!(!error.to_string().contains(char::is_control)),
        }
    }
});

fn mend_file(bytes: &mut [u8]) -> Option<()> {
    let (header, body) = bytes.split_at_mut_checked(FILE_HEADER)?;
    let (fields, header_checksum) = header.split_at_mut(FILE_HEADER - WORD);
    fields[LENGTH..].copy_from_slice([body.len() as u64, xxh3_64(body)].map(u64::to_le_bytes).as_flattened());
    header_checksum.copy_from_slice(&xxh3_64(fields).to_le_bytes());
    Some(())
}

/// A forged index may give a wrong answer or an error, but neither a panic nor a hang.
fn ask(network: &Network) {
    let _ = network.snap(Place { latitude: 0.001, longitude: 0.002 });
    let Some(source) = network.graph.nodes().next() else { return };
    let mut query = Query::new(source);
    (query.via, query.revisit) = (network.graph.nodes().step_by(3).take(5).collect(), true);
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (1, Some(Duration::from_secs(1)));
    if let Ok(answer) = pathvia::solve(&network.graph, &query, &settings) {
        let resolved = ResolvedQuery::from(query);
        let report = Report::new(network, &resolved, &answer);
        report.to_json_text();
        report.to_svg();
    }
}
