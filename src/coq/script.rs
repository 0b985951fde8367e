//! The Coq file for one script: its signature, the steps, and at the end its theorems.

use std::sync::Arc;

use indexmap::IndexSet;

use super::names::comment;
use super::writer::{Obstacle, Writer, Written, assumed, assumption, bindings, call};
use crate::check::{Checker, Module};
use crate::derive::Trace;
use crate::kernel::{FlexId, Kind, Lemma, Op, Term};
use crate::syntax::LemmaKind;
use crate::verdict::{LemmaId, Outcome, Verdict};

const PREAMBLE: &str = "From Pipa Require Import Table Pairs.\nUnset Elimination Schemes.\n";

/// A lemma, or one member of a family of lemmas.
struct Entry {
    name: String,
    doc: String,
    lemma: Result<Arc<Lemma>, String>,
}

/// The text of the file, and the warnings.
pub fn write(checker: &mut Checker, module: &Module, trace: &Trace, remark: Option<&str>) -> (String, Vec<String>) {
    let flexible = &module.env.scope.flexible;
    let mut entries: Vec<Entry> =
        module.lemmas.iter().flat_map(|&id| entries(checker.outcome(id), id, module)).collect();
    entries.splice(0..0, equations(checker, &entries));
    checker.prover.kernel.set_recorder(None);
    let steps = trace.take();
    let mut writer = Writer::new(&mut checker.prover.kernel, &steps);
    flexible.iter().for_each(|&variable| writer.declare_flexible(variable));
    let (mut theorems, mut warnings) = (String::new(), Vec::new());
    for Entry { name, doc, lemma } in entries {
        let written = lemma.and_then(|lemma| {
            let written = writer.all_or_nothing(|it| it.theorem(&name, &lemma, flexible));
            written.map_err(|(Obstacle::Omitted(why) | Obstacle::Unreplayed(why))| why.into())
        });
        let warning = match &written {
            Ok((_, reasons)) if reasons.is_empty() => None,
            Ok((_, reasons)) => Some(format!("`{name}` has hypotheses in Coq for {}", reasons.join("; "))),
            Err(why) => Some(format!("`{name}` is left out, since {why}")),
        };
        let remarks = [Some(doc).filter(|doc| !doc.is_empty() && written.is_ok()), warning.clone()];
        theorems.push('\n');
        theorems.extend(remarks.iter().flatten().map(|it| comment(it)).chain(written.map(|(text, _)| text)));
        warnings.extend(warning.map(|warning| format!("{}: {warning}", module.source.name)));
    }
    let header = comment(&format!("Written by `pipa export` from {}. {}", module.source.name, remark.unwrap_or("")));
    let (signature, steps) = (writer.signature(), writer.out);
    let parts =
        format!("(** * Declarations *)\n\n{signature}\n(** * Steps *)\n\n{steps}\n(** * Theorems *)\n{theorems}");
    (format!("{header}\n{PREAMBLE}\n{parts}"), warnings)
}

fn entries(outcome: &Outcome, id: LemmaId, module: &Module) -> Vec<Entry> {
    let entry = |name: String, lemma| Entry { name, doc: outcome.doc.clone(), lemma };
    let known = module.env.lemmas.get(&outcome.name).map(|it| &it.value).filter(|known| known.id == id);
    let is_derived = outcome.verdict() <= Verdict::Assumed && outcome.marks().as_printed.is_empty();
    let mut all = Vec::new();
    if let Some(known) = known.filter(|_| is_derived) {
        let members = known.members.iter().map(|(indices, schema)| (format!("{}{indices:?}", outcome.name), schema));
        let schemas = known.schema.iter().map(|schema| (outcome.name.to_string(), schema)).chain(members);
        all.extend(schemas.filter_map(|(name, schema)| Some(entry(name, Ok(schema.lemma()?.clone())))));
    }
    if all.is_empty() {
        let why = match outcome.verdict() {
            _ if outcome.kind == LemmaKind::Claim => "a claim has no derivation".into(),
            Verdict::Assumed => "it uses an axiom as printed".into(),
            verdict => format!("its verdict is `{}`", verdict.name()),
        };
        all.push(entry(outcome.name.to_string(), Err(why)));
    }
    all
}

/// A recursion constant is defined by a linear specification that the kernel may have been given in place of the
/// script's. So the equations as written are theorems too, for each constant that a statement leads to.
fn equations(checker: &mut Checker, entries: &[Entry]) -> Vec<Entry> {
    let prover = &mut checker.prover;
    let lemmas = entries.iter().filter_map(|entry| entry.lemma.as_ref().ok());
    let stated = lemmas.flat_map(|lemma| lemma.premises().iter().copied().chain([lemma.conclusion()]));
    let (mut parts, mut next): (IndexSet<Term>, _) = (stated.flat_map(|it| [it.lhs, it.rhs]).collect(), 0);
    let mut found = Vec::new();
    while let Some(&part) = parts.get_index(next) {
        next += 1;
        parts.extend(prover.terms().operands(part).iter().filter(|&&it| prover.terms().has_recursion(it)));
        let (thm, params) = match prover.terms().op(part) {
            Op::At if prover.kernel.terms_mut().generic(part) != part => {
                parts.insert(prover.kernel.terms_mut().generic(part));
                continue;
            }
            Op::At => (prover.kernel.rdp_at(part, &[]).ok(), prover.terms().arguments(part).0),
            _ => (prover.specs.unfolding(part), Vec::new()),
        };
        let Some(thm) = thm else { continue };
        parts.insert(thm.rhs());
        let name = format!("{}.equation", prover.terms().name(part));
        let lemma = prover.kernel.generalise(thm, &params, None);
        found.extend(lemma.map(|lemma| Entry { name, doc: String::new(), lemma: Ok(lemma) }));
    }
    found
}

impl Writer<'_> {
    /// The theorem for `lemma`, and the reasons for its assumptions.
    fn theorem(&mut self, name: &str, lemma: &Lemma, flexible: &[FlexId]) -> Written<(String, Vec<&'static str>)> {
        if !self.kernel.basis(lemma.support()).is_some_and(|basis| basis.holds_with(flexible)) {
            return Err(Obstacle::Omitted("it rests on `maps`, and more variables are declared after it"));
        }
        let origin = self.origin(lemma)?;
        let assumptions = Vec::from_iter(origin.needs.assumptions.iter().copied());
        let mut binders: Vec<(String, String)> = assumptions.iter().map(|&at| (assumed(at), assumption(at))).collect();
        binders.extend(lemma.params().iter().flat_map(|&param| self.bound(param)));
        let statement = self.implication(lemma.premises(), lemma.conclusion())?;
        if self.needs.variables.iter().any(|variable| !lemma.params().contains(variable)) {
            return Err(Obstacle::Omitted("its statement has a variable that it does not bind"));
        }
        let mut given: Vec<String> = assumptions.iter().map(|&at| assumed(at)).collect();
        for &variable in &origin.needs.variables {
            given.extend(match lemma.params().contains(&variable) {
                true => self.bound(variable).into_iter().map(|(name, _)| name).collect(),
                false => self.any_value(variable)?,
            });
        }
        for &hypothesis in &origin.needs.hypotheses {
            let at = lemma.premises().iter().position(|&it| it == hypothesis);
            given.push(format!(
                "premise_{}",
                1 + at.ok_or(Obstacle::Omitted("a hypothesis of its proof is left over"))?
            ));
        }
        let proof: String = (1..=lemma.premises().len()).map(|at| format!("intros premise_{at}. ")).collect();
        let (binders, _) = bindings(&binders);
        let (name, body) = (self.names.fresh("lemma_", name), call(&origin.text, &given));
        let reasons: IndexSet<&str> = assumptions.iter().map(|&at| self.assumptions[at]).collect();
        Ok((
            format!("Theorem {name}{binders} :\n  {statement}.\nProof. {proof}exact {body}. Qed.\n"),
            Vec::from_iter(reasons),
        ))
    }

    /// Arguments for a variable that occurs only inside a proof.
    fn any_value(&mut self, variable: Term) -> Written<Vec<String>> {
        let value = match self.terms().kind(variable) {
            Some(Kind::Prob) => return Ok(vec!["0".into(), "(from_range 0 eq_refl)".into()]),
            Some(Kind::Cond) => Term::TRUE,
            Some(Kind::Set) => Term::EMPTY_SET,
            Some(Kind::Map) => Term::INITIAL,
            Some(Kind::Data(sort)) => self.terms_mut().first_value(sort),
            _ => Term::DELTA,
        };
        Ok(vec![self.argument(variable, value)?])
    }
}
