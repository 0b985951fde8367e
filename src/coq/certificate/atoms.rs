//! Reads a condition as a formula that unfolds to it in Coq. What is not a sum, a product, a comparison or a connective
//! becomes an atom, and an instance of a lemma of `coq/Laws.v` says what is known of it.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bags::Bags;
use super::formula::{Formula, Number};
use super::quantifiers::Quantifier;
use crate::coq::term::is_within;
use crate::coq::writer::{Writer, call};
use crate::kernel::algebra::Fuel;
use crate::kernel::{Kind, Op, Sort, SortDef, Term, Terms};
use crate::stack::deep;

/// The most operators in a term that is read, and the most atoms.
const LARGEST: usize = 10_000;
const MOST_ATOMS: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Term(Term),
    /// How often a bag holds a value.
    Often(Term, Term),
}

pub struct Atom {
    /// `Nat`, `Int`, `Weight` or `Bool`.
    pub kind: &'static str,
    pub text: String,
}

pub struct Fact {
    pub formula: Formula,
    pub proof: String,
}

pub struct Reader<'a, 'k> {
    pub writer: &'a mut Writer<'k>,
    pub fuel: &'a Fuel,
    pub atoms: IndexMap<Source, Atom>,
    pub facts: Vec<Fact>,
    /// The tactics that name the values which some laws say to exist.
    pub openings: Vec<String>,
    /// Those values, and the unknowns of the condition.
    pub unknowns: Vec<Term>,
    pub bags: Bags,
    pub quantifiers: Vec<Quantifier>,
    formulas: FxHashMap<Term, Formula>,
    /// The terms whose laws are among the facts.
    explained: FxHashSet<Term>,
}

impl<'a, 'k> Reader<'a, 'k> {
    pub fn new(writer: &'a mut Writer<'k>, fuel: &'a Fuel) -> Self {
        let (atoms, facts, openings, unknowns, bags, quantifiers, formulas, explained) = Default::default();
        Reader { writer, fuel, atoms, facts, openings, unknowns, bags, quantifiers, formulas, explained }
    }

    pub fn terms(&mut self) -> &mut Terms {
        self.writer.terms_mut()
    }

    pub fn definition(&self, sort: Sort) -> SortDef {
        self.writer.terms().signature().sort(sort).clone()
    }

    pub fn pay_for(&self, text: &str) -> Option<()> {
        self.fuel.spend(1 + text.len() / 4).ok()
    }

    pub fn text(&mut self, term: Term) -> Option<String> {
        let text = is_within(self.terms(), &[term], LARGEST).then(|| self.writer.term(term))?.ok()?;
        self.pay_for(&text).map(|()| text)
    }

    /// The lemma `name` for these terms, and for a sort in front of them if it takes one.
    pub fn law(&mut self, name: &str, sort: Option<Sort>, terms: &[Term]) -> Option<String> {
        let sort = sort.map(|sort| Some(self.writer.sort(sort)));
        let arguments: Option<Vec<_>> = sort.into_iter().chain(terms.iter().map(|&it| self.text(it))).collect();
        Some(call(&format!("Laws.{name}"), &arguments?))
    }

    pub fn know(&mut self, formula: Formula, proof: String) -> Option<()> {
        self.pay_for(&formula.text)?;
        self.facts.push(Fact { formula, proof });
        Some(())
    }

    /// Names the value that `law` says to exist, given any of its sort. Gives it, and the proof of what holds of it.
    pub fn witness(&mut self, law: &str, sort: Sort) -> Option<(Term, String)> {
        let (number, any) = (self.openings.len() + 1, self.terms().first_value(sort));
        let (value, any) = (self.terms().variable(&format!("witness#{number}"), Kind::Data(sort)), self.text(any)?);
        self.writer.in_full.as_mut()?.insert(value, format!("witness'{number}"));
        self.openings.push(format!("destruct ({law} {any}) as [witness'{number} law'{number}]. "));
        self.unknowns.push(value);
        Some((value, format!("law'{number}")))
    }

    /// The position of a new atom.
    pub fn add_atom(&mut self, source: Source, kind: &'static str, text: String) -> Option<usize> {
        let at = self.atoms.insert_full(source, Atom { kind, text: text.clone() }).0;
        if kind == "Nat" {
            let formula = Number::whole(Sort::NAT, 0).up_to(&Number::atom(Sort::NAT, at));
            self.know(formula, format!("(Laws.natural {text})"))?;
        }
        (at < MOST_ATOMS).then_some(at)
    }

    /// With the body of a function in the place of a call that stands at the top, or below `Part`s only.
    pub fn unfolded(&mut self, term: Term) -> Option<Term> {
        self.fuel.spend(4).ok()?;
        let terms = self.terms();
        let (op, [a, ..]) = terms.view(term);
        let next = match terms.as_function(term).map(|id| terms.signature().fun(id).clone()) {
            Some(function) if terms.loose(term) == 0 && is_kept_by_substitution(terms, function.body) => {
                let arguments = Vec::from_iter(terms.members(a));
                terms.substitute(function.body, &function.params, &arguments)
            }
            None if op == Op::Part => {
                let inner = deep(|| self.unfolded(a))?;
                self.terms().rebuild(term, [inner, Term::ILL, Term::ILL])
            }
            _ => term,
        };
        if next == term { Some(term) } else { deep(|| self.unfolded(next)) }
    }

    pub fn formula(&mut self, term: Term) -> Option<Formula> {
        if let Some(known) = self.formulas.get(&term) {
            return Some(known.clone());
        }
        let formula = deep(|| self.read_formula(term))?;
        self.pay_for(&formula.text)?;
        self.formulas.insert(term, formula.clone());
        Some(formula)
    }

    fn read_formula(&mut self, term: Term) -> Option<Formula> {
        let term = self.unfolded(term)?;
        let (op, [a, b, _]) = self.terms().view(term);
        Some(match op {
            Op::True | Op::False => Formula::always(op == Op::True),
            Op::Not => self.formula(a)?.denied(),
            Op::And | Op::Or | Op::Implies | Op::Iff => self.formula(a)?.joined(op, self.formula(b)?),
            Op::Eq => self.equal(a, b)?,
            Op::Lt => self.number(a)?.below(&self.number(b)?),
            Op::Le => self.number(a)?.up_to(&self.number(b)?),
            Op::Gt => self.number(b)?.below(&self.number(a)?),
            Op::Ge => self.number(b)?.up_to(&self.number(a)?),
            _ => Formula::atom(self.atom(term)?),
        })
    }

    /// As `≟` unfolds.
    pub fn equal(&mut self, one: Term, other: Term) -> Option<Formula> {
        let sort = self.terms().sort(one);
        Some(match self.definition(sort) {
            SortDef::Tuple(parts) => (0..parts.len() as u32).rev().try_fold(Formula::always(true), |rest, at| {
                let (one, other) = (self.terms().part(one, at), self.terms().part(other, at));
                Some(deep(|| self.equal(one, other))?.and(rest))
            })?,
            SortDef::Bag(_) => {
                let (one, other) = (self.unfolded(one)?, self.unfolded(other)?);
                let term = self.terms().binary(Op::Eq, one, other);
                Formula::atom(self.atom(term)?)
            }
            _ if sort == Sort::BOOL => self.formula(one)?.joined(Op::Iff, self.formula(other)?),
            _ => self.number(one)?.same(&self.number(other)?),
        })
    }

    /// A number, or the position of a value in its enum.
    pub fn number(&mut self, term: Term) -> Option<Number> {
        let number = deep(|| self.read_number(term))?;
        self.pay_for(&number.text).map(|()| number)
    }

    fn read_number(&mut self, term: Term) -> Option<Number> {
        let term = self.unfolded(term)?;
        let ((op, [a, b, _]), sort) = (self.terms().view(term), self.terms().sort(term));
        if let Some(value) = self.terms().as_number(term).filter(|it| it.is_integer()) {
            return Some(Number::whole(sort, value.to_integer()));
        }
        Some(match op {
            Op::Variant => Number::whole(sort, self.terms().position(term)),
            Op::Add => self.number(a)?.plus(&self.number(b)?),
            Op::Sub if sort != Sort::NAT => self.number(a)?.minus(&self.number(b)?),
            Op::Mul => self.number(a)?.times(&self.number(b)?, self.fuel)?,
            Op::Neg => self.number(a)?.negated(),
            Op::Cast => self.number(a)?.cast(),
            _ => Number::atom(sort, self.atom(term)?),
        })
    }

    fn atom(&mut self, term: Term) -> Option<usize> {
        let (op, sort) = (self.terms().op(term), self.terms().sort(term));
        // An atom comes after those of its operands, so that the last one is the first to be solved for.
        if matches!(op, Op::Sub | Op::Div | Op::Mod | Op::Sign) && !self.atoms.contains_key(&Source::Term(term)) {
            self.terms().operands(term).to_vec().into_iter().try_for_each(|it| self.number(it).map(drop))?;
        }
        if let Some(at) = self.atoms.get_index_of(&Source::Term(term)) {
            return Some(at);
        }
        let text = self.text(term)?;
        let at = match sort {
            Sort::BOOL => self.add_atom(Source::Term(term), "Bool", text)?,
            Sort::NAT => self.add_atom(Source::Term(term), "Nat", text)?,
            Sort::INT => self.add_atom(Source::Term(term), "Int", text)?,
            Sort::PROB => self.add_atom(Source::Term(term), "Weight", text)?,
            _ => self.variant(term, sort, &text)?,
        };
        self.explain(term).map(|()| at)
    }

    fn variant(&mut self, term: Term, sort: Sort, text: &str) -> Option<usize> {
        let SortDef::Enum { .. } = self.definition(sort) else { return None };
        let (name, variants) = self.writer.enumeration(sort).clone();
        let at = self.add_atom(Source::Term(term), "Nat", format!("(number'{name} {text})"))?;
        let (count, variants) = (variants.len(), variants.join(" | "));
        let claim = format!("(number'{name} x <? {count})%N = true");
        let formula = Number::atom(sort, at).below(&Number::whole(sort, count));
        self.know(
            formula,
            format!("((fun x : {name} => match x return {claim} with {variants} => eq_refl end) {text})"),
        )?;
        Some(at)
    }

    /// Adds what is known of an atom, or of a tuple or a bag that atoms are taken from.
    pub fn explain(&mut self, term: Term) -> Option<()> {
        if !self.explained.insert(term) {
            return Some(());
        }
        let ((op, [a, b, c]), sort) = (self.terms().view(term), self.terms().sort(term));
        match op {
            Op::If => {
                let formula = self.formula(a)?.chooses(self.equal(term, b)?, self.equal(term, c)?);
                self.law("choice", Some(sort), &[a, b, c]).and_then(|law| self.know(formula, law))
            }
            Op::Exists | Op::Forall => self.quantifier(term),
            Op::In => self.member(term, a, b),
            Op::Eq => self.same_bags(term, a, b),
            _ if sort == Sort::PROB => self.explain_weight(term),
            Op::Sub | Op::Div | Op::Mod if sort.is_integer() => self.explain_integer(term),
            Op::Part => {
                self.unknowns.push(term);
                deep(|| self.explain(a))
            }
            _ => {
                self.unknowns.push(term);
                Some(())
            }
        }
    }

    fn explain_integer(&mut self, term: Term) -> Option<()> {
        let ((op, [left, right, _]), sort) = (self.terms().view(term), self.terms().sort(term));
        let (a, b, zero) = (self.number(left)?, self.number(right)?, Number::whole(sort, 0));
        if op == Op::Sub {
            let rest = self.number(term)?;
            let formula = b.up_to(&a).chooses(rest.plus(&b).same(&a), rest.same(&zero));
            return self.law("monus", None, &[left, right]).and_then(|law| self.know(formula, law));
        }
        let both = [Op::Div, Op::Mod].map(|op| self.terms().binary(op, left, right));
        self.explained.extend(both);
        let (quotient, rest) = (self.number(both[0])?, self.number(both[1])?);
        let (name, range) = if sort == Sort::NAT {
            ("N_division", zero.below(&b).chooses(rest.below(&b), quotient.same(&zero)))
        } else {
            let positive = zero.below(&b).implies(zero.up_to(&rest).and(rest.below(&b)));
            let negative = b.below(&zero).implies(rest.up_to(&zero).and(b.below(&rest)));
            ("Z_division", positive.and(negative.and(b.same(&zero).implies(quotient.same(&zero)))))
        };
        let formula = quotient.times(&b, self.fuel)?.plus(&rest).same(&a).and(range);
        self.law(name, None, &[left, right]).and_then(|law| self.know(formula, law))
    }

    fn explain_weight(&mut self, term: Term) -> Option<()> {
        let whole = |value: i32| Number::whole(Sort::PROB, value);
        let ((op, [left, right, _]), own, zero) = (self.terms().view(term), self.number(term)?, whole(0));
        let (formula, proof) = match op {
            Op::Var => {
                let proof = format!("(Laws.range _ {})", self.writer.range(term));
                (zero.up_to(&own).and(own.up_to(&whole(1))), proof)
            }
            Op::Num => {
                let (above, below) = self.terms().as_number(term)?.clone().into_raw();
                let proof = format!("(Laws.fraction ({above}) {below})");
                let [above, below] = [above, below].map(|it| Number::whole(Sort::PROB, it));
                (own.times(&below, self.fuel)?.same(&above), proof)
            }
            Op::Div => {
                let (a, b) = (self.number(left)?, self.number(right)?);
                let formula = b.same(&zero).chooses(own.same(&zero), own.times(&b, self.fuel)?.same(&a));
                (formula, self.law("quotient", None, &[left, right])?)
            }
            Op::Sign => {
                let a = self.number(left)?;
                let [negative, null, positive] = [(a.below(&zero), -1), (a.same(&zero), 0), (zero.below(&a), 1)]
                    .map(|(case, sign)| case.implies(own.same(&whole(sign))));
                (negative.and(null.and(positive)), self.law("sign", None, &[left])?)
            }
            _ => return Some(()),
        };
        self.know(formula, proof)
    }
}

/// Whether the kernel's instances of `body` are Coq's. Its constructors work out weights, and rearrange maps.
pub fn is_kept_by_substitution(terms: &Terms, body: Term) -> bool {
    let is_rearranged = |&part: &Term| terms.op(part) == Op::Update && terms.loose(part) > 0;
    !terms.has_meadow(body) && !terms.subterms(&[body], |part| terms.loose(part) > 0).iter().any(is_rearranged)
}
