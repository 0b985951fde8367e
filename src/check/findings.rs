//! What checking a script finds.

use std::sync::Arc;

use super::LemmaId;
use super::exercise::{Conduct, Score};
use crate::diagnostic::{Located, Place, Severity};
use crate::kernel::AxiomSet;
use crate::syntax::LemmaKind;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Proved,
    Holds,
    AsPrinted,
    Assumed,
    Incomplete,
    Failed,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Holds => "holds",
            Verdict::AsPrinted => "as-printed",
            Verdict::Assumed => "assumed",
            Verdict::Incomplete => "incomplete",
            Verdict::Failed => "failed",
        }
    }

    pub fn passes(self, strict: bool) -> bool {
        self < if strict { Verdict::AsPrinted } else { Verdict::Incomplete }
    }
}

/// What a theorem rests on, through all the lemmas that it cites.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    pub uses: AxiomSet,
    /// The doubtful axioms that it uses outside their sound range.
    pub as_printed: AxiomSet,
    /// The names of `axiom` items, and `smt`.
    pub assumptions: Vec<Arc<str>>,
    /// The lemmas that hold a `sorry` or an error.
    pub holes: Vec<Arc<str>>,
    /// Whether any of those is not an earlier exercise.
    pub has_own_hole: bool,
    /// Whether it rests on `maps`.
    pub maps: bool,
    /// Whether it rests on work that the editor has yet to do.
    pub is_put_off: bool,
}

impl Marks {
    pub(super) fn verdict(&self) -> Verdict {
        match self {
            _ if !self.holes.is_empty() || self.is_put_off => Verdict::Incomplete,
            _ if !self.assumptions.is_empty() => Verdict::Assumed,
            _ if !self.as_printed.is_empty() => Verdict::AsPrinted,
            _ => Verdict::Proved,
        }
    }
}

/// The verdict on a lemma, an axiom, a claim or an exercise.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub name: Arc<str>,
    pub kind: LemmaKind,
    /// Where its name stands.
    pub place: Place,
    pub doc: String,
    pub verdict: Verdict,
    pub marks: Marks,
    /// The lemmas that its steps use.
    pub cites: Vec<LemmaId>,
    /// The axioms that its steps name.
    pub cited_axioms: AxiomSet,
    pub conduct: Conduct,
    /// For an exercise.
    pub score: Option<Score>,
}

#[derive(Default)]
pub struct Findings {
    pub outcomes: Vec<Arc<Outcome>>,
    pub diagnostics: Vec<Located>,
}

impl Findings {
    pub fn passes(&self, strict: bool) -> bool {
        self.outcomes.iter().all(|outcome| outcome.verdict.passes(strict))
            && self.diagnostics.iter().all(|located| located.diagnostic.severity != Severity::Error)
    }
}
