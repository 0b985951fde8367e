//! The trusted core, in three parts. Each uses only those before it.
//!
//! | part | holds |
//! |---|---|
//! | [`term`] | the signature, the terms, substitution and the evaluation of data |
//! | [`decide`] | the decision procedures for data and for probabilities |
//! | [`rules`] | theorems, the paper's axioms, and the rules that make theorems |
//!
//! The kernel does no input or output and no search for proofs, and knows nothing of source text.
//! `docs/architecture.md` explains its terms of art.

mod decide;
mod rules;
mod term;

pub use decide::{Decision, Witness, algebra, decide};
pub use rules::{
    Admission, Axiom, AxiomSet, Cluster, Condition, Context, Extension, Extensions, Hole, Inference, Infinite,
    Instance, Instances, Kernel, LawRow, Lemma, NoInstances, Reading, Receipt, Recorder, Refusal, Side, Soundness,
    SpecId, Statement, SumLaw, Support, Thm,
};
pub use term::{
    ActionId, Equation, FlexId, FunId, Kind, Op, Signature, Sort, SortDef, TableFault, Template, Term, Terms, fraction,
    integer_operation,
};
