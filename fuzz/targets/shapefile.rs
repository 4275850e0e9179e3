#![no_main]

const PARTS: [&str; 5] = ["a.shp", "a.dbf", "a.cpg", "a.prj", "a.shx"];
const SEPARATOR: &[u8] = b"<NEXT>";

// The input is the parts, with a separator between them.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut parts, mut rest) = (Vec::new(), bytes);
    while let Some(end) = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        parts.push(&rest[..end]);
        rest = &rest[end + SEPARATOR.len()..];
    }
    parts.push(rest);
    pathvia_fuzz::check(&pathvia_fuzz::zipped(PARTS.into_iter().zip(parts)), &Default::default());
});
