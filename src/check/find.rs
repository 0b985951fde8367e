//! Searches the axioms and lemmas for a pattern.

use std::sync::Arc;

use super::{Checker, Env, Outcome};
use crate::diagnostic::Checked;
use crate::elaborate::{Elaborator, Locals};
use crate::kernel::{Axiom, Equation, Op, Term};
use crate::prove::Schema;
use crate::prove::step::is_instance;
use crate::source::Source;
use crate::syntax;

pub enum Found {
    Axiom(Axiom),
    Lemma(Arc<Outcome>, Arc<Schema>),
}

impl Checker {
    /// Reads a term, or an equation, with the names of `env`.
    pub fn read_term(&mut self, env: &Env, source: &Arc<Source>, mut locals: Locals) -> Checked<(Term, Option<Term>)> {
        let (script, expr) = syntax::parse_term(source)?;
        Elaborator { script: &script, scope: &env.scope, terms: &mut self.prover.kernel.terms, locals: &mut locals }
            .term_or_equation(expr)
    }

    /// The axioms, the lemmas of `env` and those of the standard library that fit `pattern`.
    pub fn find(&mut self, env: &Env, pattern: &Arc<Source>) -> Checked<Vec<Found>> {
        let (lhs, rhs) = self.read_term(env, pattern, Locals::for_pattern())?;
        let library = self.library().into_iter().map(|(_, entry)| entry);
        let mut lemmas: Vec<_> = library.chain(env.lemmas.iter().map(|(_, entry)| entry.clone())).collect();
        lemmas.sort_by_key(|entry| entry.value.id);
        lemmas.dedup_by_key(|entry| entry.value.id);
        let axioms =
            Axiom::ALL.into_iter().filter_map(|axiom| Some((self.prover.schema(axiom)?.clone(), Found::Axiom(axiom))));
        let lemmas = lemmas.iter().filter_map(|entry| {
            let schema = entry.value.schema.clone()?;
            Some((schema.clone(), Found::Lemma(self.outcome(entry.value.id).clone(), schema)))
        });
        Ok(axioms.chain(lemmas).filter(|(schema, _)| self.fits(schema, lhs, rhs)).map(|(_, found)| found).collect())
    }

    /// Whether the statement has the form of the pattern, or applies to it.
    fn fits(&self, schema: &Schema, lhs: Term, rhs: Option<Term>) -> bool {
        let (terms, stated) = (self.prover.terms(), schema.conclusion);
        let holes = terms.variables(&[lhs, rhs.unwrap_or(lhs)]);
        let is_specific = |side: &Term| !schema.params.contains(side) && terms.op(*side) != Op::Gamma;
        let Some(rhs) = rhs else {
            let sides = [stated.lhs, stated.rhs];
            return terms
                .subterms(&sides, |_| true)
                .into_iter()
                .any(|part| is_instance(terms, &holes, &[(lhs, part)], false))
                || sides
                    .iter()
                    .filter(|side| is_specific(side))
                    .any(|&side| is_instance(terms, &schema.params, &[(side, lhs)], true));
        };
        [stated, stated.flipped()].into_iter().any(|Equation { lhs: left, rhs: right }| {
            // A side that is only a hole asks nothing of the statement.
            let asked: Vec<_> = [(left, lhs), (right, rhs)]
                .into_iter()
                .filter(|(_, side)| !terms.name(*side).starts_with('_'))
                .collect();
            is_instance(terms, &holes, &[(lhs, left), (rhs, right)], false)
                || asked.iter().any(|(side, _)| is_specific(side)) && is_instance(terms, &schema.params, &asked, true)
        })
    }
}
