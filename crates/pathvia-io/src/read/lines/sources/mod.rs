//! The formats of line layers.

mod choice;
mod dbase;
pub(in crate::read) mod frame;
pub(in crate::read) mod geojson;
pub(in crate::read) mod geopackage;
pub(in crate::read) mod shapefile;
pub(in crate::read) mod table;
