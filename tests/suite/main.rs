//! The tests that use `pipa` from outside, as one program so that they link once.

mod auto_properties;
mod automation;
mod axioms;
mod command_line;
mod docs;
mod encodings;
mod export;
mod formatting;
mod grading;
mod harness;
mod imports;
mod library_tools;
mod limits;
mod lsp;
mod messages;
mod mutations;
mod proofs;
mod random;
mod scripts;
mod semantics;
mod shell;
mod stdlib;
mod steps;
mod z3;
