//! Specifications with parameters, which stand for one equation for each value.

use petgraph::algo::is_cyclic_directed;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::Extension;
use crate::kernel::decide::Decision;
use crate::kernel::rules::refusal::{Refusal, Ruling};
use crate::kernel::rules::{Axiom, Inference, Kernel, Side, Thm};
use crate::kernel::term::{Equation, Kind, Op, Sort, Term, flag};

/// Values for data and `Prob` variables.
#[derive(Clone, Default)]
pub struct Instance {
    pub params: Vec<Term>,
    pub values: Vec<Term>,
}

impl Kernel {
    /// Gives each `X(params)` its equation. They have a solution if no unfolding goes on for ever without an action.
    /// That it is the only one is for [`Kernel::unique`] to see.
    pub fn define_families(&mut self, equations: &[Equation]) -> Ruling<()> {
        let mut unguarded = DiGraphMap::<Term, ()>::new();
        let own: FxHashSet<Term> = equations.iter().map(|it| it.lhs).collect();
        for &equation @ Equation { lhs, rhs } in equations {
            self.check_family(equation)?;
            for call in self.terms.subterms(&[rhs], |it| self.terms.has_recursion(it)) {
                // One that gets its equation later could close a cycle.
                let generic = (self.terms.op(call) == Op::At).then(|| self.terms.generic(call));
                if own.len() < equations.len()
                    || generic.is_some_and(|it| !own.contains(&it) && !self.families.contains_key(&it))
                {
                    return Refusal::IllFormed.into();
                }
            }
            self.first_calls(rhs)
                .into_iter()
                .for_each(|call| _ = unguarded.add_edge(lhs, self.terms.generic(call), ()));
        }
        if is_cyclic_directed(&unguarded) || own.len() < equations.len() {
            return Refusal::Unguarded(unguarded.nodes().filter(|it| own.contains(it)).collect()).into();
        }
        self.families.extend(equations.iter().map(|it| (it.lhs, it.rhs)));
        Ok(())
    }

    fn check_family(&mut self, equation @ Equation { lhs, rhs }: Equation) -> Ruling<()> {
        self.check_equation(equation)?;
        if self.terms.op(lhs) != Op::At || self.terms.generic(lhs) != lhs || self.families.contains_key(&lhs) {
            return Refusal::IllFormed.into();
        }
        let (params, promised) =
            (self.terms.arguments(lhs).0, self.terms.flags(lhs) & (flag::RESOLVED | flag::NEVER_ENDS));
        if self.terms.flags(rhs) & promised != promised
            || self.terms.variables(&[rhs]).iter().any(|it| !params.contains(it))
        {
            return Refusal::IllFormed.into();
        }
        let parts = self.terms.subterms(&[rhs], |part| self.terms.sort(part) != Sort::PROB);
        let operands: Vec<Term> = parts
            .iter()
            .flat_map(|&part| self.terms.operands(part))
            .copied()
            .filter(|&it| self.terms.sort(it) == Sort::PROB)
            .collect();
        operands.into_iter().try_for_each(|probability| self.side(&[]).check_range(probability))
    }

    /// The processes with parameters that `body` may unfold before it has done an action.
    fn first_calls(&self, body: Term) -> Vec<Term> {
        let (mut pending, mut seen) = (vec![body], indexmap::IndexSet::new());
        while let Some(part) = pending.pop() {
            match self.terms.view(part) {
                _ if !seen.insert(part) => {}
                (Op::Seq, [first, ..]) if self.terms.never_ends(first) => pending.push(first),
                (Op::Rec, _) => pending.push(self.unfolded(part)),
                _ => pending.extend(self.terms.operands(part)),
            }
        }
        seen.into_iter().filter(|&part| self.terms.op(part) == Op::At).collect()
    }

    /// The right side for a process with parameters, over those. Without an equation, it may be any process.
    pub(super) fn family_body(&self, call: Term) -> Option<Term> {
        self.families.iter().find(|(generic, _)| self.terms.same_operator(**generic, call)).map(|(_, &body)| body)
    }

    /// RDP for `X(arguments)`.
    pub fn rdp_at(&mut self, call: Term, given: &[Thm]) -> Ruling<Thm> {
        let generic = (self.terms.op(call) == Op::At).then(|| self.terms.generic(call));
        let Some(&body) = generic.and_then(|it| self.families.get(&it)) else { return Refusal::IllFormed.into() };
        let ((params, arguments), mut side) = (self.terms.arguments(call), self.side(given));
        side.check_arguments(&params, &arguments)?;
        let Side { facts, .. } = side;
        let equation = Equation::new(call, self.terms.substitute(body, &params, &arguments));
        self.check_equation(equation)?;
        let support = self.support_of(Extension::infinite, &[], &facts)?.with(Axiom::RDP);
        Ok(self.conclude(equation, support, || Inference::Rdp))
    }
}

impl Side<'_> {
    /// Whether, where the rigid `guard` holds, `pair` is `pattern` with these values, and they keep `invariant`.
    pub fn is_instance(
        &mut self,
        guard: Term,
        [pair, pattern]: [Equation; 2],
        instance: &Instance,
        invariant: &[Equation],
    ) -> bool {
        let Instance { params, values } = instance;
        let distinct: FxHashSet<&Term> =
            params.iter().filter(|&&it| matches!(self.terms.kind(it), Some(Kind::Data(_) | Kind::Prob))).collect();
        if distinct.len() < params.len() || self.check_arguments(params, values).is_err() {
            return false;
        }
        let mut instantiate = |Equation { lhs, rhs }| {
            Equation::new(self.terms.substitute(lhs, params, values), self.terms.substitute(rhs, params, values))
        };
        let wanted = instantiate(pattern);
        let changed: Vec<Equation> =
            invariant.iter().filter_map(|&it| Some(instantiate(it)).filter(|new| *new != it)).collect();
        let differences =
            self.terms.differences(&[Equation::new(wanted.lhs, pair.lhs), Equation::new(wanted.rhs, pair.rhs)]);
        differences
            .is_some_and(|all| all.into_iter().chain(changed).all(|it| self.holds_if(guard, it.lhs, Op::Eq, it.rhs)))
    }

    /// Whether `guard` implies a rigid comparison.
    pub fn holds_if(&mut self, guard: Term, left: Term, op: Op, right: Term) -> bool {
        let mut formula = self.terms.binary(op, left, right);
        if guard != Term::TRUE && !self.terms.has_meadow(formula) {
            formula = self.terms.binary(Op::Implies, guard, formula);
        }
        formula != Term::ILL && self.terms.is_rigid(formula) && self.decide(formula) == Decision::Valid
    }
}
