//! The risk groups that a column lists for each edge.

use pathvia::RiskGroups;

use super::list::bracketed;
use super::view::{Column, Columns};
use crate::error::quoted;
use crate::query::resolved::QueryError;
use crate::read::table::number::is_missing;

/// NetworkX puts this before the member of a list of one in GML.
const LIST_MARK: &str = "_networkx_list_start";

/// An edge whose cell is blank is in no group.
pub(in crate::query) fn risk_groups(
    columns: &Columns,
    name: &str,
    notes: &mut Vec<String>,
) -> Result<RiskGroups, QueryError> {
    let Column::Cells(column) = columns.require(name)? else {
        return Err(columns.refusal(&format!("{} is the weight, so it cannot list groups", quoted(name))));
    };
    let mut groups: Vec<Vec<&str>> = Vec::new();
    for item in &columns.table.items {
        let names: Vec<_> = item.cells(column).flat_map(members).collect();
        if let Some(negative) = names.iter().find(|name| name.parse().is_ok_and(|number: f64| number < 0.0)) {
            let advice = "leave the cell blank if the edge is in no group";
            return Err(
                columns.fault(item, &format!("has a bad {}: {} is negative; {advice}", quoted(name), quoted(negative)))
            );
        }
        groups.resize(item.edges.end, names);
    }
    if let Some(spaced) = groups.iter().flatten().find(|name| name.contains(' ')) {
        notes.push(format!("{} was read as one risk group; semicolons part several", quoted(spaced)));
    }
    if groups.iter().all(Vec::is_empty) {
        notes.push(format!("{} puts no edge in a risk group", quoted(name)));
    }
    Ok(RiskGroups::new(groups))
}

/// Spaces part only numbers, since a name may hold them.
fn members(cell: &str) -> Vec<&str> {
    if is_missing(cell) {
        return Vec::new();
    }
    let parts = bracketed(cell).unwrap_or_else(|| cell.split([';', ',', '|', '\n']).map(str::trim).collect());
    let mut members = Vec::new();
    for part in parts.into_iter().filter(|part| !["", "-", LIST_MARK].contains(part)) {
        if part.split_whitespace().all(is_whole) {
            members.extend(part.split_whitespace());
        } else {
            // pandas writes 3 as 3.0 in a column that has a gap.
            members.push(part.strip_suffix(".0").filter(|whole| is_whole(whole)).unwrap_or(part));
        }
    }
    members
}

fn is_whole(text: &str) -> bool {
    text.parse::<i64>().is_ok()
}
