//! Why a file was refused.

use std::fmt;

/// A refusal of a file: where, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The file as the user named it, or `standard input`.
    pub file: Option<String>,
    /// The line, or a sheet's row, counted from 1.
    pub line: Option<usize>,
    /// What is wrong, and where possible what to do about it.
    pub cause: String,
}

impl ReadError {
    /// A refusal with no place yet.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into() }
    }

    /// What serde found wrong with some JSON, in words that need no Rust.
    pub(crate) fn from_json(error: &serde_json::Error) -> Self {
        let suffix = format!(" at line {} column {}", error.line(), error.column());
        let cause = error.to_string().replace(&suffix, "").replace("expected f64", "expected a number");
        let cause = ["usize", "u64", "i64"]
            .iter()
            .fold(cause, |cause, kind| cause.replace(&format!("expected {kind}"), "expected a whole number"));
        let cause = if error.is_eof() { "the JSON is cut short".into() } else { cause };
        Self::new(cause).at_line(error.line().max(1))
    }

    /// Sets the line, unless it is known already.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Sets the file, unless it is known already.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.file.get_or_insert_with(|| file.into());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}, line {line}: {}", self.cause),
            (Some(file), None) => format!("{file}: {}", self.cause),
            (None, Some(line)) => format!("line {line}: {}", self.cause),
            (None, None) => self.cause.clone(),
        };
        // File names and other libraries' messages may carry terminal escapes.
        message.chars().try_for_each(|letter| {
            if letter.is_control() { write!(out, "{}", letter.escape_debug()) } else { write!(out, "{letter}") }
        })
    }
}

impl std::error::Error for ReadError {}

/// The user's text for a message: quoted, escaped, and shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// The first few of the user's names for a message.
pub(crate) fn quoted_list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(12).map(|name| quoted(name.as_ref())).collect();
    shown.extend(names.next().map(|_| "...".into()));
    shown.join(", ")
}
