//! The Graph Modelling Language: nested lists of keys and values.

use std::borrow::Cow;

use super::collector::{Attribute, Collector, at, flag, value};
use super::draft::Draft;
use crate::error::quoted;
use crate::{ReadError, ReadOptions, limits};

/// The entities of U+00A0 to U+00FF, in order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn \
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde \
    Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde \
    Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
    egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave \
    uacute ucirc uuml yacute thorn yuml";

enum Token<'a> {
    Word(&'a str),
    Text(&'a str),
    Open,
    Close,
    End,
}

/// A key, with its value or else with a list that has just been opened.
type Entry<'a> = (&'a str, Option<Cow<'a, str>>);

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

pub(super) fn opens(text: &str) -> bool {
    let mut parser = Parser { text, rest: text, depth: 0 };
    while let Ok(Some((key, value))) = parser.entry() {
        if value.is_none() {
            // DOT's `graph [` comes only after a brace, which is no key.
            return key.eq_ignore_ascii_case("graph");
        }
    }
    false
}

pub(super) fn read(text: &str, options: &ReadOptions, draft: &mut Draft) -> Result<(), ReadError> {
    let mut parser = Parser { text, rest: text, depth: 0 };
    let mut collector = Collector::new(text, options, draft);
    let directed = parser.file(&mut collector).map_err(|error| at(text, parser.offset())(error))?;
    // Gephi means it, but NetworkX writes any attribute of the user's.
    if collector.has_edge_that_is_not(!directed) {
        collector.draft.notes.push("some edges have a `directed` of their own, which overrides the graph's".into());
    }
    collector.finish(!directed)
}

impl<'a> Parser<'a> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn token(&mut self) -> Result<Token<'a>, ReadError> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let (token, length) = match self.rest.bytes().next() {
            None => (Token::End, 0),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                let unclosed = || ReadError::new("a quote is never closed; is the file cut short?");
                let (text, _) = self.rest[1..].split_once('"').ok_or_else(unclosed)?;
                (Token::Text(text), text.len() + 2)
            }
            Some(_) => {
                let ends_word = |letter: char| letter.is_whitespace() || matches!(letter, '[' | ']' | '"');
                let word = self.rest.split(ends_word).next().unwrap_or_default();
                (Token::Word(word), word.len())
            }
        };
        self.rest = &self.rest[length..];
        Ok(token)
    }

    /// The next entry of the current list.
    fn entry(&mut self) -> Result<Option<Entry<'a>>, ReadError> {
        let key = match self.token()? {
            Token::Word(key) if key.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') => key,
            Token::End if self.depth == 0 => return Ok(None),
            Token::End => return Err(ReadError::new("the file ends before a list is closed; is it cut short?")),
            Token::Close if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            Token::Word(text) | Token::Text(text) => {
                return Err(ReadError::new(format!("expected a key, found {}", quoted(text))));
            }
            Token::Open | Token::Close => return Err(ReadError::new("expected a key, found a bracket")),
        };
        match self.token()? {
            Token::Word(word) => Ok(Some((key, Some(word.into())))),
            Token::Text(text) => Ok(Some((key, Some(unescaped(text))))),
            Token::Open => {
                self.depth += 1;
                limits::check_nesting(self.depth).map(|()| Some((key, None)))
            }
            Token::Close | Token::End => {
                Err(ReadError::new(format!("{} has no value; is the file cut short?", quoted(key))))
            }
        }
    }

    /// The plain values in the rest of the current list, and those in its `graphics`.
    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>, ReadError> {
        let mut attributes: Vec<Attribute> = Vec::new();
        while let Some((key, value)) = self.entry()? {
            match (value, attributes.last_mut()) {
                // NetworkX writes a pair as one key twice.
                (Some(y), Some((name, x))) if key == "pos" && name == "pos" => x.to_mut().extend([",", &y]),
                (Some(value), _) => attributes.push((key.into(), value)),
                (None, _) if key == "graphics" => {
                    attributes.extend(self.attributes()?.into_iter().filter(|(name, _)| name == "x" || name == "y"));
                }
                (None, _) => drop(self.attributes()?),
            }
        }
        Ok(attributes)
    }

    /// Returns whether the graph is directed.
    fn file(&mut self, collector: &mut Collector) -> Result<bool, ReadError> {
        let mut directed = None;
        while let Some((key, value)) = self.entry()? {
            match (value, key.eq_ignore_ascii_case("graph")) {
                (Some(_), _) => {}
                (None, false) => drop(self.attributes()?),
                (None, true) if directed.is_none() => directed = Some(self.graph(collector)?),
                (None, true) => return Err(ReadError::new("a second graph starts here; keep one graph in a file")),
            }
        }
        directed.ok_or_else(|| ReadError::new("there is no `graph [ ... ]`"))
    }

    fn graph(&mut self, collector: &mut Collector) -> Result<bool, ReadError> {
        let mut directed = false;
        while let Some((key, value)) = self.entry()? {
            let offset = self.offset();
            match value {
                Some(value) if key.eq_ignore_ascii_case("directed") => directed = flag(key, &value)?,
                Some(value) => collector.describe_graph(&[(key.into(), value)]),
                None => add(key, &self.attributes()?, offset, collector).map_err(at(self.text, offset))?,
            }
        }
        Ok(directed)
    }
}

/// Adds a list of the graph, if it is a node or an edge.
fn add(kind: &str, attributes: &[Attribute], offset: usize, collector: &mut Collector) -> Result<(), ReadError> {
    let only = |wanted: &str| match attributes.iter().filter(|(name, _)| name == wanted).collect::<Vec<_>>()[..] {
        [(_, value)] => Ok(&**value),
        [] => value(attributes, wanted).ok_or_else(|| ReadError::new(format!("this {kind} has no `{wanted}`"))),
        _ => Err(ReadError::new(format!("this {kind} has more than one `{wanted}`"))),
    };
    if kind.eq_ignore_ascii_case("node") {
        let node = collector.declare(only("id")?)?;
        collector.describe(node, attributes)?;
    } else if kind.eq_ignore_ascii_case("edge") {
        let ends = [collector.mention(only("source")?)?, collector.mention(only("target")?)?];
        let directed = value(attributes, "directed").map(|value| flag("directed", value)).transpose()?;
        collector.edge(ends, directed.map(|directed| !directed), attributes, offset)?;
    }
    Ok(())
}

/// Expands `&amp;`, `&#233;` and `&eacute;`. Many writers leave a bare `&`, which stays.
fn unescaped(text: &str) -> Cow<'_, str> {
    let Some((plain, rest)) = text.split_once('&') else { return text.into() };
    let mut result = plain.to_owned();
    for piece in rest.split('&') {
        match piece.split_once(';').and_then(|(name, after)| Some((entity(name)?, after))) {
            Some((letter, after)) => result.extend([&letter, after]),
            None => result.extend(["&", piece]),
        }
    }
    result.into()
}

fn entity(name: &str) -> Option<String> {
    let latin =
        || LATIN_1.split(' ').zip('\u{a0}'..).find(|&(known, _)| known == name).map(|(_, letter)| letter.into());
    quick_xml::escape::unescape(&format!("&{name};")).ok().map(Cow::into_owned).or_else(latin)
}
