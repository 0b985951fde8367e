//! The command line.

mod check;
mod completions;
mod console;
mod deps;
mod derive;
mod expand;
mod explain;
mod export;
mod find;
mod fmt;
mod grade;
mod graph;
mod lsp;
mod measure;
mod options;
mod plot;
mod process;
mod progress;
mod saved;
mod sheet;
mod shelf;
mod sweep;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A proof assistant for Middelburg's probabilistic imperative process algebra.
#[derive(Parser)]
#[command(
    name = "pipa",
    version,
    after_help = "Exit codes: 0 all is well, 1 a script has an error, 2 bad usage or an unreadable file."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check scripts, and give a verdict on each lemma
    Check(check::Arguments),
    /// Explain an axiom or an error code, or list the axioms
    Explain(explain::Arguments),
    /// List the axioms and lemmas that match a pattern
    Find(find::Arguments),
    /// Show what a lemma rests on, and what rests on it
    Deps(deps::Arguments),
    /// Print the first steps of a process
    Expand(process::Process),
    /// Print the derivation of a lemma as a script of axioms and rules only
    Derive(derive::Arguments),
    /// Write the transition system of a process
    Graph(graph::Arguments),
    /// Work out a probability or a mean, at its least and its greatest
    Measure(measure::Arguments),
    /// Print an exercise sheet without its solutions
    Handout(sheet::SheetArguments),
    /// Mark submissions against an exercise sheet
    Grade(grade::Arguments),
    /// Lay scripts out in the standard way
    Fmt(fmt::Arguments),
    /// Typeset the derivations of a script as LaTeX or HTML, or write them for Coq
    Export(export::Arguments),
    /// Serve an editor by the Language Server Protocol
    Lsp(lsp::Arguments),
    /// Print completions for a shell
    Completions(completions::Arguments),
}

/// How a command ends. The numbers are the exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Ok = 0,
    Refused = 1,
    Usage = 2,
}

/// A command that cannot do its work says why.
type Finished = Result<Status, String>;

/// Most of it is never touched. It spares deep terms the cost of switching stacks.
const STACK_BYTES: usize = 64 << 20;

/// Runs the `pipa` command. The first of `arguments` is the name of the program.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(error) => {
            let _nowhere_else_to_say_it = error.print();
            return ExitCode::from(if error.use_stderr() { Status::Usage } else { Status::Ok } as u8);
        }
    };
    let status = stacker::grow(STACK_BYTES, || dispatch(command)).unwrap_or_else(|why| {
        console::complain(&format!("error: {why}\n"));
        Status::Usage
    });
    ExitCode::from(status as u8)
}

fn dispatch(command: Command) -> Finished {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Find(arguments) => find::run(&arguments),
        Command::Deps(arguments) => deps::run(&arguments),
        Command::Expand(arguments) => expand::run(&arguments),
        Command::Derive(arguments) => derive::run(&arguments),
        Command::Graph(arguments) => graph::run(&arguments),
        Command::Measure(arguments) => measure::run(&arguments),
        Command::Handout(arguments) => sheet::handout(&arguments),
        Command::Grade(arguments) => grade::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Lsp(arguments) => lsp::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments),
    }
}
