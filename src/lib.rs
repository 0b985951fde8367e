//! `pipa` checks derivations in C.A. Middelburg's probabilistic imperative process algebra.
//!
//! This crate builds the `pipa` command, and lets other programs embed its checker.
//!
//! ```
//! use pipa_check::{Checker, Verdict};
//!
//! let script = "act a, b  lemma swap : a + b = b + a by A2";
//! let report = Checker::new().check("swap.pipa", script);
//! assert_eq!(report.results[0].verdict, Verdict::Failed);
//!
//! let mended = report.diagnostics[0].fixes[0].apply(script).unwrap();
//! assert!(Checker::new().check("swap.pipa", &mended).passes_strictly());
//! ```
//!
//! A [`Checker`] touches no file, clock, thread or process. Imports come through a [`Loader`], and its [`Limits`] count
//! work, so a verdict is the same on every machine.
//!
//! The feature `cli`, which is on by default, adds the command line as `run`, with all that it needs of the system.

#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(unused, reason = "much of the core serves only the commands"))]

mod api;
mod check;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod coq;
mod derive;
mod diagnostic;
mod elaborate;
mod encoding;
mod exercise;
mod export;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;
mod grade;
#[cfg(feature = "cli")]
mod host;
mod ide;
mod kernel;
mod limits;
mod lock;
#[cfg(feature = "cli")]
mod lsp;
mod messages;
mod model;
mod print;
mod prove;
mod report;
mod source;
mod stack;
mod syntax;
mod verdict;
#[cfg_attr(not(feature = "workbench"), allow(unused, reason = "only the page calls it"))]
mod workbench;

pub use api::{Cancel, Checker, Diagnostic, Edit, Fix, InvalidConstant, Location, Outcome, Report};
pub use check::Loader;
#[cfg(feature = "cli")]
pub use cli::run;
pub use diagnostic::Severity;
pub use prove::Limits;
pub use verdict::Verdict;
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub use workbench::Workbench;

/// Checks the script `text` as if it were a file called `name`, and gives the report that
/// `pipa check --format json` prints. It reads no file. With the feature `cli`, the reason `smt` runs an installed solver.
///
/// ```
/// let report = pipa_check::check_to_json("swap.pipa", "act a, b  lemma swap : a + b = b + a by A1");
/// assert!(report.contains(r#""verdict": "proved""#));
/// ```
pub fn check_to_json(name: &str, text: &str) -> String {
    let options = check::Options::default();
    #[cfg(feature = "cli")]
    let options = check::Options { solver: host::options().solver, ..options };
    let mut checker = check::Checker::new(options);
    let module = checker.check(std::sync::Arc::new(source::Source::new(name, text)), None);
    report::json::findings(&checker.findings(&module))
}
