//! Certificates for conditions on data and on weights, which `coq/Certificate.v` checks by computation.
//!
//! | file | job |
//! |---|---|
//! | `formula` | formulas about polynomials, and the cases into which the checker splits them |
//! | `atoms`, `bags`, `quantifiers` | reading a condition as such a formula, with the facts of `coq/Laws.v` |
//! | `search` | the tree of cases |
//! | `bound`, `simplex` | inequalities with their proofs; a sum of them that is absurd |
//! | `integers`, `products` | where to split if a solution is not whole; if it gets a product wrong |
//!
//! A search that fails, or runs out of fuel, gives `None`.

mod atoms;
mod bags;
mod bound;
mod formula;
mod integers;
mod products;
mod quantifiers;
mod search;
mod simplex;

use rustc_hash::FxHashMap;

use super::writer::{Writer, Written, call, list};
use crate::kernel::Term;
use crate::kernel::algebra::Fuel;
use atoms::Reader;
use formula::Formula;
use search::Refutation;

/// How often quantifiers and bags are tried at further values.
const ROUNDS: usize = 4;
/// The most characters in a certificate. Coq reads about 100,000 a second.
const LONGEST: usize = 2_000_000;

impl Writer<'_> {
    /// A proof of `statement`, which says that `formula` is true, if a certificate is found.
    pub fn by_certificate(
        &mut self,
        formula: Term,
        statement: impl FnOnce(&mut Self) -> Written,
    ) -> Written<Option<String>> {
        let start = if self.reads_map(formula) { "intros s. " } else { "" };
        self.certified(start, |reader| reader.formula(formula), statement)
    }

    /// The same if `statement` says that the cast of `integer` is `weight`. The kernel has no term for that cast.
    pub fn cast_is(
        &mut self,
        integer: Term,
        weight: Term,
        statement: impl FnOnce(&mut Self) -> Written,
    ) -> Written<Option<String>> {
        let goal = |reader: &mut Reader| Some(reader.number(integer)?.cast().same(&reader.number(weight)?));
        self.certified("apply same_weight. ", goal, statement)
    }

    fn certified(
        &mut self,
        start: &str,
        goal: impl FnOnce(&mut Reader) -> Option<Formula>,
        statement: impl FnOnce(&mut Self) -> Written,
    ) -> Written<Option<String>> {
        let tactic = self.written_out(FxHashMap::default(), |it| proved(it, goal).unwrap_or(Ok(String::new())))?;
        if tactic.is_empty() {
            return Ok(None);
        }
        let statement = statement(self)?;
        self.by_tactic(&statement, &format!("{start}{tactic}")).map(Some)
    }
}

/// The tactics that prove the formula that `goal` reads.
fn proved(writer: &mut Writer, goal: impl FnOnce(&mut Reader) -> Option<Formula>) -> Option<Written> {
    let fuel = Fuel::default();
    let mut reader = Reader::new(writer, &fuel);
    let goal = goal(&mut reader)?;
    reader.compare_bags()?;
    for _ in 0..=ROUNDS {
        let facts = Vec::from_iter(reader.facts.iter().map(|fact| fact.formula.clone()));
        let whole = Vec::from_iter(reader.atoms.values().map(|atom| matches!(atom.kind, "Nat" | "Int")));
        if let Some(refutation) = search::refute(&facts, &goal, &whole, &fuel) {
            return (refutation.text.len() <= LONGEST).then(|| tactics(reader, &goal.text, refutation));
        }
        reader.heed_listed_members();
        reader.instantiate()?;
        reader.compare_bags()?;
        if reader.facts.len() == facts.len() {
            break;
        }
    }
    None
}

fn tactics(reader: Reader, goal: &str, Refutation { facts, text }: Refutation) -> Written {
    let Reader { writer, atoms, openings, facts: known, .. } = reader;
    let (stated, proofs): (Vec<_>, Vec<_>) =
        facts.iter().map(|&at| (known[at].formula.text.to_string(), known[at].proof.clone())).unzip();
    let (kinds, values): (Vec<_>, Vec<_>) =
        atoms.values().map(|it| (format!("C.Is{}", it.kind), format!("C.A{} {}", it.kind, it.text))).unzip();
    let (name, kinds, stated) = (writer.next_name("step"), list("C.kind", &kinds), list("C.formula", &stated));
    writer.emit(&format!("Lemma {name} : C.valid {kinds} {stated} {goal}.\nProof. by_certificate {text}. Qed."))?;
    let arguments = [vec![list("C.atom", &values), format!("(eq_refl {kinds})")], proofs].concat();
    Ok(format!("{}exact {}", openings.concat(), call(&name, &arguments)))
}
