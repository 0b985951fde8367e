//! Binders, and the rules for the sum over an infinite sort.
//!
//! A part of a body is written on its own, with a name for each bound variable that is *loose* in it. The name tells how
//! many binders lie between, so it changes at each binder.

use super::nature::Nature;
use super::term::ILL_FORMED;
use super::writer::{Writer, Written, call};
use crate::kernel::{Equation, Op, Sort, SumLaw, Term, Thm};

impl Writer<'_> {
    pub fn loose(&mut self, index: usize, sort: Sort) -> String {
        self.needs.loose.insert((index, sort));
        self.names.loose(index, sort)
    }

    /// What `write` gives for the body of `binder`, as a function of the bound variable.
    pub fn abstracted(&mut self, binder: Term, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let (mut inner, sort) = (self.apart(write)?, self.terms().bound_sort(binder));
        let (mut binders, mut arguments) = (String::new(), String::new());
        for (index, sort) in std::mem::take(&mut inner.needs.loose).into_iter().filter(|&(index, _)| index > 0) {
            binders += &format!(" ({} : {})", self.names.loose(index, sort), self.sort(sort));
            arguments += &format!(" {}", self.loose(index - 1, sort));
        }
        self.needs.add(&inner.needs);
        let function =
            format!("(fun{binders} ({} : {}) => {})", self.names.loose(0, sort), self.sort(sort), inner.text);
        Ok(if arguments.is_empty() { function } else { format!("({function}{arguments})") })
    }

    /// What `write` gives, as a function of a variable that is in no hypothesis.
    pub fn for_any(&mut self, variable: Term, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let mut inner = self.apart(|it| {
            let text = write(it)?;
            Ok(format!("(fun {} : {} => {text})", it.variable(variable), it.type_of(variable)))
        })?;
        inner.needs.variables.remove(&variable);
        self.needs.add(&inner.needs);
        Ok(inner.text)
    }

    /// From `premise` for all values of `variable`.
    pub fn under_sum(&mut self, sums: Equation, variable: Term, premise: Thm) -> Written {
        let each = self.for_any(variable, |it| {
            let (proof, sides) = (it.proof(premise)?, it.opened_sides(sums, variable)?);
            Ok(it.between(premise.lhs(), sides, proof))
        })?;
        Ok(format!("(in_sum {each} : {})", self.equation(sums)?))
    }

    pub fn opened_sides(&mut self, sums: Equation, value: Term) -> Written<[Option<String>; 2]> {
        let [left, right] = [sums.lhs, sums.rhs].map(|sum| self.terms().operands(sum)[0]);
        Ok([self.opened(left, value)?.1, self.opened(right, value)?.1])
    }

    pub fn sum_law(&mut self, law: SumLaw, Equation { lhs, .. }: Equation, facts: &[Thm]) -> Written {
        let sum = if let SumLaw::Enter(position) = law { self.terms().operands(lhs)[position] } else { lhs };
        let (sort, body) = (self.terms().bound_sort(sum), self.terms().operands(sum)[0]);
        let function = |it: &mut Self, part| it.abstracted(sum, |it| it.process(part));
        let rule = |it: &mut Self, name: &str, given: &[String]| call(&format!("{name} {}", it.sort(sort)), given);
        Ok(match (law, self.terms().view(body)) {
            (SumLaw::Double, _) => function(self, body).map(|x| rule(self, "sum_double", &[x]))?,
            (SumLaw::Constant, _) => {
                let value = self.terms_mut().first_value(sort);
                let inhabitant = call("inhabits", &[self.term(value)?]);
                let given = [self.process(body)?, inhabitant, self.nature(body, Nature::Resolved, facts)?];
                rule(self, "sum_constant", &given)
            }
            (SumLaw::Absorb(value), _) => {
                let given = [function(self, body)?, self.term(value)?];
                let (proof, same) = (rule(self, "sum_absorb", &given), self.reflexivity(sum)?);
                let opened = self.opened(body, value)?.1;
                opened.map_or(proof.clone(), |opened| format!("(by_trans {proof} (in_alt {same} {opened}))"))
            }
            (SumLaw::Split, (Op::Alt, [x, y, _])) => {
                let given = [function(self, x)?, function(self, y)?];
                rule(self, "sum_split", &given)
            }
            (SumLaw::Eliminate(value), (Op::Guard, [guard, x, _])) => {
                let given = [
                    self.abstracted(sum, |it| it.guard(guard))?,
                    function(self, x)?,
                    self.term(value)?,
                    self.abstracted(sum, |it| it.nature(body, Nature::Resolved, facts))?,
                    self.only_value(sum, guard, value, facts)?,
                ];
                let (proof, opened) = (rule(self, "sum_eliminate", &given), self.opened(body, value)?.1);
                opened.map_or(proof.clone(), |opened| self.transitivity(sum, &proof, &opened))
            }
            (SumLaw::Enter(position), _) => {
                let (name, others) = self.entering(lhs, position, facts)?;
                let given = [vec![function(self, body)?], others].concat();
                rule(self, name, &given)
            }
            _ => return Err(ILL_FORMED),
        })
    }

    /// That the guard of a sum holds for no other value.
    fn only_value(&mut self, sum: Term, guard: Term, value: Term, facts: &[Thm]) -> Written {
        let sort = self.terms().bound_sort(sum);
        let variable = self.kernel.side(facts).fresh(sort, &[sum, value]);
        self.for_any(variable, |it| {
            let (opened, same) = it.opened(guard, variable)?;
            let is_value = it.terms_mut().binary(Op::Eq, variable, value);
            let formula = it.terms_mut().binary(Op::Implies, opened, is_value);
            let holds = same.map_or("does'hold".into(), |same| format!("(eq_trans (eq_sym {same}) does'hold)"));
            let equal = format!("(by_case {} {holds})", it.condition(formula, facts)?);
            let equal = call("from_same", &[it.term(variable)?, it.term(value)?, equal]);
            Ok(format!("fun (s : evaluation) does'hold => {equal}"))
        })
    }

    /// The law by which the operator of `term` moves into its operand, and what that law takes after the body.
    fn entering(&mut self, term: Term, position: usize, facts: &[Thm]) -> Written<(&'static str, Vec<String>)> {
        let (op, operands) = self.terms().view(term);
        let (sum, other) = (operands[position], operands[1 - position]);
        let body = self.terms().operands(sum)[0];
        let beside = |it: &mut Self| Ok(vec![it.process(other)?, it.nature(other, Nature::Resolved, facts)?]);
        Ok(match op {
            Op::Term => ("sum_term", vec![]),
            Op::Guard => ("sum_guard", vec![self.guard(other)?]),
            Op::Encap => ("sum_encap", vec![self.term(other)?]),
            Op::Hide => ("sum_hide", vec![self.term(other)?]),
            Op::Eval => ("sum_eval", vec![self.term(other)?]),
            Op::Seq if self.is_evident(body, Nature::NeverEnds, facts) => {
                let never = self.abstracted(sum, |it| it.nature(body, Nature::NeverEnds, facts))?;
                ("sum_seq_never_ends", vec![self.process(other)?, never])
            }
            Op::Seq => ("sum_seq", beside(self)?),
            Op::LeftMerge => ("sum_left_merge", beside(self)?),
            _ => (if position == 0 { "sum_comm_merge" } else { "comm_merge_sum" }, beside(self)?),
        })
    }
}
