//! Tests of the file formats through the public API.

mod columns;
mod prepared;
mod read;
mod skipping;
