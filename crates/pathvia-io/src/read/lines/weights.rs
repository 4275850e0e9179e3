//! What each feature costs, each way.

use super::columns;
use super::layer::{Feature, Layer};
use super::oneway::Ways;
use crate::error::quoted;
use crate::read::length;
use crate::read::weight::{self, plain_name};
use crate::{ReadError, ReadOptions};

/// The names of the measured length. The second serves where an attribute has the first.
const MEASURED_NAMES: [&str; 2] = ["length", "measured"];
/// A Shapefile cuts the names of attributes to this many letters.
const SHAPEFILE_NAME_LETTERS: usize = 10;

/// What it costs to take a feature one way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost {
    /// Each piece costs its length.
    Measured,
    /// Each piece costs 1.
    Hop,
    /// The pieces share this by their lengths.
    Shared(f64),
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Measured,
    Hops,
    Column(usize),
}

pub(super) struct Weights<'a> {
    layer: &'a Layer,
    source: Source,
    /// pgRouting's pair of a cost and its reverse, where a negative number closes that way.
    pair: Option<[usize; 2]>,
    no_edge: Option<f64>,
}

impl<'a> Weights<'a> {
    pub fn choose(layer: &'a Layer, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let source = match options.weight.as_deref() {
            None => Source::Measured,
            Some(wanted) => match weight::find(&layer.columns, wanted)? {
                Some(column) => Source::Column(column),
                None if MEASURED_NAMES.contains(&&*plain_name(wanted)) => Source::Measured,
                None => weight::choose(&layer.columns, options)?.map_or(Source::Hops, Source::Column),
            },
        };
        let chosen = if let Source::Column(column) = source { Some(column) } else { None };
        if options.no_edge.is_some() && chosen.is_none() {
            return Err(ReadError::new(
                "on a line layer, --no-edge needs --weight to name the attribute that holds it",
            ));
        }
        let with_reverse = |column: usize| Some([column, reverse_of(layer, column)?]);
        let pair = chosen.into_iter().chain(columns::named(layer, &["cost"])).find_map(with_reverse);
        if let Some(pair) = pair {
            let [forward, reverse] = pair.map(|column| quoted(&layer.columns[column]));
            notes.push(format!("{forward} and {reverse} open a line each way, except where they are negative"));
        }
        if let Some(column) = columns::named(layer, &["weight", "cost"]).next().filter(|_| options.weight.is_none()) {
            let name = quoted(&layer.columns[column]);
            notes.push(format!("the lines' measured length is minimised; --weight could choose {name} instead"));
        }
        Ok(Self { layer, source, pair, no_edge: options.no_edge })
    }

    pub fn is_measured(&self) -> bool {
        self.source == Source::Measured
    }

    pub fn name(&self) -> Option<String> {
        match self.source {
            Source::Measured => Some(self.measured_name().into()),
            Source::Hops => None,
            Source::Column(column) => Some(self.layer.columns[column].clone()),
        }
    }

    fn measured_name(&self) -> &'static str {
        let is_taken = columns::named(self.layer, &MEASURED_NAMES[..1]).next().is_some();
        MEASURED_NAMES[usize::from(is_taken)]
    }

    /// The measured length, and the attributes that are a number on every line.
    pub fn candidates(&self) -> Vec<String> {
        let layer = self.layer;
        let mut numbers = vec![0; layer.columns.len()];
        for (column, cell) in layer.features.iter().flat_map(|feature| layer.cells(feature)) {
            numbers[column] += usize::from(cell.parse().is_ok_and(f64::is_finite));
        }
        let id = columns::id_column(layer);
        let complete =
            (0..numbers.len()).filter(|&column| numbers[column] == layer.features.len() && Some(column) != id);
        std::iter::once(self.measured_name().into())
            .chain(complete.map(|column| layer.columns[column].clone()))
            .collect()
    }

    /// The cost in the order of the vertices, and against it; `None` where that way is closed.
    pub fn costs(&self, feature: &Feature, open: Ways) -> Result<[Option<Cost>; 2], ReadError> {
        let mut costs = [None; 2];
        for way in (0..2).filter(|&way| open[way]) {
            let is_closed =
                |pair: [usize; 2]| self.layer.cell(feature, pair[way]).parse().is_ok_and(|cost: f64| cost < 0.0);
            costs[way] = match (self.source, self.pair) {
                (_, Some(pair)) if is_closed(pair) => None,
                (Source::Measured, _) => Some(Cost::Measured),
                (Source::Hops, _) => Some(Cost::Hop),
                (Source::Column(column), Some(pair)) if column == pair[0] => self.shared(feature, pair[way])?,
                (Source::Column(column), _) => self.shared(feature, column)?,
            };
        }
        Ok(costs)
    }

    fn shared(&self, feature: &Feature, column: usize) -> Result<Option<Cost>, ReadError> {
        let refuse =
            |error: ReadError| feature.error(format!("under {}, {}", quoted(&self.layer.columns[column]), error.cause));
        Ok(length::parse_unless(self.layer.cell(feature, column), self.no_edge).map_err(refuse)?.map(Cost::Shared))
    }
}

fn reverse_of(layer: &Layer, column: usize) -> Option<usize> {
    let full = format!("reverse_{}", layer.columns[column]);
    let cut: String = full.chars().take(SHAPEFILE_NAME_LETTERS).collect();
    [full, cut].iter().find_map(|wanted| layer.columns.iter().position(|name| name.eq_ignore_ascii_case(wanted)))
}
