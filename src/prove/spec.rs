//! Specifications, with RDP and RSP for their equations as they are written.
//!
//! The kernel takes only linear ones. Any other is expanded with its equations as hypotheses, and each
//! state that this reaches becomes a variable of a linear specification. The kernel's RSP then shows
//! that every solution as written is its solution, and `auto` that its solution is one as written.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::{Summand, all_summands};
use super::failure::{Derived, Failure};
use super::prover::Prover;
use super::schema::Schema;
use super::trace::Step;
use crate::kernel::{Context, Equation, Op, Refusal, SpecId, Template, Term, Terms, Thm};

/// Why a specification is refused.
pub enum SpecFault {
    /// The variables and other states on a cycle without an action other than `tau`.
    Unguarded(Vec<Term>),
    /// In the equation of `variable`, the subterm `around` has work left when the recursion comes back.
    NotRegular {
        variable: Term,
        around: Term,
    },
    Other(Box<Failure>),
}

struct Written {
    variables: Vec<Term>,
    /// The equations, as hypotheses.
    context: Context,
    /// From those, that each variable equals its constant.
    unique: Vec<Thm>,
}

#[derive(Clone, Default)]
pub struct Specs {
    /// For each constant of a script, its specification and its position there.
    constants: FxHashMap<Term, (Arc<Written>, usize)>,
    /// RDP, for equations that are not linear as written.
    unfoldings: FxHashMap<Term, Thm>,
    uniqueness: FxHashMap<Term, Arc<Schema>>,
    families: usize,
}

impl Specs {
    pub(super) fn forget_lemmas(&mut self) {
        self.uniqueness.clear();
    }

    /// A number that no other family of generated variables has.
    pub(super) fn next_number(&mut self) -> usize {
        self.families += 1;
        self.families
    }
}

impl Prover {
    /// The constants of a new specification, one for each equation.
    pub fn define(&mut self, equations: &[Equation]) -> Result<Vec<Term>, SpecFault> {
        check_regular(self.terms(), equations)?;
        self.budgeted(|it| it.define_written(equations)).map_err(|failure| match *failure {
            Failure::Refused(Refusal::Unguarded(cycle)) | Failure::Unguarded(cycle) => SpecFault::Unguarded(cycle),
            _ => SpecFault::Other(failure),
        })
    }

    fn define_written(&mut self, equations: &[Equation]) -> Derived<Vec<Term>> {
        let variables = equations.iter().map(|equation| equation.lhs).collect();
        let (context, hypotheses) = self.assume(equations)?;
        let mut unique = match self.kernel.define(equations) {
            Ok(spec) => self.rsp(spec, &hypotheses)?,
            Err(refusal) if matches!(*refusal, Refusal::NotLinear { .. }) => {
                self.untraced(|it| it.linearise(&hypotheses))?
            }
            Err(refusal) => return Err(refusal.into()),
        };
        unique.truncate(equations.len());
        let constants: Vec<Term> = unique.iter().map(|thm| thm.rhs()).collect();
        let written = Arc::new(Written { variables, context, unique });
        self.specs.constants.extend(constants.iter().zip(0..).map(|(&constant, at)| (constant, (written.clone(), at))));
        Ok(constants)
    }

    /// That each variable equals its constant, from the equations as hypotheses. It also derives RDP for them.
    fn linearise(&mut self, hypotheses: &[Thm]) -> Derived<Vec<Thm>> {
        self.memo.expansions.definitions = hypotheses.iter().map(|&thm| (thm.lhs(), thm)).collect();
        let mut states: IndexSet<Term> = hypotheses.iter().map(|thm| thm.lhs()).collect();
        let mut forms = Vec::new();
        while let Some(&state) = states.get_index(forms.len()) {
            let form = self.head_normal(state)?;
            states.extend(
                all_summands(self.terms(), form.rhs())
                    .filter_map(|it| if let Summand::Step { next, .. } = it { Some(next) } else { None }),
            );
            forms.push(form);
        }
        let named: Vec<Term> = hypotheses.iter().map(|thm| thm.lhs()).collect();
        let variables = [named.clone(), self.spec_variables(forms.len() - named.len())].concat();
        let sides: Vec<Term> = forms.iter().map(|form| form.rhs()).collect();
        let spec =
            self.define_like(&variables, &sides, |next| variables[states.get_index_of(&next).unwrap_or_default()]);
        let spec = spec.map_err(|failure| match &*failure {
            Failure::Refused(Refusal::Unguarded(cycle)) => {
                let state_of: FxHashMap<Term, Term> = variables.iter().copied().zip(states.iter().copied()).collect();
                Failure::Unguarded(cycle.iter().map(|variable| state_of[variable]).collect()).into()
            }
            _ => failure,
        })?;
        let unique = self.solves(spec, &forms)?;
        self.memo = Default::default();
        let constants = &self.kernel.constants(spec)[..named.len()].to_vec();
        let bodies: Vec<Term> = hypotheses.iter().map(|thm| thm.rhs()).collect();
        let unfolded = Template::new(self.terms(), &named, &bodies).all(&mut self.kernel.terms, constants);
        let goals: Vec<Equation> =
            constants.iter().zip(unfolded).map(|(&constant, body)| Equation::new(constant, body)).collect();
        for thm in self.all_by_auto(&goals)? {
            self.specs.unfoldings.insert(thm.lhs(), thm);
        }
        Ok(unique)
    }

    /// A linear specification that automation has made.
    pub(super) fn define_linear(&mut self, equations: &[Equation]) -> Derived<SpecId> {
        self.spend(equations.len() as u64)?;
        let spec = self.kernel.define(equations)?;
        if let Some(trace) = &mut self.trace {
            trace.add_spec(self.kernel.constants(spec), equations);
        }
        Ok(spec)
    }

    pub(super) fn rsp(&mut self, spec: SpecId, premises: &[Thm]) -> Derived<Vec<Thm>> {
        let equal = self.kernel.rsp(spec, premises)?;
        let premises: Arc<[Thm]> = if self.trace.is_some() { premises.into() } else { Arc::default() };
        Ok(equal.into_iter().map(|thm| self.record(thm, || Step::Rsp(premises.clone()))).collect())
    }

    /// RDP, for the equation as it is written.
    pub fn unfold(&mut self, constant: Term) -> Derived {
        let thm =
            self.specs.unfoldings.get(&constant).map_or_else(|| self.kernel.rdp(constant), |&written| Ok(written))?;
        Ok(self.record(thm, || Step::Rdp))
    }

    /// RSP for one constant, as a lemma: terms that solve the equations as written are equal to the constants.
    pub(super) fn uniqueness(&mut self, constant: Term) -> Derived<Arc<Schema>> {
        if let Some(known) = self.specs.uniqueness.get(&constant) {
            return Ok(known.clone());
        }
        let (spec, position) =
            self.specs.constants.get(&constant).cloned().ok_or(Failure::Refused(Refusal::IllFormed))?;
        let lemma = Arc::new(self.kernel.generalise(spec.unique[position], &spec.variables, Some(spec.context))?);
        if let Some(trace) = &mut self.trace {
            trace.add_uniqueness(&lemma);
        }
        let schema = Arc::new(Schema::of_lemma(lemma));
        self.specs.uniqueness.insert(constant, schema.clone());
        Ok(schema)
    }
}

/// A variable may stand under an operator that outlasts it only if its own equation never leads
/// back. Otherwise that operator piles up, and there is no end to the states.
fn check_regular(terms: &Terms, equations: &[Equation]) -> Result<(), SpecFault> {
    let bodies: FxHashMap<Term, Term> = equations.iter().map(|equation| (equation.lhs, equation.rhs)).collect();
    let leads_to = |start: Term, variable| {
        let mut reached: IndexSet<Term> = terms.variables(&[start]).into_iter().collect();
        let mut next = 0;
        while let Some(&other) = reached.get_index(next).filter(|_| !reached.contains(&variable)) {
            reached.extend(bodies.get(&other).into_iter().flat_map(|&body| terms.variables(&[body])));
            next += 1;
        }
        reached.contains(&variable)
    };
    for &Equation { lhs: variable, rhs } in equations {
        let (mut pending, mut seen) = (vec![rhs], FxHashSet::default());
        while let Some(around) = pending.pop() {
            match terms.view(around) {
                _ if terms.is_closed(around) || !seen.insert(around) => {}
                (Op::Var | Op::Alt | Op::Choice | Op::Guard, _) => pending.extend(terms.operands(around)),
                (Op::Seq, [first, rest, _]) if terms.is_closed(first) || !leads_to(first, variable) => {
                    pending.push(rest)
                }
                _ if leads_to(around, variable) => return Err(SpecFault::NotRegular { variable, around }),
                _ => {}
            }
        }
    }
    Ok(())
}
