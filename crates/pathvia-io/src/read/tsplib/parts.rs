//! Splits a TSPLIB file into its keywords and their text.

use crate::ReadError;
use crate::error::quoted;

const SPECIFICATIONS: [&str; 10] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "GTSP_SETS",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];

const SECTIONS: [&str; 6] = [
    "NODE_COORD_SECTION",
    "EDGE_DATA_SECTION",
    "FIXED_EDGES_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "GTSP_SET_SECTION",
];

/// A keyword, and everything up to the next one.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub keyword: &'static str,
    pub line: usize,
    text: &'a str,
}

impl<'a> Part<'a> {
    /// The first word, in capitals. Some files add a remark after it.
    pub fn value(self) -> String {
        self.text.split_whitespace().next().unwrap_or_default().to_ascii_uppercase()
    }

    /// Each word with its line.
    pub fn words(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (self.line..)
            .zip(self.text.lines())
            .flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
    }

    pub fn error(self, cause: impl Into<String>) -> ReadError {
        ReadError::new(cause).at_line(self.line)
    }
}

pub(super) struct Parts<'a> {
    parts: Vec<Part<'a>>,
    pub has_end_mark: bool,
}

pub(in crate::read) fn opens(text: &str) -> bool {
    let is_specification = |line: &&str| line.contains(':') && SPECIFICATIONS.contains(&&*split_keyword(line).0);
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).take(4).peekable();
    lines.peek().is_some_and(is_specification) && lines.filter(is_specification).count() >= 2
}

fn split_keyword(line: &str) -> (String, &str) {
    let line = line.trim_start();
    let end = line.find(|letter: char| letter == ':' || letter.is_whitespace()).unwrap_or(line.len());
    (line[..end].to_ascii_uppercase(), line[end..].trim_start_matches([' ', '\t', ':']))
}

impl<'a> Parts<'a> {
    pub fn new(text: &'a str) -> Result<Self, ReadError> {
        let mut found = Self { parts: Vec::new(), has_end_mark: false };
        let mut section_start = None;
        let mut end = 0;
        for (line, content) in (1..).zip(text.split_inclusive('\n')) {
            end += content.len();
            let refuse = |cause: String| Err(ReadError::new(cause).at_line(line));
            if content.trim().is_empty() {
                continue;
            } else if found.has_end_mark {
                return refuse("there is more after EOF".into());
            }
            if let (Some(start), Some(section)) = (section_start, found.parts.last_mut())
                && !content.trim_start().starts_with(char::is_alphabetic)
            {
                section.text = &text[start..end];
                continue;
            }
            let (word, rest) = split_keyword(content);
            // TSPLIB's own alb4000 spells it so.
            let word = if word == "FIXED_EDGES" { "FIXED_EDGES_SECTION" } else { &word };
            section_start = SECTIONS.contains(&word).then_some(end - rest.len());
            match SPECIFICATIONS.into_iter().chain(SECTIONS).find(|&keyword| keyword == word) {
                Some("NAME" | "COMMENT") => {}
                Some(keyword) if found.get(keyword).is_some() => return refuse(format!("{keyword} is given twice")),
                Some(keyword) => found.parts.push(Part { keyword, line, text: rest }),
                None if word == "EOF" => found.has_end_mark = true,
                None => return refuse(unsupported_keyword(word)),
            }
            if word == "TYPE" {
                check_type(found.require(word)?)?;
            }
        }
        Ok(found)
    }

    pub fn get(&self, keyword: &str) -> Option<Part<'a>> {
        self.parts.iter().copied().find(|part| part.keyword == keyword)
    }

    pub fn is_symmetric(&self) -> Result<bool, ReadError> {
        Ok(!matches!(self.require("TYPE")?.value().as_str(), "ATSP" | "AGTSP" | "SOP"))
    }

    pub fn require(&self, keyword: &str) -> Result<Part<'a>, ReadError> {
        self.get(keyword).ok_or_else(|| ReadError::new(format!("the TSPLIB keyword {keyword} is missing")))
    }
}

fn check_type(part: Part) -> Result<(), ReadError> {
    Err(part.error(match part.value().as_str() {
        "TSP" | "ATSP" | "HCP" | "SOP" | "GTSP" | "AGTSP" => return Ok(()),
        "CVRP" => "TYPE CVRP has vehicle capacities, which are not supported".into(),
        "TOUR" => "TYPE TOUR is a route, not a graph".into(),
        other => format!("TYPE {} is not supported; TSP, ATSP, HCP, SOP, GTSP and AGTSP are", quoted(other)),
    }))
}

fn unsupported_keyword(word: &str) -> String {
    match word {
        "CAPACITY" | "DEMAND_SECTION" | "DEPOT_SECTION" => {
            format!("{word} belongs to vehicle routing with capacities, which is not supported")
        }
        "TOUR_SECTION" => "TOUR_SECTION holds a route, not a graph".into(),
        _ => format!("{} is neither a supported TSPLIB keyword nor a number in a section", quoted(word)),
    }
}

/// The node that a word names among `count`, counted from 0.
pub(super) fn node_index((line, word): (usize, &str), count: usize) -> Result<usize, ReadError> {
    let number = word.parse().ok().filter(|number| (1..=count).contains(number));
    let refuse = || ReadError::new(format!("{} is not a node from 1 to {count}", quoted(word))).at_line(line);
    number.map(|number: usize| number - 1).ok_or_else(refuse)
}
