use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::*;

/// A workbook with one shared string, `007`. Each sheet is a name and the XML of its rows.
fn workbook(sheets: &[(&str, String)], declared_strings: u64) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let (mut names, mut links) = (String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        names += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        links += &format!("<Relationship Id='r{id}' Type='{TYPES}/worksheet' Target='worksheets/{id}.xml'/>");
        add(&format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
    }
    let root = format!("<Relationship Id='r' Type='{TYPES}/officeDocument' Target='xl/workbook.xml'/>");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/workbook.xml", format!("<workbook xmlns:r='{TYPES}'><sheets>{names}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add("xl/sharedStrings.xml", format!("<sst uniqueCount='{declared_strings}'><si><t>007</t></si></sst>"));
    add("xl/styles.xml", "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>".into());
    archive.finish().unwrap().into_inner()
}

/// Rows from comma-separated lines, starting at cell B1.
fn rows(text: &str) -> String {
    let row = |(row, line): (usize, &str)| {
        let cells = ('B'..).zip(line.split(',')).map(|(column, cell)| match cell {
            "" => String::new(),
            "007" => format!("<c r='{column}{row}' t='s'><v>0</v></c>"),
            "DATE" => format!("<c r='{column}{row}' s='1'><v>45413</v></c>"),
            "#N/A" => format!("<c r='{column}{row}' t='e'><v>#N/A</v></c>"),
            _ if cell.parse::<f64>().is_ok() => format!("<c r='{column}{row}'><v>{cell}</v></c>"),
            _ => format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>"),
        });
        format!("<row r='{row}'>{}</row>", cells.collect::<String>())
    };
    (1..).zip(text.lines()).map(row).collect()
}

#[test]
fn the_first_sheet_is_read_unless_one_is_named() {
    let roads = rows("Our roads\n\nFrom,To,Cost,Note\n007,7,1.234\n7,a \"b\"; c,2,x");
    let file = workbook(&[("Roads", roads), ("Table", rows(",a,b\na,0,3\nb,,0"))], 1);
    assert_eq!(edges(&read(&file)), "007>7 1.234, 7>a \"b\"; c 2");
    noted(&read(&file), "the sheet \"Roads\" was read");
    let sheet = |name: &str| options(|options| options.sheet = Some(name.into()));
    assert_eq!(edges(&read_with(&file, &sheet("table"))), "a>b 3");
    refused(
        workbook(&[("Cover", rows("Our roads")), ("Roads", rows("a,b,1"))], 1),
        "chooses among \"Cover\", \"Roads\"",
    );
    refused_with(&file, &sheet("Rails"), "there are \"Roads\", \"Table\"");
}

#[test]
fn a_chart_may_have_a_title_and_two_columns_of_names() {
    let chart =
        "Miles from hall to hall\n\nHall,Address,A,B,C\nA,1 Elm Road,0\nB,2 Elm Road,1,0\nC,3 Elm Road,2,3,0\nBy road";
    assert_eq!(edges(&read(workbook(&[("Chart", rows(chart))], 1))), "B>A 1, C>A 2, C>B 3");
}

#[test]
fn a_cell_that_is_no_length_is_refused_with_its_row() {
    for (cell, cause) in [("DATE", "date or time"), ("#N/A", "#N/A"), ("", "missing")] {
        let file = workbook(&[("Roads", rows(&format!("from,to,cost\n\na,b,{cell}")))], 1);
        refused(&file, "line 3: the length");
        refused(&file, cause);
    }
}

#[test]
fn a_damaged_or_inflated_workbook_is_refused() {
    let file = workbook(&[("Roads", rows("a,b,1"))], 1);
    refused(&file[..file.len() - 30], "not a readable .xlsx");
    refused(workbook(&[("Roads", rows("a,b,1"))], 1 << 50), "more strings than it can hold");
    refused(workbook(&[("Roads", "<row><c r='A99999999'><v>1</v></c></row>".into())], 1), "1048576 rows");
    refused(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as plain .xlsx");
}

#[test]
fn a_reference_that_would_overflow_is_refused() {
    let cells = ["A4294967297", "ZZZZZZZZ1"].map(|place| format!("<row><c r='{place}'><v>1</v></c></row>"));
    for xml in cells.into_iter().chain(["<row r='4294967297'/>".into(), "<dimension ref='A2:C1'/>".into()]) {
        refused(workbook(&[("Roads", xml + &rows("a,b,1"))], 1), "is no place in a sheet");
    }
}

#[test]
fn stops_can_come_from_a_workbook() {
    let network = read("007,7,1\n7,Depot,1\n");
    for sheet in ["007\n\nDepot", "Monday\nParcels,Node\n3,007\n,Depot"] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, workbook(&[("Stops", rows(sheet))], 1)).unwrap();
        assert_eq!(pathvia_io::read_stops(&file, &network, &mut Vec::new()).unwrap(), ["007".into(), "Depot".into()]);
    }
}
