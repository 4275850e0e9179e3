//! GeoPackage: layers as the tables of an SQLite database.

use std::borrow::Cow;
use std::fmt::Display;

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::choice;
use crate::ReadError;
use crate::limits::{self, MAX_LAYERS};
use crate::read::lines::crs::Declared;
use crate::read::lines::layer::Layer;
use crate::read::lines::shapes::{Shape, wkb};

/// The header's two bytes that say whether the database keeps a write-ahead log, and their value if it does not.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;
const NO_LOG: u8 = 1;
/// A layer may be a view, which can compute for ever. It may take this many of SQLite's steps for each byte.
const STEPS_PER_BYTE: usize = 100;
const STEPS_PER_CHECK: usize = 1000;

/// The bits of a geometry's flags.
const ENVELOPE_BITS: u8 = 0b1110;
const IS_EMPTY: u8 = 0b1_0000;
const GEOMETRY_HEADER_BYTES: usize = 8;

pub(in crate::read) fn opens(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SQLite format 3\0")
}

fn damaged(error: impl Display) -> ReadError {
    ReadError::new(format!("the GeoPackage is damaged or cut short: {error}"))
}

/// A row of `gpkg_geometry_columns`.
struct Table {
    name: String,
    geometry_column: String,
    geometry_type: String,
    system: i64,
}

pub(in crate::read) fn read(bytes: Vec<u8>, wanted: Option<&str>) -> Result<Layer, ReadError> {
    let database = open(bytes).map_err(damaged)?;
    let is_geopackage = "SELECT count(*) FROM sqlite_master WHERE name = 'gpkg_contents'";
    if database.query_row(is_geopackage, [], |row| row.get(0)).map_err(damaged) == Ok(0_i64) {
        return Err(ReadError::new(
            "this is an SQLite or SpatiaLite database, which is not read; save its table as CSV or as a GeoPackage",
        ));
    }
    let tables = tables(&database).map_err(damaged)?;
    limits::check(tables.len(), MAX_LAYERS, "layers")?;
    let names: Vec<_> = tables.iter().map(|table| table.name.clone()).collect();
    let mut notes = Vec::new();
    let index = choice::choose(&names, wanted, |index| has_lines(&database, &tables[index]), &mut notes)?;
    let mut layer = features(&database, &tables[index])?;
    layer.system = system(&database, tables[index].system).map_err(damaged)?;
    layer.notes = notes;
    Ok(layer)
}

/// A copy in memory, so that reading can change no file and need none.
fn open(mut bytes: Vec<u8>) -> rusqlite::Result<Connection> {
    bytes.get_mut(JOURNAL_MODE).into_iter().for_each(|mode| mode.fill(NO_LOG));
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes.len().try_into().unwrap_or(i32::MAX))?;
    let mut checks_left = bytes.len().saturating_mul(STEPS_PER_BYTE) / STEPS_PER_CHECK;
    let is_spent = move || {
        checks_left = checks_left.saturating_sub(1);
        checks_left == 0
    };
    database.progress_handler(STEPS_PER_CHECK as i32, Some(is_spent))?;
    database.execute_batch("PRAGMA cell_size_check = ON")?;
    Ok(database)
}

fn tables(database: &Connection) -> rusqlite::Result<Vec<Table>> {
    // A GeoPackage of tiles alone has no such table.
    if !database.table_exists(None::<&str>, "gpkg_geometry_columns")? {
        return Ok(Vec::new());
    }
    let query = "SELECT table_name, column_name, upper(geometry_type_name), srs_id FROM gpkg_geometry_columns";
    let mut statement = database.prepare(query)?;
    let rows = statement.query_map([], |row| {
        Ok(Table { name: row.get(0)?, geometry_column: row.get(1)?, geometry_type: row.get(2)?, system: row.get(3)? })
    })?;
    rows.take(MAX_LAYERS + 1).collect()
}

fn has_lines(database: &Connection, table: &Table) -> Result<bool, ReadError> {
    let is = |words: &[&str]| words.iter().any(|word| table.geometry_type.contains(word));
    if is(&["POINT", "POLYGON", "SURFACE"]) {
        Ok(false)
    } else if is(&["STRING", "CURVE"]) {
        Ok(true)
    } else {
        features(database, table).map(|layer| !layer.features.is_empty())
    }
}

fn system(database: &Connection, id: i64) -> rusqlite::Result<Declared> {
    let mut statement = database.prepare("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?")?;
    let declared = statement.query_row([id], |row| {
        let cell =
            |name: &str| row.get_ref(name).map(text_of).ok().filter(|text| !["", "undefined"].contains(&&**text));
        let is_epsg = cell("organization").is_some_and(|name| name.eq_ignore_ascii_case("EPSG"));
        let code = cell("organization_coordsys_id").filter(|_| is_epsg).map(|code| format!("EPSG:{code}"));
        let wkt = cell("definition_12_063").or(cell("definition")).map(String::from);
        Ok(Declared::first_understood([code, wkt].into_iter().flatten()))
    });
    // The specification reserves 0 for degrees on an unknown datum, but programs write it for any unknown system.
    Ok(declared.optional()?.filter(|_| id > 0).unwrap_or_default())
}

fn features(database: &Connection, table: &Table) -> Result<Layer, ReadError> {
    let key_query = "SELECT name FROM pragma_table_info(?) WHERE pk = 1";
    let key: Option<String> =
        database.query_row(key_query, [&table.name], |row| row.get(0)).optional().map_err(damaged)?;
    let query = format!("SELECT * FROM \"{}\"", table.name.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(damaged)?;
    let names = column_names(database, &table.name).map_err(damaged)?;
    let position = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let geometry = position(&table.geometry_column).ok_or_else(|| damaged("a layer lacks its column of geometries"))?;
    let key = key.as_deref().and_then(position);
    let mut layer = Layer::default();
    let mut rows = statement.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let cell = |column: usize| row.get_ref(column).unwrap_or(ValueRef::Null);
        let attributes = (0..names.len()).filter(|&column| column != geometry && Some(column) != key);
        let id = key.map(|column| text_of(cell(column)));
        layer.add(
            shape(cell(geometry)),
            id.as_deref(),
            None,
            attributes.map(|column| (&names[column], text_of(cell(column)))),
        )?;
    }
    Ok(layer)
}

/// In the order of `SELECT *`. A statement's own list of names panics on one that is not UTF-8.
fn column_names(database: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    let mut statement = database.prepare("SELECT name FROM pragma_table_xinfo(?) WHERE hidden != 1 ORDER BY cid")?;
    statement.query_map([table], |row| Ok(text_of(row.get_ref(0)?).into_owned()))?.collect()
}

fn text_of(value: ValueRef<'_>) -> Cow<'_, str> {
    match value {
        ValueRef::Null | ValueRef::Blob(_) => "".into(),
        ValueRef::Integer(number) => number.to_string().into(),
        ValueRef::Real(number) => number.to_string().into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes),
    }
}

/// Well-known binary after a header, whose flags give the size of the bounding box in it.
fn shape(value: ValueRef) -> Result<Shape, ReadError> {
    let refuse = || ReadError::new("the geometry is not in GeoPackage's encoding");
    let (bytes, flags) = match value {
        ValueRef::Null => return Ok(Shape::default()),
        ValueRef::Blob(bytes @ [b'G', b'P', _, flags, ..]) => (bytes, *flags),
        _ => return Err(refuse()),
    };
    let envelope_numbers = match (flags & ENVELOPE_BITS) >> 1 {
        _ if flags & IS_EMPTY != 0 => return Ok(Shape::default()),
        0 => 0,
        1 => 4,
        2 | 3 => 6,
        4 => 8,
        _ => return Err(refuse()),
    };
    wkb::parse(bytes.get(GEOMETRY_HEADER_BYTES + envelope_numbers * size_of::<f64>()..).ok_or_else(refuse)?)
}
