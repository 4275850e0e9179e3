//! Cells that hold lists.

/// The members of a list as JSON or Python writes it, or `None` if the cell is not in brackets.
pub(crate) fn bracketed(cell: &str) -> Option<Vec<&str>> {
    let inside = |(opening, closing)| cell.strip_prefix(opening)?.strip_suffix(closing);
    let mut rest = [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside)?.trim();
    let mut members = Vec::new();
    while !rest.is_empty() {
        let in_quotes = |quote| {
            let body = rest.strip_prefix(quote)?;
            let (end, _) = body.match_indices(quote).find(|&(end, _)| !body[..end].ends_with('\\'))?;
            Some((&body[..end], &body[end + 1..]))
        };
        let bare = || rest.split_once([',', ';']).unwrap_or((rest, ""));
        let (member, after) = ['"', '\''].into_iter().find_map(in_quotes).unwrap_or_else(bare);
        members.push(member.trim());
        rest = after.trim_start_matches([',', ';', ' ']);
    }
    Some(members)
}

#[cfg(test)]
mod tests {
    use super::bracketed;

    #[test]
    fn lists_of_json_python_and_postgres_are_split() {
        assert_eq!(bracketed(r#"["a, b","c"]"#).unwrap(), ["a, b", "c"]);
        assert_eq!(bracketed(r#"('x', "O'Hare", 3,)"#).unwrap(), ["x", "O'Hare", "3"]);
        assert_eq!(bracketed("{1,2}").unwrap(), ["1", "2"]);
        assert!(bracketed("[ ]").unwrap().is_empty());
        assert_eq!(bracketed("a,b"), None);
    }
}
