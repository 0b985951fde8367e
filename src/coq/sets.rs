//! Conditions on sets of actions, and the laws of concurrency, which have no others.

use rustc_hash::FxHashMap;

use super::proof::Instance;
use super::writer::{Key, Obstacle, Writer, Written, call};
use crate::kernel::{Equation, Extension, Op, Sort, Term, Thm};

impl Writer<'_> {
    /// `inside action set`, or `outside action set`.
    pub fn membership(&mut self, action: Term, set: Term, is_inside: bool, facts: &[Thm]) -> Written {
        if action == Term::TAU || action == Term::DELTA || set == Term::EMPTY_SET {
            let rule = match action {
                Term::TAU => "tau_outside",
                Term::DELTA => "delta_outside",
                _ => return Ok(call("outside_empty", &[self.action(action)?])),
            };
            return Ok(call(rule, &[self.term(set)?]));
        }
        let (listed, _) = self.terms_mut().listed_in(action, set);
        let relation = if is_inside { "inside" } else { "outside" };
        let claim = |it: &mut Self| Ok(format!("{relation} {} {}", it.action(action)?, it.term(set)?));
        let is_plain =
            listed == Term::truth(is_inside) || self.terms().op(action) == Op::Act && self.is_computable(&[listed]);
        let formula = if is_inside { listed } else { self.terms_mut().unary(Op::Not, listed) };
        let is_plain = is_plain && self.follows(formula, &[]);
        let rule = self.once(Key::Membership(action, set, is_inside), |it| match is_plain {
            true => claim(it).and_then(|claim| it.by_tactic(&claim, &format!("show_{relation}"))),
            false => {
                let statement = format!("(forall s : evaluation, {} = true) -> {}", it.term(formula)?, claim(it)?);
                let variables = it.needs.variables.clone();
                it.assume("whether a set holds an action with open data", |it| {
                    it.needs.variables = variables;
                    Ok(statement)
                })
            }
        })?;
        if is_plain { Ok(rule) } else { Ok(format!("({rule} (fun s => {}))", self.condition(formula, facts)?)) }
    }

    /// SC1 to SC4, and CA1 to CA4.
    pub fn law(&mut self, law: Extension, equation: Equation, facts: &[Thm]) -> Written {
        let laws = self.kernel.laws().clone();
        let row = laws.iter().find(|row| row.law == law);
        let row = row.filter(|_| !matches!(law, Extension::CA5 | Extension::CA6 | Extension::CA7));
        let row = row.ok_or(Obstacle::Unreplayed("CA5, CA6 or CA7"))?;
        let (mut found, mut pending) = (FxHashMap::default(), vec![(row.conclusion.lhs, equation.lhs)]);
        while let Some((pattern, term)) = pending.pop() {
            found.insert(pattern, term);
            if self.terms().sort(pattern) == Sort::PROC {
                pending.extend(
                    self.terms().operands(pattern).iter().copied().zip(self.terms().operands(term).iter().copied()),
                );
            }
        }
        let arguments: Vec<Term> = row.params.iter().filter_map(|param| found.get(param).copied()).collect();
        let texts: Vec<String> = arguments.iter().map(|&it| self.term(it)).collect::<Written<_>>()?;
        let rule =
            format!("{}{}", law.name(), if matches!(law, Extension::CA3 | Extension::CA4) { "_listed" } else { "" });
        self.normalised(
            row.conclusion,
            Instance { params: &row.params, arguments: &arguments, facts },
            call(&rule, &texts),
        )
    }
}
