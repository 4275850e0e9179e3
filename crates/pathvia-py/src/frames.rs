//! pandas tables, read by the conventions of table files. `pathvia._from_frames` keeps their nodes as objects.

use std::collections::HashMap;

use pathvia_io::frame::{self, Column, Edges, Plan};
use pyo3::prelude::*;

use crate::errors;
use crate::reading::ReadArguments;

/// Each edge's row, whether it is reversed, its length and whether it is two-way; and then the notes.
type RowEdges = (Vec<usize>, Vec<bool>, Vec<f64>, Vec<bool>, Vec<String>);
/// The nodes' names, each edge's source, target, length and whether it is two-way; and then the notes.
type MatrixEdges = (Vec<String>, Vec<(usize, usize, f64, bool)>, Vec<String>);

/// What each column of a table of edges is for.
#[pyclass(frozen, module = "pathvia._native")]
pub(crate) struct TablePlan(Plan);

#[pymethods]
impl TablePlan {
    #[classattr]
    const SAMPLE_SIZE: usize = frame::SAMPLE_SIZE;

    #[new]
    fn new(names: Vec<String>, sample: Vec<Vec<String>>, arguments: ReadArguments) -> PyResult<Self> {
        let plan = || Plan::new(names, &sample, arguments.into_options()?);
        errors::guarded(|| plan().map(Self).map_err(errors::from_reader))
    }

    #[getter]
    fn ends(&self) -> [usize; 2] {
        self.0.ends()
    }

    #[getter]
    fn guessed_ends(&self) -> bool {
        self.0.guessed_ends()
    }

    #[getter]
    fn weight(&self) -> Option<&str> {
        self.0.weight()
    }

    #[getter]
    fn weight_candidates(&self) -> Vec<String> {
        self.0.weight_candidates().into()
    }

    #[getter]
    fn needed(&self) -> Vec<usize> {
        self.0.needed()
    }

    #[getter]
    fn kept(&self) -> Vec<usize> {
        self.0.kept()
    }

    /// Each needed column is among `numbers` or among `texts`.
    fn edges(
        &self,
        py: Python<'_>,
        numbers: HashMap<usize, Vec<f64>>,
        texts: HashMap<usize, Vec<String>>,
        row_count: usize,
    ) -> PyResult<RowEdges> {
        let numbers = numbers.into_iter().map(|(column, cells)| (column, Column::Numbers(cells)));
        let cells = numbers.chain(texts.into_iter().map(|(column, cells)| (column, Column::Text(cells)))).collect();
        let edges = py.detach(|| errors::guarded(|| self.0.edges(&cells, row_count).map_err(errors::from_reader)));
        edges.map(|Edges { rows, reversed, lengths, two_way, notes }| (rows, reversed, lengths, two_way, notes))
    }
}

/// The matrix in comma-separated text, if it holds one.
#[pyfunction]
pub(crate) fn read_matrix(py: Python<'_>, text: &str, arguments: ReadArguments) -> PyResult<Option<MatrixEdges>> {
    let read = || frame::read_matrix(text, &arguments.into_options()?);
    let network = py.detach(|| errors::guarded(|| read().map_err(errors::from_reader)))?;
    Ok(network.map(|network| {
        let graph = &network.graph;
        let names = graph.nodes().map(|node| graph.name(node).into()).collect();
        let edges = graph.edges().iter().map(|edge| (edge.from.index(), edge.to.index(), edge.length, edge.two_way));
        (names, edges.collect(), network.notes)
    }))
}

/// A message of the command with its options spelled as keywords. What it quotes is the user's, and stays.
#[pyfunction]
pub(crate) fn in_python_terms(message: &str) -> String {
    const TERMS: [(&str, &str); 10] = [
        ("--weight none", "weight=None"),
        ("--weight", "weight="),
        ("--undirected", "undirected=True"),
        ("--transpose", "transpose=True"),
        ("--source-column", "source_column="),
        ("--target-column", "target_column="),
        ("--no-edge needs", "no_edge needs"),
        ("--no-edge dropped", "no_edge dropped"),
        ("--no-edge ", "no_edge="),
        ("say --format matrix", "save it as a file for pathvia.read(file, format=\"matrix\")"),
    ];
    let reword =
        |text: &str| TERMS.iter().fold(text.to_owned(), |text, (option, keyword)| text.replace(option, keyword));
    let (mut reworded, mut is_quoted) = (String::new(), false);
    for part in message.split_inclusive('"') {
        reworded += &if is_quoted { part.to_owned() } else { reword(part) };
        is_quoted ^= !part.ends_with("\\\"");
    }
    reworded
}
