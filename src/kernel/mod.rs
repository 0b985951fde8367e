//! The trusted core: terms, the signature, the axioms, the rules and their side conditions.
//!
//! A [`Thm`] or a [`Lemma`] can be made by the following methods of [`Kernel`], and in no other way.
//!
//! | method | rule |
//! |---|---|
//! | `refl`, `sym`, `trans`, `cong` | equational logic |
//! | `assume` | hypotheses |
//! | `generalise`, `apply` | discharging hypotheses; substitution with modus ponens |
//! | `axiom` | an instance of a row of the table in `axioms.rs`, IMP1 and IMP2 included |
//! | `rdp`, `rsp` | recursion |
//! | `meadow` | a fact of the signed meadow of rationals |
//! | `maps` | maps that agree on every flexible variable in scope; leaves a mark |
//! | `admit` | anything; leaves a mark |
//! | `burden` | the same equation, with more marks |
//!
//! Several rules take `given`: theorems that a side condition may lean on. Those that it does lean
//! on pass their hypotheses and marks to the result.
//!
//! The kernel does no input or output and no search for proofs, and knows nothing of source text.

mod axioms;
mod build;
pub mod data;
mod decision;
pub mod fraction;
mod fuel;
mod inspect;
mod ledger;
pub mod meadow;
mod nature;
mod op;
mod polynomial;
mod recursion;
mod refusal;
mod rules;
mod side;
mod signature;
mod sorting;
mod template;
mod term;
#[cfg(test)]
mod tests;

pub use axioms::{Axiom, AxiomSet, Condition, Statement};
pub use decision::{Decision, Witness};
pub use ledger::{Assumption, Basis, Context, Support};
pub use recursion::SpecId;
pub use refusal::Refusal;
pub use rules::{Kernel, Lemma, Thm};
pub use side::Side;
pub use signature::{ActionId, FlexId, FunId, Kind, Signature, Sort, SortDef};
pub use template::Template;
pub use term::{Equation, Op, Term, Terms};
