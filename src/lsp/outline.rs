//! The declarations of a document, and its lemmas with their verdicts.

use std::collections::HashMap;

use lsp_types::{DocumentSymbol, SymbolKind};

use super::analysis::verdict;
use super::position::range;
use super::workspace::View;
use crate::syntax::{self, ItemKind, Name};

pub fn outline(view: &View) -> Vec<DocumentSymbol> {
    let (script, verdicts) = (syntax::parse(&view.source), verdicts(view));
    let mut symbols = Vec::new();
    for item in &script.items {
        let (names, kind) = declared(&item.kind);
        let is_lemma = matches!(item.kind, ItemKind::Lemma(_));
        for name in names.into_iter().filter(|name| !script[name.symbol].is_empty()) {
            #[expect(deprecated, reason = "the struct cannot be made without that field")]
            symbols.push(DocumentSymbol {
                name: script[name.symbol].to_string(),
                detail: is_lemma.then(|| verdicts.get(&name.span.start).copied().unwrap_or("checking").into()),
                kind,
                tags: None,
                deprecated: None,
                range: range(&view.source, item.span),
                selection_range: range(&view.source, name.span),
                children: None,
            });
        }
    }
    symbols
}

/// By the offset of the name.
fn verdicts(view: &View) -> HashMap<u32, &'static str> {
    let Some(analysis) = view.fitting() else { return HashMap::new() };
    let outcomes = analysis.module.lemmas.iter().filter_map(|&id| analysis.outcome(id));
    outcomes.map(|outcome| (outcome.place.span.start, verdict(outcome))).collect()
}

fn declared(item: &ItemKind) -> (Vec<Name>, SymbolKind) {
    match item {
        ItemKind::Lemma(lemma) => (vec![lemma.name], SymbolKind::METHOD),
        ItemKind::Const(name, _) | ItemKind::Set(name, _) => (vec![*name], SymbolKind::CONSTANT),
        ItemKind::Sort(name, _) => (vec![*name], SymbolKind::ENUM),
        ItemKind::Fun(definition) | ItemKind::Def(definition) => (vec![definition.name], SymbolKind::FUNCTION),
        ItemKind::Act(actions) => (actions.iter().map(|it| it.name).collect(), SymbolKind::EVENT),
        ItemKind::Flex(variables) => (variables.iter().map(|it| it.name).collect(), SymbolKind::VARIABLE),
        ItemKind::Spec(spec) => (vec![spec.name], SymbolKind::STRUCT),
        ItemKind::Import(_) | ItemKind::Comm(..) | ItemKind::Broken => (Vec::new(), SymbolKind::NULL),
    }
}
