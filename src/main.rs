use std::process::ExitCode;

fn main() -> ExitCode {
    pipa_check::run(std::env::args_os())
}
