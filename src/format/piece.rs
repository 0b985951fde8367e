//! The tokens and comments of a script, each with where its author put it.

use unicode_normalization::char::is_combining_mark;

use crate::syntax::{Tok, lexemes};

pub struct Piece<'a> {
    /// A comment has none.
    pub kind: Option<Tok>,
    pub text: &'a str,
    pub start: u32,
    /// The line ends between it and the piece before.
    pub breaks: usize,
    /// Whether nothing stands between it and the piece before.
    pub touches: bool,
    pub column: usize,
    /// The column of the first piece on its line.
    pub indent: usize,
}

pub fn split(text: &str) -> Vec<Piece<'_>> {
    let (mut end, mut column, mut indent) = (0, 0, 0);
    let piece = |(kind, span): (Option<Tok>, crate::source::Span)| {
        let (gap, own) = (&text[end..span.start as usize], &text[span.range()]);
        let breaks = gap.matches(['\r', '\n']).count() - gap.matches("\r\n").count();
        let start = advance(column, gap);
        if breaks > 0 || end == 0 {
            indent = start;
        }
        (end, column) = (span.end as usize, advance(start, own));
        Piece { kind, text: trimmed(own), start: span.start, breaks, touches: gap.is_empty(), column: start, indent }
    };
    lexemes(text).into_iter().map(piece).collect()
}

/// The text of each piece.
pub fn spellings(text: &str) -> impl Iterator<Item = &str> {
    lexemes(text).into_iter().map(|(_, span)| trimmed(&text[span.range()]))
}

fn trimmed(comment: &str) -> &str {
    comment.trim_end_matches([' ', '\t'])
}

/// The column after `text`, if that begins at `column`.
pub fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, it| match it {
        '\r' | '\n' => 0,
        '\t' => column + 4,
        _ if it == '\u{feff}' || !it.is_ascii() && is_combining_mark(it) => column,
        _ => column + 1,
    })
}
