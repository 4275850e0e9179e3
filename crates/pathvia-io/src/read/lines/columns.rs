//! The attributes that give a line its key and its street's name.

use super::layer::Layer;
use crate::read::weight::plain_name;

const ID_NAMES: [&str; 9] = ["id", "fid", "edgeid", "linkid", "gid", "objectid", "ogcfid", "osmid", "segmentid"];
const STREET_NAMES: [&str; 9] =
    ["name", "streetname", "street", "fullname", "stname", "roadname", "trailname", "streetnam", "ref"];

/// The columns with these names, whatever their case and punctuation, in the order of the names.
pub(super) fn named<'a>(layer: &Layer, names: &'a [&str]) -> impl Iterator<Item = usize> + use<'a> {
    let plain: Vec<_> = layer.columns.iter().map(|name| plain_name(name)).collect();
    names.iter().filter_map(move |name| plain.iter().position(|plain| plain == name))
}

/// The column that tells the features apart. Some programs add an `Id` and leave it 0 throughout.
pub(super) fn id_column(layer: &Layer) -> Option<usize> {
    named(layer, &ID_NAMES).find(|&column| {
        let first = layer.column(column).next();
        layer.features.len() == 1 && first != Some("") || layer.column(column).any(|cell| Some(cell) != first)
    })
}

/// Each feature's key: its own id, or else its cell in an id column, or else its position in the file.
pub(super) fn keys(layer: &Layer) -> Vec<String> {
    let features = layer.features.iter();
    if features.clone().any(|feature| feature.id.is_some()) {
        return features.map(|feature| feature.id.as_deref().unwrap_or_default().into()).collect();
    }
    match id_column(layer) {
        Some(column) => layer.column(column).map(Into::into).collect(),
        None => features.map(|feature| feature.position.to_string()).collect(),
    }
}

/// Each feature's street, from the first column of names that it fills.
pub(super) fn streets(layer: &Layer) -> Vec<Option<&str>> {
    let columns: Vec<_> = named(layer, &STREET_NAMES).collect();
    let street = |feature| columns.iter().map(|&column| layer.cell(feature, column)).find(|cell| !cell.is_empty());
    layer.features.iter().map(street).collect()
}
