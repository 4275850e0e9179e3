//! A graph on the Rust side.

use std::path::PathBuf;

use pathvia_io::{CoordinateSystem, NamedQuery, Point, batch, frame};
use pyo3::prelude::*;

use crate::errors::{self, GraphError};
use crate::frames::in_python_terms;
use crate::reading::{Layer, ReadArguments};
use crate::{request, solving, stored};

#[pyclass(frozen, module = "pathvia._native")]
pub(crate) struct Network(pub pathvia_io::Network);

/// The fields of `pathvia._edges.EdgeTable` that the solver needs. Nodes are indices into the list of names.
#[derive(FromPyObject)]
struct EdgeTable {
    sources: Vec<usize>,
    targets: Vec<usize>,
    lengths: Vec<f64>,
    two_way: Vec<bool>,
    positions: Vec<Option<(f64, f64)>>,
    geographic: bool,
    weight: Option<String>,
    format: Option<String>,
    notes: Vec<String>,
    remarks: Vec<String>,
}

#[pymethods]
impl Network {
    #[new]
    fn new(py: Python<'_>, names: Vec<String>, table: EdgeTable, keys: Vec<String>) -> PyResult<Self> {
        py.detach(|| {
            let ends = table.sources.into_iter().zip(table.targets);
            let edges = ends.zip(table.lengths).zip(table.two_way);
            let edges = edges.map(|(((from, to), length), two_way)| (from, to, length, two_way));
            let mut network =
                pathvia_io::Network::new(stored::build_graph(&names, edges).map_err(GraphError::new_err)?);
            network.positions = table.positions.into_iter().map(|position| position.and_then(point)).collect();
            let system = if table.geographic { CoordinateSystem::Geographic } else { CoordinateSystem::Planar };
            network.coordinate_system = network.positions.iter().any(Option::is_some).then_some(system);
            network.edge_keys = keys.into_iter().map(|key| Some(key.into())).collect();
            (network.weight, network.notes) = (table.weight, table.notes);
            network.format = table.format.and_then(|name| name.parse().ok());
            let about_graph = network.format.into_iter().flat_map(|format| frame::remarks(&network.graph, format));
            for remark in table.remarks.into_iter().chain(about_graph).map(|remark| in_python_terms(&remark)) {
                if !network.notes.contains(&remark) {
                    network.notes.push(remark);
                }
            }
            Ok(Self(network))
        })
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, arguments: ReadArguments) -> PyResult<Self> {
        let read = || pathvia_io::read_file(path, &arguments.into_options()?);
        py.detach(|| errors::guarded(|| read().map(Self).map_err(errors::from_reader)))
    }

    #[staticmethod]
    fn from_lines(py: Python<'_>, layer: Layer, arguments: ReadArguments) -> PyResult<Self> {
        let read = || pathvia_io::read_line_frame(&layer.into(), &arguments.into_options()?);
        py.detach(|| errors::guarded(|| read().map(Self).map_err(errors::from_reader)))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        py.detach(|| errors::guarded(|| stored::load(data).map(Self).map_err(GraphError::new_err)))
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| errors::guarded(|| Ok(self.0.to_prepared())))
    }

    fn write_prepared(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let write = || self.0.write_prepared(&path).map_err(|error| errors::from_system(&error, &path));
        py.detach(|| errors::guarded(write))
    }

    /// A copy whose edges follow these lines, each of which may run either way.
    fn with_lines(&self, lines: Vec<Vec<(f64, f64)>>) -> Self {
        let mut network = self.0.clone();
        let oriented = |(line, edge): (Vec<(f64, f64)>, &pathvia::Edge)| {
            let mut line: Vec<_> = line.into_iter().filter_map(point).collect();
            if let (Some(start), [first, .., last]) = (self.0.position(edge.from), &line[..]) {
                let distance = |point: &Point| (point.x - start.x).hypot(point.y - start.y);
                if distance(last) < distance(first) {
                    line.reverse();
                }
            }
            line.into()
        };
        network.edge_geometries = lines.into_iter().zip(self.0.graph.edges()).map(oriented).collect();
        Self(network)
    }

    /// A copy with these columns, each a name and its cells. `edges` has each edge's row, and whether it is reversed.
    fn with_columns(&self, py: Python<'_>, columns: Vec<(String, Vec<String>)>, edges: Vec<(usize, bool)>) -> Self {
        py.detach(|| {
            let mut network = self.0.clone();
            frame::set_columns(&mut network, &columns, &edges);
            Self(network)
        })
    }

    /// The index and the key of each edge that leads from one node to another.
    fn edges_between(&self, source: &str, target: &str) -> Vec<(usize, Option<&str>)> {
        let (Ok(source), Ok(target)) = (self.0.node(source), self.0.node(target)) else { return Vec::new() };
        let steps = self.0.graph.steps_from(source).filter(|&(head, _)| head == target);
        steps.map(|(_, edge)| (edge.index(), self.0.edge_key(edge))).collect()
    }

    fn names(&self) -> Vec<&str> {
        self.0.graph.nodes().map(|node| self.0.graph.name(node)).collect()
    }

    /// Each edge's ends and length, and whether it is two-way.
    fn edges(&self) -> Vec<(&str, &str, f64, bool)> {
        let graph = &self.0.graph;
        graph
            .edges()
            .iter()
            .map(|edge| (graph.name(edge.from), graph.name(edge.to), edge.length, edge.two_way))
            .collect()
    }

    /// The node that this text stands for, or else the one with the most similar name.
    fn nearest_name(&self, name: &str) -> Option<String> {
        match self.0.node(name) {
            Ok(node) => Some(self.0.graph.name(node).into()),
            Err(pathvia_io::NameError::Unknown { suggestion, .. }) => suggestion,
            Err(_) => None,
        }
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.0.graph.node_count()
    }

    #[getter]
    fn edge_count(&self) -> usize {
        self.0.graph.edge_count()
    }

    #[getter]
    fn direction(&self) -> String {
        self.0.direction().to_string()
    }

    #[getter]
    fn is_geographic(&self) -> bool {
        self.0.coordinate_system == Some(CoordinateSystem::Geographic)
    }

    #[getter]
    fn weight(&self) -> Option<&str> {
        self.0.weight.as_deref()
    }

    #[getter]
    fn weight_candidates(&self) -> Vec<String> {
        self.0.weight_candidates.clone()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.0.notes.clone()
    }

    #[getter]
    fn was_prepared(&self) -> bool {
        self.0.was_prepared
    }

    #[getter]
    fn has_index(&self) -> bool {
        self.0.graph.has_index()
    }

    /// Whether an index is lacking, and worth building for these requests.
    fn index_pays(&self, py: Python<'_>, requests: Vec<String>) -> bool {
        py.detach(|| {
            let parsed = requests.iter().filter_map(|request| request::parse(request).ok());
            let queries: Vec<NamedQuery> = parsed.map(|(query, _)| query).collect();
            batch::index_pays(&self.0.graph, &queries)
        })
    }

    /// Builds until the index is complete or there is an exception, such as Ctrl-C's.
    #[pyo3(signature = (on_progress))]
    fn build_index(&self, py: Python<'_>, on_progress: Option<Py<PyAny>>) -> PyResult<()> {
        let build = |settings: &_| errors::guarded(|| Ok(self.0.graph.build_index(settings)));
        solving::watched(py, pathvia::Settings::default(), on_progress.as_ref(), build).map(drop)
    }
}

fn point((x, y): (f64, f64)) -> Option<Point> {
    (x.is_finite() && y.is_finite()).then_some(Point { x, y })
}
