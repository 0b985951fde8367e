//! RSP and fair recursion, by the rules of `Pairs.v`.
//!
//! The left sides of a [system](super::system) become an inductive relation. Its constructors bind the variables that
//! the instances change, and take the part of the invariant that speaks of those.

use std::collections::BTreeSet;

use super::proof::Instance;
use super::system::{Given, Part, System, UNREAD_SYSTEM, Unknown, may_be_silent};
use super::term::ILL_FORMED;
use super::writer::{Key, Obstacle, Piece, Writer, Written, applied, bindings, call};
use crate::kernel::{Equation, Op, Reading, Term, Thm};
use crate::stack::deep;

/// What each constructor binds.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Bound {
    variables: BTreeSet<Term>,
    invariant: Vec<Equation>,
}

/// All that the relation of a system depends on. The same premises may be solved under different invariants.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SystemKey {
    theorems: Vec<Thm>,
    bound: Bound,
    rank: Option<Term>,
}

struct Relation {
    name: String,
    /// The variables that no instance changes.
    parameters: Vec<Term>,
    bound: Bound,
}

impl Relation {
    fn new(declared: &Piece, bound: &Bound) -> Self {
        let parameters = Vec::from_iter(declared.needs.variables.iter().copied());
        Relation { name: declared.text.clone(), parameters, bound: bound.clone() }
    }

    /// The relation or one of its constructors, with the parameters and these arguments.
    fn applied(&self, writer: &mut Writer, at: Option<usize>, arguments: &str) -> String {
        let parameters: String = self.parameters.iter().map(|&it| format!(" {}", writer.variable(it))).collect();
        let name = at.map_or(self.name.clone(), |at| format!("{}_{at}", self.name));
        applied(&name, &(parameters + arguments))
    }

    /// What stands for the parameters in a pattern.
    fn holes(&self) -> String {
        " _".repeat(self.parameters.len())
    }
}

/// The proof for one equation.
struct Side<'a> {
    given: Given<'a>,
    pairs: &'a [Equation],
    system: &'a System,
    relation: &'a Relation,
    round: usize,
    /// The rigid guards around the part at hand.
    known: Vec<Term>,
}

impl Writer<'_> {
    pub fn unique_solution(&mut self, equation: Equation, left: &[Thm]) -> Written {
        let id = self.kernel.spec_of(equation.rhs).ok_or(ILL_FORMED)?;
        let constants = self.kernel.constants(id).to_vec();
        let right: Vec<Thm> = constants.iter().filter_map(|&it| self.kernel.rdp(it).ok()).collect();
        let given = Given { left, right: &right, facts: &[], invariant: &[], reading: &Reading::default() };
        self.same_solution(equation, given, |it, thm| it.unfolding(thm.lhs()))
    }

    pub fn fair(&mut self, thm: Thm, premises: &[Thm], facts: &[Thm], reading: &Reading) -> Written {
        let ((left, right), invariant) = (premises.split_at(premises.len() / 2), self.standing(thm));
        self.same_solution(thm.equation(), Given { left, right, facts, invariant: &invariant, reading }, |it, thm| {
            it.proof(thm)
        })
    }

    fn same_solution(
        &mut self,
        equation: Equation,
        given: Given,
        prove_right: impl Fn(&mut Writer, Thm) -> Written,
    ) -> Written {
        let (pairs, theorems) = (given.pairs(), [given.left, given.right, given.facts].concat());
        let key = SystemKey { theorems, bound: self.bound_by(given), rank: given.reading.rank };
        let position = pairs.iter().position(|&pair| pair == equation).ok_or(UNREAD_SYSTEM)?;
        let all = self.once(Key::Solutions(key.clone()), |it| {
            let system = given.read(it.kernel)?;
            let declared = it.piece(Key::Pairs(key.clone()), |it| it.declare_pairs(given, &key.bound, &system))?;
            let relation = Relation::new(&declared, &key.bound);
            let mut cases = String::new();
            for (at, (&left, &right)) in given.left.iter().zip(given.right).enumerate() {
                let (relation, round) = (&relation, system.rounds[at]);
                let mut side = Side { given, pairs: &pairs, system: &system, relation, round, known: Vec::new() };
                cases += &side.case(it, at, |it| Ok([it.proof(left)?, prove_right(it, right)?]))?;
            }
            it.all_pairs(&relation, &cases)
        })?;
        let declared = self.piece(Key::Pairs(key.clone()), |_| Err(UNREAD_SYSTEM))?;
        let relation = Relation::new(&declared, &key.bound);
        let (_, arguments) = self.binding(&relation.bound)?;
        Ok(format!("({all} _ _ _ _ {})", relation.applied(self, Some(position), &arguments)))
    }

    fn bound_by(&self, given: Given) -> Bound {
        let instances = given.reading.instances.values().flatten();
        let changes = instances.flat_map(|(_, instance)| instance.params.iter().zip(&instance.values));
        let changed = changes.filter(|(param, value)| param != value).map(|(param, _)| param);
        // The variable of a sum may be one of another equation, which then holds for all its values.
        let variables: BTreeSet<Term> = changed.chain(given.reading.opened.values().flatten()).copied().collect();
        let changes =
            |it: &&Equation| self.terms().variables(&[it.lhs, it.rhs]).iter().any(|it| variables.contains(it));
        let invariant = indexmap::IndexSet::<_>::from_iter(given.invariant.iter().filter(changes).copied());
        Bound { invariant: Vec::from_iter(invariant), variables }
    }

    /// The binders of a constructor, and their names.
    fn binding(&mut self, bound: &Bound) -> Written<(String, String)> {
        let mut all: Vec<_> = bound.variables.iter().flat_map(|&variable| self.bound(variable)).collect();
        for &equation in &bound.invariant {
            all.push((self.hypothesis(equation), self.equation(equation)?));
        }
        Ok(bindings(&all))
    }

    fn unbind(&mut self, bound: &Bound) {
        self.needs.variables.retain(|it| !bound.variables.contains(it));
        self.needs.hypotheses.retain(|it| !bound.invariant.contains(it));
    }

    fn major(&mut self, given: Given) -> Written {
        given.reading.rank.map_or(Ok("0%N".into()), |rank| self.term(rank))
    }

    fn declare_pairs(&mut self, given: Given, bound: &Bound, system: &System) -> Written {
        let name = self.next_name("pairs");
        let ((binders, _), major) = (self.binding(bound)?, self.major(given)?);
        let mut sides = Vec::new();
        for (pair, round) in given.pairs().into_iter().zip(&system.rounds) {
            sides.push(format!("{major} {round}%N {} {}", self.process(pair.lhs)?, self.process(pair.rhs)?));
        }
        self.unbind(bound);
        let (parameters, arguments) = self.plain_binders();
        let constructor = |(at, sides)| format!("\n| {name}_{at}{binders} : {name}{arguments} {sides}");
        let constructors: String = sides.iter().enumerate().map(constructor).collect();
        self.emit(&format!("Inductive {name}{parameters} : N -> N -> process -> process -> Prop :={constructors}."))?;
        Ok(name)
    }

    /// The lemma that all pairs are equal, from a case for each constructor.
    fn all_pairs(&mut self, relation @ Relation { name, bound, .. }: &Relation, cases: &str) -> Written {
        let measures = self.needs.inductions.iter().filter_map(|it| self.inductions.get(it)?.descent());
        let measured = self.terms().variables(&Vec::from_iter(measures.flat_map(|(_, measure)| measure).copied()));
        if measured.iter().any(|it| bound.variables.contains(it)) {
            return Err(Obstacle::Unreplayed("recursion over the data of a measure"));
        }
        self.unbind(bound);
        let (indices, holes) = ("at'major at'minor at'left at'right", relation.holes());
        let pairs = relation.applied(self, None, "");
        let statement = format!("forall {indices}, {pairs} {indices} -> at'left == at'right");
        let goal = format!("tossed {pairs} false (below at'major at'minor) at'left at'right");
        let each = format!("match is'pair in {name}{holes} {indices} return {goal} with{cases}\n  end");
        self.by_tactic(&statement, &format!("exact (fair_pairs (fun {indices} is'pair => {each}))"))
    }

    /// The judgement that `proof` gives, for processes that are equal to its own by `sides`, or else are `same`.
    fn through(&mut self, rule: &str, same: [Term; 2], sides: [Option<String>; 2], proof: String) -> Written {
        if sides == [None, None] {
            return Ok(proof);
        }
        let sides = sides.into_iter().zip(same).map(|(side, same)| side.map_or_else(|| self.reflexivity(same), Ok));
        Ok(call(rule, &sides.chain([Ok(proof)]).collect::<Written<Vec<_>>>()?))
    }

    /// A proof of `formula = true` where the rigid guards `known` hold.
    fn condition_if(&mut self, known: &[Term], formula: Term, facts: &[Thm]) -> Written {
        if self.follows(formula, facts) {
            return self.condition(formula, facts);
        }
        let conditional = known.iter().rev().fold(formula, |rest, &it| self.terms_mut().binary(Op::Implies, it, rest));
        let proof = self.condition(conditional, facts)?;
        Ok(known.iter().fold(proof, |rest, &it| format!("(by_case {rest} {})", self.hypothesis(holding(it)))))
    }

    fn equal_if(&mut self, known: &[Term], Equation { lhs, rhs }: Equation, facts: &[Thm]) -> Written {
        let formula = self.terms_mut().binary(Op::Eq, lhs, rhs);
        Ok(call("from_same", &[self.term(lhs)?, self.term(rhs)?, self.condition_if(known, formula, facts)?]))
    }
}

fn holding(guard: Term) -> Equation {
    Equation::new(guard, Term::TRUE)
}

impl Side<'_> {
    /// The branch of the match for equation `at`, whose two `premises` say that the solutions meet it.
    fn case(
        &mut self,
        writer: &mut Writer,
        at: usize,
        premises: impl FnOnce(&mut Writer) -> Written<[String; 2]>,
    ) -> Written {
        let (relation, pair) = (self.relation, self.pairs[at]);
        let proof = writer.apart(|it| {
            let ([left, right], side) = (premises(it)?, self.proof(it, self.system.roots[at], true)?);
            let rank = format!("(below {} {}%N)", it.major(self.given)?, self.round);
            let (x, y) = (it.process(pair.lhs)?, it.process(pair.rhs)?);
            let statement = format!("tossed {} false {rank} {x} {y}", relation.applied(it, None, ""));
            it.by_tactic(&statement, &format!("exact (tossed_through {left} {right} {side})"))
        })?;
        writer.needs.add(&proof.needs);
        let (_, bound) = writer.binding(&relation.bound)?;
        Ok(format!("\n  | {}_{at}{}{bound} => {}", relation.name, relation.holes(), proof.text))
    }

    /// The judgement for a part. If it `must` escape, that is to pairs of lower rank.
    fn proof(&mut self, writer: &mut Writer, part: usize, must: bool) -> Written {
        let (system, facts) = (self.system, self.given.facts);
        let mut inner = |writer: &mut Writer, part, must| deep(|| self.proof(writer, part, must));
        Ok(match system.parts[part] {
            Part::Same(x) => call("tossed_same", &[writer.process(x)?]),
            Part::Foreign(x) => call("summed_same", &[writer.process(x)?]),
            Part::Eps => "summed_eps".into(),
            Part::Sum([x, y]) => call("tossed_sum", &[inner(writer, x, must)?, inner(writer, y, must)?]),
            Part::Plus([x, y]) => call("summed_plus", &[inner(writer, x, must)?, inner(writer, y, must)?]),
            Part::State(sum, Some((stop, map))) if must => {
                let holds = writer.terms_mut().binary(Op::Apply, map, stop);
                call(
                    "tossed_stopping",
                    &[writer.term(map)?, inner(writer, sum, false)?, writer.condition(holds, facts)?],
                )
            }
            Part::State(sum, _) => call("tossed_state", &[inner(writer, sum, must)?]),
            Part::Guard(guard, false, x) => {
                call("summed_when", &[format!("(fun s => {})", writer.term(guard)?), inner(writer, x, must)?])
            }
            Part::Guard(guard, true, x) => self.given_that(writer, guard, x, must)?,
            Part::Any(sums, variable, x) => {
                let each = writer.for_any(variable, |it| {
                    let (proof, sides) = (inner(it, x, must)?, it.opened_sides(sums, variable)?);
                    let opened = [sums.lhs, sums.rhs].map(|sum| it.terms_mut().open(sum, variable));
                    Ok(format!("summed_somewhere {}", it.through("summed_through", opened, sides, proof)?))
                })?;
                call("summed_any", &[each])
            }
            Part::Prefix(action, x) if may_be_silent(writer.terms(), action) => {
                call("summed_silent", &[writer.action(action)?, inner(writer, x, must)?])
            }
            Part::Prefix(actions, x) => {
                let prefix = writer.process(actions)?;
                let is_loud = match writer.terms().is_action(actions) {
                    true => "Logic.I".into(),
                    false => writer.by_tactic_in_full("prefixed", |it| Ok(format!("loud {}", it.term(actions)?)))?,
                };
                call("summed_loud", &[prefix, is_loud, inner(writer, x, false)?])
            }
            Part::Toss(weight, outcomes) => self.toss(writer, weight, outcomes, must)?,
            Part::Unknown(ref unknown) => self.unknown(writer, unknown, must)?,
        })
    }

    fn given_that(&mut self, writer: &mut Writer, guard: Term, part: usize, must: bool) -> Written {
        self.known.push(guard);
        let mut inner = writer.apart(|it| {
            let proof = self.proof(it, part, must)?;
            Ok(format!("(fun {} : {} => {proof})", it.hypothesis(holding(guard)), it.equation(holding(guard))?))
        })?;
        self.known.pop();
        inner.needs.hypotheses.remove(&holding(guard));
        writer.needs.add(&inner.needs);
        Ok(call("summed_given", &[writer.term(guard)?, inner.text]))
    }

    fn toss(&mut self, writer: &mut Writer, weight: Term, outcomes: [(usize, bool); 2], must: bool) -> Written {
        let escapes = outcomes.map(|(part, _)| must && self.system.escapes[part] <= self.round);
        let mut given = vec![writer.term(weight)?];
        for ((part, _), must) in outcomes.into_iter().zip(escapes) {
            given.push(deep(|| self.proof(writer, part, must))?);
        }
        let (rule, [low, high]) = match escapes {
            [true, false] => ("tossed_first", [Term::ZERO, weight]),
            [false, true] => ("tossed_second", [weight, Term::ONE]),
            _ => return Ok(call("tossed_both", &given)),
        };
        given.push(writer.less(low, high, self.given.facts)?.ok_or(UNREAD_SYSTEM)?);
        Ok(call(rule, &given))
    }

    fn unknown(&self, writer: &mut Writer, unknown: &Unknown, must: bool) -> Written {
        let (facts, pattern) = (self.given.facts, self.pairs[unknown.at]);
        let instance = Instance { params: &unknown.instance.params, arguments: &unknown.instance.values, facts };
        let member = self.member(writer, unknown.at, instance)?;
        let proof = match unknown.descent.filter(|_| must) {
            None => call("pair_anywhere", &[member]),
            Some(op) => {
                let mut given = vec![writer.major(self.given)?, format!("{}%N", self.round), member];
                given.push(self.given.reading.rank.map_or(Ok("eq_refl".into()), |rank| {
                    let next = instance.of(writer.terms_mut(), rank);
                    let formula = writer.terms_mut().binary(op, next, rank);
                    writer.condition_if(&self.known, formula, facts)
                })?);
                given.extend((op == Op::Le).then(|| "eq_refl".into()));
                call(if op == Op::Lt { "pair_falls" } else { "pair_stays" }, &given)
            }
        };
        let found = [unknown.pair.lhs, unknown.pair.rhs];
        let mut sides = writer.normal_sides(pattern, instance)?;
        for ((side, found), pattern) in sides.iter_mut().zip(found).zip([pattern.lhs, pattern.rhs]) {
            let wanted = instance.of(writer.terms_mut(), pattern);
            let equal = &mut |it: &mut Writer, data| it.equal_if(&self.known, data, facts);
            let alike = writer.alike(Equation::new(wanted, found), equal)?;
            *side = writer.chained(found, side.take(), alike).map(|proof| writer.symmetry(found, &proof));
        }
        writer.through("tossed_through", found, sides, proof)
    }

    /// That an instance of equation `at` is among the pairs.
    fn member(&self, writer: &mut Writer, at: usize, instance: Instance) -> Written {
        let (bound, mut given) = (&self.relation.bound, Vec::new());
        for &variable in &bound.variables {
            given.extend(writer.value_of(variable, instance)?);
        }
        for &held in &bound.invariant {
            let [lhs, rhs] = [held.lhs, held.rhs].map(|side| instance.of(writer.terms_mut(), side));
            let proof = match Equation::new(lhs, rhs) {
                same if same == held => {
                    let name = writer.hypothesis(held);
                    writer.for_this_map(held, name)
                }
                changed => writer.equal_if(&self.known, changed, instance.facts)?,
            };
            given.push(writer.substituted(held, instance, proof)?);
        }
        Ok(self.relation.applied(writer, Some(at), &String::from_iter(given.iter().flat_map(|it| [" ", it]))))
    }
}
