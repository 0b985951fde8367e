//! Findings as text for a terminal.

use std::fmt::Write;

use ariadne::{Color, Fmt};

use super::snippet;
use crate::check::{Conduct, Findings, Outcome, Verdict};
use crate::diagnostic::{Located, Severity, counted, listed};
use crate::kernel::Axiom;

/// Diagnostics past this many get one line each.
const DRAWN: usize = 100;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    pub strict: bool,
    /// Leaves out the lemmas with which nothing is amiss.
    pub quiet: bool,
}

impl Style {
    pub fn paint(self, text: &str, colour: Color) -> String {
        if self.colour { text.fg(colour).to_string() } else { text.into() }
    }
}

pub fn diagnostics(all: &[Located], colour: bool) -> String {
    let mut out = String::new();
    for (at, located) in all.iter().enumerate() {
        let diagnostic = &located.diagnostic;
        if at < DRAWN && !located.source.text.is_empty() {
            let _ = writeln!(out, "{}", snippet::draw(located, colour));
        } else {
            let place =
                if located.source.text.is_empty() { located.source.name.clone() } else { located.place().to_string() };
            let _ = writeln!(
                out,
                "{place}: {} [{}]: {}",
                diagnostic.severity.name(),
                diagnostic.code.name(),
                diagnostic.message
            );
        }
    }
    out
}

/// The diagnostics and verdicts of one file.
pub fn file(name: &str, findings: &Findings, style: Style) -> String {
    let mut out = diagnostics(&findings.diagnostics, style.colour);
    let shown: Vec<_> =
        findings.outcomes.iter().filter(|outcome| !style.quiet || !outcome.verdict.passes(true)).collect();
    if !shown.is_empty() {
        let _ = writeln!(out, "{name}");
    }
    for outcome in shown {
        let colour = match outcome.verdict {
            verdict if verdict.passes(true) => Color::Green,
            verdict if verdict.passes(style.strict) => Color::Yellow,
            _ => Color::Red,
        };
        let _ = writeln!(
            out,
            "  {} {}{}",
            style.paint(&format!("{:10}", outcome.verdict.name()), colour),
            outcome.name,
            why(outcome) + &points(outcome)
        );
    }
    out
}

fn points(outcome: &Outcome) -> String {
    let Some(score) = outcome.score else { return String::new() };
    let Conduct { steps, right_steps, .. } = outcome.conduct;
    match score.is_earned {
        true => format!("  [{0} of {0} points]", score.points),
        false if steps == 0 => format!("  [0 of {} points]", score.points),
        false => format!("  [0 of {} points; {right_steps} of {} right]", score.points, counted(steps, "step")),
    }
}

/// What keeps a lemma from being `proved`, where the diagnostics do not say.
pub fn why(outcome: &Outcome) -> String {
    let others = |names: &[std::sync::Arc<str>]| listed(names.iter().filter(|&name| *name != outcome.name), ", ");
    let (lead, names) = match outcome.verdict {
        Verdict::AsPrinted => ("through", listed(outcome.marks.as_printed.iter().map(Axiom::name), ", ")),
        Verdict::Assumed => ("rests on", others(&outcome.marks.assumptions)),
        Verdict::Incomplete => ("rests on", others(&outcome.marks.holes)),
        _ => return String::new(),
    };
    if names.is_empty() { names } else { format!("  ({lead} {names})") }
}

/// One closing line for all files.
pub fn summary(findings: &Findings, style: Style) -> String {
    let mut verdicts: Vec<Verdict> = findings.outcomes.iter().map(|outcome| outcome.verdict).collect();
    verdicts.sort();
    let mut parts: Vec<String> =
        verdicts.chunk_by(|a, b| a == b).map(|same| format!("{} {}", same.len(), same[0].name())).collect();
    for severity in [Severity::Error, Severity::Warning] {
        let count = findings.diagnostics.iter().filter(|located| located.diagnostic.severity == severity).count();
        parts.extend((count > 0).then(|| counted(count, severity.name())));
    }
    let word = match (findings.passes(style.strict), findings.passes(false)) {
        (true, _) => style.paint("ok", Color::Green),
        (false, true) => style.paint("refused by --strict", Color::Red),
        (false, false) => style.paint("not ok", Color::Red),
    };
    format!("{word}: {}\n", if parts.is_empty() { "no lemmas".into() } else { parts.join(", ") })
}
