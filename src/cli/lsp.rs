//! `pipa lsp`

use super::{Finished, Status};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Speak on standard input and output, as it does anyway; some editors pass this
    #[arg(long = "stdio")]
    _stdio: bool,
}

pub(super) fn run(_arguments: &Arguments) -> Finished {
    // The protocol asks for exit code 1 if the editor leaves without a `shutdown`.
    crate::lsp::serve().map(|was_shut_down| if was_shut_down { Status::Ok } else { Status::Refused })
}
