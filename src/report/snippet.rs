//! One diagnostic with the source that it points at, drawn by ariadne.

use std::fmt;
use std::ops::Range;

use ariadne::{Color, Config, Label, Report, ReportKind};

use crate::diagnostic::{Located, Place, Severity};
use crate::source::Span;

/// The characters shown on either side of a span, and of the span itself. A generated line may hold megabytes.
const CONTEXT: usize = 100;

/// Names an excerpt. Two excerpts may be of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct ExcerptId(usize, String);

impl fmt::Display for ExcerptId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.1)
    }
}

/// The first line of a place, cut to a readable length.
struct Excerpt {
    id: ExcerptId,
    place: Place,
    source: ariadne::Source,
    /// In characters, which is how ariadne counts.
    marked: Range<usize>,
}

impl Excerpt {
    fn new(number: usize, place: Place) -> Self {
        let (source, line) = (&place.source, place.source.line_span(place.line()));
        let start = place.span.start.min(line.end);
        let end = place.span.end.clamp(start, line.end);
        let before: String = shown(source.slice(Span { end: start, ..line }).chars().rev()).chars().rev().collect();
        let inside = shown(source.slice(Span { start, end }).chars());
        let after = if inside.ends_with('…') {
            String::new()
        } else {
            shown(source.slice(Span { start: end, ..line }).chars())
        };
        // ariadne numbers the lines by counting them, so empty ones stand in for those above.
        let (skipped, first) = (place.line() - 1, before.chars().count());
        Excerpt {
            id: ExcerptId(number, source.name.chars().map(printable).collect()),
            source: ariadne::Source::from(format!("{}{before}{inside}{after} ", "\n".repeat(skipped))),
            marked: skipped + first..skipped + first + inside.chars().count().max(1),
            place,
        }
    }

    fn label(&self, message: &str, colour: Color) -> Label<(ExcerptId, Range<usize>)> {
        Label::new((self.id.clone(), self.marked.clone()))
            .with_message(message)
            .with_color(colour)
            .with_order(self.id.0 as i32)
    }
}

fn shown(mut characters: impl Iterator<Item = char>) -> String {
    let mut text: String = characters.by_ref().take(CONTEXT).map(printable).collect();
    text.extend(characters.next().map(|_| '…'));
    text
}

/// Control characters would act on the terminal, and ariadne would end a line at some of them.
pub fn printable(character: char) -> char {
    if character.is_control() && character != '\t' || matches!(character, '\u{2028}' | '\u{2029}') {
        ' '
    } else {
        character
    }
}

struct Excerpts<'a>(&'a [Excerpt]);

impl ariadne::Cache<ExcerptId> for Excerpts<'_> {
    type Storage = String;

    fn fetch(&mut self, id: &ExcerptId) -> Result<&ariadne::Source, impl fmt::Debug> {
        self.0.get(id.0).map(|excerpt| &excerpt.source).ok_or(())
    }

    fn display<'a>(&self, id: &'a ExcerptId) -> Option<impl fmt::Display + 'a> {
        Some(id)
    }
}

pub fn draw(located: &Located, colour: bool) -> String {
    let diagnostic = &located.diagnostic;
    let places = [located.place()].into_iter().chain(diagnostic.related.iter().map(|(place, _)| place.clone()));
    let excerpts: Vec<Excerpt> = places.enumerate().map(|(number, place)| Excerpt::new(number, place)).collect();
    let (kind, tint) = match diagnostic.severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let mut report = Report::build(kind, (excerpts[0].id.clone(), excerpts[0].marked.clone()))
        .with_config(Config::default().with_color(colour))
        .with_code(diagnostic.code.name())
        .with_message(&diagnostic.message)
        .with_label(excerpts[0].label(diagnostic.label.as_deref().unwrap_or("here"), tint))
        .with_labels(
            excerpts[1..].iter().zip(&diagnostic.related).map(|(excerpt, (_, what))| excerpt.label(what, Color::Blue)),
        );
    // ariadne would put the helps first and number every line; the facts read better ahead of the advice.
    let lines: Vec<String> =
        diagnostic.notes.iter().cloned().chain(diagnostic.helps.iter().map(|help| format!("Help: {help}"))).collect();
    match (diagnostic.notes.is_empty(), lines.is_empty()) {
        (_, true) => {}
        (true, _) => report.set_help(diagnostic.helps.join("\n")),
        _ => report.set_note(lines.join("\n")),
    }
    let mut bytes = Vec::new();
    let _writing_to_memory = report.finish().write(Excerpts(&excerpts), &mut bytes);
    let mut text: String = String::from_utf8_lossy(&bytes)
        .lines()
        .map(|line| line.trim_end().replacen("      Help: ", "Help: ", 1) + "\n")
        .collect();
    // The heading of an excerpt that was cut must still give the true column.
    for Excerpt { id, place, marked, .. } in &excerpts {
        let heading = |column| format!("{id}:{}:{column} ", place.line());
        text = text.replacen(&heading(marked.start + 2 - place.line()), &heading(place.column()), 1);
    }
    text
}
