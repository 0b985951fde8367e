//! What checking does only for an editor: it notes instances, puts slow tasks off, and recalls their results.
//!
//! A recalled step enters the kernel as an assumption. No command but `pipa lsp` ever makes one.

mod key;
mod memory;
mod pace;
mod task;
#[cfg(test)]
mod tests;

pub use key::Key;
pub(super) use key::ScopeKeys;
pub use memory::Memory;
pub use pace::{Pace, locked};
pub(super) use task::{Kind, Task};

use std::sync::Arc;

use indexmap::IndexSet;
use key::Keys;

use super::lemma::Attempt;
use super::{Checker, Env, LemmaId, stdlib};
use crate::kernel::Thm;
use crate::prove::Law;
use crate::prove::step::{Link, Notes, Reason};
use crate::source::Span;
use crate::syntax::{Have, Item, ItemKind, Lemma, Script, Statement};

/// The instances of one reason in one step.
#[derive(Clone)]
pub struct Instances {
    pub span: Span,
    pub equations: IndexSet<String>,
    /// Whether they were found by rewriting, which also tries some that lead nowhere.
    pub searched: bool,
}

#[derive(Clone)]
pub struct Editing {
    pub pace: Arc<Pace>,
    memory: Arc<Memory>,
    keys: Keys,
    wide_searches: usize,
    /// Those of the file itself, not of its imports.
    pub instances: Vec<Instances>,
    /// Each item of the file, with the number of diagnostics once it was checked.
    pub items: Vec<(Span, usize)>,
    /// The tasks that are still to be done.
    pub put_off: Vec<Key>,
    /// The number of tasks that were recalled.
    pub recalls: usize,
}

impl Editing {
    pub fn new(pace: Arc<Pace>, memory: Arc<Memory>) -> Self {
        let (keys, wide_searches, instances, items, put_off, recalls) = Default::default();
        Editing { pace, memory, keys, wide_searches, instances, items, put_off, recalls }
    }
}

impl Checker {
    pub(super) fn edited_item(&mut self, script: &Script, env: &mut Env, item: &Item) -> Option<LemmaId> {
        let noted = self.editing.as_ref()?.instances.len();
        let lemma = match &item.kind {
            ItemKind::Lemma(lemma) => self.edited_lemma(script, env, item, lemma),
            _ => self.edited_declaration(script, env, item),
        };
        let editing = self.editing.as_mut()?;
        if self.open.len() == 1 {
            editing.items.push((item.span, self.diagnostics.len()));
        } else {
            editing.instances.truncate(noted);
        }
        lemma
    }

    fn edited_declaration(&mut self, script: &Script, env: &mut Env, item: &Item) -> Option<LemmaId> {
        let key = self.editing.as_mut()?.keys.add_declaration(&script.source, item, env);
        let acting = |env: &Env| env.table.entries() + env.scope.flexible.len();
        let before = acting(env);
        self.item(script, env, item);
        env.keys.whole = env.keys.whole.and(key);
        if matches!(item.kind, ItemKind::Comm(..) | ItemKind::Flex(_)) {
            // How much of the same text is accepted depends on where it stands.
            env.keys.add_ambient(key.and(acting(env) - before));
        }
        None
    }

    /// Whoever cites a lemma sees its statement and its marks, but not its proof.
    fn edited_lemma(&mut self, script: &Script, env: &mut Env, item: &Item, lemma: &Lemma) -> Option<LemmaId> {
        let id = self.item(script, env, item)?;
        let stated = Span { end: lemma.proof.as_ref().map_or(item.span.end, |proof| proof.span.start), ..item.span };
        let schema = env.lemmas.get(&script[lemma.name.symbol]).and_then(|known| known.value.schema.as_deref());
        let key = self.editing.as_ref()?.keys.of_terms(script.source.slice(stated), env).and(env.keys.ambient);
        let key = match schema.map(|schema| &schema.law) {
            Some(Law::Lemma(lemma)) => key.and_marks(&self.marks(&[lemma.support()])),
            _ => key,
        };
        self.editing.as_mut()?.keys.add_lemma(id, key);
        env.keys.whole = env.keys.whole.and(key);
        Some(id)
    }
}

impl Attempt<'_> {
    /// Every task of a lemma rests on its parameters and hypotheses.
    pub fn note_parameters(&mut self, statement: &Statement) {
        let Some(editing) = &self.checker.editing else { return };
        let span = Span { start: self.lemma.name.span.end, end: self.script.span(statement.lhs).start };
        self.context = editing.keys.of_terms(self.script.source.slice(span), self.env);
    }

    /// A `have` may give a later step a premise without being named. It has no theorem if its statement is wrong.
    pub fn note_have(&mut self, have: &Have, thm: Option<Thm>) {
        let Some(editing) = &self.checker.editing else { return };
        let text = self.script.source.slice(have.name.span.to(self.script.span(have.rhs)));
        let key = self.context.and(editing.keys.of_terms(text, self.env));
        self.context = thm.map_or(key, |thm| key.and_marks(&self.checker.marks(&[thm.support()])));
    }

    /// What the task at hand reports may depend on anything in scope.
    pub fn note_wide_search(&mut self) {
        self.checker.editing.iter_mut().for_each(|editing| editing.wide_searches += 1);
    }

    pub fn note_instances(&mut self, reasons: &[Reason], link: Link, notes: &Notes) {
        if self.checker.editing.is_none() || stdlib::holds(&self.script.source) {
            return;
        }
        for (at, reason) in reasons.iter().enumerate().filter(|(at, _)| link.used.contains(*at)) {
            let own = notes.instances.iter().filter(|(used, _)| *used == at);
            let equations = own.map(|(_, equation)| self.wording().equation(*equation)).collect();
            if let Some(editing) = &mut self.checker.editing {
                editing.instances.push(Instances { span: reason.span, equations, searched: notes.rewrote });
            }
        }
    }
}
