//! Checks scripts: their items in order, down to a verdict for each lemma.

mod declaration;
mod differences;
pub mod editing;
pub mod encoding;
mod exercise;
pub mod files;
mod find;
mod findings;
mod import;
mod invisible;
mod lemma;
mod proof;
mod reasons;
mod semantics;
pub mod stdlib;
mod step;
mod step_error;
mod suggest;
mod wording;

pub use differences::undecided;
pub use exercise::Conduct;
pub use find::Found;
pub use findings::{Findings, Marks, Outcome, Verdict};
pub use import::Origin;
pub use reasons::BUILT_IN;
pub use wording::Wording;

use std::path::Path;
use std::sync::Arc;

use files::Loader;
use import::Open;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic, Located, Place};
use crate::elaborate::{Names, Scope, Settings, Table};
use crate::kernel::{Assumption, Term};
use crate::limits::DIAGNOSTICS;
use crate::prove::{Limits, Prover, Schema, Watcher};
use crate::source::{Source, Span};
use crate::syntax::{Item, ItemKind, LemmaKind, Reader, Script};

#[derive(Clone, Default)]
pub struct Options {
    pub settings: Settings,
    pub limits: Limits,
    pub watcher: Option<Arc<dyn Watcher>>,
    /// Reads imported files. Without one, only the standard library can be imported.
    pub loader: Option<Arc<dyn Loader>>,
    /// Records all derivations, and stops after the lemma of this name.
    pub traced_lemma: Option<String>,
    /// Reads only the declarations.
    pub skip_lemmas: bool,
    /// Keeps what is in scope at each exercise, for grading.
    pub keep_exercise_scopes: bool,
}

/// The position of a lemma among all that one [`Checker`] has seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LemmaId(usize);

impl LemmaId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// What the name of a lemma, an axiom or a claim means as a reason.
#[derive(Clone)]
pub struct Known {
    pub id: LemmaId,
    /// Missing for a claim, and if the statement has an error.
    pub schema: Option<Arc<Schema>>,
}

/// What is in scope at one point of a file.
#[derive(Clone, Default)]
pub struct Env {
    pub scope: Scope,
    pub lemmas: Names<Known>,
    pub directives: exercise::Directives,
    table: Table,
    keys: editing::ScopeKeys,
}

impl Env {
    /// Without what `source` marks as part of a solution.
    pub fn without_solutions(&self, source: &Arc<Source>) -> Env {
        let mut env = self.clone();
        let is_public = |place: &Place| !Arc::ptr_eq(&place.source, source) || !self.directives.is_solution(place.span);
        env.scope.retain(is_public);
        env.lemmas.retain(is_public);
        env
    }
}

/// A checked file.
pub struct Module {
    pub source: Arc<Source>,
    pub env: Env,
    /// Its own lemmas, in order.
    pub lemmas: Vec<LemmaId>,
    /// Each exercise with what is in scope in front of it, if that is asked for.
    pub exercises: Vec<(LemmaId, Env)>,
    /// The offset up to which it was checked.
    pub end: u32,
}

/// What an [`Assumption`] stands for.
#[derive(Clone)]
enum Trusted {
    /// A `sorry` or a failure in this lemma.
    Hole(Arc<str>),
    /// An exercise that is not solved. Later ones may cite it all the same.
    Exercise(Arc<str>),
    Axiom(Arc<str>),
    /// In the editor: a step that an earlier check derived.
    Recalled,
    /// In the editor: a step or a claim that has not been checked yet.
    PutOff,
}

/// One kernel, and all that has been checked with it.
#[derive(Clone)]
pub struct Checker {
    pub prover: Prover,
    options: Options,
    outcomes: Vec<Arc<Outcome>>,
    trusted: Vec<Trusted>,
    /// The equation of each recursion constant as it is written, for the semantics.
    equations: FxHashMap<Term, Term>,
    /// The subterms that the declarations have unfolded to. They stay in memory.
    declared_terms: u64,
    modules: IndexMap<Origin, Arc<Module>>,
    /// The file being checked, last, and those that import it.
    open: Vec<Open>,
    stated: (Option<Arc<Source>>, FxHashMap<Arc<str>, Span>),
    pub diagnostics: Vec<Located>,
    /// When grading: the steps that one solution may take. No solver is then run, and no library is searched.
    solution_steps: Option<u64>,
    /// Only the language server has this.
    pub editing: Option<editing::Editing>,
}

impl Checker {
    pub fn new(options: Options) -> Self {
        let mut prover = Prover::new(options.limits, options.watcher.clone());
        prover.trace = options.traced_lemma.as_ref().map(|_| Box::default());
        let (outcomes, trusted, equations, modules, open, stated, diagnostics, solution_steps) = Default::default();
        Checker {
            prover,
            options,
            outcomes,
            trusted,
            equations,
            declared_terms: 0,
            modules,
            open,
            stated,
            diagnostics,
            solution_steps,
            editing: None,
        }
    }

    /// Checks a script. `path` is where it lies, if it is a file.
    pub fn check(&mut self, source: Arc<Source>, path: Option<&Path>) -> Arc<Module> {
        let open = Open { origin: path.map(Origin::of), name: source.name.clone(), path: path.map(Path::to_path_buf) };
        self.module(source, open)
    }

    fn module(&mut self, source: Arc<Source>, open: Open) -> Arc<Module> {
        self.open.push(open);
        let mut module = Module {
            source: source.clone(),
            env: Env::default(),
            lemmas: Vec::new(),
            exercises: Vec::new(),
            end: source.text.len() as u32,
        };
        let (mut reader, mut start, mut comments) = (Reader::new(&source), 0, 0);
        'reading: while let Some(script) = reader.next_batch() {
            for &comment in &script.comments[std::mem::replace(&mut comments, script.comments.len())..] {
                invisible::hidden_line(&source, comment).into_iter().for_each(|warning| self.report(&source, warning));
            }
            for item in &script.items {
                let is_exercise = matches!(&item.kind, ItemKind::Lemma(lemma) if lemma.kind == LemmaKind::Exercise);
                let gap = Span { start: std::mem::replace(&mut start, item.span.end), end: item.span.start };
                module.env.directives.read(script, gap, (!is_exercise).then_some(item.span.end));
                let kept = (is_exercise && self.options.keep_exercise_scopes).then(|| {
                    self.close_table(&source, &mut module.env, item.span);
                    module.env.clone()
                });
                let lemma = match &self.editing {
                    None => self.item(script, &mut module.env, item),
                    Some(editing) if editing.pace.is_cancelled() => break 'reading,
                    Some(_) => self.edited_item(script, &mut module.env, item),
                };
                module.exercises.extend(lemma.zip(kept));
                module.lemmas.extend(lemma);
                if self.open.len() == 1
                    && lemma.is_some_and(|id| self.options.traced_lemma.as_deref() == Some(&self.outcome(id).name))
                {
                    module.end = item.span.end;
                    break 'reading;
                }
            }
        }
        self.close_table(&source, &mut module.env, Span::new(source.text.len(), source.text.len()));
        self.open.pop();
        Arc::new(module)
    }

    fn item(&mut self, script: &Script, env: &mut Env, item: &Item) -> Option<LemmaId> {
        if let Some(error) = &item.error {
            self.report(&script.source, (**error).clone());
        }
        let ItemKind::Lemma(lemma) = &item.kind else {
            if let Err(error) = self.declaration(script, env, item) {
                self.report(&script.source, *error);
            }
            return None;
        };
        self.close_table(&script.source, env, lemma.name.span);
        (!self.options.skip_lemmas)
            .then(|| self.watched(&script[lemma.name.symbol], |it| it.lemma(script, env, item, lemma, (script, lemma))))
    }

    /// Does some work under a name that progress is shown with.
    pub fn watched<T>(&mut self, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        self.options.watcher.iter().for_each(|watcher| watcher.working_on(Some(name)));
        let result = work(self);
        self.options.watcher.iter().for_each(|watcher| watcher.working_on(None));
        result
    }

    fn close_table(&mut self, source: &Arc<Source>, env: &mut Env, at: Span) {
        if let Err(error) = env.table.close(&mut self.prover.kernel.terms.signature, at) {
            env.keys.add_ambient(env.keys.whole);
            self.report(source, *error);
        }
    }

    pub fn outcome(&self, id: LemmaId) -> &Arc<Outcome> {
        &self.outcomes[id.0]
    }

    /// The verdicts on the lemmas of `module`, and all diagnostics in the order of their places.
    pub fn findings(&self, module: &Module) -> Findings {
        let mut diagnostics = self.diagnostics.clone();
        diagnostics.sort_by_key(|it| Arc::ptr_eq(&it.source, &module.source).then_some(it.diagnostic.span.start));
        Findings { outcomes: module.lemmas.iter().map(|&id| self.outcome(id).clone()).collect(), diagnostics }
    }

    /// Whether so much has been reported that further problems are not worked out.
    fn is_flooded(&self) -> bool {
        self.diagnostics.len() > if self.solution_steps.is_some() { DIAGNOSTICS / 50 } else { DIAGNOSTICS }
    }

    /// Warnings must not crowd out errors.
    fn takes_warnings(&self) -> bool {
        !self.is_flooded() && self.diagnostics.len() < DIAGNOSTICS / 2
    }

    fn report(&mut self, source: &Arc<Source>, mut diagnostic: Diagnostic) {
        use crate::diagnostic::Severity;
        if self.is_flooded() || diagnostic.severity == Severity::Warning && !self.takes_warnings() {
            return;
        }
        let cause = invisible::note(source, &diagnostic).filter(|note| !diagnostic.notes.contains(note));
        diagnostic.notes.extend(cause);
        if self.diagnostics.len() == DIAGNOSTICS {
            let message = format!("more than {DIAGNOSTICS} problems; from here on only verdicts are reported");
            diagnostic = Diagnostic::error(Code::Limit, diagnostic.span, message);
        }
        self.diagnostics.push(Located { source: source.clone(), diagnostic });
    }

    /// Where each lemma of a file is named, also those that have not been reached.
    fn stated_in(&mut self, source: &Arc<Source>) -> &FxHashMap<Arc<str>, Span> {
        if self.stated.0.as_ref().is_none_or(|known| !Arc::ptr_eq(known, source)) {
            let script = crate::syntax::parse(source);
            let lemmas = script
                .items
                .iter()
                .filter_map(|item| if let ItemKind::Lemma(lemma) = &item.kind { Some(lemma.name) } else { None });
            self.stated = (Some(source.clone()), lemmas.map(|name| (script[name.symbol].clone(), name.span)).collect());
        }
        &self.stated.1
    }

    fn trust(&mut self, what: Trusted) -> Assumption {
        self.trusted.push(what);
        Assumption(self.trusted.len() as u32 - 1)
    }
}
