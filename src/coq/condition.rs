//! Side conditions on data and on weights. Each is brought into the form `formula = true`, with its facts as premises
//! inside the formula, and is then computed, checked [cell by cell](super::cells) or by a
//! [certificate](super::certificate), or assumed.

use super::writer::{Key, Obstacle, Writer, Written, call};
use crate::kernel::{Decision, Equation, Kind, Op, Term, Terms, Thm};

impl Writer<'_> {
    pub fn equal_data(&mut self, Equation { lhs, rhs }: Equation, facts: &[Thm]) -> Written {
        if lhs == rhs {
            return self.reflexivity(lhs);
        }
        let formula = self.terms_mut().binary(Op::Eq, lhs, rhs);
        Ok(call("from_same", &[self.term(lhs)?, self.term(rhs)?, self.condition(formula, facts)?]))
    }

    pub fn probability(&mut self, weight: Term, facts: &[Thm]) -> Written {
        if self.terms().kind(weight) == Some(Kind::Prob) {
            return Ok(self.range(weight));
        }
        let formula = self.range_formula(weight);
        let facts = if self.follows(formula, &[]) { &[] } else { facts };
        self.once(Key::Range(weight, facts.to_vec()), |it| {
            let form = made_by_axiom(it.terms(), weight);
            let are_probabilities = |(_, parts): &(_, Vec<Term>)| {
                parts.iter().all(|&part| {
                    let formula = it.range_formula(part);
                    it.follows(formula, facts)
                })
            };
            let proof = match form.filter(are_probabilities) {
                Some((rule, parts)) => {
                    call(rule, &parts.iter().map(|&part| it.probability(part, facts)).collect::<Written<Vec<_>>>()?)
                }
                None => call("from_range", &[it.term(weight)?, it.condition(formula, facts)?]),
            };
            it.shortened(proof, |it| Ok(format!("probability {}", it.term(weight)?)))
        })
    }

    fn range_formula(&mut self, weight: Term) -> Term {
        let terms = self.terms_mut();
        let (above, below) = (terms.binary(Op::Le, Term::ZERO, weight), terms.binary(Op::Le, weight, Term::ONE));
        terms.binary(Op::And, above, below)
    }

    /// A proof of `low < high`, for weights, if that follows from `facts`.
    pub fn less(&mut self, low: Term, high: Term, facts: &[Thm]) -> Written<Option<String>> {
        let formula = self.terms_mut().binary(Op::Lt, low, high);
        if !self.follows(formula, facts) {
            return Ok(None);
        }
        Ok(Some(call("from_less", &[self.term(low)?, self.term(high)?, self.condition(formula, facts)?])))
    }

    pub fn follows(&mut self, formula: Term, facts: &[Thm]) -> bool {
        formula != Term::ILL && self.kernel.side(facts).decide(formula) == Decision::Valid
    }

    /// A proof of `formula = true` for the map `s`.
    pub fn condition(&mut self, formula: Term, facts: &[Thm]) -> Written {
        if !self.follows(formula, facts) {
            return Err(Obstacle::Unreplayed("a side condition that is not on record"));
        }
        // A fact that is not needed would slow the search for a proof.
        let mut needed = facts.to_vec();
        for at in (0..needed.len()).rev() {
            let left_out = needed.remove(at);
            if !self.follows(formula, &needed) {
                needed.insert(at, left_out);
            }
        }
        let conditional = needed.iter().rev().fold(formula, |rest, fact| {
            let stated = self.terms_mut().binary(Op::Eq, fact.lhs(), fact.rhs());
            self.terms_mut().binary(Op::Implies, stated, rest)
        });
        let valid = self.once(Key::Valid(conditional), |it| it.valid(conditional))?;
        Ok(self.proofs(&needed)?.iter().fold(valid, |rest, fact| format!("(by_fact {rest} {fact})")))
    }

    fn valid(&mut self, formula: Term) -> Written {
        let is_pointwise = self.reads_map(formula);
        let statement = |it: &mut Self| {
            let text = it.readably(&[formula], |it| it.term(formula))?;
            Ok(format!("{}{text} = true", if is_pointwise { "forall s : evaluation, " } else { "" }))
        };
        if self.is_computable(&[formula]) {
            let statement = statement(self)?;
            return self.by_tactic(&statement, "by_computation");
        }
        let has_meadow = self.terms().has_meadow(formula);
        if let Some(proof) = if has_meadow { self.by_cells(formula)? } else { None } {
            return Ok(proof);
        }
        let why = if has_meadow { "a condition on weights" } else { "a condition on data" };
        let proof = self.by_certificate(formula, statement)?.map_or_else(|| self.assume(why, statement), Ok)?;
        Ok(if is_pointwise { format!("({proof} s)") } else { proof })
    }

    /// Whether Coq can work out their values. Quantifiers and bags are defined by classical logic.
    pub fn is_computable(&self, roots: &[Term]) -> bool {
        let terms = self.terms();
        let (mut parts, mut next) = (indexmap::IndexSet::<Term>::from_iter(roots.iter().copied()), 0);
        while let Some(&part) = parts.get_index(next) {
            if terms.op(part).is_binder() || terms.signature().element(terms.sort(part)).is_some() {
                return false;
            }
            parts.extend(terms.as_function(part).map(|function| terms.signature().fun(function).body));
            parts.extend(terms.operands(part));
            next += 1;
        }
        roots.iter().all(|&root| terms.is_closed(root) && terms.is_rigid(root))
    }
}

/// If `weight` has one of the forms that pA1 and pA2 make: the lemma for that form, and the weights in it. These forms
/// nest deeply in what `auto` derives, where their polynomials would be large.
fn made_by_axiom(terms: &Terms, weight: Term) -> Option<(&'static str, Vec<Term>)> {
    let complemented = |term| terms.split(Op::Sub, term).filter(|&(one, _)| one == Term::ONE).map(|(_, p)| p);
    match terms.view(weight) {
        (Op::Sub, _) => Some(("range_complement", vec![complemented(weight)?])),
        (Op::Mul, [p, q, _]) => Some(("range_product", vec![p, q])),
        (Op::Div, [numerator, denominator, _]) => {
            let ((rest, same), (p, q)) =
                (terms.split(Op::Mul, numerator)?, terms.split(Op::Mul, complemented(denominator)?)?);
            (complemented(rest) == Some(p) && same == q).then(|| ("range_regrouped", vec![p, q]))
        }
        _ => None,
    }
}
