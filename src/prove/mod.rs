//! Untrusted search for proofs. Whatever it finds, it finds by calling the kernel's rules.

mod ac;
mod budget;
mod evident;
mod failure;
mod prover;
mod reorder;
mod schema;
mod smt;
mod spec;
pub mod step;

pub use budget::{Limits, Progress, Watcher};
pub use failure::{Derived, Failure, Limit};
pub use prover::Prover;
pub use schema::Schema;
pub use smt::SolverFault;
pub use spec::SpecFault;
