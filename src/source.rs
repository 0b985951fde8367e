//! The text of a script, and positions in it.

use std::sync::OnceLock;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
pub struct Source {
    /// What reports call the file.
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Source { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// A line ends at LF, CRLF or CR.
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The text of a line, counted from 1, without its line end. Past the last line it is empty.
    pub fn line_span(&self, line: usize) -> Span {
        let start_of = |line: usize| self.line_starts().get(line).map_or(self.text.len(), |&start| start as usize);
        let start = start_of(line - 1);
        Span::new(start, start + self.text[start..start_of(line)].trim_end_matches(['\r', '\n']).len())
    }

    /// The text of its line in front of `offset`.
    pub fn line_before(&self, offset: u32) -> &str {
        self.slice(Span { start: self.line_starts()[self.line(offset) - 1], end: offset })
    }

    /// The column of `offset`, in characters and counted from 1.
    pub fn column(&self, offset: u32) -> usize {
        self.line_before(offset).chars().count() + 1
    }
}
