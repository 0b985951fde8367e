//! Standard output.

use std::io::{ErrorKind, IsTerminal, Write};

/// Colour goes only to a terminal, and not if `NO_COLOR` is set.
pub fn colour() -> bool {
    let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    std::io::stdout().is_terminal() && !declined && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Result<(), String> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}
