#![no_main]

// The first element is given, so that every input is taken for Overpass's JSON.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let start = br#"{"elements": [{"type": "node", "id": 1, "lat": 0, "lon": 0}"#;
    pathvia_fuzz::read(&[start, bytes].concat(), Some(pathvia_io::Format::Osm));
});
