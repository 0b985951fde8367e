//! Puts the pieces on lines, indents those, and aligns their columns.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::piece::{Piece, advance};
use super::roles::{Role, STEP};
use super::spacing::spaces;
use crate::limits::FILE_BYTES;

/// What is wider than this does not push the rest of its column to the right.
const WIDEST: usize = 108;
/// Spaces in front of the `by` of a step, and of a comment that ends a line.
const GAP: usize = 2;

#[derive(Clone, Copy)]
enum Indent {
    Fixed(usize),
    /// So many columns to the right of the `=` of a group of equations.
    Hanging {
        group: usize,
        by: usize,
    },
    /// Under the comment that ends the line above.
    Below,
}

/// A line, in the parts between which padding goes.
struct Line<'a> {
    after_blank: bool,
    indent: Indent,
    head: String,
    /// What stands in the column of a group.
    tail: Option<(usize, String)>,
    comment: Option<&'a str>,
}

/// The text, unless it would be too large to read again.
pub fn lay_out(pieces: &[Piece], roles: &[Role], line_end: &str) -> Option<String> {
    let (ranges, spaces) = (break_lines(pieces, roles), spaces(pieces));
    let mut indents = indents(pieces, roles, &ranges);
    continue_comments(pieces, &ranges, &mut indents);
    let lines: Vec<Line> =
        ranges.into_iter().zip(indents).map(|(range, indent)| fill(pieces, roles, &spaces, range, indent)).collect();
    let columns = columns(&lines);
    let (mut out, mut comment_column) = (String::new(), 0);
    // The comments that end neighbouring lines stand in one column.
    for run in lines.chunk_by(|a, b| a.comment.is_some() && b.comment.is_some() && !b.after_blank) {
        let widths = run.iter().map(|line| advance(0, &line.code(&columns)));
        let column = widths.filter(|&width| width <= WIDEST).max().unwrap_or(0);
        for line in run {
            let mut text = line.code(&columns);
            if let Some(comment) = line.comment {
                pad(&mut text, column);
                comment_column = advance(0, &text) + GAP;
                text = text + &" ".repeat(GAP) + comment;
            } else if let Indent::Below = line.indent {
                text = " ".repeat(comment_column) + &text;
            }
            out.extend([if line.after_blank { line_end } else { "" }, &text, line_end]);
            if out.len() as u64 > FILE_BYTES {
                return None;
            }
        }
    }
    Some(out)
}

/// The pieces of each line.
fn break_lines(pieces: &[Piece], roles: &[Role]) -> Vec<Range<usize>> {
    let (mut lines, mut has_code) = (Vec::<Range<usize>>::new(), false);
    for (at, piece) in pieces.iter().enumerate() {
        let breaks = match roles[at] {
            Role::Begins(_) | Role::Closes(_) => has_code || piece.breaks > 0,
            Role::Joins => false,
            _ => piece.breaks > 0,
        };
        match lines.last_mut() {
            Some(line) if !breaks => line.end = at + 1,
            _ => lines.push(at..at + 1),
        }
        has_code = has_code && !breaks || piece.kind.is_some();
    }
    lines
}

/// A line that continues another keeps its distance from that one. Comments go with the code below them.
fn indents(pieces: &[Piece], roles: &[Role], lines: &[Range<usize>]) -> Vec<Indent> {
    let mut indents = Vec::new();
    // Of the line that is continued: its indentation as it was and is, and its `=` as it was.
    let (mut old, mut new, mut equals) = (0, 0, None);
    for (number, line) in lines.iter().enumerate() {
        let Some(first) = line.clone().find(|&at| pieces[at].kind.is_some()) else { continue };
        let written = pieces[first].indent;
        let indent = match (roles[first], equals) {
            (Role::Begins(indent) | Role::Closes(indent) | Role::MayBegin(indent) | Role::By { indent, .. }, _) => {
                (old, new, equals) = (written, indent, None);
                Indent::Fixed(indent)
            }
            (_, Some((group, column))) if written >= column && column <= WIDEST => {
                Indent::Hanging { group, by: written - column }
            }
            _ => Indent::Fixed(new + written.saturating_sub(old).max(STEP)),
        };
        indents
            .resize(number, if let Role::Closes(outer) = roles[first] { Indent::Fixed(outer + STEP) } else { indent });
        indents.push(indent);
        for at in line.clone() {
            if let Role::Equals { group } = roles[at] {
                let is_plain = pieces[line.start..at].iter().all(|piece| piece.kind.is_some());
                equals = is_plain.then_some((group, pieces[at].column));
            }
        }
    }
    indents.resize(lines.len(), Indent::Fixed(0));
    indents
}

/// A comment that stands right under one that ends a line, and not over the code below, continues it.
fn continue_comments(pieces: &[Piece], lines: &[Range<usize>], indents: &mut [Indent]) {
    let is_remark = |piece: &Piece| piece.text.starts_with("//") && !piece.text.starts_with("///");
    let mut next_code = 0;
    for (number, line) in lines.iter().enumerate().skip(1) {
        let (own, above) = (&pieces[line.start], &pieces[line.start - 1]);
        next_code =
            (next_code.max(line.start)..pieces.len()).find(|&at| pieces[at].kind.is_some()).unwrap_or(pieces.len());
        let follows_code = pieces[lines[number - 1].clone()].iter().any(|piece| piece.kind.is_some());
        if is_remark(own)
            && is_remark(above)
            && (own.breaks, own.column) == (1, above.column)
            && (follows_code || matches!(indents[number - 1], Indent::Below))
            && pieces.get(next_code).is_none_or(|code| code.indent != own.column)
        {
            indents[number] = Indent::Below;
        }
    }
}

fn fill<'a>(pieces: &[Piece<'a>], roles: &[Role], spaces: &[bool], range: Range<usize>, indent: Indent) -> Line<'a> {
    let after_blank = range.start > 0 && pieces[range.start].breaks > 1;
    let mut line = Line { after_blank, indent, head: pieces[range.start].text.into(), tail: None, comment: None };
    for at in range.skip(1) {
        let text = pieces[at].text;
        match roles[at] {
            _ if text.starts_with("//") => line.comment = Some(text),
            Role::By { group, .. } => line.tail = Some((group, " ".repeat(GAP) + text)),
            Role::Equals { group } => line.tail = Some((group, format!(" {text}"))),
            _ => {
                let part = line.tail.as_mut().map_or(&mut line.head, |(_, tail)| tail);
                let gap = if roles[at] == Role::Apart { "   " } else { &" "[..usize::from(spaces[at])] };
                part.extend([gap, text]);
            }
        }
    }
    line
}

/// The column up to which the heads of each group are padded.
fn columns(lines: &[Line]) -> FxHashMap<usize, usize> {
    let mut columns = FxHashMap::default();
    for line in lines {
        if let (Some((group, _)), Indent::Fixed(indent)) = (&line.tail, line.indent) {
            let (width, column) = (advance(indent, &line.head), columns.entry(*group).or_insert(indent));
            if width <= WIDEST {
                *column = width.max(*column);
            }
        }
    }
    columns
}

impl Line<'_> {
    /// The line without the comment at its end.
    fn code(&self, columns: &FxHashMap<usize, usize>) -> String {
        let column = |group| columns.get(&group).copied().unwrap_or(0);
        let indent = match self.indent {
            Indent::Fixed(indent) => indent,
            Indent::Hanging { group, by } => column(group) + 1 + by,
            Indent::Below => 0,
        };
        let mut text = " ".repeat(indent) + &self.head;
        if let Some((group, tail)) = &self.tail {
            pad(&mut text, column(*group));
            text.push_str(tail);
        }
        text
    }
}

fn pad(text: &mut String, column: usize) {
    text.push_str(&" ".repeat(column.saturating_sub(advance(0, text))));
}
