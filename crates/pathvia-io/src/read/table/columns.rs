//! Which column of an edge table holds what. Files and data frames share these conventions.

use std::collections::HashSet;

use super::ends::{self, are_placeholders, is_index};
use super::header::roles;
use super::number::is_numeric;
use super::quantity;
use super::rows::Row;
use crate::error::{quoted, quoted_list};
use crate::read::draft::Draft;
use crate::read::geometry::Axis;
use crate::read::weight::{self, plain_name};
use crate::{Format, ReadError, ReadOptions};

pub(crate) const KEY_NAMES: [&str; 5] = ["id", "edgeid", "linkid", "gid", "key"];

pub(super) struct Columns {
    pub names: Vec<String>,
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    /// Where edges are counted: the lengths among which `--no-edge` is looked for.
    pub unused_weight: Option<usize>,
    /// pgRouting's pair of a cost and its reverse, where a negative number closes that direction.
    pub costs: Option<[usize; 2]>,
    pub key: Option<usize>,
    pub geometry: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// A column right after the weight that gives its unit.
    pub unit: Option<usize>,
}

impl Columns {
    /// `sample` is the first rows below the header.
    pub fn new(
        names: Vec<String>,
        sample: &[Row],
        options: &ReadOptions,
        draft: &mut Draft,
    ) -> Result<Self, ReadError> {
        let has_numbers = |column: usize| sample.iter().any(|row| is_numeric(row.cell(column)));
        let positional = by_position(&names, sample, options, draft)?;
        let [source, target] = match positional {
            Some(Positional { ends, .. }) => ends,
            None => choose_ends(&names, has_numbers, options, draft)?,
        };
        check_no_matrix(&names, [source, target], options)?;
        let has_lengths = |column: usize| {
            // Under a bare `time`, 8:30 may be a time of day.
            let is_duration = |cell| quantity::clock(cell).is_some() && plain_name(&names[column]) != "time";
            let mut cells = sample.iter().map(|row| row.cell(column));
            has_numbers(column) || cells.any(|cell| quantity::split(cell).is_some() || is_duration(cell))
        };
        let is_free = |&column: &usize| column != source && column != target;
        let by_default = || match positional {
            Some(positional) => Ok(positional.weight),
            None => weight::by_default(&without(&names, [source, target]), has_lengths),
        };
        let weight = match options.weight.as_deref() {
            None => by_default().map_err(|error| ReadError::new(weight_in_doubt(&names, error)))?,
            Some(wanted) => {
                numbered(&names, wanted).map_or_else(|| weight::choose(&names, options), |column| Ok(Some(column)))?
            }
        };
        if source == target || weight.is_some_and(|weight| !is_free(&weight)) {
            return Err(ReadError::new("the source, the target and the weight must be three different columns"));
        }
        let named =
            |wanted: &[&str]| wanted.iter().find_map(|name| weight::find(&names, name).ok().flatten().filter(is_free));
        let with_reverse = |column: usize| Some([column, named(&[&format!("reverse_{}", names[column])])?]);
        let costs = weight.and_then(with_reverse).or_else(|| named(&["cost"]).and_then(with_reverse));
        let unused_weight = if weight.is_none() && options.no_edge.is_some() { by_default()? } else { None };
        if options.no_edge.is_some() && weight.or(unused_weight).is_none() {
            return Err(ReadError::new("--no-edge needs a column of lengths; name it with --weight"));
        }
        if let Some(column) = named(&["oneway", "direction", "directed", "bidirectional", "twoway"]) {
            draft.notes.push(format!(
                "the column {} is not used; see `reverse_cost` for one-way edges",
                quoted(&names[column])
            ));
        }
        let states_direction =
            |&column: &usize| sample.first().is_some_and(|row| stated_two_way(row.cell(column)).is_some());
        Ok(Self {
            source,
            target,
            weight,
            unused_weight,
            costs,
            key: positional.and_then(|positional| positional.key).or_else(|| named(&KEY_NAMES)),
            geometry: named(&["geometry", "wkt", "geom", "the_geom"]),
            direction: named(&["type"]).filter(states_direction),
            unit: named(&["unit", "units", "uom"]).filter(|&column| weight.is_some_and(|weight| weight + 1 == column)),
            names,
        })
    }

    /// The columns that are read as numbers.
    pub fn lengths(&self) -> impl Iterator<Item = usize> {
        self.weight.into_iter().chain(self.unused_weight).chain(self.costs.into_iter().flatten())
    }

    /// The columns that `--weight` could name, if they hold numbers.
    pub fn others(&self) -> Vec<usize> {
        let has_role = |column: usize| [Some(self.source), Some(self.target), self.key].contains(&Some(column));
        (0..self.names.len()).filter(|&column| !has_role(column) && !is_index(&self.names[column])).collect()
    }

    /// The columns that the graph does not hold in another form, and that a query may name.
    pub fn kept(&self) -> Vec<usize> {
        let held = [Some(self.source), Some(self.target), self.weight, self.geometry];
        (0..self.names.len())
            .filter(|&column| !held.contains(&Some(column)) && !is_index(&self.names[column]))
            .collect()
    }

    /// Says what is minimised. `numeric` are those of the [others](Self::others) that hold a number in every row.
    pub fn record(&self, numeric: &[usize], options: &ReadOptions, draft: &mut Draft) {
        let candidates = numeric.iter().map(|&column| self.names[column].clone()).collect();
        weight::record(self.weight.map(|column| &*self.names[column]), candidates, options, draft);
        let is_passed_over = |column: &usize| !numeric.contains(column) && weight::is_measure(&self.names[*column]);
        let counts_edges = self.weight.is_none() && options.weight.is_none();
        if let Some(column) = self.others().into_iter().find(is_passed_over).filter(|_| counts_edges) {
            draft
                .notes
                .push(format!("the column {} is no weight, as it holds no plain numbers", quoted(&self.names[column])));
        }
        if let Some(costs) = self.costs {
            let [forward, reverse] = costs.map(|column| quoted(&self.names[column]));
            draft.notes.push(format!("{forward} and {reverse} give an edge each way, except where they are negative"));
        }
    }
}

/// Under `ID,A,B,C`, the letters may as well be three places as two ends and something else.
fn check_no_matrix(names: &[String], ends: [usize; 2], options: &ReadOptions) -> Result<(), ReadError> {
    let is_stated = options.format == Some(Format::EdgeList)
        || options.source_column.is_some()
        || options.target_column.is_some()
        || options.weight.is_some();
    let is_lettered =
        || names[1..].iter().zip('A'..='Z').all(|(name, letter)| name.eq_ignore_ascii_case(&letter.to_string()));
    if is_stated || ends != [1, 2] || names.len() <= 3 || !is_lettered() {
        return Ok(());
    }
    Err(ReadError::new(format!(
        "the columns {} could be places or the ends of edges; say --format matrix, or name the ends with --source-column and --target-column",
        quoted_list(&names[1..])
    )))
}

pub(super) fn stated_two_way(cell: &str) -> Option<bool> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word);
    (is("directed") || is("undirected") || is("mutual")).then(|| !is("directed"))
}

/// The names with those of some columns left blank.
fn without(names: &[String], columns: [usize; 2]) -> Vec<&str> {
    names.iter().enumerate().map(|(column, name)| if columns.contains(&column) { "" } else { name.as_str() }).collect()
}

fn weight_in_doubt(names: &[String], error: ReadError) -> String {
    let doubt = error.cause.rsplit_once(", among ").map_or(&*error.cause, |(doubt, _)| doubt);
    format!("{doubt}; give --weight the name or the number of one of the columns {}", quoted_list(names))
}

/// The column that a number such as `3` stands for, unless a column has that name.
fn numbered(names: &[String], wanted: &str) -> Option<usize> {
    let number = wanted.parse().ok().filter(|number| (1..=names.len()).contains(number));
    number.filter(|_| names.iter().all(|name| name != wanted)).map(|number: usize| number - 1)
}

#[derive(Clone, Copy)]
struct Positional {
    key: Option<usize>,
    ends: [usize; 2],
    weight: Option<usize>,
}

/// Columns whose names only count them have the roles of columns without names.
fn by_position(
    names: &[String],
    sample: &[Row],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Option<Positional>, ReadError> {
    let first = names.iter().take_while(|name| is_index(name)).count();
    let are_chosen = options.source_column.is_some() || options.target_column.is_some();
    let Some(roles) = roles(names.len() - first).filter(|_| !are_chosen && are_placeholders(&names[first..])) else {
        return Ok(None);
    };
    let column = |wanted: &[&str]| roles.iter().position(|role| wanted.contains(role)).map(|position| first + position);
    let key = column(&["id"]);
    let mut ids = HashSet::new();
    if key.is_some_and(|key| !sample.iter().all(|row| ids.insert(row.cell(key)))) {
        return Err(ends_in_doubt(names));
    }
    let source = first + usize::from(key.is_some());
    draft.notes.push(format!("the columns {} were read as {}", quoted_list(&names[first..]), roles.join(", ")));
    Ok(Some(Positional { key, ends: [source, source + 1], weight: column(&["weight", "cost"]) }))
}

fn choose_ends(
    names: &[String],
    has_numbers: impl Fn(usize) -> bool,
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<[usize; 2], ReadError> {
    let chosen = |wanted: &Option<String>| {
        let Some(wanted) = wanted else { return Ok(None) };
        let missing =
            || ReadError::new(format!("no column is named {}; there are {}", quoted(wanted), quoted_list(names)));
        numbered(names, wanted).map_or_else(|| weight::find(names, wanted)?.ok_or_else(missing), Ok).map(Some)
    };
    let certain = ends::certain(names);
    let pair = certain.first().copied().or_else(|| ends::likely(names).first().copied());
    let (ends, is_certain) = match (chosen(&options.source_column)?, chosen(&options.target_column)?, pair) {
        (Some(source), Some(target), _) => return Ok([source, target]),
        (source, target, Some(pair)) => {
            let is_certain = !certain.is_empty() && certain.iter().all(|&other| other == pair);
            ([source.unwrap_or(pair[0]), target.unwrap_or(pair[1])], is_certain)
        }
        (None, None, None) => (unnamed_ends(names, has_numbers, options)?, false),
        _ => return Err(ReadError::new("give both --source-column and --target-column")),
    };
    for end in ends {
        weight::find(names, &names[end])?;
    }
    if !is_certain {
        let [source, target] = ends.map(|column| quoted(&names[column]));
        draft.notes.push(format!("the edges were read as going from the column {source} to the column {target}"));
    }
    Ok(ends)
}

/// The first two columns that are neither an id nor a measure.
fn unnamed_ends(
    names: &[String],
    has_numbers: impl Fn(usize) -> bool,
    options: &ReadOptions,
) -> Result<[usize; 2], ReadError> {
    let weight = weight::choose_among(names, &has_numbers, options).ok().flatten();
    let is_free = |&column: &usize| {
        let name = &names[column];
        let is_measure = Some(column) == weight || name.len() > 1 && weight::is_measure(name) && has_numbers(column);
        let plain = plain_name(name);
        !is_measure && !is_index(name) && !plain.is_empty() && !KEY_NAMES.contains(&&*plain)
    };
    let free: Vec<_> = (0..names.len()).filter(is_free).collect();
    if free.iter().filter(|&&column| Axis::named(&names[column]).is_some()).count() >= 2 && free.len() > 2 {
        return Err(ReadError::new(format!(
            "the columns {} seem to list places, not edges; give such a table to --node-table or --via-file, or name an \
             edge's ends with --source-column and --target-column",
            quoted_list(names)
        )));
    }
    match free[..] {
        [source, target] if target == source + 1 => Ok([source, target]),
        [source, target, _] if weight.is_none() => Ok([source, target]),
        _ => Err(ends_in_doubt(names)),
    }
}

fn ends_in_doubt(names: &[String]) -> ReadError {
    ReadError::new(format!(
        "which of the columns {} are an edge's ends? Name them with --source-column and --target-column",
        quoted_list(names)
    ))
}
