//! `pipa fmt`.

use super::Finished;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: &Arguments) -> Finished {
    Err("not supported yet".to_owned())
}
