//! Reads a file of queries: JSON Lines, a JSON array, or a table.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::columns;
use super::entry::{Entry, add_field};
use super::job::Job;
use crate::read::table::file_text;
use crate::{NamedQuery, Network, ReadError, source};

/// Reads the queries, `-` being standard input. A fault in one query stays in its [`Job`].
///
/// Each query adds to the lists of `common` and replaces its other fields. What was assumed is added to `notes`.
pub fn read_jobs(
    path: &Path,
    common: &NamedQuery,
    network: &Network,
    notes: &mut Vec<String>,
) -> Result<Vec<Job>, ReadError> {
    let file = source::display_name(path);
    let mut assumed = Vec::new();
    let entries = read_entries(path, network, &mut assumed).map_err(|error| error.in_file(&file))?;
    notes.extend(assumed.iter().map(|note| format!("{file}: {note}")));
    let Ok(Value::Object(common)) = serde_json::to_value(common) else { unreachable!("a query is a JSON object") };
    let mut first_lines = HashMap::new();
    let job = |(entry, number): (Entry, usize)| {
        let id = entry.id.unwrap_or(number.into());
        let query = match first_lines.get(&id) {
            Some(first) => Err(format!("the id {id} is taken by the query on line {first}")),
            None => entry.fields.and_then(|fields| laid_over(common.clone(), fields)),
        };
        first_lines.entry(id.clone()).or_insert(entry.line);
        Job { id, line: Some(entry.line), query }
    };
    Ok(entries.into_iter().zip(1..).map(job).collect())
}

fn read_entries(path: &Path, network: &Network, notes: &mut Vec<String>) -> Result<Vec<Entry>, ReadError> {
    let text = file_text(path)?;
    notes.extend(text.note);
    let text = text.content;
    let lines = || text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let entries = match lines().next() {
        None => Vec::new(),
        Some(("{", line)) => return Err(ReadError::new("put each query on one line, or all in an array").at_line(line)),
        Some((first, _)) if first.starts_with('[') => from_array(&text)?,
        // The first line may be the broken one.
        Some(_) if lines().take(2).any(|(line, _)| line.starts_with('{')) => {
            lines().map(|(line, number)| from_json(line, number)).collect()
        }
        Some(_) => columns::read(&text, network, notes)?,
    };
    if entries.is_empty() { Err(ReadError::new("it holds no query")) } else { Ok(entries) }
}

fn from_array(text: &str) -> Result<Vec<Entry>, ReadError> {
    let items: Vec<&RawValue> =
        serde_json::from_str(text).map_err(|error| ReadError::new(cause(&error)).at_line(error.line()))?;
    let (mut counted, mut line) = (0, 1);
    let entry = |item: &RawValue| {
        let start = item.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        from_json(item.get(), line)
    };
    Ok(items.into_iter().map(entry).collect())
}

fn from_json(text: &str, line: usize) -> Entry {
    /// Unlike a map, this refuses a field that is given twice.
    #[derive(Deserialize)]
    struct Checked {
        #[serde(flatten)]
        _query: NamedQuery,
    }
    let mut fields = serde_json::from_str::<Map<_, _>>(text).map_err(|error| cause(&error));
    let id = fields.as_mut().ok().and_then(|fields| fields.shift_remove("id")).filter(|id| !id.is_null());
    let check = |fields| serde_json::from_str::<Checked>(text).map(|_| fields).map_err(|error| cause(&error));
    Entry { id, line, fields: fields.and_then(check) }
}

fn cause(error: &serde_json::Error) -> String {
    let cause = error.to_string().replace(&format!(" at line {} column {}", error.line(), error.column()), "");
    if error.is_data() { cause } else { format!("the JSON is broken at column {}: {cause}", error.column()) }
}

fn laid_over(mut common: Map<String, Value>, fields: Map<String, Value>) -> Result<NamedQuery, String> {
    // Each of these says where the path starts, or ends, so one in the query replaces all that are common.
    for rivals in [["from", "from_one_of", "from_anywhere"], ["to", "to_one_of", "round_trip"]] {
        let is_given =
            |value: &Value| *value != Value::Bool(false) && value.as_array().is_none_or(|list| !list.is_empty());
        if rivals.iter().any(|&field| fields.get(field).is_some_and(is_given)) {
            common.retain(|field, _| !rivals.contains(&field.as_str()));
        }
    }
    for (field, value) in fields {
        add_field(&mut common, &field, value);
    }
    serde_json::from_value(common.into()).map_err(|error| cause(&error))
}
