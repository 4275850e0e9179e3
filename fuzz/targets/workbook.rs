#![no_main]

const PARTS: [&str; 6] = [
    "_rels/.rels",
    "xl/_rels/workbook.xml.rels",
    "xl/workbook.xml",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/worksheets/1.xml",
];

// Each line of the input is one part.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parts = PARTS.into_iter().zip(bytes.splitn(PARTS.len(), |&byte| byte == b'\n'));
    pathvia_fuzz::check(&pathvia_fuzz::zipped(parts), &Default::default());
});
