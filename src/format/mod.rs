//! Lays a script out. Only white space changes: the tokens and comments are copied in their order.

mod lines;
mod piece;
mod roles;
mod spacing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::limits::FILE_BYTES;
use crate::source::Source;
use crate::syntax::{self, Expr, Script};

/// The script in the standard layout, with its own kind of line end and its byte-order mark.
/// It is `None` if the script has a syntax error, or if the result would not be the same script.
pub fn format(text: &str) -> Option<String> {
    let script = parse(text)?;
    let pieces = piece::split(text);
    let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let formatted = mark.to_owned() + &lines::lay_out(&pieces, &roles::assign(&script, &pieces), line_end(text))?;
    drop(pieces);
    is_same(&script, text, &formatted).then_some(formatted)
}

fn parse(text: &str) -> Option<Script> {
    let script = (text.len() as u64 <= FILE_BYTES).then(|| syntax::parse(&Arc::new(Source::new("", text))))?;
    script.items.iter().all(|item| item.error.is_none()).then_some(script)
}

/// The last line end of the text. The first one of a formatted text may be in a comment, which is kept as it is.
fn line_end(text: &str) -> &'static str {
    match text.rfind(['\r', '\n']).map(|at| &text.as_bytes()[..=at]) {
        Some([.., b'\r', b'\n']) => "\r\n",
        Some([.., b'\r']) => "\r",
        _ => "\n",
    }
}

/// Equal tokens are not enough, since a space in front of a bracket has a meaning.
fn is_same(script: &Script, text: &str, formatted: &str) -> bool {
    // A binder holds the positions of its names. Its parts are expressions of their own.
    let is_compared = |expr: &&Expr| !matches!(expr, Expr::Quantified(_) | Expr::Notation(_));
    piece::spellings(formatted).eq(piece::spellings(text))
        && parse(formatted)
            .is_some_and(|new| new.expressions().filter(is_compared).eq(script.expressions().filter(is_compared)))
}
