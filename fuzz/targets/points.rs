#![no_main]

use pathvia_io::{NamedQuery, read_stops};

// GPX, KML and GeoJSON, through to the notes that name their stops.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, network) = (pathvia_fuzz::file_of(bytes), &*pathvia_fuzz::MAP);
    match read_stops(&file, network, &mut Vec::new()) {
        Ok(stops) => {
            let mut query = NamedQuery::default();
            (query.from, query.via, query.skip_unreachable) = (Some("1".into()), stops, true);
            let notes = query.resolve(network).map(|resolved| resolved.notes).unwrap_or_default();
            assert!(notes.iter().all(|note| !note.contains(char::is_control)));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
