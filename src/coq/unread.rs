//! The rule `unread`. Coq is told which variables each recursion constant may read, and checks that.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::recursion::Specification;
use super::term::is_within;
use super::writer::{Obstacle, Writer, Written, conjunction, list};
use crate::kernel::{Equation, FlexId, Op, Sort, Term, Terms, Thm};
use crate::stack::deep;

const LARGEST: usize = 20_000;
const UNREAD: Obstacle = Obstacle::Unreplayed("`unread` for a large process");

type Variables = BTreeSet<FlexId>;

/// What each constant may read, outside a `hide` and inside one.
type Reads = FxHashMap<(Op, usize, bool), Variables>;

impl Writer<'_> {
    pub fn unread(&mut self, equation: Equation, facts: &[Thm]) -> Written {
        let ((sigma, x), (rho, _)) =
            self.terms().split(Op::Eval, equation.lhs).zip(self.terms().split(Op::Eval, equation.rhs)).ok_or(UNREAD)?;
        let bodies = self.reached(x);
        let text = Vec::from_iter(bodies.values().copied().chain([x]));
        if !is_within(self.terms(), &text, LARGEST) {
            return Err(UNREAD);
        }
        let constants = least_solution(self.terms(), &bodies, &text);
        let (read, mut agreements) = (reads(self.terms(), x, false, &constants), Vec::new());
        for &variable in &read {
            let [left, right] = [sigma, rho].map(|map| self.terms_mut().look_up(map, variable));
            agreements.push(self.equal_data(Equation::new(left, right), facts)?);
        }
        let mut known = String::new();
        for specification in self.specifications(&bodies)? {
            known += &format!("pose proof {}. ", self.bounded_spec(&specification, &constants, &known)?);
        }
        let (read, maps) = (self.listed(&read), format!("{} {}", self.term(sigma)?, self.term(rho)?));
        let rule = format!("unread_listed {maps} {} {read} {} _", self.term(x)?, conjunction(&agreements));
        let statement = self.equation(equation)?;
        self.by_tactic(&statement, &format!("{known}refine ({rule}). show_bounded"))
    }

    /// A lemma that the constants of a specification read no more than they are said to, after the tactics `known`.
    fn bounded_spec(&mut self, spec: &Specification, constants: &Reads, known: &str) -> Written {
        let mut cases = String::new();
        for (constant, key) in &spec.members {
            let [hidden, open] =
                [true, false].map(|is_hidden| match constants.get(&place(self.terms(), *constant, is_hidden)) {
                    Some(read) => format!("one_of {}", self.listed(read)),
                    None => "everything".into(),
                });
            cases += &format!("\n  | {key} => if hiding then {hidden} else {open}");
        }
        let (table, name) = (self.next_name("reads"), self.next_name("step"));
        let start = if spec.is_exposed { "apply bounded_exposed. intros [] [|[]]" } else { "intros [] [|]" };
        self.emit(&format!(
            "Definition {table} (hiding : bool) (X : key) : variables :=\n  match X with{cases}\n  | _ => everything\n  end.\n\
             Lemma {name} : bounded {table} {}.\nProof. {known}{start}; show_bounded. Qed.",
            spec.name
        ))?;
        Ok(name)
    }

    fn listed(&self, variables: &Variables) -> String {
        list("flexible", &Vec::from_iter(variables.iter().filter_map(|it| self.declared.flexible.get(it).cloned())))
    }
}

/// A process with parameters reads the same for all arguments.
fn place(terms: &Terms, constant: Term, is_hidden: bool) -> (Op, usize, bool) {
    (terms.op(constant), terms.position(constant), is_hidden)
}

fn least_solution(terms: &Terms, bodies: &IndexMap<Term, Term>, text: &[Term]) -> Reads {
    let hides = terms.subterms(text, |_| true).into_iter().any(|part| terms.op(part) == Op::Hide);
    let mut known = Reads::default();
    loop {
        let mut has_grown = false;
        for ((&constant, &body), is_hidden) in bodies.iter().rev().flat_map(|it| [(it, false), (it, hides)]) {
            let read = reads(terms, body, is_hidden, &known);
            has_grown |= known.insert(place(terms, constant, is_hidden), read.clone()) != Some(read);
        }
        if !has_grown {
            return known;
        }
    }
}

/// The variables that `term` may read before it has written them.
fn reads(terms: &Terms, term: Term, is_hidden: bool, constants: &Reads) -> Variables {
    let inside = |part, is_hidden| deep(|| reads(terms, part, is_hidden, constants));
    match terms.view(term) {
        (Op::Eval, _) => Variables::new(),
        _ if terms.sort(term) != Sort::PROC && terms.is_rigid(term) => Variables::new(),
        (Op::Flex, _) => terms.as_flex(term).into_iter().collect(),
        (Op::Rec | Op::At, _) => constants.get(&place(terms, term, is_hidden)).cloned().unwrap_or_default(),
        (Op::Seq, [first, rest, _]) if !is_hidden => {
            let parts = terms.subterms(&[first], |part| matches!(terms.op(part), Op::Seq | Op::Assign));
            let written =
                parts.into_iter().filter_map(|part| terms.as_flex(terms.split(Op::Assign, part)?.0)).collect();
            &inside(first, false) | &(&inside(rest, false) - &written)
        }
        (op, _) => terms.operands(term).iter().flat_map(|&part| inside(part, is_hidden || op == Op::Hide)).collect(),
    }
}
