//! RDP, RSP and fair recursion. As in the kernel's `fair.rs`, a system is read off two of its solutions, side by side.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::term::ILL_FORMED;
use super::writer::{Key, Obstacle, TOO_LARGE, Writer, Written, conjunction, list};
use crate::kernel::{Equation, Op, Term, Terms, Thm};
use crate::stack::deep;

const MOST_PARTS: usize = 200_000;
const NOT_LINEAR: Obstacle = Obstacle::Unreplayed("RSP for a system with a toss inside a sum");
const UNRANKED: Obstacle = Obstacle::Unreplayed("fair recursion that leaves a silent cycle by a guarded `eps`");

/// A right side, or a part of one, in the syntax of `Linear.v`.
enum Part {
    Unknown(usize),
    Outside,
    /// With whether each outcome has a positive probability.
    Mix([(usize, bool); 2]),
    /// With whether it can always terminate, and what may follow a silent step.
    State {
        stops: bool,
        silent: Vec<usize>,
    },
}

struct System<'a> {
    variables: FxHashMap<Equation, usize>,
    facts: &'a [Thm],
    parts: Vec<Part>,
    /// Proofs that weights are above 0, or below 1.
    bounds: IndexSet<String>,
    size: usize,
    /// Whether its ranks can be checked by computation: it has numbers for weights, no `Action` variable, and no `eps`
    /// beside a silent step.
    is_plain: bool,
}

impl Writer<'_> {
    pub fn unfolding(&mut self, constant: Term) -> Written {
        self.once(Key::Unfolding(constant), |it| {
            it.term(constant)?;
            let (id, thm) =
                (it.kernel.spec_of(constant).ok_or(ILL_FORMED)?, it.kernel.rdp(constant).map_err(|_| ILL_FORMED)?);
            let key = it.kernel.constants(id).iter().position(|&other| other == constant).unwrap_or(0);
            let (statement, spec) = (it.equation(thm.equation())?, it.spec(id)?);
            it.by_tactic(&statement, &format!("by_RDP {key}%nat {spec}"))
        })
    }

    pub fn unique_solution(&mut self, equation: Equation, premises: &[Thm]) -> Written {
        let id = self.kernel.spec_of(equation.rhs).ok_or(ILL_FORMED)?;
        let constants = self.kernel.constants(id).to_vec();
        let unfoldings: Vec<Thm> = constants.iter().filter_map(|&it| self.kernel.rdp(it).ok()).collect();
        self.same_solution(equation, [premises, &unfoldings], &[], |it, thm| it.unfolding(thm.lhs()))
    }

    pub fn fair(&mut self, equation: Equation, premises: &[Thm], facts: &[Thm]) -> Written {
        self.same_solution(equation, premises.split_at(premises.len() / 2).into(), facts, Self::proof)
    }

    fn same_solution(
        &mut self,
        equation: Equation,
        [left, right]: [&[Thm]; 2],
        facts: &[Thm],
        prove_right: impl Fn(&mut Self, Thm) -> Written,
    ) -> Written {
        let pairs: Vec<Equation> = left.iter().zip(right).map(|(s, t)| Equation::new(s.lhs(), t.lhs())).collect();
        let position = pairs.iter().position(|&pair| pair == equation).ok_or(NOT_LINEAR)?;
        let all = self.once(Key::Solutions(pairs.clone(), [left, facts].concat()), |it| {
            let variables = pairs.iter().copied().zip(0..).collect();
            let mut system =
                System { variables, facts, parts: Vec::new(), bounds: IndexSet::new(), size: 0, is_plain: true };
            let sides =
                left.iter().zip(right).map(|(s, t)| system.outcomes(it, Equation::new(s.rhs(), t.rhs()), false));
            let (texts, roots): (Vec<String>, Vec<usize>) = sides.collect::<Written<_>>()?;
            let ranks = Vec::from_iter(system.ranks(&roots).ok_or(UNRANKED)?.iter().map(|rank| rank.to_string()));
            let (s, t) = (it.solution(left)?, it.solution(right)?);
            let first = conjunction(&it.proofs(left)?);
            let second = conjunction(&right.iter().map(|&thm| prove_right(it, thm)).collect::<Written<Vec<_>>>()?);
            let bounds: String = system.bounds.iter().map(|bound| format!("pose proof {bound}. ")).collect();
            let rule = format!("fair_RSP_list {} {}%nat {s} {t}", list("_", &texts), list("nat", &ranks));
            let ranked = if system.is_plain { "compute_ranks" } else { "check_system" };
            let statement = format!("forall place : nat, nth place {s} delta == nth place {t} delta");
            it.by_tactic(&statement, &format!("{bounds}refine ({rule} _ {first} {second}). {ranked}"))
        })?;
        Ok(format!("({all} {position}%nat : {})", self.equation(equation)?))
    }

    fn solution(&mut self, equations: &[Thm]) -> Written {
        Ok(list("process", &equations.iter().map(|thm| self.process(thm.lhs())).collect::<Written<Vec<_>>>()?))
    }

    /// An action, or a choice of actions.
    fn prefix(&mut self, term: Term, size: &mut usize) -> Written {
        count(size)?;
        let mut part = |it: &mut Self, part| deep(|| it.prefix(part, size));
        match self.terms().view(term) {
            (Op::Alt, [x, y, _]) => Ok(format!("(Or {} {})", part(self, x)?, part(self, y)?)),
            (Op::Guard, [phi, x, _]) => Ok(format!("(If {} {})", self.guard(phi)?, part(self, x)?)),
            _ if self.terms().is_action(term) => Ok(format!("(One {})", self.action(term)?)),
            _ => Err(Obstacle::Unreplayed("fair recursion over an infinite sum")),
        }
    }
}

fn count(size: &mut usize) -> Written<()> {
    *size += 1;
    if *size > MOST_PARTS { Err(TOO_LARGE) } else { Ok(()) }
}

fn operands(terms: &Terms, pair: Equation) -> (Op, [Equation; 3]) {
    let ((op, left), (_, right)) = (terms.view(pair.lhs), terms.view(pair.rhs));
    let op = if terms.same_operator(pair.lhs, pair.rhs) { op } else { Op::Ill };
    (op, [0, 1, 2].map(|at| Equation::new(left[at], right[at])))
}

impl System<'_> {
    /// The text of a toss over states, and its position among the parts.
    fn outcomes(&mut self, writer: &mut Writer, pair: Equation, after_action: bool) -> Written<(String, usize)> {
        count(&mut self.size)?;
        let variable = self.variables.get(&pair).filter(|_| after_action);
        let (text, part) = match (variable, operands(writer.terms(), pair)) {
            _ if pair.lhs == pair.rhs => (format!("(Outside {})", writer.term(pair.lhs)?), Part::Outside),
            (Some(&at), _) => (format!("(Unknown {at}%nat)"), Part::Unknown(at)),
            (_, (Op::Choice, [x, p, y])) if p.lhs == p.rhs => {
                let (first, x) = deep(|| self.outcomes(writer, x, after_action))?;
                let (second, y) = deep(|| self.outcomes(writer, y, after_action))?;
                self.is_plain &= writer.terms().op(p.lhs) == Op::Num;
                let sure = [self.is_less(writer, Term::ZERO, p.lhs)?, self.is_less(writer, p.lhs, Term::ONE)?];
                (format!("(Mix {first} {} {second})", writer.term(p.lhs)?), Part::Mix([(x, sure[0]), (y, sure[1])]))
            }
            _ => {
                let mut silent = Vec::new();
                let (text, stops) = self.state(writer, pair, &mut silent)?;
                self.is_plain &= !stops || silent.is_empty();
                (format!("(State {text})"), Part::State { stops, silent })
            }
        };
        self.parts.push(part);
        Ok((text, self.parts.len() - 1))
    }

    fn is_less(&mut self, writer: &mut Writer, low: Term, high: Term) -> Written<bool> {
        let proof = writer.less(low, high, self.facts)?;
        let is_less = proof.is_some();
        self.bounds.extend(proof);
        Ok(is_less)
    }

    /// The text of a sum, and whether it can always terminate.
    fn state(&mut self, writer: &mut Writer, pair: Equation, silent: &mut Vec<usize>) -> Written<(String, bool)> {
        count(&mut self.size)?;
        deep(|| match operands(writer.terms(), pair) {
            (Op::Eps, _) => Ok(("Stop".into(), true)),
            (Op::Alt, [x, y, _]) => {
                let (first, second) = (self.state(writer, x, silent)?, self.state(writer, y, silent)?);
                Ok((format!("(Plus {} {})", first.0, second.0), first.1 || second.1))
            }
            (Op::Guard, [phi, x, _]) if phi.lhs == phi.rhs => {
                let (text, stops) = self.state(writer, x, silent)?;
                Ok((format!("(When {} {text})", writer.guard(phi.lhs)?), stops && phi.lhs == Term::TRUE))
            }
            _ if pair.lhs == pair.rhs => Ok((format!("(Foreign {})", writer.term(pair.lhs)?), false)),
            (Op::Seq, [action, next, _]) if action.lhs == action.rhs => {
                let (prefix, (text, next)) =
                    (writer.prefix(action.lhs, &mut self.size)?, self.outcomes(writer, next, true)?);
                self.is_plain &= writer.terms().op(action.lhs) != Op::Var;
                silent.extend(matches!(writer.terms().op(action.lhs), Op::Tau | Op::Var).then_some(next));
                Ok((format!("(Prefix {prefix} {text})"), false))
            }
            _ => Err(NOT_LINEAR),
        })
    }

    /// For each variable, the round in which it escapes to those of earlier rounds, unless there is a trap.
    fn ranks(&self, roots: &[usize]) -> Option<Vec<usize>> {
        let mut ranks = vec![None; roots.len()];
        for round in 0.. {
            // Each part comes after its own parts.
            let mut escapes: Vec<bool> = Vec::new();
            for part in &self.parts {
                escapes.push(match part {
                    Part::Unknown(variable) => ranks[*variable].is_some(),
                    Part::Outside => true,
                    Part::Mix(both) => {
                        both.iter().any(|&(at, is_sure)| is_sure && escapes[at])
                            || both.iter().all(|&(at, _)| escapes[at])
                    }
                    Part::State { stops, silent } => *stops || silent.iter().all(|&at| escapes[at]),
                });
            }
            let ranked: Vec<usize> = (0..roots.len()).filter(|&at| ranks[at].is_none() && escapes[roots[at]]).collect();
            if ranked.is_empty() {
                break;
            }
            ranked.into_iter().for_each(|at| ranks[at] = Some(round));
        }
        ranks.into_iter().collect()
    }
}
