//! The results of slow tasks, which outlive the check that found them.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Instances, Key, locked};
use crate::check::Trusted;
use crate::check::step::Course;
use crate::diagnostic::Diagnostic;
use crate::kernel::Basis;
use crate::source::Span;

/// Past this many tasks, the quicker half is forgotten.
const MOST: usize = 20_000;

pub struct Memory {
    tasks: Mutex<FxHashMap<Key, Recollection>>,
    glances: Mutex<FxHashSet<Glance>>,
    /// A task that takes less is done again each time.
    pub(super) least_cost: Duration,
}

impl Default for Memory {
    fn default() -> Self {
        Memory { tasks: Mutex::default(), glances: Mutex::default(), least_cost: Duration::from_millis(1) }
    }
}

/// Enough of a task to tell, most of the time, that it is not in the memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Glance(pub u32);

#[derive(Clone)]
pub(super) enum Recollection {
    /// A quick pass has put it off, and the next need not try.
    Slow,
    Done(Arc<Done>),
}

/// It holds no term and no number that means something only to one kernel.
pub(super) struct Done {
    pub cost: Duration,
    /// Where the text of the task stood. The spans move with it.
    pub span: Span,
    pub failed: bool,
    /// If the goal was derived: the marks of the theorem, and what its assumptions stood for.
    pub theorem: Option<(Basis, Vec<Trusted>)>,
    pub course: Course,
    pub diagnostics: Vec<Diagnostic>,
    pub instances: Vec<Instances>,
    /// If hints or counterexamples were looked for: the key of all that they could draw on.
    pub drawn_from: Option<Key>,
}

impl Memory {
    #[cfg(test)]
    pub(super) fn of_everything() -> Self {
        Memory { least_cost: Duration::ZERO, ..Memory::default() }
    }

    pub(super) fn may_hold(&self, glance: Glance) -> bool {
        locked(&self.glances).contains(&glance)
    }

    pub(super) fn get(&self, key: Key) -> Option<Recollection> {
        locked(&self.tasks).get(&key).cloned()
    }

    pub(super) fn note_slow(&self, glance: Glance, key: Key) {
        locked(&self.glances).insert(glance);
        self.with_room().entry(key).or_insert(Recollection::Slow);
    }

    pub(super) fn store(&self, glance: Glance, key: Key, done: Done) {
        locked(&self.glances).insert(glance);
        self.with_room().insert(key, Recollection::Done(Arc::new(done)));
    }

    fn with_room(&self) -> MutexGuard<'_, FxHashMap<Key, Recollection>> {
        let cost = |task: &Recollection| if let Recollection::Done(done) = task { done.cost } else { Duration::ZERO };
        let mut tasks = locked(&self.tasks);
        if tasks.len() >= MOST {
            let median = *tasks.values().map(cost).collect::<Vec<_>>().select_nth_unstable(MOST / 2).1;
            tasks.retain(|_, task| cost(task) > median);
        }
        tasks
    }
}
