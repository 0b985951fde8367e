//! Congruence, and the gap between two ways to build a term.
//!
//! Coq puts an argument in the place of a variable and does no more. The kernel's constructors also work out weights,
//! and sort maps and sets. Each such move is proved here, unless Coq finds the two terms the same by computation.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::proof::Instance;
use super::term::{binder, is_within};
use super::writer::{TOO_LARGE, Writer, Written, call};
use crate::kernel::{Equation, FlexId, Op, Sort, Term, Thm};
use crate::limits::COQ_BYTES;
use crate::stack::deep;

/// A term of the kernel, with a proof that Coq's term is equal to it, if that needs one.
pub type Normal = (Term, Option<String>);

const LARGEST_SET: usize = 2_000;

impl Writer<'_> {
    pub fn congruence(&mut self, term: Term, operands: &[Option<Thm>; 3]) -> Written {
        let parts = self.parts(term, |it, at, operand| match operands[at].filter(|thm| thm.lhs() != thm.rhs()) {
            Some(thm) => Ok((thm.rhs(), Some(it.proof(thm)?))),
            None => Ok((operand, None)),
        })?;
        self.rebuilt(term, parts)?.1.map_or_else(|| self.reflexivity(term), Ok)
    }

    /// What `change` makes of each operand. Under a binder, a proof is a function of the bound variable.
    fn parts(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Self, usize, Term) -> Written<Normal>,
    ) -> Written<Vec<Normal>> {
        let operands = self.terms().operands(term).to_vec();
        if !self.terms().op(term).is_binder() {
            return operands.into_iter().enumerate().map(|(at, operand)| deep(|| change(self, at, operand))).collect();
        }
        let mut body = (operands[0], None);
        let function = self.abstracted(term, |it| {
            body = change(it, 0, operands[0])?;
            Ok(body.1.clone().unwrap_or_default())
        })?;
        Ok(vec![(body.0, body.1.and(Some(function)))])
    }

    /// For each side of `pattern`, a proof that Coq's instance is equal to the kernel's, if that needs one.
    pub fn normal_sides(&mut self, pattern: Equation, instance: Instance) -> Written<[Option<String>; 2]> {
        let mut done =
            instance.params.iter().zip(instance.arguments).map(|(&param, &it)| (param, (it, None))).collect();
        Ok([self.normal(pattern.lhs, &mut done)?.1, self.normal(pattern.rhs, &mut done)?.1])
    }

    fn normal(&mut self, pattern: Term, done: &mut FxHashMap<Term, Normal>) -> Written<Normal> {
        if let Some(known) = done.get(&pattern) {
            return Ok(known.clone());
        }
        if self.terms().is_closed(pattern) || self.terms().op(pattern).arity() == 0 {
            return Ok((pattern, None));
        }
        let parts = self.parts(pattern, |it, _, operand| it.normal(operand, done))?;
        let normal = self.rebuilt(pattern, parts)?;
        // What a proof needs is not kept, and each binder must learn which of its variables that is.
        if self.terms().loose(pattern) == 0 || normal.1.is_none() {
            done.insert(pattern, normal.clone());
        }
        Ok(normal)
    }

    /// The same for a part of the body of a whole binder, with `value` for its variable.
    pub fn opened(&mut self, part: Term, value: Term) -> Written<Normal> {
        self.opened_below(part, value, 0)
    }

    fn opened_below(&mut self, part: Term, value: Term, depth: u32) -> Written<Normal> {
        match self.terms().op(part) {
            _ if self.terms().loose(part) <= depth => Ok((part, None)),
            Op::Bound => Ok((value, None)),
            op => {
                let depth = depth + u32::from(op.is_binder());
                let parts = self.parts(part, |it, _, operand| it.opened_below(operand, value, depth))?;
                self.rebuilt(part, parts)
            }
        }
    }

    /// A proof for two terms that differ in their data alone, unless they are the same. It follows `Terms::differences`.
    pub fn alike(
        &mut self,
        pair @ Equation { lhs, rhs }: Equation,
        equal: &mut dyn FnMut(&mut Writer, Equation) -> Written,
    ) -> Written<Option<String>> {
        let (terms, sort) = (self.terms(), self.terms().sort(lhs));
        let are_whole = [lhs, rhs].iter().all(|&it| terms.loose(it) == 0 && terms.is_rigid(it));
        let are_tuples = terms.op(lhs) == Op::Tuple && terms.op(rhs) == Op::Tuple;
        if lhs == rhs {
            Ok(None)
        } else if (sort.is_data() || sort == Sort::PROB) && are_whole && !are_tuples {
            equal(self, pair).map(Some)
        } else if sort == Sort::MAP {
            let agree = |it: &mut Self, values: Equation| {
                it.alike(values, equal)?.map_or_else(|| it.reflexivity(values.lhs), Ok)
            };
            self.equal_maps_by(pair, agree).map(Some)
        } else {
            let slots = terms.view(rhs).1;
            let parts = self
                .parts(lhs, |it, at, operand| Ok((slots[at], it.alike(Equation::new(operand, slots[at]), equal)?)))?;
            self.replaced(lhs, slots, parts).map(Some)
        }
    }

    /// What the kernel builds for the operator of `like` over these operands.
    pub fn rebuilt(&mut self, like: Term, parts: Vec<Normal>) -> Written<Normal> {
        let slots = [0, 1, 2].map(|at| parts.get(at).map_or(Term::ILL, |part| part.0));
        let result = self.terms_mut().rebuild(like, slots);
        let replaced =
            parts.iter().any(|part| part.1.is_some()).then(|| self.replaced(like, slots, parts)).transpose()?;
        let is_as_written =
            self.terms().same_operator(like, result) && slots.starts_with(self.terms().operands(result));
        let moved = if is_as_written { None } else { self.moved(like, slots, result)? };
        let proof = self.chained(like, replaced, moved);
        if proof.as_ref().is_some_and(|proof| proof.len() > COQ_BYTES) { Err(TOO_LARGE) } else { Ok((result, proof)) }
    }

    /// Transitivity, where `None` is reflexivity.
    pub fn chained(&self, like: Term, first: Option<String>, second: Option<String>) -> Option<String> {
        match (first, second) {
            (Some(first), Some(second)) => Some(self.transitivity(like, &first, &second)),
            (first, second) => first.or(second),
        }
    }

    /// Congruence, up to the operator of `like` over `slots`.
    fn replaced(&mut self, like: Term, slots: [Term; 3], parts: Vec<Normal>) -> Written {
        let proofs = parts.into_iter().map(|(term, proof)| proof.map_or_else(|| self.reflexivity(term), Ok));
        let mut proofs: Vec<String> = proofs.collect::<Written<_>>()?;
        let pointwise = |proof: &str| format!("(fun s : evaluation => {proof})");
        let rule = match self.terms().op(like) {
            Op::Alt => "in_alt",
            Op::Seq => "in_seq",
            Op::Merge => "in_merge",
            Op::LeftMerge => "in_left_merge",
            Op::CommMerge => "in_comm_merge",
            Op::Choice => "in_toss",
            Op::Term => "in_term",
            Op::Encap => "in_encap",
            Op::Hide => "in_hide",
            Op::Eval => "in_eval",
            Op::Guard => {
                proofs[0] = pointwise(&proofs[0]);
                "in_guard"
            }
            Op::Act => {
                let data = format!("(f_equal {} {})", self.carrier(self.terms().sort(slots[1])), proofs[1]);
                proofs = vec![self.term(slots[0])?, pointwise(&data)];
                "in_data"
            }
            Op::Assign => {
                proofs = vec![self.term(slots[0])?, pointwise(&proofs[1])];
                "in_assign"
            }
            Op::Apply => {
                proofs[1] = pointwise(&proofs[1]);
                "in_reading"
            }
            Op::Update => {
                proofs = vec![self.term(slots[1])?, proofs[0].clone(), proofs[2].clone()];
                "in_update"
            }
            Op::Insert if self.terms().sort(slots[0]) == Sort::PROC => {
                proofs[0] = format!("(in_just initial {})", proofs[0]);
                "f_equal2 either"
            }
            Op::Sum => "in_sum",
            op @ (Op::Exists | Op::Forall) => {
                let sort = self.sort(self.terms().bound_sort(like));
                return Ok(format!("(in_quantifier ({} {sort}) {})", binder(op), proofs[0]));
            }
            Op::At => return Ok(format!("(by_same {})", self.replaced_in_data(like, slots, &proofs)?)),
            _ => return self.replaced_in_data(like, slots, &proofs),
        };
        Ok(call(rule, &proofs))
    }

    fn replaced_in_data(&mut self, like: Term, slots: [Term; 3], proofs: &[String]) -> Written {
        let holes: Vec<String> = (1..=proofs.len()).map(|at| format!("hole_{at}")).collect();
        let binders: String =
            holes.iter().zip(slots).map(|(hole, it)| format!(" ({hole} : {})", self.type_of(it))).collect();
        let function = format!("(fun{binders} => {})", self.operator(like, slots, &holes)?);
        let rule = ["f_equal", "f_equal2", "f_equal3"][proofs.len().saturating_sub(1)];
        Ok(call(rule, &[&[function], proofs].concat()))
    }

    /// A proof that the operator of `like` over `slots` is `result`, unless they compute to the same.
    fn moved(&mut self, like: Term, slots: [Term; 3], result: Term) -> Written<Option<String>> {
        let op = self.terms().op(like);
        if matches!(op, Op::Apply | Op::Part | Op::Gamma) || op == Op::Neg && self.terms().sort(like) == Sort::INT {
            return Ok(None);
        }
        let written = |it: &mut Self| {
            let operands: Vec<String> =
                slots[..op.arity()].iter().map(|&operand| it.term(operand)).collect::<Written<_>>()?;
            Ok([it.operator(like, slots, &operands)?, it.term(result)?])
        };
        let statement = |it: &mut Self| written(it).map(|sides| sides.join(" = "));
        let proof = match op {
            Op::Update => {
                let rule = call("same_maps", &written(self)?);
                let target = self.terms().as_flex(slots[1]);
                let before = |it: &mut Self, variable| {
                    if Some(variable) == target { slots[2] } else { it.terms_mut().look_up(slots[0], variable) }
                };
                self.agreeing(&rule, before, result, |it, values| it.equal_data(values, &[]))?
            }
            Op::Insert if self.keeps_members(slots, result) => self.by_tactic_in_full("same_members", statement)?,
            _ if self.terms().op(result) == Op::Num && self.is_computable(&slots[..op.arity()]) => {
                format!("(same_weight {} eq_refl)", written(self)?.join(" "))
            }
            Op::Insert => match self.evaluated_member(slots[0])? {
                Some(member) => return Ok(self.rebuilt(like, vec![member, (slots[1], None)])?.1),
                None => self.assume("a normal form of a set", statement)?,
            },
            _ => {
                let proof = if op == Op::Cast { self.cast_is(slots[0], result, statement)? } else { None };
                proof.map_or_else(|| self.assume("a normal form of a weight", statement), Ok)?
            }
        };
        Ok(Some(proof))
    }

    /// Whether `result` has the members of the first two `slots`, as they are written.
    fn keeps_members(&self, [first, rest, _]: [Term; 3], result: Term) -> bool {
        let members = |sets: &[Term]| sets.iter().flat_map(|&it| self.terms().members(it)).collect::<BTreeSet<_>>();
        members(&[first, rest]) == members(&[result]) && is_within(self.terms(), &[first, rest], LARGEST_SET)
    }

    pub fn equal_maps(&mut self, maps: Equation, facts: &[Thm]) -> Written {
        self.equal_maps_by(maps, |it, values| it.equal_data(values, facts))
    }

    fn equal_maps_by(&mut self, maps: Equation, agree: impl FnMut(&mut Self, Equation) -> Written) -> Written {
        let rule = format!("(same_maps {} {})", self.term(maps.lhs)?, self.term(maps.rhs)?);
        self.agreeing(&rule, |it, variable| it.terms_mut().look_up(maps.lhs, variable), maps.rhs, agree)
    }

    /// `rule`, applied to a proof for each flexible variable that `map` gives it its `value`.
    fn agreeing(
        &mut self,
        rule: &str,
        value: impl Fn(&mut Self, FlexId) -> Term,
        map: Term,
        mut agree: impl FnMut(&mut Self, Equation) -> Written,
    ) -> Written {
        let mut proofs = Vec::new();
        for variable in Vec::from_iter(self.declared.flexible.keys().copied()) {
            let values = Equation::new(value(self, variable), self.terms_mut().look_up(map, variable));
            proofs.push(agree(self, values)?);
        }
        Ok(call(rule, &proofs))
    }
}
