//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe or a full disk.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use pathvia_io::wording::printable;
use serde_json::Value;

use crate::failure::Failure;

/// Writes the text to standard output as it is.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    write_out(io::stdout().lock(), text)
}

/// Writes text with styles, which are dropped unless standard output is a terminal that wants them.
pub(crate) fn print_styled(text: &str) -> Result<(), Failure> {
    write_out(anstream::stdout().lock(), text)
}

/// Writes a JSON value on one line.
pub(crate) fn print_json(value: &Value) -> Result<(), Failure> {
    print(&format!("{value}\n"))
}

fn write_out(mut out: impl Write, text: &str) -> Result<(), Failure> {
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader that has gone, such as `head`, has all that it wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::cannot_write("to standard output", error))
        }
        _ => Ok(()),
    }
}

/// Tells the user what was assumed or done, on standard error.
pub(crate) fn notes(messages: impl IntoIterator<Item = impl AsRef<str>>) {
    for message in messages {
        tell(AnsiColor::Cyan.on_default(), "note", message.as_ref());
    }
}

pub(crate) fn warning(message: &str) {
    tell(AnsiColor::Yellow.on_default().bold(), "warning", message);
}

pub(crate) fn error(message: &str) {
    tell(AnsiColor::Red.on_default().bold(), "error", message);
}

fn tell(style: Style, kind: &str, message: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = anstream::stderr().write_all(format!("{style}{kind}:{style:#} {}\n", printable(message)).as_bytes());
}
