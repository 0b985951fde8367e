//! Proof by induction on a measure, which is a tuple of naturals in lexicographic order.
//!
//! The induction hypothesis is one more need of a proof. It is known by the context that the kernel opened for it.

use std::sync::Arc;

use super::proof::Instance;
use super::writer::{Obstacle, Writer, Written, bindings, call};
use crate::kernel::{Context, Lemma, Op, Term, Thm};

const NO_INDUCTION: Obstacle = Obstacle::Unreplayed("induction");

/// The parts of an induction, as text.
struct Claim {
    binders: String,
    arguments: String,
    measure: String,
    /// For a measure, that the lemma holds below it.
    below: String,
    is_founded: String,
}

impl Writer<'_> {
    pub fn induction_hypothesis(&mut self, context: Context) -> String {
        self.needs.inductions.insert(context);
        format!("induction_{}", self.inductions.get_index_of(&context).unwrap_or(0) + 1)
    }

    pub fn type_of_induction(&mut self, context: Context) -> Written {
        let (lemma, claim) = self.claim(context)?;
        let measure = self.measure(lemma.descent().map_or(&[], |(_, measure)| measure))?;
        Ok(format!("{} {measure}", claim.below))
    }

    /// A use of the induction hypothesis `lemma`.
    pub fn descent(&mut self, lemma: &Arc<Lemma>, instance: Instance, premises: &[Thm]) -> Written {
        let (context, measure) = lemma.descent().ok_or(NO_INDUCTION)?;
        self.inductions.insert(context, lemma.clone());
        let (mut given, mut is_smaller) = (Vec::new(), Term::FALSE);
        for &param in instance.params {
            given.extend(self.value_of(param, instance)?);
        }
        for &old in measure.iter().rev() {
            let terms = self.terms_mut();
            let new = terms.substitute(old, instance.params, instance.arguments);
            let [falls, stays] = [Op::Lt, Op::Eq].map(|op| terms.binary(op, new, old));
            let falls_later = terms.binary(Op::And, stays, is_smaller);
            is_smaller = terms.binary(Op::Or, falls, falls_later);
        }
        given.push(self.condition(is_smaller, instance.facts)?);
        for (&pattern, &premise) in lemma.premises().iter().zip(premises) {
            given.push(self.premise(pattern, premise, instance)?);
        }
        let proof = call(&self.induction_hypothesis(context), &given);
        self.normalised(lemma.conclusion(), instance, self.for_this_map(lemma.conclusion(), proof))
    }

    pub fn induction(&mut self, step: Thm) -> Written {
        let proof = self.proof(step)?;
        let Some(&context) = self.needs.inductions.first() else { return Ok(proof) };
        let (hypothesis, of) = (self.induction_hypothesis(context), self.type_of_induction(context)?);
        self.needs.inductions.remove(&context);
        let (lemma, Claim { binders, arguments, measure, below, is_founded }) = self.claim(context)?;
        self.needs.variables.extend(lemma.params());
        let (mut typed, mut premises) = (String::new(), String::new());
        for &premise in lemma.premises() {
            typed += &format!(" ({} : {})", self.hypothesis(premise), self.equation(premise)?);
            premises += &format!(" {}", self.hypothesis(premise));
        }
        let proof = self.for_all_maps(step.equation(), proof);
        let each = format!("fun{binders} ({hypothesis} : {of}){typed} => {proof}");
        let onward = format!("fun bound lower{arguments} smaller => each{arguments} (lower {measure} smaller)");
        let all = format!("well_founded_ind {is_founded} {below} ({onward})");
        Ok(self.for_this_map(
            step.equation(),
            format!("(let each := {each} in each{arguments} ({all} {measure}){premises})"),
        ))
    }

    /// What it needs is not added to the needs around it, since it binds its variables.
    fn claim(&mut self, context: Context) -> Written<(Arc<Lemma>, Claim)> {
        let lemma = self.inductions.get(&context).cloned().ok_or(NO_INDUCTION)?;
        let parts = lemma.descent().map_or(&[][..], |(_, measure)| measure);
        let (mut bound, mut measure) = (Vec::new(), String::new());
        let mut statement = self.apart(|it| {
            bound = lemma.params().iter().flat_map(|&param| it.bound(param)).collect();
            measure = it.measure(parts)?;
            it.implication(lemma.premises(), lemma.conclusion())
        })?;
        statement.needs.variables.retain(|variable| !lemma.params().contains(variable));
        self.needs.add(&statement.needs);
        let nested = |step: &str, last: &str| parts.iter().fold(last.to_string(), |rest, _| format!("({step} {rest})"));
        let ((binders, arguments), order) = (bindings(&bound), nested("first_or", "never_less"));
        let below = format!("(fun bound => forall{binders}, {order} {measure} bound = true -> {})", statement.text);
        let is_founded = nested("first_or_founded", "never_less_founded");
        Ok((lemma.clone(), Claim { binders, arguments, measure, below, is_founded }))
    }

    fn measure(&mut self, parts: &[Term]) -> Written {
        parts.iter().rev().try_fold("tt".to_string(), |rest, &part| Ok(format!("({}, {rest})", self.term(part)?)))
    }
}
