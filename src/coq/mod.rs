//! `pipa export --format coq`: the kernel's record as proofs that Coq checks against the semantics in `coq/`.
//!
//! Nothing here is trusted but the statements. A tactic is only called on a goal that it is known to solve. Any other
//! goal becomes an *assumption*: a closed proposition that each theorem which needs it takes as a hypothesis.
//!
//! | file | job |
//! |---|---|
//! | `script`, `signature` | the file for one script: its theorems; its declarations |
//! | `writer`, `names` | definitions and lemmas, with what they need; names and comments |
//! | `term` | terms, types and equations |
//! | `proof`, `congruence` | the rules of `logic.rs`, and cases; the normal forms that the kernel's constructors keep |
//! | `condition`, `certificate`, `cells` | side conditions on data and on weights |
//! | `sets`, `nature` | side conditions on sets; `resolved` and `never_ends` |
//! | `recursion`, `system`, `pairs` | constants and RDP; a linear system and its ranks; RSP and fair recursion |
//! | `sums`, `cluster`, `induction`, `unread` | binders and infinite sums; CFAR; induction; `unread` |
//! | `tests` | prints `coq/Table.v` from the table of axioms |

mod cells;
mod certificate;
mod cluster;
mod condition;
mod congruence;
mod induction;
mod names;
mod nature;
mod pairs;
mod proof;
mod recursion;
mod script;
mod sets;
mod signature;
mod sums;
mod system;
mod term;
#[cfg(test)]
mod tests;
mod unread;
mod writer;

use std::path::Path;

use names::Names;

use crate::check::{Checker, Module};
use crate::derive::Trace;

/// A file that marks a folder as a project of ours.
pub const LANDMARK: &str = "Replay.v";

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../coq/", $name)))),*] };
}

/// What `Table.v` needs, and the means to build it.
const THEORY: &[(&str, &str)] = embedded! {
    "Makefile" "_CoqProject" "Alphabet.v" "Axioms.v" "AxiomsBasic.v" "AxiomsData.v" "AxiomsMerge.v" "AxiomsRenaming.v"
    "AxiomsTactics.v" "AxiomsToss.v" "Bisimilarity.v" "Cells.v" "Cfar.v" "Cluster.v" "Collapse.v" "Concurrency.v"
    "Conditions.v" "Congruence.v" "Contexts.v" "Data.v" "Distributions.v" "Evident.v" "Fair.v" "Linear.v" "Nature.v"
    "Notation.v" "Offers.v" "Ranks.v" "Rationals.v" "Reach.v" "Recursion.v" "Replay.v" "Semantics.v" "Silent.v"
    "Table.v" "Unread.v" "Families.v" "Pairs.v" "Sums.v" "Certificate.v" "Laws.v" "Sets.v"
};

/// The theory, and one Coq file for each script.
pub struct Project {
    files: Vec<(String, String)>,
    names: Names,
    /// What the reader of each file must know of how its script was checked.
    remark: Option<String>,
}

impl Project {
    pub fn new(remark: Option<String>) -> Self {
        let files = THEORY.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Project { files, names: Names::default(), remark }
    }

    /// Adds a script that was checked with `trace` as the kernel's recorder, and gives the warnings.
    pub fn add(&mut self, checker: &mut Checker, module: &Module, trace: &Trace) -> Vec<String> {
        let stem = Path::new(&*module.source.name).file_stem().unwrap_or_default().to_string_lossy();
        // Some file systems do not tell the cases of letters apart.
        let name = self.names.fresh("Script_", &stem.to_lowercase());
        let (text, warnings) = script::write(checker, module, trace, self.remark.as_deref());
        self.files.push((format!("{name}.v"), text));
        warnings
    }

    /// The name and the text of each file.
    pub fn files(&self) -> &[(String, String)] {
        &self.files
    }
}
