//! Recursion constants, processes with parameters, and RDP for both.

use std::rc::Rc;

use indexmap::map::Entry;
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::{tarjan_scc, toposort};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::nature::Nature;
use super::proof::Instance;
use super::term::{ILL_FORMED, is_within};
use super::writer::{Key, Obstacle, TOO_LARGE, Writer, Written, applied, bindings, call};
use crate::kernel::{Equation, Op, SpecId, Term, Terms};
use crate::limits::COQ_BYTES;
use crate::stack::deep;

const UNGUARDED: Obstacle = Obstacle::Omitted("only a guard or a weight keeps a process in it from calling itself");

/// A process with parameters.
#[derive(Clone)]
pub struct Family {
    pub name: String,
    /// Its constructor in the type of keys.
    pub key: String,
    equation: Equation,
    /// The left sides of those that it calls and is called by. They are one specification in Coq.
    group: Rc<[Term]>,
}

pub struct Specification {
    pub name: String,
    /// Each constant, with a pattern for its key.
    pub members: Vec<(Term, String)>,
    /// Whether it has the form `exposed rank E`.
    pub is_exposed: bool,
}

impl Writer<'_> {
    pub fn constant(&mut self, constant: Term) -> Written {
        self.once(Key::Constant(constant), |it| {
            let (spec, key) = it.place(constant)?;
            let name = it.names.fresh("proc_", it.kernel.terms().name(constant));
            it.emit(&format!("Definition {name} : process := Rec {key} {spec}."))?;
            Ok(name)
        })
    }

    /// The specification of a constant, and its key there.
    fn place(&mut self, constant: Term) -> Written<(String, String)> {
        let id = self.kernel.spec_of(constant).ok_or(ILL_FORMED)?;
        let at = self.kernel.constants(id).iter().position(|&other| other == constant).unwrap_or(0);
        Ok((self.spec(id)?, format!("(Numbered {at})")))
    }

    /// The right sides of a specification, with `Var (Numbered k)` for the variable of its equation `k`.
    pub fn spec(&mut self, id: SpecId) -> Written {
        self.once(Key::Spec(id), |it| {
            let equations = it.kernel.equations(id).to_vec();
            let variables = equations.iter().zip(0..).map(|(it, at)| (it.lhs, format!("(Var (Numbered {at}))")));
            let bodies = it.bodies_in_full(&equations, variables.collect())?;
            let sides: String =
                bodies.iter().zip(0..).map(|(body, at)| format!("  | Numbered {at}%N => {body}\n")).collect();
            let name = it.next_name("spec");
            it.emit(&format!(
                "Definition {name} (X : key) : process :=\n  match X with\n{sides}  | _ => delta\n  end."
            ))?;
            Ok(name)
        })
    }

    fn bodies_in_full(&mut self, equations: &[Equation], variables: FxHashMap<Term, String>) -> Written<Vec<String>> {
        if !is_within(self.terms(), &Vec::from_iter(equations.iter().map(|it| it.rhs)), COQ_BYTES / 8) {
            return Err(TOO_LARGE);
        }
        self.written_out(variables, |it| equations.iter().map(|equation| it.process(equation.rhs)).collect())
    }

    /// RDP for a constant, or for a process with whole arguments.
    pub fn unfolding(&mut self, constant: Term) -> Written {
        if self.terms().op(constant) == Op::At {
            let (equation, (params, arguments)) = (self.family(constant)?.equation, self.terms().arguments(constant));
            let lemma = self.unfolding_lemma(constant)?;
            let proof = call(&lemma, &self.all_terms(&arguments)?);
            return self.normalised(equation, Instance { params: &params, arguments: &arguments, facts: &[] }, proof);
        }
        self.once(Key::Unfolding(constant), |it| {
            let (thm, (spec, key)) = (it.kernel.rdp(constant).map_err(|_| ILL_FORMED)?, it.place(constant)?);
            let statement = it.equation(thm.equation())?;
            it.by_tactic(&statement, &format!("refine (RDP {key} {spec} _). prefixed"))
        })
    }

    /// The specification in Coq that a constant or a process with parameters belongs to.
    pub fn specification(&mut self, process: Term) -> Written<Specification> {
        if let Some(id) = self.kernel.spec_of(process) {
            let members = self.kernel.constants(id).iter().zip(0..).map(|(&it, at)| (it, format!("Numbered {at}%N")));
            return Ok(Specification { members: members.collect(), name: self.spec(id)?, is_exposed: false });
        }
        let (group, mut members) = (self.family(process)?.group, Vec::new());
        for &member in group.iter() {
            let holes = " _".repeat(self.terms().arguments(member).0.len());
            members.push((member, format!("Called {}", applied(&self.family(member)?.key, &holes))));
        }
        let spec = self.group(&group)?;
        Ok(Specification { members, name: format!("(exposed rank'{spec} {spec})"), is_exposed: true })
    }

    /// The right side of each constant that `x` leads to. A process with parameters stands there with its own.
    pub fn reached(&mut self, x: Term) -> IndexMap<Term, Term> {
        let (mut bodies, mut pending) = (IndexMap::new(), vec![x]);
        while let Some(term) = pending.pop() {
            for called in self.called(term) {
                if let Entry::Vacant(entry) = bodies.entry(called) {
                    let unfolding = self.kernel.rdp(called).or_else(|_| self.kernel.rdp_at(called, &[]));
                    pending.extend(unfolding.map(|thm| *entry.insert(thm.rhs())));
                }
            }
        }
        bodies
    }

    fn called(&mut self, term: Term) -> Vec<Term> {
        let terms = self.terms_mut();
        let mut parts = terms.subterms(&[term], |part| terms.has_recursion(part));
        parts.retain(|&part| matches!(terms.op(part), Op::Rec | Op::At));
        parts.into_iter().map(|part| if terms.op(part) == Op::At { terms.generic(part) } else { part }).collect()
    }

    /// The specifications of the constants that have been `reached`, each after those that it names.
    pub fn specifications(&mut self, reached: &IndexMap<Term, Term>) -> Written<Vec<Specification>> {
        let (mut all, mut owners, mut names) = (Vec::new(), FxHashMap::default(), DiGraphMap::<usize, ()>::new());
        for &constant in reached.keys() {
            if !owners.contains_key(&constant) {
                let specification = self.specification(constant)?;
                owners.extend(specification.members.iter().map(|(member, _)| (*member, names.add_node(all.len()))));
                all.push(Some(specification));
            }
        }
        for (constant, &body) in reached {
            let named = self.called(body).into_iter().filter_map(|called| owners.get(&called).copied());
            named.for_each(|owner| _ = names.add_edge(owners[constant], owner, ()));
        }
        Ok(tarjan_scc(&names).into_iter().flatten().filter_map(|at| all[at].take()).collect())
    }

    fn unfolding_lemma(&mut self, process: Term) -> Written {
        let Family { key, equation, group, .. } = self.family(process)?;
        self.once(Key::Unfolding(equation.lhs), |it| {
            let (spec, (_, arguments)) = (it.group(&group)?, it.parameters(process));
            let statement = it.equation(equation)?;
            let proof = format!("(RDP_by_rank _ _ guarded'{spec} (Called {}))", applied(&key, &arguments));
            it.for_all_arguments(process, &statement, &proof)
        })
    }

    /// That a constant or a process with parameters has the nature of its right side.
    pub fn nature_by_unfolding(&mut self, process: Term, nature: Nature) -> Written {
        let through = |it: &mut Self, Equation { lhs, rhs }| {
            Ok(call(&format!("{}_through _ _", nature.name()), &[it.unfolding(lhs)?, it.nature(rhs, nature, &[])?]))
        };
        if let Ok(thm) = self.kernel.rdp(process) {
            return through(self, thm.equation());
        }
        let equation = self.family(process)?.equation;
        let lemma = self.once(Key::NatureOfAll(equation.lhs, nature), |it| {
            let (proof, statement) = (through(it, equation)?, format!("{} {}", nature.name(), it.term(equation.lhs)?));
            it.for_all_arguments(process, &statement, &proof)
        })?;
        Ok(call(&lemma, &self.all_terms(&self.terms().arguments(process).1)?))
    }

    /// A lemma over the parameters of `process`. It holds whether or not its weights are probabilities.
    fn for_all_arguments(&mut self, process: Term, statement: &str, proof: &str) -> Written {
        let ((binders, _), name) = (self.parameters(process), self.next_name("step"));
        self.needs.variables.clear();
        if !self.needs.assumptions.is_empty() {
            return Err(Obstacle::Unreplayed("a specification with parameters"));
        }
        self.emit(&format!("Lemma {name}{binders} : {statement}.\nProof. exact {proof}. Qed."))?;
        Ok(name)
    }

    /// The binders for the parameters of `process`, and their names.
    fn parameters(&mut self, process: Term) -> (String, String) {
        let params = self.terms().arguments(process).0;
        bindings(&Vec::from_iter(params.into_iter().map(|it| (self.variable(it), self.type_of(it)))))
    }

    /// The name of a process with parameters, which is defined on the way.
    pub fn family_name(&mut self, process: Term) -> Written {
        let Family { name, group, .. } = self.family(process)?;
        if self.declared.is_being_defined.last() != group.first() {
            self.group(&group)?;
        }
        Ok(name)
    }

    fn family(&mut self, process: Term) -> Written<Family> {
        let generic = self.terms_mut().generic(process);
        if !self.declared.families.contains_key(&generic) {
            self.declare_families(generic)?;
        }
        self.declared.families.get(&generic).cloned().ok_or(ILL_FORMED)
    }

    /// Declares all that `first` leads to.
    fn declare_families(&mut self, first: Term) -> Written<()> {
        let (mut calls, mut found, mut equations) =
            (DiGraphMap::<Term, ()>::new(), IndexSet::from([first]), FxHashMap::default());
        while let Some(&caller) = found.get_index(equations.len()) {
            let equation = self.kernel.rdp_at(caller, &[]).map_err(|_| ILL_FORMED)?.equation();
            equations.insert(calls.add_node(caller), equation);
            for called in self.called(equation.rhs) {
                if self.terms().op(called) == Op::At && !self.declared.families.contains_key(&called) {
                    found.insert(called);
                    calls.add_edge(caller, called, ());
                }
            }
        }
        for mut group in tarjan_scc(&calls) {
            group.sort_unstable();
            let group: Rc<[Term]> = group.into();
            for &generic in group.iter() {
                let written = self.kernel.terms().name(generic);
                let [name, key] = ["proc_", "call_"].map(|prefix| self.names.fresh(prefix, written));
                let family = Family { name, key, equation: equations[&generic], group: group.clone() };
                self.declared.families.insert(generic, family);
            }
        }
        Ok(())
    }

    /// Defines the processes of a group, and gives the name of their equations.
    fn group(&mut self, group: &[Term]) -> Written {
        self.once(Key::Group(group[0]), |it| {
            let members: Vec<Family> = group.iter().map(|&member| it.family(member)).collect::<Written<_>>()?;
            let equations = Vec::from_iter(members.iter().map(|member| member.equation));
            let (ranks, lasting) = it.guardedness(&equations)?;
            it.declared.is_being_defined.push(group[0]);
            let bodies = it.bodies_in_full(&equations, FxHashMap::default());
            it.declared.is_being_defined.pop();
            let spec = it.next_name("spec");
            let (rank, guarded) = (format!("rank'{spec}"), format!("guarded'{spec}"));
            let [mut variables, mut sides, mut places, mut constants] = [const { String::new() }; 4];
            for ((Family { name, key, equation, .. }, body), place) in members.iter().zip(bodies?).zip(ranks) {
                let (binders, arguments) = it.parameters(equation.lhs);
                let key = format!("(Called {})", applied(key, &arguments));
                variables += &format!("  let {name}{binders} := Var {key} in\n");
                sides += &format!("  | {key} => {body}\n");
                places += &format!(" | {key} => {place}%nat");
                constants += &format!("Definition {name}{binders} : process := Rec {key} (exposed {rank} {spec}).\n");
            }
            it.needs.variables.clear();
            it.emit(&format!(
                "Definition {spec} (X : key) : process :=\n{variables}  match X with\n{sides}  | _ => delta\n  end.\n\
                 Definition {rank} (X : key) : nat := match X with{places} | _ => O end.\n{constants}\
                 Lemma {guarded} : well_guarded {rank} {spec}.\nProof. {lasting}intros [|[]]; prefixed. Qed."
            ))?;
            Ok(spec)
        })
    }

    /// For each equation, a rank above those that it unfolds before an action. And the tactics that say which other
    /// constants never end at once, where that matters.
    fn guardedness(&mut self, equations: &[Equation]) -> Written<(Vec<usize>, String)> {
        let own = equations.iter().enumerate().map(|(at, it)| (self.terms().position(it.lhs), at)).collect();
        let (mut first, mut unfolds) = (FirstCalls { own, ..FirstCalls::default() }, DiGraphMap::<usize, ()>::new());
        for (at, equation) in equations.iter().enumerate() {
            unfolds.add_node(at);
            first.visit(self.terms(), equation.rhs);
            first.found.drain(..).for_each(|called| _ = unfolds.add_edge(called, at, ()));
        }
        let mut ranks = vec![0; equations.len()];
        for at in toposort(&unfolds, None).map_err(|_| UNGUARDED)? {
            unfolds.neighbors(at).for_each(|caller| ranks[caller] = ranks[caller].max(ranks[at] + 1));
        }
        let mut tactics = IndexSet::new();
        for constant in first.lasting {
            let is_family = self.terms().op(constant) == Op::At;
            let (constant, binders) = match is_family {
                true => (self.terms_mut().generic(constant), self.parameters(constant).0),
                false => (constant, String::new()),
            };
            let proof = self.nature_by_unfolding(constant, Nature::NeverEnds)?;
            let start = if binders.is_empty() { String::new() } else { format!("fun{binders} => ") };
            tactics.insert(format!("pose proof ({start}never_ends_lasting {proof}). "));
        }
        Ok((ranks, tactics.into_iter().collect()))
    }
}

/// Follows `prefixed_but` and `acts_first` of `Recursion.v`.
#[derive(Default)]
struct FirstCalls {
    /// The equation for each family of the group.
    own: FxHashMap<usize, usize>,
    found: IndexSet<usize>,
    lasting: IndexSet<Term>,
}

impl FirstCalls {
    fn equation_of(&self, terms: &Terms, term: Term) -> Option<usize> {
        (terms.op(term) == Op::At).then(|| self.own.get(&terms.position(term)).copied())?
    }

    fn visit(&mut self, terms: &Terms, term: Term) {
        self.found.extend(self.equation_of(terms, term));
        let is_behind = terms.split(Op::Seq, term).is_some_and(|(first, _)| self.acts_first(terms, first));
        for &operand in terms.operands(term).iter().take(if is_behind { 1 } else { 3 }) {
            if terms.has_recursion(operand) {
                deep(|| self.visit(terms, operand));
            }
        }
    }

    fn acts_first(&mut self, terms: &Terms, term: Term) -> bool {
        let (op, [x, y, z]) = terms.view(term);
        let mut inside = |part| deep(|| self.acts_first(terms, part));
        match op {
            Op::Alt => inside(x) && inside(y),
            Op::Choice => inside(x) && inside(z),
            Op::Seq | Op::Merge => inside(x) || inside(y),
            Op::Term | Op::Sum => inside(x),
            Op::Guard | Op::Encap | Op::Hide | Op::Eval => inside(y),
            Op::Rec | Op::At => {
                let is_lasting = terms.never_ends(term) && self.equation_of(terms, term).is_none();
                self.lasting.extend(is_lasting.then_some(term));
                is_lasting
            }
            _ => op != Op::Eps,
        }
    }
}
