//! What checking does only for an editor: it notes instances, can be hurried, and recalls slow proofs.
//!
//! A recalled proof enters the kernel as an assumption. No command but `pipa lsp` ever makes one.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::lemma::Attempt;
use super::{Checker, Env, LemmaId, Marks, Trusted, Verdict};
use crate::diagnostic::{Checked, Code, Diagnostic};
use crate::kernel::{Equation, Support, Thm};
use crate::prove::step::{Link, Notes, Reason};
use crate::prove::{Progress, Watcher};
use crate::source::Span;
use crate::syntax::{Item, ItemKind, LemmaKind, Script, words};

/// A proof that takes less is checked again each time.
const SLOW: Duration = Duration::from_millis(5);
/// With more proofs than this, the memory starts afresh.
const REMEMBERED: usize = 10_000;

/// Stops a run that is cancelled, and each lemma that takes longer than `patience`.
#[derive(Default)]
pub struct Pace {
    patience: Option<Duration>,
    cancelled: AtomicBool,
    /// When each lemma at hand was begun. A search for hints checks the library in the middle of one.
    begun: Mutex<Vec<Instant>>,
    interruptions: AtomicUsize,
}

impl Pace {
    pub fn new(patience: Option<Duration>) -> Self {
        Pace { patience, ..Pace::default() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn interruptions(&self) -> usize {
        self.interruptions.load(Relaxed)
    }
}

impl Watcher for Pace {
    fn working_on(&self, name: Option<&str>) {
        let mut begun = locked(&self.begun);
        match name {
            Some(_) => begun.push(Instant::now()),
            None => drop(begun.pop()),
        }
    }

    fn proceed(&self, _: Progress) -> bool {
        let is_late = |patience| locked(&self.begun).last().is_some_and(|begun| begun.elapsed() > patience);
        let stops = self.is_cancelled() || self.patience.is_some_and(is_late);
        self.interruptions.fetch_add(usize::from(stops), Relaxed);
        !stops
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The results of slow proofs, each under a hash of all that it rests on.
pub type Memory = Mutex<FxHashMap<u64, Arc<Remembered>>>;

pub struct Remembered {
    /// Where the lemma began. The spans move with it.
    start: u32,
    failed: bool,
    marks: Marks,
    exported: Marks,
    diagnostics: Vec<Diagnostic>,
    instances: Vec<Instances>,
}

/// The instances of one reason in one step.
#[derive(Clone)]
pub struct Instances {
    pub span: Span,
    pub equations: IndexSet<String>,
    /// Whether they were found by rewriting, which also tries some that lead nowhere.
    pub searched: bool,
}

/// A hash of the declarations in scope.
#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Declared {
    hash: u64,
    /// A lemma closes the communication table, which changes what a later `comm` means.
    after_lemma: bool,
}

#[derive(Clone, Default)]
pub struct Editing {
    pub pace: Arc<Pace>,
    memory: Option<Arc<Memory>>,
    /// Those of the file itself, not of its imports.
    pub instances: Vec<Instances>,
    /// Each item of the file, with the number of diagnostics once it was checked.
    pub items: Vec<(Span, usize)>,
    /// The number of proofs that were recalled.
    pub recalls: usize,
    pub has_exercise: bool,
    keys: FxHashMap<LemmaId, u64>,
    /// The earlier result for the lemma at hand.
    pub(super) recalled: Option<Arc<Remembered>>,
    /// The marks that the latest lemma passes on. A hole in an unused `have` is not among them.
    exported: Marks,
}

impl Editing {
    pub fn new(pace: Arc<Pace>, memory: Option<Arc<Memory>>) -> Self {
        Editing { pace, memory, ..Editing::default() }
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Checker {
    pub(super) fn edited_item(&mut self, script: &Script, env: &mut Env, item: &Item) -> Option<LemmaId> {
        let text = script.source.slice(item.span);
        let noted = self.editing.as_ref()?.instances.len();
        let lemma = if let ItemKind::Lemma(lemma) = &item.kind {
            self.editing.as_mut()?.has_exercise |= lemma.kind == LemmaKind::Exercise;
            env.declared.after_lemma = true;
            self.edited_lemma(script, env, item)
        } else {
            env.declared =
                Declared { hash: hash((env.declared, &script.source.name, words(text))), after_lemma: false };
            self.item(script, env, item)
        };
        let editing = self.editing.as_mut()?;
        if self.open.len() == 1 {
            editing.items.push((item.span, self.diagnostics.len()));
        } else {
            editing.instances.truncate(noted);
        }
        lemma
    }

    fn edited_lemma(&mut self, script: &Script, env: &mut Env, item: &Item) -> Option<LemmaId> {
        let (key, reported) = (self.key(script.source.slice(item.span), env)?, self.diagnostics.len());
        let editing = self.editing.as_mut()?;
        let memory = editing.memory.clone().filter(|_| item.error.is_none());
        let earlier = memory.as_ref().and_then(|memory| locked(memory).get(&key).cloned());
        editing.recalled.clone_from(&earlier);
        let (noted, interruptions, begun) = (editing.instances.len(), editing.pace.interruptions(), Instant::now());
        let id = self.item(script, env, item)?;
        let verdict = self.outcome(id).verdict;
        let editing = self.editing.as_mut()?;
        editing.keys.insert(id, hash((key, verdict.name())));
        if editing.pace.interruptions() > interruptions {
            // It was stopped, so only a syntax error says anything about it.
            self.diagnostics.truncate(reported + usize::from(item.error.is_some()));
        } else if let Some(earlier) = earlier {
            self.diagnostics.truncate(reported);
            self.replay(&earlier, script, item.span.start);
        } else if let Some(memory) = memory.filter(|_| begun.elapsed() > SLOW)
            && let Some(result) = self.remembered(id, env, item.span, reported, noted)
        {
            let mut memory = locked(&memory);
            if memory.len() >= REMEMBERED {
                memory.clear();
            }
            memory.insert(key, Arc::new(result));
        }
        Some(id)
    }

    /// A lemma rests on its own text, on the declarations, and on the lemmas that it names.
    fn key(&self, text: &str, env: &Env) -> Option<u64> {
        let keys = &self.editing.as_ref()?.keys;
        let cited: Vec<_> = words(text).iter().map(|word| keys.get(&env.lemmas.get(word)?.value.id)).collect();
        Some(hash((env.declared, text, cited)))
    }

    /// The result of a lemma, unless it depends on more than its key or a recall would lose a part of it.
    fn remembered(&self, id: LemmaId, env: &Env, span: Span, reported: usize, noted: usize) -> Option<Remembered> {
        let (editing, outcome) = (self.editing.as_ref()?, self.outcome(id));
        let diagnostics: Vec<Diagnostic> =
            self.diagnostics.get(reported..)?.iter().map(|it| it.diagnostic.clone()).collect();
        let is_local = |it: &Diagnostic| {
            it.related.is_empty() && it.fixes.is_empty() && span.start <= it.span.start && it.span.end <= span.end
        };
        let is_stated = outcome.kind == LemmaKind::Claim || env.lemmas.get(&outcome.name)?.value.schema.is_some();
        let is_plain = !outcome.marks.maps && outcome.marks.as_printed.is_empty();
        // A wrong step or a `sorry` may get a hint from any lemma that is added later.
        let awaits_hint = diagnostics.iter().any(|it| matches!(it.code, Code::Hole | Code::WrongInstance));
        (is_stated && is_plain && !awaits_hint && !self.is_flooded() && diagnostics.iter().all(is_local)).then(|| {
            Remembered {
                start: span.start,
                failed: outcome.verdict == Verdict::Failed,
                marks: outcome.marks.clone(),
                exported: editing.exported.clone(),
                diagnostics,
                instances: editing.instances[noted..].to_vec(),
            }
        })
    }

    fn replay(&mut self, earlier: &Remembered, script: &Script, start: u32) {
        let moved =
            |span: Span| Span { start: span.start - earlier.start + start, end: span.end - earlier.start + start };
        for diagnostic in &earlier.diagnostics {
            self.report(&script.source, Diagnostic { span: moved(diagnostic.span), ..diagnostic.clone() });
        }
        if let Some(editing) = &mut self.editing {
            editing.recalls += 1;
            editing
                .instances
                .extend(earlier.instances.iter().map(|it| Instances { span: moved(it.span), ..it.clone() }));
        }
    }

    /// The last of `supports` is that of the lemma itself.
    pub(super) fn note_exported(&mut self, supports: &[Support]) {
        let marks = self.editing.as_ref().map(|_| self.marks(&supports[supports.len().saturating_sub(1)..]));
        if let Some((editing, marks)) = self.editing.as_mut().zip(marks) {
            editing.exported = marks;
        }
    }
}

impl Env {
    pub(super) fn note_import(&mut self, imported: &Env) {
        self.declared.hash = hash((self.declared, imported.declared));
    }
}

impl Attempt<'_> {
    /// The theorem that an earlier run derived. A claim has none.
    pub fn recall(&mut self, earlier: &Remembered, goal: Equation) -> Checked<Option<Thm>> {
        self.failed |= earlier.failed;
        if self.lemma.kind == LemmaKind::Claim {
            return Ok(None);
        }
        let mut admit = |marks: &Marks| {
            let recalled = self.checker.trust(Trusted::Recalled(marks.clone()));
            self.derive(self.lemma.name.span, |prover| Ok(prover.kernel.admit(goal, recalled)?))
        };
        let (whole, exported) = (admit(&earlier.marks)?, admit(&earlier.exported)?);
        self.supports.push(whole.support());
        Ok(Some(exported))
    }

    pub fn note_instances(&mut self, reasons: &[Reason], link: Link, notes: &Notes) {
        if self.checker.editing.is_none() || self.checker.open.len() > 1 {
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
