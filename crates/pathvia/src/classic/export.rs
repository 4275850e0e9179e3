//! Writes Q2 or Q3 for another MIP solver.

use std::fmt;
use std::io::{self, Write};

use super::instance::Instance;
use super::models::model::{Model, Name, Sense};
use super::models::model_of;
use crate::{Error, Graph, Method, Query, Settings};

/// A model this large takes about 1.5 GiB while it is written.
const WRITABLE_ENTRIES: usize = 30_000_000;

/// Readers limit the length of a line, some to 255 characters.
const TERMS_PER_LINE: usize = 2;
const COMMENT_WIDTH: usize = 110;
const LONGEST_LABEL: usize = 20;

/// Andrade's model Q2 or Q3 for one query, as a file for CPLEX, Gurobi, SCIP and other MIP solvers.
///
/// `x_u_v` is 1 if the path takes the arc from `u` to `v`. Nodes keep their names if all are plain numbers, and
/// are numbered from 1 otherwise; comments at the top of the file give the name behind each number.
pub struct PaperModel {
    model: Model,
    lengths: Vec<f64>,
    labels: Vec<String>,
    header: Vec<String>,
    relax: bool,
}

impl PaperModel {
    /// Builds the model that `settings.method` names, with the settings' `big_m` and `relax`.
    pub fn new(graph: &Graph, query: &Query, settings: &Settings) -> Result<Self, Error> {
        query.validate(graph)?;
        settings.validate()?;
        if !matches!(settings.method, Method::Q2 | Method::Q3) {
            return Err(Error::InvalidSettings("only the methods q2 and q3 have a model to export".into()));
        }
        let instance = Instance::new(graph, query, settings.method)?;
        if instance.arcs.is_empty() {
            return Err(Error::Unsupported("no edge is usable, so the model has no variable to export".into()));
        }
        let mut model = model_of(&instance, settings, WRITABLE_ENTRIES)?;
        model.notes.extend(model.doubt.take().map(|doubt| doubt.note));

        let (labels, node_map) = node_labels(graph, query, &instance);
        let mut header = vec![
            format!("Model {} of R. C. de Andrade, written by pathvia.", settings.method.name().to_uppercase()),
            format!("The path goes from node {} to node {}.", labels[instance.source], labels[instance.target]),
            "x_u_v = 1: the path takes the arc from node u to node v.".into(),
        ];
        header.extend(model.legend.iter().chain(&model.notes).cloned().chain(node_map));
        Ok(Self { model, lengths: instance.lengths().collect(), labels, header, relax: settings.relax })
    }

    /// Things that the user should be told, such as an M that may cut off paths.
    pub fn notes(&self) -> &[String] {
        &self.model.notes
    }

    /// Writes the CPLEX LP format. Pass a buffered writer.
    pub fn write_lp(&self, mut out: impl Write) -> io::Result<()> {
        let model = &self.model;
        self.write_header(&mut out, '\\')?;
        write!(out, "Minimize\n length:")?;
        self.write_sum(&mut out, self.lengths.iter().copied().enumerate())?;
        writeln!(out, "\nSubject To")?;
        for row in &model.rows {
            write!(out, " {}:", self.spell(row.name))?;
            // The format has no empty sum.
            let entries = Some(model.entries(row)).filter(|entries| !entries.is_empty()).unwrap_or(&[(0, 0.0)]);
            self.write_sum(&mut out, entries.iter().copied())?;
            writeln!(out, " {} {}", symbols(row.sense).0, Number(row.right_side))?;
        }
        let (section, bound) = if self.relax { ("Bounds", " <= 1") } else { ("Binaries", "") };
        writeln!(out, "{section}")?;
        for &name in &model.columns[..model.binary_count] {
            writeln!(out, " {}{bound}", self.spell(name))?;
        }
        writeln!(out, "End")
    }

    /// Writes the free MPS format. Pass a buffered writer.
    pub fn write_mps(&self, mut out: impl Write) -> io::Result<()> {
        let model = &self.model;
        self.write_header(&mut out, '*')?;
        writeln!(out, "NAME pathvia FREE\nROWS\n N length")?;
        let mut columns = vec![Vec::new(); model.columns.len()];
        for row in &model.rows {
            writeln!(out, " {} {}", symbols(row.sense).1, self.spell(row.name))?;
            for &(column, coefficient) in model.entries(row) {
                columns[column].push((&row.name, coefficient));
            }
        }
        writeln!(out, "COLUMNS")?;
        for (column, entries) in columns.iter().enumerate() {
            let name = self.spell(model.columns[column]);
            if column == 0 && !self.relax {
                writeln!(out, " begin 'MARKER' 'INTORG'")?;
            }
            if let Some(&length) = self.lengths.get(column) {
                writeln!(out, " {name} length {}", Number(length))?;
            }
            for &(&row, coefficient) in entries {
                writeln!(out, " {name} {} {}", self.spell(row), Number(coefficient))?;
            }
            if column + 1 == model.binary_count && !self.relax {
                writeln!(out, " finish 'MARKER' 'INTEND'")?;
            }
        }
        writeln!(out, "RHS")?;
        for row in model.rows.iter().filter(|row| row.right_side != 0.0) {
            writeln!(out, " rhs {} {}", self.spell(row.name), Number(row.right_side))?;
        }
        writeln!(out, "BOUNDS")?;
        for &name in &model.columns[..model.binary_count] {
            writeln!(out, " UP bound {} 1", self.spell(name))?;
        }
        writeln!(out, "ENDATA")
    }

    /// The header is ASCII, so a long line can be cut anywhere.
    fn write_header(&self, out: &mut impl Write, comment_mark: char) -> io::Result<()> {
        for line in &self.header {
            for (count, piece) in line.as_bytes().chunks(COMMENT_WIDTH).enumerate() {
                let indent = if count == 0 { " " } else { " ... " };
                writeln!(out, "{comment_mark}{indent}{}", String::from_utf8_lossy(piece))?;
            }
        }
        Ok(())
    }

    fn write_sum(&self, out: &mut impl Write, terms: impl Iterator<Item = (usize, f64)>) -> io::Result<()> {
        for (count, (column, coefficient)) in terms.enumerate() {
            if count > 0 && count % TERMS_PER_LINE == 0 {
                write!(out, "\n  ")?;
            }
            write!(out, " {}", if coefficient < 0.0 { '-' } else { '+' })?;
            if coefficient.abs() != 1.0 {
                write!(out, " {}", Number(coefficient.abs()))?;
            }
            write!(out, " {}", self.spell(self.model.columns[column]))?;
        }
        Ok(())
    }

    fn spell(&self, name: Name) -> String {
        name.nodes().fold(name.word.to_owned(), |text, node| text + "_" + &self.labels[node])
    }
}

impl fmt::Debug for PaperModel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (columns, rows) = (self.model.columns.len(), self.model.rows.len());
        formatter.debug_struct("PaperModel").field("columns", &columns).field("rows", &rows).finish_non_exhaustive()
    }
}

/// What each node is called inside variable names, and the comment lines that map those labels back.
fn node_labels(graph: &Graph, query: &Query, instance: &Instance) -> (Vec<String>, Vec<String>) {
    let is_number = |name: &str| (1..=LONGEST_LABEL).contains(&name.len()) && name.bytes().all(|b| b.is_ascii_digit());
    let keep_names = graph.nodes().all(|node| is_number(graph.name(node)));
    let entries = instance.originals.iter().enumerate().map(|(number, original)| {
        let Some(node) = *original else {
            return ("end".to_owned(), "node end follows the last node of the path".to_owned());
        };
        let label = match number == instance.target && query.is_round_trip() {
            true => "end".to_owned(),
            false if keep_names => graph.name(node).to_owned(),
            false => (node.index() + 1).to_string(),
        };
        let line = format!("node {label} = {}", ascii_json_string(graph.name(node)));
        (label, line)
    });
    entries.unzip()
}

/// No name can end its comment or upset a reader that expects ASCII.
fn ascii_json_string(name: &str) -> String {
    let escaped = name.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// How LP and MPS write a sense.
fn symbols(sense: Sense) -> (&'static str, char) {
    match sense {
        Sense::AtMost => ("<=", 'L'),
        Sense::Equal => ("=", 'E'),
        Sense::AtLeast => (">=", 'G'),
    }
}

/// Short text that reads back as the same number.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:?}", self.0);
        formatter.write_str(text.strip_suffix(".0").unwrap_or(&text))
    }
}
