//! What a theorem rests on: axioms, hypotheses and marks.
//!
//! The axioms are a bit set. All else is rare, so it is interned and a theorem holds only its number.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::axioms::{Axiom, AxiomSet};
use super::term::Equation;

/// Hypotheses that were assumed together and are discharged together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Context(u32);

/// Something taken on trust. The caller chooses the number, and knows what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Assumption(pub u32);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Basis {
    pub hypotheses: BTreeSet<Context>,
    pub assumptions: BTreeSet<Assumption>,
    /// The doubtful axioms that were used without their condition.
    pub as_printed: AxiomSet,
    /// If `maps` was used: the number of flexible variables that were in scope.
    pub maps: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Support {
    axioms: AxiomSet,
    /// 0 is the empty basis.
    basis: u32,
}

impl Support {
    pub(super) fn of(axiom: Axiom) -> Self {
        Support { axioms: AxiomSet::of(axiom), basis: 0 }
    }

    pub fn axioms(self) -> AxiomSet {
        self.axioms
    }

    /// Whether it rests on sound instances of the axioms and nothing else.
    pub fn is_plain(self) -> bool {
        self.basis == 0
    }
}

#[derive(Clone)]
pub(super) struct Ledger {
    bases: IndexSet<Basis, FxBuildHasher>,
    unions: FxHashMap<(u32, u32), u32>,
    contexts: Vec<Arc<[Equation]>>,
}

impl Ledger {
    pub fn new() -> Self {
        Ledger { bases: [Basis::default()].into_iter().collect(), unions: FxHashMap::default(), contexts: Vec::new() }
    }

    pub fn open(&mut self, hypotheses: &[Equation]) -> Context {
        self.contexts.push(hypotheses.into());
        Context(self.contexts.len() as u32 - 1)
    }

    pub fn hypotheses(&self, context: Context) -> &Arc<[Equation]> {
        &self.contexts[context.0 as usize]
    }

    pub fn basis(&self, support: Support) -> &Basis {
        &self.bases[support.basis as usize]
    }

    pub fn change(&mut self, support: Support, change: impl FnOnce(&mut Basis)) -> Support {
        let mut basis = self.basis(support).clone();
        change(&mut basis);
        Support { basis: self.bases.insert_full(basis).0 as u32, ..support }
    }

    #[inline]
    pub fn join(&mut self, one: Support, other: Support) -> Support {
        let basis = match (one.basis, other.basis) {
            (0, only) | (only, 0) => only,
            (first, second) if first == second => first,
            _ => self.union(one, other),
        };
        Support { axioms: one.axioms | other.axioms, basis }
    }

    fn union(&mut self, one: Support, other: Support) -> u32 {
        if let Some(&known) = self.unions.get(&(one.basis, other.basis)) {
            return known;
        }
        let added = self.basis(other).clone();
        let union = self.change(one, |basis| {
            basis.hypotheses.extend(added.hypotheses);
            basis.assumptions.extend(added.assumptions);
            basis.as_printed = basis.as_printed | added.as_printed;
            basis.maps = basis.maps.into_iter().chain(added.maps).min();
        });
        self.unions.insert((one.basis, other.basis), union.basis);
        union.basis
    }
}
