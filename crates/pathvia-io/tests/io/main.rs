//! Tests of the file formats through the public API.

mod prepared;
mod read;
