//! Formats that are known but not read. Naming one serves better than a reader's complaint about its syntax.

use super::{detect, dimacs, xml_root};
use crate::ReadError;

const AS_GRAPH: &str = "export the graph as GraphML, GML or a CSV table of edges";
const AS_TABLE: &str = "save it as CSV or .xlsx";
const AS_LAYER: &str = "convert its lines to GeoJSON or a GeoPackage";
const IN_PYTHON: &str = "load it in Python and pass it to pathvia.Graph, or save it as CSV";
const AS_OSM: &str = "convert it to .osm.pbf";
const UNPACK: &str = "unpack it first";

/// A format's mark, what the format is called, and what to do about it.
type Known<Mark> = (Mark, &'static str, &'static str);

/// By first bytes.
const BINARY: [Known<&[u8]>; 16] = [
    (b"PAR1\x15", "a Parquet file", IN_PYTHON),
    (b"ARROW1\0", "an Arrow or Feather file", IN_PYTHON),
    (b"\x93NUMPY", "a NumPy array", IN_PYTHON),
    (b"\x80\x04\x95", "a Python pickle", IN_PYTHON),
    (b"\x80\x05\x95", "a Python pickle", IN_PYTHON),
    (b"\x89HDF", "an HDF5 file", IN_PYTHON),
    (b"MATLAB 5.0 MAT-file", "a MATLAB file", IN_PYTHON),
    (b"X\n\0\0\0", "an R data file", AS_TABLE),
    (b"RDX3\nX", "an R data file", AS_TABLE),
    (b"\xe2\x9b\xbe gt", "a graph-tool file", AS_GRAPH),
    (b"fgb\x03", "a FlatGeobuf file", AS_LAYER),
    (b"\xff\xe0\x04o5", "an o5m file", AS_OSM),
    (b"%PDF-", "a PDF document", "copy its table into a spreadsheet"),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"\0\x01\0\0Standard ", "an Access database", AS_TABLE),
];

/// By outermost element.
const XML: [Known<&str>; 13] = [
    ("gexf", "GEXF", AS_GRAPH),
    ("gxl", "GXL", AS_GRAPH),
    ("graph", "XGMML", AS_GRAPH),
    ("mxfile", "a draw.io diagram", AS_GRAPH),
    ("net", "a SUMO network", AS_LAYER),
    ("network", "a network in XML, as MATSim and SNDlib write it", AS_GRAPH),
    ("OpenDRIVE", "OpenDRIVE", AS_LAYER),
    ("FeatureCollection", "the Geography Markup Language", AS_LAYER),
    ("osmChange", "an OpenStreetMap change file (osmChange)", "apply it to an extract, and give that"),
    ("Workbook", "an Excel 2003 XML workbook", AS_TABLE),
    ("html", "a web page", "if it was downloaded, fetch the raw file instead"),
    ("svg", "an SVG picture", AS_GRAPH),
    ("travellingSalesmanProblemInstance", "TSPLIB's XML", "give the .tsp file"),
];

/// By the start of the first line that is no comment, in lower case.
const OPENINGS: [Known<&str>; 11] = [
    ("*vertices ", "a Pajek network", AS_GRAPH),
    ("*network", "a Pajek network", AS_GRAPH),
    ("*node data", "a Netdraw VNA file", AS_GRAPH),
    ("leda.graph", "a LEDA graph", AS_GRAPH),
    ("nodedef>", "a GUESS GDF file", AS_GRAPH),
    ("(tlp ", "a Tulip graph", AS_GRAPH),
    ("dl n=", "a UCINET DL file", AS_GRAPH),
    (">>graph6<<", "a graph6 file", AS_GRAPH),
    (">>sparse6<<", "a sparse6 file", AS_GRAPH),
    ("33d32945", "a SteinLib file", AS_GRAPH),
    ("version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"),
];

/// By extension, for formats with no mark of their own. Their rows could pass for edges.
const UNMARKED: [Known<&str>; 4] = [
    ("adjlist", "an adjacency list", AS_GRAPH),
    ("metis", "a METIS graph", AS_GRAPH),
    ("tgf", "the Trivial Graph Format", AS_GRAPH),
    ("lgl", "an LGL file", AS_GRAPH),
];

/// By extension, once the content has been refused.
const LAST_RESORTS: [Known<&str>; 12] = [
    ("g6", "a graph6 file", AS_GRAPH),
    ("s6", "a sparse6 file", AS_GRAPH),
    ("dl", "a UCINET DL file", AS_GRAPH),
    ("sif", "Cytoscape's SIF", AS_GRAPH),
    ("mmd", "a Mermaid diagram", AS_GRAPH),
    ("yaml", "YAML", "save it as JSON"),
    ("yml", "YAML", "save it as JSON"),
    ("dxf", "a DXF drawing", AS_LAYER),
    ("mif", "a MapInfo file", AS_LAYER),
    ("pkl", "a Python pickle", IN_PYTHON),
    ("gpickle", "a Python pickle", IN_PYTHON),
    ("mtx", "a Matrix Market file", IN_PYTHON),
];

/// By the end of a member's name, in lower case.
const ARCHIVES: [Known<&str>; 6] = [
    ("content.xml", "an OpenDocument file", AS_TABLE),
    ("workbook.bin", "an .xlsb workbook", AS_TABLE),
    (".npy", "an .npz archive of NumPy or SciPy", IN_PYTHON),
    (".gdbtable", "a File Geodatabase", AS_LAYER),
    ("stop_times.txt", "a GTFS timetable", "make a table of edges from its stop times"),
    (".kml", "KMZ", AS_LAYER),
];

fn refuse<Mark: Copy>(known: &[Known<Mark>], fits: impl Fn(Mark) -> bool) -> Result<(), ReadError> {
    match known.iter().find(|(mark, ..)| fits(*mark)) {
        Some((_, name, advice)) => Err(ReadError::new(format!("this is {name}, which is not read; {advice}"))),
        None => Ok(()),
    }
}

pub(super) fn check_bytes(bytes: &[u8]) -> Result<(), ReadError> {
    const TAR_MARK_OFFSET: usize = 257;
    let is_at = |offset: usize, mark: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    refuse(&BINARY, |mark| is_at(0, mark))?;
    refuse(&[(b"ustar", "a tar archive", UNPACK)], |mark| is_at(TAR_MARK_OFFSET, mark) && bytes.contains(&0))
}

pub(super) fn check_shapefile_part(file_name: &str) -> Result<(), ReadError> {
    match detect::extension(file_name).as_deref() {
        Some("dbf") => {
            Err(ReadError::new(format!("this is a dBASE table; give the .shp file beside it, or {AS_TABLE}")))
        }
        Some("shx" | "prj" | "cpg") => Err(ReadError::new("this is one part of a Shapefile; give the .shp file")),
        _ => Ok(()),
    }
}

/// Refuses a zip archive that is known by these members.
pub(super) fn check_archive(members: &[String]) -> Result<(), ReadError> {
    refuse(&ARCHIVES, |mark| members.iter().any(|member| member.to_lowercase().ends_with(mark)))
}

pub(super) fn check_text(text: &str, file_name: &str) -> Result<(), ReadError> {
    let head = detect::head(text);
    let root = xml_root::name(head);
    refuse(&XML, |mark| root == Some(mark))?;
    if let Some(kind @ ("gpx" | "kml")) = root {
        let kind = kind.to_uppercase();
        return Err(ReadError::new(format!(
            "this is {kind}, which is not read as a graph; give its stops with --via-file, or {AS_LAYER}"
        )));
    }
    if dimacs::coordinates::opens(head) {
        return Err(ReadError::new("these are DIMACS coordinates; give the .gr file, and this one with --node-table"));
    }
    // The line of sizes passes for a loop, so a general matrix with values is a valid table of edges.
    let banner = head.lines().next().unwrap_or_default().to_lowercase();
    let is_edge_table = banner.contains("coordinate") && banner.contains("general") && !banner.contains("pattern");
    refuse(&[("%%matrixmarket", "a Matrix Market file", IN_PYTHON)], |mark| {
        banner.starts_with(mark) && !is_edge_table
    })?;
    let opening = head.lines().find(|line| !line.starts_with(['#', '%'])).unwrap_or_default().to_lowercase();
    refuse(&OPENINGS, |mark| opening.starts_with(mark))?;
    let extension = detect::extension(file_name);
    refuse(&UNMARKED, |mark| extension.as_deref() == Some(mark))
}

/// The refusal of a file, reworded if its extension is that of a format that is not read.
pub(super) fn explained(error: ReadError, file_name: &str) -> ReadError {
    let extension = detect::extension(file_name);
    match LAST_RESORTS.iter().find(|(mark, ..)| extension.as_deref() == Some(mark)) {
        Some((_, name, advice)) if error.file.is_none() => ReadError {
            cause: format!("{}. By its name this is {name}, which is not read; {advice}", error.cause),
            ..error
        },
        _ => error,
    }
}
