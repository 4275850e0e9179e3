#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = pathvia_fuzz::file_of(bytes);
    let mut options = pathvia_io::ReadOptions::default();
    options.turns = Some(file.path().into());
    pathvia_fuzz::check(b"1,2,1\n2,a,1\na,b,1\n", &options);
});
