//! `pipa graph`

use super::Finished;
use super::process::Process;
use crate::check::{Wording, undecided};
use crate::report::graph;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    process: Process,
    /// Merge bisimilar states, and drop inert silent steps
    #[arg(long, alias = "minimize")]
    minimise: bool,
    #[arg(long, value_enum, default_value = "dot")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For Graphviz
    Dot,
    /// For mCRL2
    Aut,
}

pub fn run(arguments: &Arguments) -> Finished {
    arguments.process.print(|checker, env, term, span| {
        let system = checker.in_model(None, |model| model.system(term, arguments.minimise));
        let system = system.map_err(|why| undecided(why, "the transition system", span))?;
        let printer = Wording::new(checker.prover.terms(), &env.scope).printer;
        Ok(match arguments.format {
            Format::Dot => graph::dot(&system, printer),
            Format::Aut => graph::aut(&system, printer),
        })
    })
}
