//! Looks for small values of an equation's variables at which it is false.

use super::{Model, Refutation, Undecided};
use crate::kernel::{Equation, Kind, Op, Sort, Template, Term};

/// The combinations of values that are tried, and those that are looked at to find them.
const INSTANCES: usize = 300;
const COMBINATIONS: usize = 3_000;
/// The states that one instance may have, if there are several.
const STATES_EACH: usize = 2_000;

pub struct Question<'a> {
    pub equation: Equation,
    pub hypotheses: &'a [Equation],
    /// Basic actions to try. There must be two or more.
    pub actions: &'a [Term],
    /// A flexible variable, for a condition that depends on the map.
    pub flexible: Option<Term>,
}

pub enum Finding {
    False(Box<Refutation>),
    True,
    NoneFound,
}

impl Model<'_> {
    pub fn examine(&mut self, question: &Question) -> Finding {
        let sides: Vec<Term> =
            [question.equation].iter().chain(question.hypotheses).flat_map(|it| [it.lhs, it.rhs]).collect();
        let mut variables = self.terms.variables(&sides);
        variables.retain(|&variable| !matches!(self.terms.kind(variable), Some(Kind::Map | Kind::Data(_))));
        let (template, choices) = (
            Template::new(self.terms, &variables, &sides),
            variables.iter().map(|&it| self.small_values(it, question)).collect::<Vec<_>>(),
        );
        let mut tried = 0;
        for chosen in by_size(choices.iter().map(Vec::len).collect()).take(COMBINATIONS) {
            let values: Vec<Term> = chosen.iter().zip(&choices).map(|(&at, choices)| choices[at]).collect();
            let instance = template.all(self.terms, &values);
            let allowed = if variables.is_empty() { self.states } else { self.states.min(STATES_EACH) };
            let saved = std::mem::replace(&mut self.states, allowed) - allowed;
            let answer = self
                .spend(template.cost() / 8)
                .map_err(|_| Undecided::States)
                .and_then(|()| self.try_instance(&instance));
            self.states += saved;
            match answer {
                Ok(Some(Some(found))) => {
                    let values = variables.iter().copied().zip(values).chain(found.values.iter().copied()).collect();
                    return Finding::False(Box::new(Refutation { values, difference: found.difference }));
                }
                Ok(Some(None)) if variables.is_empty() => return Finding::True,
                Ok(None) => {}
                Err(Undecided::States) if saved == 0 => break,
                _ => tried += 1,
            }
            if tried >= INSTANCES {
                break;
            }
        }
        Finding::NoneFound
    }

    /// The sides of the equation, and then of each hypothesis. `None` if the hypotheses are not known to hold.
    fn try_instance(&mut self, sides: &[Term]) -> Result<Option<Option<Refutation>>, Undecided> {
        if sides.contains(&Term::ILL) {
            return Ok(None);
        }
        let (processes, data): (Vec<&[Term]>, Vec<&[Term]>) =
            sides[2..].chunks(2).partition(|pair| self.terms.sort(pair[0]) == Sort::PROC);
        let mut conditions = Vec::new();
        for pair in data {
            let stated = self.terms.binary(Op::Eq, pair[0], pair[1]);
            match self.terms.evaluate(stated).unwrap_or(Term::ILL) {
                Term::TRUE => {}
                Term::FALSE | Term::ILL => return Ok(None),
                open if self.terms.is_rigid(open) => conditions.push(open),
                _ => return Ok(None),
            }
        }
        for pair in processes {
            if self.refute(Equation::new(pair[0], pair[1]), true, &conditions)?.is_some() {
                return Ok(None);
            }
        }
        self.refute(Equation::new(sides[0], sides[1]), true, &conditions).map(Some)
    }

    /// The smallest first.
    fn small_values(&mut self, variable: Term, question: &Question) -> Vec<Term> {
        let (terms, actions) = (&mut *self.terms, question.actions);
        let [zero, one, half, third] = [(0, 1), (1, 1), (1, 2), (1, 3)]
            .map(|(above, below)| terms.number(num_rational::BigRational::new(above.into(), below.into()), Sort::PROB));
        match terms.kind(variable) {
            Some(Kind::Proc) => {
                let tosses = [(actions[0], actions[1]), (actions[0], Term::EPS)]
                    .map(|(x, y)| terms.ternary(Op::Choice, [x, half, y]));
                let compound = [(Op::Alt, actions[0], Term::EPS), (Op::Seq, Term::TAU, actions[0])]
                    .map(|(op, x, y)| terms.binary(op, x, y));
                [
                    &[Term::DELTA, Term::EPS],
                    &actions[..2],
                    &tosses[..1],
                    &[Term::TAU],
                    &actions[2..],
                    &compound,
                    &tosses[1..],
                ]
                .concat()
            }
            Some(Kind::Action) => [actions, &[Term::TAU, Term::DELTA]].concat(),
            Some(Kind::Prob) => vec![zero, one, half, third],
            Some(Kind::Set) => {
                [Term::EMPTY_SET].into_iter().chain(actions.iter().map(|&action| terms.set(&[action]))).collect()
            }
            _ => {
                let test = question.flexible.map(|flexible| {
                    let first = terms.first_value(terms.sort(flexible));
                    terms.binary(Op::Eq, flexible, first)
                });
                [Term::TRUE, Term::FALSE].into_iter().chain(test).collect()
            }
        }
    }
}

/// Every choice of one position below each of `counts`, in order of the sum of the positions.
fn by_size(counts: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let start = vec![0; counts.len()];
    let mut pending = std::collections::VecDeque::from([(start, 0)]);
    std::iter::from_fn(move || {
        let (chosen, first_free): (Vec<usize>, usize) = pending.pop_front()?;
        // Raising only the later positions reaches each choice once.
        for at in (first_free..counts.len())
            .filter(|&at| chosen[at] + 1 < counts[at])
            .take(COMBINATIONS.saturating_sub(pending.len()))
        {
            let mut raised = chosen.clone();
            raised[at] += 1;
            pending.push_back((raised, at));
        }
        Some(chosen)
    })
}
