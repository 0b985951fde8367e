//! Findings and reference material, written out for people and for programs.

pub mod deps;
pub mod derive;
mod dot;
pub mod explain;
pub mod graph;
pub mod json;
mod sharing;
mod snippet;
pub mod terminal;

pub use snippet::printable;
