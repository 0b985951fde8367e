//! The smallest system whose roots are rooted branching bisimilar to those of a given one.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::refine::Classes;
use super::system::{Edge, System};
use super::weights::{Target, Tosses};
use super::{Model, Outcome};
use crate::kernel::Term;

/// What a state of the minimal system can do in each cell, with targets in terms of classes.
type Profile = Vec<Vec<Edge>>;

struct Builder<'s> {
    system: &'s System,
    classes: Classes<'s>,
    /// A state of each class, and then its state in the minimal system.
    members: FxHashMap<usize, usize>,
    numbers: FxHashMap<usize, u32>,
    profiles: IndexSet<Profile, FxBuildHasher>,
    minimal: System,
}

impl System {
    /// Two of its roots are the same target exactly if the originals are rooted branching bisimilar.
    pub(super) fn minimal(&self, model: &mut Model) -> Outcome<System> {
        let classes = Classes::of(self, model)?;
        let members = classes.class.iter().enumerate().map(|(state, &class)| (class as usize, state)).collect();
        let mut minimal = System::default();
        (minimal.cells, minimal.tosses) = (self.cells.clone(), Tosses::with_weights_of(&self.tosses));
        let mut builder = Builder {
            system: self,
            classes,
            members,
            numbers: FxHashMap::default(),
            profiles: IndexSet::default(),
            minimal,
        };
        builder.minimal.roots = self.roots.iter().map(|&root| builder.root(root)).collect();
        let mut next = 0;
        while let Some(profile) = builder.profiles.get_index(next).cloned() {
            next += 1;
            for edges in profile {
                let mut edges = edges.into_iter().map(|edge| (edge.0, builder.target(edge))).collect();
                builder.minimal.push(&mut edges);
            }
        }
        Ok(builder.minimal)
    }
}

impl Builder<'_> {
    /// A root must match first steps directly, so it keeps its inert ones.
    fn root(&mut self, root: Target) -> Target {
        let mut outcomes = Vec::new();
        for (state, weight) in self.system.tosses.outcomes(root) {
            let in_cell = |cell| {
                let mut edges: Vec<Edge> =
                    self.system.edges(state, cell).iter().map(|&edge| (edge.0, self.classes.lift(edge))).collect();
                edges.sort_unstable();
                edges.dedup();
                edges
            };
            let profile = (0..self.system.cells.len()).map(in_cell).collect();
            outcomes.push((self.profiles.insert_full(profile).0 as u32, weight));
        }
        self.minimal.tosses.target(outcomes)
    }

    fn target(&mut self, (action, over_classes): Edge) -> Target {
        if action == Term::EPS {
            return Target::NOWHERE;
        }
        let mut outcomes = Vec::new();
        for (class, weight) in self.classes.tosses.outcomes(over_classes) {
            let profile = || {
                (0..self.system.cells.len())
                    .map(|cell| self.classes.signature(self.members[&class], cell).to_vec())
                    .collect()
            };
            let state = *self.numbers.entry(class).or_insert_with(|| self.profiles.insert_full(profile()).0 as u32);
            outcomes.push((state, self.minimal.tosses.weights.of(self.classes.tosses.weights.value(weight).clone())));
        }
        self.minimal.tosses.target(outcomes)
    }
}
