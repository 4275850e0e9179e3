//! Which layer of a file to read.

use crate::ReadError;
use crate::error::{quoted, quoted_list};
use crate::read::weight;

/// The position of the layer that the user named, or else of the only one with lines.
pub(super) fn choose(
    names: &[String],
    wanted: Option<&str>,
    mut has_lines: impl FnMut(usize) -> Result<bool, ReadError>,
    notes: &mut Vec<String>,
) -> Result<usize, ReadError> {
    if names.is_empty() {
        return Err(ReadError::new("it has no layer of features"));
    }
    if let Some(wanted) = wanted {
        let missing =
            || ReadError::new(format!("no layer is named {}; there are {}", quoted(wanted), quoted_list(names)));
        return weight::find(names, wanted)?.ok_or_else(missing);
    }
    if names.len() == 1 {
        return Ok(0);
    }
    let mut with_lines = Vec::new();
    for index in 0..names.len() {
        with_lines.extend(has_lines(index)?.then_some(index));
    }
    match with_lines[..] {
        [] => Err(ReadError::new(format!("none of the layers {} has lines", quoted_list(names)))),
        [only] => {
            notes.push(format!(
                "the layer {} was read, as the only one of {} with lines",
                quoted(&names[only]),
                names.len()
            ));
            Ok(only)
        }
        _ => {
            let names = quoted_list(with_lines.iter().map(|&index| &names[index]));
            Err(ReadError::new(format!("the layers {names} all have lines; choose one with --layer")))
        }
    }
}
