//! Side conditions on data and on weights. Each is brought into the form `formula = true`, with its facts as premises
//! inside the formula, and is then computed, left to `lia`, checked [cell by cell](super::cells), or assumed.

use rustc_hash::FxHashMap;

use super::term::is_within;
use super::writer::{Key, Obstacle, Writer, Written, call};
use crate::kernel::{Decision, Equation, Kind, Op, Sort, SortDef, Term, Terms, Thm};
use crate::stack::deep;

/// The most operators in a formula for `lia`, and the most cases that its unknowns and its `if`s may make.
const LARGEST: usize = 400;
const MOST_CASES: usize = 256;
/// Each comparison of weights makes three cases.
const MOST_COMPARISONS: usize = 5;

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
        // A fact that is not needed may keep a tactic from being used.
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
        if let Some(proof) = if has_meadow { self.by_cells(formula)? } else { self.by_lia(formula)? } {
            return Ok(proof);
        }
        if has_meadow && is_linear_in_weights(self.terms(), formula) {
            return self.by_tactic_in_full("by_linear_weights", statement);
        }
        let proof =
            self.assume(if has_meadow { "a condition on weights" } else { "a condition on data" }, statement)?;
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

    /// Linear arithmetic without quantifiers, stated over a variable for each unknown.
    fn by_lia(&mut self, formula: Term) -> Written<Option<String>> {
        let Some(formula) = self.without_calls(formula, &mut { LARGEST }) else { return Ok(None) };
        let Some(unknowns) = self.linear_unknowns(formula) else { return Ok(None) };
        let names: Vec<String> = (1..=unknowns.len()).map(|at| format!("unknown_{at}")).collect();
        let binders: String =
            names.iter().zip(&unknowns).map(|(name, &it)| format!(" ({name} : {})", self.type_of(it))).collect();
        let text =
            self.written_out(FxHashMap::from_iter(unknowns.iter().copied().zip(names)), |it| it.term(formula))?;
        let name = self.next_name("step");
        self.emit(&format!("Lemma {name}{binders} : {text} = true.\nProof. by_arithmetic. Qed."))?;
        Ok(Some(call(&name, &unknowns.iter().map(|&it| self.term(it)).collect::<Written<Vec<_>>>()?)))
    }

    /// With the body of each function in the place of its call, unless that takes too long.
    fn without_calls(&mut self, term: Term, fuel: &mut usize) -> Option<Term> {
        *fuel = fuel.checked_sub(1)?;
        let (op, mut slots) = self.terms().view(term);
        if op == Op::Apply || op.is_binder() {
            return Some(term);
        }
        if let Some(function) = self.terms().as_function(term).map(|id| self.terms().signature().fun(id).clone()) {
            let arguments = Vec::from_iter(self.terms().members(slots[0]));
            let body = self.terms_mut().substitute(function.body, &function.params, &arguments);
            return deep(|| self.without_calls(body, fuel));
        }
        for slot in &mut slots[..op.arity()] {
            *slot = deep(|| self.without_calls(*slot, fuel))?;
        }
        Some(self.terms_mut().rebuild(term, slots))
    }

    /// The unknowns of a formula, if `by_arithmetic` decides it.
    fn linear_unknowns(&self, formula: Term) -> Option<Vec<Term>> {
        let terms = self.terms();
        let is_unknown = |it| matches!(terms.op(it), Op::Var | Op::Flex | Op::Apply);
        let (mut unknowns, mut cases, mut pending) = (Vec::new(), 1usize, vec![formula]);
        while let Some(part) = pending.pop() {
            let (op, [a, b, _]) = terms.view(part);
            let is_linear = match op {
                Op::Mul => terms.op(a) == Op::Num || terms.op(b) == Op::Num,
                Op::Div | Op::Mod => terms.as_number(b).is_some_and(num_traits::Signed::is_positive),
                _ => !op.is_binder() && !matches!(op, Op::Bag | Op::In | Op::Ill),
            };
            if !is_linear {
                return None;
            } else if !is_unknown(part) {
                cases = cases.saturating_mul(if op == Op::If { 2 } else { 1 });
                pending.extend(terms.operands(part));
            } else if !unknowns.contains(&part) {
                cases = cases.saturating_mul(self.cases_of(terms.sort(part))?);
                unknowns.push(part);
            }
        }
        (cases <= MOST_CASES && is_within(terms, &[formula], 4 * LARGEST)).then_some(unknowns)
    }

    /// Into how many cases an unknown of this sort is split, unless it holds a bag.
    fn cases_of(&self, sort: Sort) -> Option<usize> {
        match self.terms().signature().sort(sort) {
            SortDef::BuiltIn(_) => Some(if sort == Sort::BOOL { 2 } else { 1 }),
            SortDef::Enum { variants, .. } => Some(variants.len()),
            SortDef::Tuple(parts) => {
                parts.iter().try_fold(1usize, |all, &it| Some(all.saturating_mul(deep(|| self.cases_of(it))?)))
            }
            SortDef::Bag(_) => None,
        }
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

/// Whether `by_linear_weights` decides it.
fn is_linear_in_weights(terms: &Terms, formula: Term) -> bool {
    let parts = terms.subterms(&[formula], |_| true);
    let is_linear = |&part: &Term| match terms.view(part) {
        (Op::Var, _) => terms.kind(part) == Some(Kind::Prob),
        (Op::Num, _) => terms.sort(part) == Sort::PROB,
        (Op::Mul, [a, b, _]) => terms.op(a) == Op::Num || terms.op(b) == Op::Num,
        (Op::Add | Op::Sub | Op::Neg | Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge, _) => true,
        (op, _) => matches!(op, Op::True | Op::False | Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff),
    };
    let is_comparison = |&&part: &&Term| {
        terms.sort(part) == Sort::BOOL && terms.operands(part).iter().any(|&it| terms.sort(it) == Sort::PROB)
    };
    parts.iter().all(is_linear)
        && parts.iter().filter(is_comparison).count() <= MOST_COMPARISONS
        && is_within(terms, &[formula], LARGEST)
}
