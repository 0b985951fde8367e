//! The definitions and lemmas of one file.
//!
//! A proof is a Coq term as text. The variables, hypotheses and assumptions that are free in it are its *needs*. Each has
//! one name in the whole file, so a proof can stand wherever its needs are bound. A long one becomes a lemma over them.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names::Names;
use super::nature::Nature;
use super::pairs::SystemKey;
use super::signature::Declared;
use crate::derive::Step;
use crate::kernel::{Context, Equation, FunId, Kernel, Kind, Lemma, Sort, SpecId, Term, Terms, Thm};
use crate::limits::COQ_BYTES;
use crate::stack::deep;

/// A proof of more characters than this becomes a lemma.
const LONG_PROOF: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The step has to be assumed, for this reason.
    Unreplayed(&'static str),
    /// The lemma has to be left out, for this reason.
    Omitted(&'static str),
}

pub const TOO_LARGE: Obstacle = Obstacle::Omitted("its derivation is too large");

pub type Written<T = String> = Result<T, Obstacle>;

#[derive(Clone, Default)]
pub struct Needs {
    /// Positions in [`Writer::assumptions`].
    pub assumptions: BTreeSet<usize>,
    pub variables: BTreeSet<Term>,
    /// Bound variables whose binders stand outside, by their indices.
    pub loose: BTreeSet<(usize, Sort)>,
    pub hypotheses: BTreeSet<Equation>,
    pub inductions: BTreeSet<Context>,
}

impl Needs {
    pub fn add(&mut self, other: &Needs) {
        self.assumptions.extend(&other.assumptions);
        self.variables.extend(&other.variables);
        self.loose.extend(&other.loose);
        self.hypotheses.extend(&other.hypotheses);
        self.inductions.extend(&other.inductions);
    }
}

pub struct Piece {
    pub text: String,
    pub needs: Needs,
}

/// What is written only once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Term(Term),
    Function(FunId),
    Spec(SpecId),
    Constant(Term),
    /// Processes with parameters, by the first of them.
    Group(Term),
    Unfolding(Term),
    Proof(Thm),
    /// The name of the lemma for a theorem, without arguments.
    Lemma(Thm),
    Valid(Term),
    Range(Term, Vec<Thm>),
    Nature(Term, Nature, Vec<Thm>),
    /// The nature of a process with parameters, for all arguments.
    NatureOfAll(Term, Nature),
    Membership(Term, Term, bool),
    /// For a system: the relation between its left sides, and that these are equal.
    Pairs(SystemKey),
    Solutions(SystemKey),
    Assumption(String),
}

pub struct Writer<'a> {
    pub kernel: &'a mut Kernel,
    pub steps: &'a FxHashMap<Thm, Step>,
    pub names: Names,
    pub declared: Declared,
    /// Of the text that is being put together.
    pub needs: Needs,
    /// Why each assumption was made.
    pub assumptions: Vec<&'static str>,
    /// Set while a term is to be written in full, with these texts for some of its parts.
    pub in_full: Option<FxHashMap<Term, String>>,
    pub out: String,
    pub inductions: IndexMap<Context, Arc<Lemma>>,
    known: IndexMap<Key, Rc<Piece>, FxBuildHasher>,
    hypotheses: IndexSet<Equation, FxBuildHasher>,
    defined: usize,
    /// Where the text for the current theorem begins.
    start: usize,
}

impl<'a> Writer<'a> {
    pub fn new(kernel: &'a mut Kernel, steps: &'a FxHashMap<Thm, Step>) -> Self {
        let (names, declared, needs, assumptions, in_full, out, known, hypotheses, defined, start) = Default::default();
        let inductions = IndexMap::new();
        Writer {
            kernel,
            steps,
            inductions,
            names,
            declared,
            needs,
            assumptions,
            in_full,
            out,
            known,
            hypotheses,
            defined,
            start,
        }
    }

    pub fn terms(&self) -> &Terms {
        self.kernel.terms()
    }

    pub fn terms_mut(&mut self) -> &mut Terms {
        self.kernel.terms_mut()
    }

    /// Writes what one theorem needs, or else nothing.
    pub fn all_or_nothing<T>(&mut self, write: impl FnOnce(&mut Self) -> Written<T>) -> Written<T> {
        let (known, assumptions) = (self.known.len(), self.assumptions.len());
        (self.start, self.needs) = (self.out.len(), Needs::default());
        write(self).inspect_err(|_| {
            self.out.truncate(self.start);
            self.known.truncate(known);
            self.assumptions.truncate(assumptions);
        })
    }

    pub fn emit(&mut self, sentence: &str) -> Written<()> {
        self.out.extend([sentence, "\n"]);
        if self.out.len() - self.start > COQ_BYTES { Err(TOO_LARGE) } else { Ok(()) }
    }

    pub fn next_name(&mut self, prefix: &str) -> String {
        self.defined += 1;
        format!("{prefix}_{}", self.defined)
    }

    /// What `write` gives, with its needs, which are not added to those around it.
    pub fn apart(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written<Piece> {
        let around = std::mem::take(&mut self.needs);
        let text = deep(|| write(self));
        let needs = std::mem::replace(&mut self.needs, around);
        text.and_then(|text| if text.len() > COQ_BYTES { Err(TOO_LARGE) } else { Ok(Piece { text, needs }) })
    }

    pub fn piece(&mut self, key: Key, write: impl FnOnce(&mut Self) -> Written) -> Written<Rc<Piece>> {
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let in_full = self.in_full.take();
        let piece = self.apart(write);
        self.in_full = in_full;
        Ok(self.known.entry(key).or_insert(Rc::new(piece?)).clone())
    }

    /// What `write` gave when it was first asked for under this key.
    pub fn once(&mut self, key: Key, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let piece = self.piece(key, write)?;
        self.needs.add(&piece.needs);
        Ok(piece.text.clone())
    }

    pub fn variable(&mut self, variable: Term) -> String {
        self.needs.variables.insert(variable);
        self.names.variable(variable, self.kernel.terms().name(variable))
    }

    /// The proof that a `Prob` variable is a probability. It is bound wherever the variable is.
    pub fn range(&mut self, variable: Term) -> String {
        format!("range'{}", self.variable(variable))
    }

    pub fn hypothesis(&mut self, equation: Equation) -> String {
        self.needs.hypotheses.insert(equation);
        format!("hypothesis_{}", self.hypotheses.insert_full(equation).0 + 1)
    }

    /// The binders for all that is needed, and the arguments that fit them.
    pub fn binders(&mut self) -> Written<(String, String)> {
        Ok(bindings(&self.needed()?))
    }

    /// The same for a term, which needs no proofs.
    pub fn plain_binders(&mut self) -> (String, String) {
        let variables = self.needs.variables.clone().into_iter();
        let all = Vec::from_iter(variables.map(|it| (self.variable(it), self.type_of_variable(it))));
        bindings(&[all, self.needed_loose()].concat())
    }

    fn needed_loose(&mut self) -> Vec<(String, String)> {
        self.needs.loose.clone().into_iter().map(|(index, sort)| (self.loose(index, sort), self.sort(sort))).collect()
    }

    fn needed(&mut self) -> Written<Vec<(String, String)>> {
        let mut last = Vec::new();
        for equation in self.needs.hypotheses.clone() {
            last.push((self.hypothesis(equation), self.equation(equation)?));
        }
        for context in self.needs.inductions.clone() {
            last.push((self.induction_hypothesis(context), self.type_of_induction(context)?));
        }
        let assumed = self.needs.assumptions.iter().map(|at| (assumed(*at), assumption(*at)));
        let mut all: Vec<(String, String)> = assumed.collect();
        for variable in self.needs.variables.clone() {
            all.extend(self.bound(variable));
        }
        Ok([all, self.needed_loose(), last].concat())
    }

    /// The names that come with a variable, each with its type.
    pub fn bound(&mut self, variable: Term) -> Vec<(String, String)> {
        let name = self.variable(variable);
        let is_weight = self.terms().kind(variable) == Some(Kind::Prob);
        let range = is_weight.then(|| (self.range(variable), format!("probability {name}")));
        [(name, self.type_of_variable(variable))].into_iter().chain(range).collect()
    }

    /// Writes a lemma over all that is needed, and gives its name and its arguments.
    pub fn lemma(&mut self, statement: &str, proof: &str) -> Written<(String, String)> {
        let needed = self.needed()?;
        self.lemma_over(&needed, statement, proof)
    }

    fn lemma_over(&mut self, bound: &[(String, String)], statement: &str, proof: &str) -> Written<(String, String)> {
        let ((binders, arguments), name) = (bindings(bound), self.next_name("step"));
        self.emit(&format!("Lemma {name}{binders} : {statement}.\nProof. {proof}. Qed."))?;
        Ok((name, arguments))
    }

    /// A proof of `statement` by a tactic, which finds nothing in its context but what is needed so far.
    pub fn by_tactic(&mut self, statement: &str, tactic: &str) -> Written {
        let (name, arguments) = self.lemma(statement, tactic)?;
        Ok(applied(&name, &arguments))
    }

    /// The same, for a tactic that would not look behind the name of a term. It is given only what `statement` needs.
    pub fn by_tactic_in_full(&mut self, tactic: &str, statement: impl FnOnce(&mut Self) -> Written) -> Written {
        let piece = self.apart(|it| {
            let statement = it.written_out(FxHashMap::default(), statement)?;
            it.by_tactic(&statement, tactic)
        })?;
        self.needs.add(&piece.needs);
        Ok(piece.text)
    }

    /// `proof`, or a lemma for it if it is long.
    pub fn shortened(&mut self, proof: String, statement: impl FnOnce(&mut Self) -> Written) -> Written {
        if proof.len() <= LONG_PROOF {
            return Ok(proof);
        }
        let (statement, mut needed) = (statement(self)?, self.needed()?);
        // The arguments of a process with parameters come without ranges.
        needed.retain(|(name, _)| !name.starts_with("range'") || proof.contains(name));
        let (name, arguments) = self.lemma_over(&needed, &statement, &format!("exact {proof}"))?;
        Ok(applied(&name, &arguments))
    }

    /// A proof of what `statement` writes, by assuming it for all values that meet the hypotheses that it needs.
    pub fn assume(&mut self, why: &'static str, statement: impl FnOnce(&mut Self) -> Written) -> Written {
        let mut arguments = String::new();
        let closed = self.apart(|it| {
            let statement = statement(it)?;
            let binders;
            (binders, arguments) = it.binders()?;
            Ok(if binders.is_empty() { statement } else { format!("forall{binders}, {statement}") })
        })?;
        self.needs.add(&closed.needs);
        let name = self.once(Key::Assumption(closed.text.clone()), |it| {
            let at = it.assumptions.len();
            it.assumptions.push(why);
            it.needs.assumptions.insert(at);
            let _ = writeln!(it.out, "(** NOT PROVED: {why}. *)");
            it.emit(&format!("Definition {} : Prop := {}.", assumption(at), closed.text))?;
            Ok(assumed(at))
        })?;
        Ok(applied(&name, &arguments))
    }
}

pub fn assumption(at: usize) -> String {
    format!("assumption_{}", at + 1)
}

/// The proof of an assumption.
pub fn assumed(at: usize) -> String {
    format!("assumed_{}", at + 1)
}

/// The binders for these names and types, and the arguments that fit them.
pub fn bindings(all: &[(String, String)]) -> (String, String) {
    let binders = all.iter().map(|(name, of)| format!(" ({name} : {of})")).collect();
    (binders, all.iter().flat_map(|(name, _)| [" ", name]).collect())
}

/// Each of `arguments` has a space in front of it.
pub fn applied(function: &str, arguments: &str) -> String {
    if arguments.is_empty() { function.into() } else { format!("({function}{arguments})") }
}

pub fn call(function: &str, arguments: &[String]) -> String {
    applied(function, &arguments.iter().flat_map(|it| [" ", it]).collect::<String>())
}

/// A Coq list whose members have the type `of`.
pub fn list(of: &str, members: &[String]) -> String {
    if members.is_empty() { format!("(@nil {of})") } else { format!("[{}]", members.join("; ")) }
}

/// A proof of the conjunction of what `proofs` prove, and `True`.
pub fn conjunction(proofs: &[String]) -> String {
    let starts: String = proofs.iter().flat_map(|proof| ["(conj ", proof, " "]).collect();
    format!("{starts}Logic.I{}", ")".repeat(proofs.len()))
}
