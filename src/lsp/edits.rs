//! Quick fixes and formatting.

use lsp_types::{CodeAction, CodeActionKind, CodeActionResponse, Range, TextEdit, WorkspaceEdit};

use super::position::{range, span};
use super::workspace::View;
use crate::diagnostic::{Fix, quoted};
use crate::source::{Source, Span};

/// The fixes for the problems on the lines of `selection`.
pub fn quick_fixes(view: &View, selection: Range) -> Option<CodeActionResponse> {
    let (analysis, source) = (view.fitting()?, &view.source);
    let selected = span(source, selection);
    let lines = source.line_span(source.line(selected.start)).to(source.line_span(source.line(selected.end)));
    let mut actions = Vec::new();
    for problem in analysis.problems.iter().filter(|it| it.span.start <= lines.end && lines.start <= it.span.end) {
        for (at, fix) in problem.fixes.iter().enumerate() {
            let action = CodeAction {
                title: title(fix),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![analysis.diagnostic(problem)]),
                edit: Some(WorkspaceEdit::new([(view.uri.clone(), edits(source, fix))].into())),
                is_preferred: Some(at == 0),
                ..Default::default()
            };
            actions.push(action.into());
        }
    }
    Some(actions)
}

fn title(fix: &Fix) -> String {
    let text = quoted(fix.replacement.trim());
    match &fix.import {
        Some(module) => format!("Import {module} and write {text}"),
        None if fix.span.start == fix.span.end => format!("Add {text}"),
        None if fix.replacement.is_empty() => "Remove this".into(),
        None => format!("Write {text}"),
    }
}

fn edits(source: &Source, fix: &Fix) -> Vec<TextEdit> {
    let import = fix.import.as_ref().map(|module| TextEdit::new(Range::default(), format!("import {module}\n")));
    import.into_iter().chain([TextEdit::new(range(source, fix.span), fix.replacement.clone())]).collect()
}

/// Nothing for a text with a syntax error.
pub fn format(source: &Source) -> Option<Vec<TextEdit>> {
    let formatted = crate::format::format(&source.text)?;
    let whole = range(source, Span::new(0, source.text.len()));
    Some(if formatted == source.text { Vec::new() } else { vec![TextEdit::new(whole, formatted)] })
}
