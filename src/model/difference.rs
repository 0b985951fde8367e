//! Tells the two roots of a minimal system apart, as near to the start as possible.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use num_rational::BigRational;

use super::system::System;
use super::weights::Target;
use crate::kernel::{Term, Witness};

/// The pairs that are looked at, besides one for each state, and the ways on from each.
const PAIRS: usize = 50_000;
const BRANCHES: usize = 8;

pub struct Difference {
    /// The actions that both sides take first, each with a map under which they do, if that matters.
    pub way: Vec<(Term, Witness)>,
    /// Whether a side had a choice on that way, of a step or by a toss.
    pub has_choice: bool,
    /// The map under which they then differ.
    pub map: Witness,
    pub distinction: Distinction,
}

/// The action `eps` is termination.
pub enum Distinction {
    /// One side can do this, and the other cannot.
    Can { on_left: bool, action: Term },
    /// The probability that each side can do this.
    Chance { action: Term, left: BigRational, right: BigRational },
    /// The probability that each side can do exactly these.
    Offer { actions: Vec<Term>, left: BigRational, right: BigRational },
    /// They differ only later than the search looks.
    Later,
}

type Pair = [Target; 2];
/// An action, and the cell in which it is taken.
type Taken = (Term, usize);
/// The pair that a pair was reached from, the step if there was one, and whether that was a choice.
type Arrival = Option<(usize, Option<Taken>, bool)>;

pub fn between(system: &System) -> Difference {
    let mut pairs: IndexMap<Pair, Arrival> = [([system.roots[0], system.roots[1]], None)].into();
    let (mut at, mut found) = (0, None);
    while let Some((&pair, _)) = pairs.get_index(at).filter(|_| at < PAIRS + system.count()) {
        found = (0..system.cells.len()).find_map(|cell| Some((cell, distinction(system, pair, cell)?)));
        if found.is_some() {
            break;
        }
        for (next, step, is_choice) in onward(system, pair) {
            pairs.entry(next).or_insert(Some((at, step, is_choice)));
        }
        at += 1;
    }
    let arrivals: Vec<_> =
        std::iter::successors(found.as_ref().and_then(|_| pairs[at]), |&(earlier, ..)| pairs[earlier]).collect();
    let way = arrivals.iter().rev().filter_map(|&(from, step, _)| {
        let ((action, cell), state) = step.zip(pairs.keys()[from][0].as_state())?;
        let is_anywhere = (0..system.cells.len()).all(|other| system.edges(state, other) == system.edges(state, cell));
        Some((action, if is_anywhere { Witness::default() } else { system.cells[cell].example.clone() }))
    });
    let (cell, distinction) = found.unwrap_or((0, Distinction::Later));
    Difference {
        way: way.collect(),
        has_choice: arrivals.iter().any(|arrival| arrival.2),
        map: system.cells[cell].example.clone(),
        distinction,
    }
}

fn offer(system: &System, state: usize, cell: usize) -> BTreeSet<Term> {
    system.edges(state, cell).iter().map(|(action, _)| *action).collect()
}

/// A difference in what the two can do at once.
fn distinction(system: &System, pair: Pair, cell: usize) -> Option<Distinction> {
    let offers = pair.map(|side| {
        system.outcomes(side).map(|(state, weight)| (offer(system, state, cell), weight)).collect::<Vec<_>>()
    });
    let chances = |holds: &dyn Fn(&BTreeSet<Term>) -> bool| {
        let [left, right] = [0, 1].map(|side| {
            offers[side].iter().filter(|(offer, _)| holds(offer)).map(|(_, weight)| *weight).sum::<BigRational>()
        });
        (left != right).then_some((left, right))
    };
    let mut actions: Vec<Term> =
        offers.iter().flatten().flat_map(|(offer, _)| offer).copied().collect::<BTreeSet<Term>>().into_iter().collect();
    // A silent step that one side has may be why it lacks a visible one, so that comes first.
    actions.sort_by_key(|&action| action != Term::TAU);
    let by_action = actions.into_iter().take(2_000).find_map(|action| {
        let (left, right) = chances(&|offer| offer.contains(&action))?;
        let is_certain = left.is_integer() && right.is_integer();
        Some(if is_certain {
            Distinction::Can { on_left: left > right, action }
        } else {
            Distinction::Chance { action, left, right }
        })
    });
    by_action.or_else(|| {
        offers.iter().flatten().take(200).find_map(|(wanted, _)| {
            let (left, right) = chances(&|offer| offer == wanted)?;
            Some(Distinction::Offer { actions: wanted.iter().copied().collect(), left, right })
        })
    })
}

/// Pairs whose difference may be the cause of this one's.
fn onward(system: &System, pair: Pair) -> Vec<(Pair, Option<Taken>, bool)> {
    let [Some(left), Some(right)] = pair.map(Target::as_state) else {
        let weight = |side: usize, state| {
            system.outcomes(pair[side]).find(|(other, _)| *other == state).map(|(_, weight)| weight)
        };
        let [lefts, rights] = [0, 1].map(|side| {
            let likelier =
                system.outcomes(pair[side]).take(1_000).filter(|&(state, own)| Some(own) > weight(1 - side, state));
            likelier.map(|(state, _)| state).take(BRANCHES).collect::<Vec<usize>>()
        });
        let all = lefts.iter().flat_map(|&one| rights.iter().map(move |&other| [one, other]));
        let look_alike = |&[one, other]: &[usize; 2]| {
            (0..system.cells.len()).all(|cell| offer(system, one, cell) == offer(system, other, cell))
        };
        return all.filter(look_alike).map(|states| (states.map(Target::state), None, true)).collect();
    };
    let mut found = Vec::new();
    for cell in 0..system.cells.len() {
        for (own, other, on_left) in [(left, right, true), (right, left, false)]
            .map(|(own, other, on_left)| (system.edges(own, cell), system.edges(other, cell), on_left))
        {
            for &(action, target) in own.iter().filter(|edge| other.binary_search(edge).is_err()).take(BRANCHES) {
                let count = |edges: &[(Term, Target)]| edges.iter().filter(|(it, _)| *it == action).count();
                let rivals = other
                    .iter()
                    .filter(|(it, _)| *it == action)
                    .take(BRANCHES)
                    .map(|&(_, rival)| if on_left { [target, rival] } else { [rival, target] });
                found.extend(rivals.map(|next| (next, Some((action, cell)), count(own) + count(other) > 2)));
            }
        }
    }
    found
}
