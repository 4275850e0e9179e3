//! Stops from the files of GPS devices and map programs.

mod geojson;
mod gpx;
mod kml;
mod point;
mod xml;

use super::name::NodeName;
use crate::error::quoted_list;
use crate::read::archive::Archive;
use crate::{Network, ReadError};

#[derive(Clone, Copy)]
pub(super) enum Format {
    Gpx,
    Kml,
    GeoJson,
}

impl Format {
    /// `None` for a list of nodes, whose first name may well start with a bracket.
    pub fn of(text: &str, network: &Network) -> Option<Self> {
        let text = text.trim_start();
        if network.has_name(text.lines().next()?) {
            return None;
        }
        match xml::root_name(text).as_deref() {
            Some("gpx") => Some(Self::Gpx),
            Some("kml" | "Document" | "Folder" | "Placemark") => Some(Self::Kml),
            _ => geojson::opens(text).then_some(Self::GeoJson),
        }
    }

    pub fn read(self, text: &str, network: &Network, notes: &mut Vec<String>) -> Result<Vec<NodeName>, ReadError> {
        let stops = match self {
            Self::Gpx => gpx::read(text, notes),
            Self::Kml => kml::read(text, notes),
            Self::GeoJson => geojson::read(text, notes),
        }?;
        if !network.is_geographic() {
            return Err(ReadError::new("these stops are places, but the graph has no latitudes and longitudes"));
        }
        Ok(stops)
    }
}

/// The KML in a KMZ archive. Any other file is returned as it is.
pub(super) fn unzipped(bytes: Vec<u8>) -> Result<Vec<u8>, ReadError> {
    let Some(mut archive) = Archive::open(&bytes)? else { return Ok(bytes) };
    let mut documents = archive.members.clone();
    documents.retain(|member| member.to_lowercase().ends_with(".kml"));
    match &documents[..] {
        [] => Ok(bytes),
        [only] => archive.unpack(only),
        // Only the first is shown by map programs, but it may link to the others.
        _ => Err(ReadError::new(format!(
            "this archive holds several KML files; unpack it, and give those with your stops: {}",
            quoted_list(&documents)
        ))),
    }
}
