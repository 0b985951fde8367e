//! Untrusted search for proofs. Whatever it finds, it finds by calling the kernel's rules.

mod ac;
mod auto;
mod budget;
mod evident;
mod expand;
mod failure;
mod prover;
mod reorder;
mod schema;
mod smt;
mod spec;
pub mod step;
pub mod trace;

pub use auto::{Contrast, Parting};
pub use budget::{Limits, Progress, Watcher};
pub use expand::Summand;
pub use failure::{Derived, Failure, Limit};
pub use prover::Prover;
pub use reorder::leaves;
pub use schema::{Law, Schema};
pub use smt::SolverFault;
pub use spec::SpecFault;
