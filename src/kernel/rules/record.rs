//! Reports of how theorems are made. The kernel keeps no proofs: a tool that wants them installs a recorder.

use std::sync::Arc;

use super::{Axiom, Context, Extension, Lemma, Reading, SumLaw, Thm};
use crate::kernel::term::Term;

/// One application of a rule. `facts` are the theorems in scope that its side conditions needed.
#[derive(Clone, Copy)]
pub enum Inference<'a> {
    Refl,
    Sym(Thm),
    Trans(Thm, Thm),
    Cong(&'a [Option<Thm>; 3]),
    Hypothesis {
        position: usize,
    },
    Axiom {
        axiom: Axiom,
        arguments: &'a [Term],
        premises: &'a [Thm],
        facts: &'a [Thm],
    },
    Apply {
        lemma: &'a Arc<Lemma>,
        arguments: &'a [Term],
        premises: &'a [Thm],
        facts: &'a [Thm],
    },
    Meadow {
        facts: &'a [Thm],
    },
    Rdp,
    /// One application gives a theorem for each equation. They are reported in order.
    Rsp {
        premises: &'a [Thm],
        position: usize,
    },
    Maps {
        facts: &'a [Thm],
    },
    /// A rule beyond the paper. `fair` gives a theorem for each pair, all with the same premises.
    Extension {
        rule: Extension,
        premises: &'a Arc<[Thm]>,
        facts: &'a [Thm],
    },
    Cases {
        branches: &'a [(Context, Thm)],
        facts: &'a [Thm],
    },
    Induction {
        step: Thm,
    },
    /// A rule for sums over an infinite sort, or for recursion over data.
    Infinite {
        rule: &'a Infinite,
        premises: &'a Arc<[Thm]>,
        facts: &'a [Thm],
    },
    /// It was let in without a derivation.
    Admission,
}

#[derive(Clone)]
pub enum Infinite {
    /// Congruence under the sum over this variable.
    UnderSum(Term),
    Law(SumLaw),
    /// As `fair`.
    Unique(Arc<Reading>),
}

pub trait Recorder: Send + Sync {
    /// Is told of each theorem after those that it is derived from.
    fn record(&self, thm: Thm, inference: Inference);

    /// Whether it has a use for every rule. If not, the search keeps to what a script can cite, as far as it can.
    fn takes_all(&self) -> bool {
        false
    }
}

/// Out of line, so that a rule pays one test of a pointer while nothing is recorded.
#[cold]
#[inline(never)]
pub(super) fn report<'a>(recorder: &dyn Recorder, thm: Thm, how: impl FnOnce() -> Inference<'a>) {
    recorder.record(thm, how());
}
