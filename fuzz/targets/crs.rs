#![no_main]

libfuzzer_sys::fuzz_target!(|definition: &str| {
    let mut options = pathvia_io::ReadOptions::default();
    options.crs = Some(definition.into());
    pathvia_fuzz::check(b"LINESTRING (0 0, 8 47)", &options);
    pathvia_fuzz::check(b"LINESTRING (500000 5000000, 1e7 -3e7)", &options);
});
