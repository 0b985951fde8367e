//! Splits the maps into finitely many *cells*. Within one, each guard has one truth value, and the
//! same labels are equal, so one map of a cell stands for all.

use indexmap::{IndexMap, IndexSet};

use super::cases::{Case, replacing_unknowns, value_at};
use super::{Outcome, Undecided};
use crate::kernel::{Kind, Op, Term, Terms, Witness};

const CELLS: usize = 4_096;
const QUESTIONS: usize = 20_000;

#[derive(Clone)]
pub struct Cell {
    /// What sets it apart from the others.
    pub condition: Term,
    /// The values of one map in it.
    pub example: Witness,
}

/// The cells for `guards` and for the equalities between `actions`.
pub fn split(
    terms: &mut Terms,
    case: &mut Case,
    guards: impl Iterator<Item = Term>,
    actions: impl Iterator<Item = Term>,
) -> Outcome<Vec<Cell>> {
    let mut questions: IndexSet<Term> = guards.filter(|&guard| !terms.is_value(guard)).collect();
    for equality in equalities(terms, actions)? {
        let settled = case.settle(terms, equality)?;
        questions.extend((!terms.is_value(settled)).then_some(settled));
    }
    let mut cells = vec![Cell { condition: Term::TRUE, example: case.example(terms, Term::TRUE)?.unwrap_or_default() }];
    let flexible = terms.subterms(&Vec::from_iter(questions.iter().copied()), |part| !terms.is_rigid(part));
    for question in questions {
        for at in 0..cells.len() {
            let holds = value_at(terms, question, &cells[at].example) == Term::TRUE;
            let denied = terms.unary(Op::Not, question);
            let [same, other] = if holds { [question, denied] } else { [denied, question] }
                .map(|answer| both(terms, cells[at].condition, answer));
            if let Some(example) = case.example(terms, other)? {
                cells[at].condition = same;
                cells.push(Cell { condition: other, example });
            }
        }
        if cells.len() > CELLS || case.decisions > 50 * QUESTIONS {
            return Undecided::Because("its guards and data outside `eval` split the maps into too many cases").into();
        }
    }
    for cell in &mut cells {
        check_inhabited(terms, case, cell.condition)?;
        // An example should show each variable that matters, also one that has its first value.
        let shown = flexible.iter().filter(|&&part| terms.op(part) == Op::Flex).copied().collect::<Vec<Term>>();
        let others = cell.example.iter().copied().filter(|(unknown, _)| !shown.contains(unknown)).collect::<Vec<_>>();
        cell.example =
            shown.iter().map(|&variable| (variable, value_at(terms, variable, &cell.example))).chain(others).collect();
    }
    Ok(cells)
}

fn both(terms: &mut Terms, one: Term, other: Term) -> Term {
    if one == Term::TRUE { other } else { terms.binary(Op::And, one, other) }
}

/// For each two actions of one name, the condition that their data is equal, unless both are values.
fn equalities(terms: &mut Terms, actions: impl Iterator<Item = Term>) -> Outcome<Vec<Term>> {
    let mut by_name: IndexMap<Term, [Vec<Term>; 2]> = IndexMap::new();
    for action in actions.collect::<IndexSet<Term>>() {
        if let &[name, data] = terms.operands(action) {
            by_name.entry(name).or_default()[usize::from(terms.is_value(data))].push(data);
        }
    }
    if by_name.values().map(|[open, values]| open.len() * (open.len() / 2 + values.len())).sum::<usize>() > QUESTIONS {
        return Undecided::Because("too many of its actions have data that depends on a map").into();
    }
    let pairs = by_name.values().flat_map(|[open, values]| {
        open.iter()
            .enumerate()
            .flat_map(move |(at, &one)| open[..at].iter().chain(values).map(move |&other| (one, other)))
    });
    Ok(pairs.map(|(one, other)| terms.binary(Op::Eq, one, other)).collect())
}

/// Whether some map lies in a cell must not depend on the parameters. If it does, the case is split.
fn check_inhabited(terms: &mut Terms, case: &mut Case, condition: Term) -> Outcome<()> {
    if terms.is_closed(condition) {
        return Ok(());
    }
    let mut variables = Vec::new();
    let body = replacing_unknowns(terms, condition, &mut |terms, unknown| match terms.op(unknown) {
        Op::Flex => {
            variables.push(terms.variable(&format!("#{}", variables.len()), Kind::Data(terms.sort(unknown))));
            variables[variables.len() - 1]
        }
        _ => unknown,
    });
    let inhabited = variables.into_iter().fold(body, |body, variable| terms.quantify(Op::Exists, variable, body));
    case.truth(terms, inhabited).map(drop)
}
