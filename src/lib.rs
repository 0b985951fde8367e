//! `pipa` checks derivations in C.A. Middelburg's probabilistic imperative process algebra.
//!
//! The product is the `pipa` command. This library offers that command as [`run`], and the check of
//! one script as [`check_to_json`]. `docs/architecture.md` describes the modules behind them.

mod check;
mod cli;
mod diagnostic;
mod elaborate;
mod export;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;
mod grade;
mod kernel;
mod limits;
mod lsp;
mod model;
mod notation;
mod prove;
mod report;
mod source;
mod stack;
mod syntax;

pub use cli::run;

/// Checks the script `text` as if it were a file called `name`, and gives the report that
/// `pipa check --format json` prints. It reads no file.
///
/// ```
/// let report = pipa_check::check_to_json("swap.pipa", "act a, b  lemma swap : a + b = b + a by A1");
/// assert!(report.contains(r#""verdict": "proved""#));
/// ```
pub fn check_to_json(name: &str, text: &str) -> String {
    let mut checker = check::Checker::new(check::Options::default());
    let module = checker.check(std::sync::Arc::new(source::Source::new(name, text)), None);
    report::json::findings(&checker.findings(&module))
}
