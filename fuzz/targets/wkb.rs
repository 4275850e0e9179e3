#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let frame = pathvia_io::LineFrame { geometries: vec![Some(bytes.into())], ..Default::default() };
    pathvia_io::read_line_frame(&frame, &Default::default()).iter().for_each(pathvia_fuzz::check_network);
});
