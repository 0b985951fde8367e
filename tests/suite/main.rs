//! The tests that use `pipa` from outside, as one program so that they link once.

mod auto_properties;
mod automation;
mod axioms;
mod command_line;
mod docs;
mod harness;
mod imports;
mod library_tools;
mod messages;
mod proofs;
mod random;
mod scripts;
mod semantics;
mod stdlib;
mod steps;
mod z3;
