//! `pipa completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Finished, Status, console};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shell that is to read them
    #[arg(value_enum)]
    shell: Shell,
}

pub(super) fn run(arguments: &Arguments) -> Finished {
    // The generator panics if it cannot write, so it does not get standard output.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "pipa", &mut script);
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Ok)
}
