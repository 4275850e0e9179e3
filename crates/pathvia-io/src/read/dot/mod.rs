//! The DOT language of Graphviz.

mod tokens;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use pathvia::NodeId;
use tokens::{Token, Tokens};

use super::collector::{Attribute, Collector, Conventions, at, value};
use super::draft::Draft;
use crate::error::quoted;
use crate::limits::{self, MAX_ATTRIBUTES, MAX_EDGES};
use crate::{ReadError, ReadOptions};

/// One statement can make many edges, which share its attributes.
type Shared<'a> = Rc<Vec<Attribute<'a>>>;

/// The graph, or a subgraph.
#[derive(Clone, Default)]
struct Scope<'a> {
    nodes: BTreeSet<NodeId>,
    edge_defaults: Shared<'a>,
}

struct Edge<'a> {
    ends: [NodeId; 2],
    attributes: Shared<'a>,
    offset: usize,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    collector: Collector<'a>,
    directed: bool,
    /// In a `strict` graph, the one edge of each pair of nodes.
    strict_edges: Option<HashMap<[NodeId; 2], usize>>,
    /// A named subgraph can be opened again.
    subgraphs: HashMap<String, Scope<'a>>,
    edges: Vec<Edge<'a>>,
    /// How many edges and nodes the statements have stood for. A short statement can stand for very many.
    expansion: usize,
}

pub(super) fn opens(text: &str) -> bool {
    header(&mut Tokens::new(text)).is_ok()
}

/// Reads up to the opening brace, and returns whether the graph is strict and whether it is directed.
fn header(tokens: &mut Tokens) -> Result<(bool, bool), ReadError> {
    tokens.advance()?;
    let (strict, directed) = (tokens.accept("strict")?, tokens.accept("digraph")?);
    if !directed && !tokens.accept("graph")? {
        return Err(tokens.unexpected("`graph` or `digraph`"));
    }
    if !tokens.is("{") {
        tokens.id()?;
    }
    if tokens.is("{") { Ok((strict, directed)) } else { Err(tokens.unexpected("`{`")) }
}

pub(super) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(text);
    let (strict, directed) = header(&mut tokens).map_err(|error| at(text, tokens.offset)(error))?;
    let (collector, strict_edges) = (Collector::new(text, options, draft), strict.then(HashMap::new));
    let mut parser = Parser {
        tokens,
        collector,
        directed,
        strict_edges,
        subgraphs: HashMap::new(),
        edges: Vec::new(),
        expansion: 0,
    };
    parser.graph().map_err(|error| at(text, parser.tokens.offset)(error))?;
    let Parser { mut collector, edges, .. } = parser;
    let mut follows_arrows = false;
    for Edge { ends: [from, to], attributes, offset } in edges {
        let (ends, two_way) = match value(&attributes, "dir").unwrap_or_default() {
            "" => ([from, to], !directed),
            "forward" => ([from, to], false),
            "back" => ([to, from], false),
            "both" | "none" => ([from, to], true),
            other => return Err(at(text, offset)(ReadError::new(format!("{} is no value of `dir`", quoted(other))))),
        };
        follows_arrows |= two_way == directed || ends != [from, to];
        collector.edge(ends, Some(two_way), &attributes, offset).map_err(at(text, offset))?;
    }
    if follows_arrows {
        collector.draft.notes.push("edges with a `dir` attribute go the way that their arrows are drawn".into());
    }
    collector.follow(Conventions { length: "len", not_length: "weight", default: 1.0 });
    collector.finish(!directed)
}

/// `base`, with `changes` replacing what they name.
fn overridden<'a>(base: &Shared<'a>, changes: &[Attribute<'a>]) -> Result<Shared<'a>, ReadError> {
    let mut result = Rc::clone(base);
    for change in changes {
        let attributes = Rc::make_mut(&mut result);
        attributes.retain(|(name, _)| *name != change.0);
        // Graphviz writes an empty value for an attribute that is not set.
        attributes.extend(Some(change).filter(|(_, value)| !value.is_empty()).cloned());
        limits::check(attributes.len(), MAX_ATTRIBUTES, "edge attributes")?;
    }
    Ok(result)
}

impl<'a> Parser<'a> {
    fn graph(&mut self) -> Result<(), ReadError> {
        self.block(&mut Scope::default(), 1)?;
        self.tokens.accept(";")?;
        if self.tokens.next == Token::End {
            Ok(())
        } else {
            Err(self.tokens.unexpected("the file to end after one graph"))
        }
    }

    fn block(&mut self, scope: &mut Scope<'a>, depth: usize) -> Result<(), ReadError> {
        limits::check_nesting(depth)?;
        self.tokens.expect("{")?;
        while !self.tokens.accept("}")? {
            if self.tokens.accept("edge")? {
                scope.edge_defaults = overridden(&scope.edge_defaults, &self.attributes()?)?;
            } else if self.tokens.accept("node")? || self.tokens.accept("graph")? {
                self.attributes()?;
            } else if !self.tokens.accept(";")? {
                self.statement(scope, depth)?;
            }
        }
        Ok(())
    }

    /// A setting, some nodes, a subgraph, or a chain of edges between such.
    fn statement(&mut self, scope: &mut Scope<'a>, depth: usize) -> Result<(), ReadError> {
        let offset = self.tokens.offset;
        let mut chain = vec![self.group(scope, depth)?];
        let (arrow, wrong, kind) = if self.directed { ("->", "--", "digraph") } else { ("--", "->", "graph") };
        while self.tokens.accept(arrow)? {
            chain.push(self.group(scope, depth)?);
        }
        if self.tokens.is(wrong) {
            return Err(ReadError::new(format!("the edges of a {kind} are written `{arrow}`, not `{wrong}`")));
        }
        let mut own = self.attributes()?;
        if let [nodes] = &chain[..] {
            // `\N` stands for the node's id.
            own.retain(|(name, value)| name != "label" || value != "\\N");
            own.reverse();
            return nodes.iter().try_for_each(|&node| self.collector.describe(node, &own));
        }
        let attributes = overridden(&scope.edge_defaults, &own)?;
        for pair in chain.windows(2) {
            self.expand(pair[0].len().saturating_mul(pair[1].len()))?;
            for ends in pair[0].iter().flat_map(|&from| pair[1].iter().map(move |&to| [from, to])) {
                match self.earlier_edge(ends) {
                    Some(edge) => edge.attributes = overridden(&edge.attributes, &own)?,
                    None => self.edges.push(Edge { ends, attributes: Rc::clone(&attributes), offset }),
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, count: usize) -> Result<(), ReadError> {
        self.expansion = self.expansion.saturating_add(count);
        limits::check(self.expansion, MAX_EDGES, "edges and members of subgraphs")
    }

    /// The edge that a strict graph already has between these nodes; if none, the next edge becomes it.
    fn earlier_edge(&mut self, mut ends: [NodeId; 2]) -> Option<&mut Edge<'a>> {
        if !self.directed {
            ends.sort();
        }
        let index = *self.strict_edges.as_mut()?.entry(ends).or_insert(self.edges.len());
        self.edges.get_mut(index)
    }

    /// The nodes of a subgraph or of a list `a, b`. A setting `name = value` has none.
    fn group(&mut self, scope: &mut Scope<'a>, depth: usize) -> Result<Vec<NodeId>, ReadError> {
        let mut nodes = Vec::new();
        if self.tokens.accept("subgraph")? || self.tokens.is("{") {
            nodes = self.subgraph(scope, depth)?;
        } else {
            while nodes.is_empty() || self.tokens.accept(",")? {
                let id = self.tokens.id()?;
                if nodes.is_empty() && self.tokens.accept("=")? {
                    return self.tokens.id().map(|_| nodes);
                }
                nodes.push(self.collector.mention(&id)?);
                // A port says only where on the node an edge is drawn.
                while self.tokens.accept(":")? {
                    self.tokens.id()?;
                }
            }
        }
        if depth > 1 {
            scope.nodes.extend(&nodes);
        }
        Ok(nodes)
    }

    fn subgraph(&mut self, outer: &Scope<'a>, depth: usize) -> Result<Vec<NodeId>, ReadError> {
        let name = if self.tokens.is("{") { None } else { Some(self.tokens.id()?.into_owned()) };
        let earlier = name.as_ref().and_then(|name| self.subgraphs.remove(name));
        let mut scope =
            earlier.unwrap_or_else(|| Scope { nodes: BTreeSet::new(), edge_defaults: Rc::clone(&outer.edge_defaults) });
        if self.tokens.is("{") {
            self.block(&mut scope, depth + 1)?;
        }
        self.expand(scope.nodes.len())?;
        let nodes = scope.nodes.iter().copied().collect();
        self.subgraphs.extend(name.map(|name| (name, scope)));
        Ok(nodes)
    }

    /// Any number of lists `[name = value, ...]`.
    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>, ReadError> {
        let mut attributes = Vec::new();
        while self.tokens.accept("[")? {
            while !self.tokens.accept("]")? {
                let name = self.tokens.id()?;
                self.tokens.expect("=")?;
                attributes.push((name, self.tokens.id()?));
                limits::check(attributes.len(), MAX_ATTRIBUTES, "attributes")?;
                while self.tokens.accept(",")? || self.tokens.accept(";")? {}
            }
        }
        Ok(attributes)
    }
}
