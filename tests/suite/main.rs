//! The tests that use `pipa` from outside, as one program so that they link once.

mod command_line;
mod docs;
mod harness;
mod messages;
mod random;
mod scripts;
mod steps;
mod axioms;
mod harness;
mod proofs;
