//! Specifications, with RDP and RSP for their equations as they are written.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::failure::{Derived, Failure};
use super::prover::Prover;
use super::schema::Schema;
use crate::kernel::{Equation, Refusal, SpecId, Term, Thm};

/// Why a specification is refused.
pub enum SpecFault {
    /// The variables on a cycle without an action other than `tau`.
    Unguarded(Vec<Term>),
    NotLinear {
        variable: Term,
        subterm: Term,
    },
    Other(Box<Failure>),
}

struct Written {
    equations: Vec<Equation>,
    linear: SpecId,
}

#[derive(Clone, Default)]
pub struct Specs {
    /// For each constant, its specification and its position there.
    constants: FxHashMap<Term, (Arc<Written>, usize)>,
    uniqueness: FxHashMap<Term, Arc<Schema>>,
}

impl Specs {
    pub(super) fn forget_lemmas(&mut self) {
        self.uniqueness.clear();
    }
}

impl Prover {
    /// The constants of a new specification, one for each equation.
    pub fn define(&mut self, equations: &[Equation]) -> Result<Vec<Term>, SpecFault> {
        let linear = self.kernel.define(equations).map_err(|refusal| match *refusal {
            Refusal::Unguarded(cycle) => SpecFault::Unguarded(cycle),
            Refusal::NotLinear { variable, subterm } => SpecFault::NotLinear { variable, subterm },
            _ => SpecFault::Other(refusal.into()),
        })?;
        let written = Arc::new(Written { equations: equations.to_vec(), linear });
        let constants = self.kernel.constants(linear).to_vec();
        self.specs.constants.extend(constants.iter().zip(0..).map(|(&constant, at)| (constant, (written.clone(), at))));
        Ok(constants)
    }

    /// RDP, for the equation as it is written.
    pub fn unfold(&mut self, constant: Term) -> Derived {
        Ok(self.kernel.rdp(constant)?)
    }

    /// RSP for one constant, as a lemma: terms that solve the equations as written are equal to the constants.
    pub(super) fn uniqueness(&mut self, constant: Term) -> Derived<Arc<Schema>> {
        if let Some(known) = self.specs.uniqueness.get(&constant) {
            return Ok(known.clone());
        }
        let (spec, position) =
            self.specs.constants.get(&constant).cloned().ok_or(Failure::Refused(Refusal::IllFormed))?;
        let variables: Vec<Term> = spec.equations.iter().map(|equation| equation.lhs).collect();
        let lemma = self.lemma(&variables, &spec.equations, |it, solved: &[Thm]| {
            Ok(it.kernel.rsp(spec.linear, solved)?[position])
        })?;
        let schema = Arc::new(Schema::of_lemma(lemma));
        self.specs.uniqueness.insert(constant, schema.clone());
        Ok(schema)
    }
}
