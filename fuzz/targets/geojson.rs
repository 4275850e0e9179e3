#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pathvia_fuzz::read(bytes, Some(pathvia_io::Format::GeoJson)));
