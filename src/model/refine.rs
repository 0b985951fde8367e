//! The coarsest branching bisimulation, by refinement of signatures (after Blom and Orzan).
//!
//! The signature of a state in a cell is the set of steps that it can take there, at once or after
//! inert ones, with their targets in terms of the current classes. Inert steps may form cycles, so
//! signatures are worked out for one strongly connected component at a time. Each round looks only
//! at the states whose signature may have changed.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::system::{Edge, System};
use super::weights::{Target, Tosses};
use super::{Model, Outcome, Undecided};
use crate::kernel::Term;

const UNSEEN: u32 = u32::MAX;
/// The entries of signatures that cost as much as one state.
const ENTRIES_PER_STATE: usize = 256;

pub struct Classes<'s> {
    system: &'s System,
    pub class: Vec<u32>,
    /// The number of states in each class.
    sizes: Vec<u32>,
    /// For each state in each cell.
    signature: Vec<u32>,
    signatures: IndexSet<Box<[Edge]>, FxBuildHasher>,
    /// Distributions over classes, and that of each distribution over states in this round.
    pub tosses: Tosses,
    lifted: FxHashMap<Target, Target>,
    /// For the search for components: the order of arrival of each state, or `UNSEEN`.
    arrival: Vec<u32>,
    is_stale: Vec<bool>,
    work: usize,
}

/// For each state, the states with a step that may lead to it, and whether that step is silent.
struct Predecessors {
    ends: Vec<u32>,
    all: Vec<(u32, bool)>,
}

impl Predecessors {
    fn of(system: &System) -> Self {
        let each_arrow = |visit: &mut dyn FnMut(usize, (u32, bool))| {
            for (state, cell) in
                (0..system.count()).flat_map(|state| (0..system.cells.len()).map(move |cell| (state, cell)))
            {
                for &(action, target) in system.edges(state, cell).iter().filter(|(action, _)| *action != Term::EPS) {
                    system
                        .tosses
                        .outcomes(target)
                        .for_each(|(next, _)| visit(next, (state as u32, action == Term::TAU)));
                }
            }
        };
        let mut ends = vec![0; system.count() + 1];
        each_arrow(&mut |next, _| ends[next + 1] += 1);
        (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
        let mut all = vec![(0, false); ends[system.count()] as usize];
        // Each state's entry moves from the start of its arrows to their end.
        each_arrow(&mut |next, arrow| {
            all[ends[next] as usize] = arrow;
            ends[next] += 1;
        });
        Predecessors { ends, all }
    }

    fn before(&self, state: usize) -> &[(u32, bool)] {
        &self.all[state.checked_sub(1).map_or(0, |earlier| self.ends[earlier] as usize)..self.ends[state] as usize]
    }
}

impl<'s> Classes<'s> {
    pub fn of(system: &'s System, model: &mut Model) -> Outcome<Self> {
        let (mut classes, predecessors) = (Classes::by_termination(system), Predecessors::of(system));
        let mut moved: Vec<usize> = (0..system.count()).collect();
        while !moved.is_empty() {
            let stale = classes.stale(moved, &predecessors);
            let before: Vec<u32> = stale.iter().flat_map(|&state| classes.signatures_of(state)).copied().collect();
            classes.lifted = FxHashMap::default();
            (0..system.cells.len()).try_for_each(|cell| classes.sign_all(&stale, cell, model))?;
            let changed = stale
                .iter()
                .zip(before.chunks(system.cells.len()))
                .filter(|(state, before)| classes.signatures_of(**state) != *before);
            moved = classes.split(changed.map(|(&state, _)| state).collect());
            stale.into_iter().for_each(|state| classes.is_stale[state] = false);
            if !(model.proceed)(system.count(), classes.sizes.len() as u64) {
                return Undecided::Cancelled.into();
            }
        }
        Ok(classes)
    }

    fn by_termination(system: &'s System) -> Self {
        let mut sizes: IndexMap<Vec<usize>, u32, FxBuildHasher> = IndexMap::default();
        let class = (0..system.count()).map(|state| {
            let entry = sizes.entry((0..system.cells.len()).filter(|&cell| ends(system.edges(state, cell))).collect());
            let class = entry.index() as u32;
            *entry.or_default() += 1;
            class
        });
        Classes {
            class: class.collect(),
            sizes: sizes.into_values().collect(),
            signature: vec![UNSEEN; system.count() * system.cells.len()],
            signatures: IndexSet::default(),
            tosses: Tosses::with_weights_of(&system.tosses),
            lifted: FxHashMap::default(),
            arrival: vec![UNSEEN; system.count()],
            is_stale: vec![false; system.count()],
            work: 0,
            system,
        }
    }

    fn signatures_of(&self, state: usize) -> &[u32] {
        &self.signature[state * self.system.cells.len()..][..self.system.cells.len()]
    }

    /// What the class of `state` can do in a cell.
    pub fn signature(&self, state: usize, cell: usize) -> &[Edge] {
        &self.signatures[self.signatures_of(state)[cell] as usize]
    }

    /// The states that moved, those with a step to one, and those that may reach either by inert steps.
    fn stale(&mut self, moved: Vec<usize>, predecessors: &Predecessors) -> Vec<usize> {
        let earlier = moved.iter().flat_map(|&state| predecessors.before(state)).map(|&(state, _)| state as usize);
        let mut stale: Vec<usize> = moved
            .iter()
            .copied()
            .chain(earlier)
            .filter(|&state| !std::mem::replace(&mut self.is_stale[state], true))
            .collect();
        let mut next = 0;
        while let Some(&state) = stale.get(next).filter(|_| stale.len() < self.class.len()) {
            next += 1;
            for &(earlier, is_silent) in predecessors.before(state) {
                let may_inherit = is_silent && self.class[earlier as usize] == self.class[state];
                stale.extend(
                    (may_inherit && !std::mem::replace(&mut self.is_stale[earlier as usize], true))
                        .then_some(earlier as usize),
                );
            }
        }
        stale
    }

    /// A target in terms of classes.
    pub fn lift(&mut self, (action, target): Edge) -> Target {
        match target.as_state() {
            _ if action == Term::EPS => Target::NOWHERE,
            Some(state) => Target::state(self.class[state] as usize),
            None => *self.lifted.entry(target).or_insert_with(|| {
                self.tosses.target(
                    self.system.tosses.outcomes(target).map(|(state, weight)| (self.class[state], weight)).collect(),
                )
            }),
        }
    }

    /// A silent step whose whole distribution stays in the class, from a state that terminates under no map.
    fn is_inert(&mut self, state: usize, edge: Edge) -> bool {
        edge.0 == Term::TAU
            && self.lift(edge) == Target::state(self.class[state] as usize)
            && !(0..self.system.cells.len()).any(|cell| ends(self.system.edges(state, cell)))
    }

    /// Finds the components of inert steps among the stale states by Gabow's path-based search, and signs each.
    fn sign_all(&mut self, stale: &[usize], cell: usize, model: &mut Model) -> Outcome<()> {
        const DONE: u32 = UNSEEN - 1;
        enum Task {
            Enter(u32),
            Leave(u32),
        }
        let (system, mut open, mut boundaries, mut tasks) = (self.system, Vec::new(), Vec::new(), Vec::new());
        for &start in stale {
            tasks.push(Task::Enter(start as u32));
            while let Some(task) = tasks.pop() {
                match task {
                    Task::Enter(state) if self.arrival[state as usize] == UNSEEN => {
                        self.arrival[state as usize] = open.len() as u32;
                        boundaries.push(open.len() as u32);
                        open.push(state as usize);
                        tasks.push(Task::Leave(state));
                        for &edge in system.edges(state as usize, cell) {
                            if self.is_inert(state as usize, edge) {
                                let successors = system.tosses.outcomes(edge.1).map(|(next, _)| next);
                                tasks.extend(
                                    successors
                                        .filter(|&next| self.is_stale[next] && self.arrival[next] != DONE)
                                        .map(|next| Task::Enter(next as u32)),
                                );
                            }
                        }
                    }
                    // A step back to an open state joins all since then into one component.
                    Task::Enter(state) => {
                        while boundaries.pop_if(|last| *last > self.arrival[state as usize]).is_some() {}
                    }
                    Task::Leave(state) => {
                        if let Some(first) = boundaries.pop_if(|last| *last == self.arrival[state as usize]) {
                            self.sign(&open[first as usize..], cell, |it, next| {
                                it.is_stale[next] && it.arrival[next] != DONE
                            });
                            open.drain(first as usize..).for_each(|member| self.arrival[member] = DONE);
                            model.spend(self.work / ENTRIES_PER_STATE)?;
                            self.work %= ENTRIES_PER_STATE;
                        }
                    }
                }
            }
        }
        stale.iter().for_each(|&state| self.arrival[state] = UNSEEN);
        Ok(())
    }

    fn sign(&mut self, component: &[usize], cell: usize, is_member: impl Fn(&Self, usize) -> bool) {
        let (system, mut entries, mut inherited) = (self.system, Vec::new(), Vec::new());
        for &state in component {
            for &edge in system.edges(state, cell) {
                if !self.is_inert(state, edge) {
                    entries.push((edge.0, self.lift(edge)));
                    continue;
                }
                let outside = system.tosses.outcomes(edge.1).filter(|&(next, _)| !is_member(self, next));
                inherited.extend(outside.map(|(next, _)| self.signatures_of(next)[cell]));
                inherited.dedup();
            }
        }
        let signature = match inherited[..] {
            [only] if entries.is_empty() => only,
            _ => {
                inherited.sort_unstable();
                inherited.dedup();
                entries.extend(inherited.iter().flat_map(|&signature| self.signatures[signature as usize].iter()));
                self.work += entries.len();
                entries.sort_unstable();
                entries.dedup();
                self.signatures.insert_full(entries.into()).0 as u32
            }
        };
        self.work += component.len();
        component.iter().for_each(|&state| self.signature[state * system.cells.len() + cell] = signature);
    }

    /// Moves states whose signatures have changed into new classes. Of a class that has changed throughout, the largest part stays.
    fn split(&mut self, changed: Vec<usize>) -> Vec<usize> {
        let mut groups: IndexMap<(u32, &[u32]), Vec<usize>, FxBuildHasher> = IndexMap::default();
        changed
            .into_iter()
            .for_each(|state| groups.entry((self.class[state], self.signatures_of(state))).or_default().push(state));
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort_by_key(Vec::len);
        groups.retain(|group| {
            let old = self.class[group[0]] as usize;
            let leaves = self.sizes[old] as usize > group.len();
            if leaves {
                self.sizes[old] -= group.len() as u32;
                group.iter().for_each(|&state| self.class[state] = self.sizes.len() as u32);
                self.sizes.push(group.len() as u32);
            }
            leaves
        });
        groups.concat()
    }
}

/// Termination sorts first among the edges.
fn ends(edges: &[Edge]) -> bool {
    edges.first().is_some_and(|(action, _)| *action == Term::EPS)
}
