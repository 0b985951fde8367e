//! `pipa completions`

use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;

use super::{Cli, Finished, Status, console, explain};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shell that is to read them
    #[arg(value_enum)]
    shell: Shell,
}

/// The generated function offers flags for an empty word. With no offer, bash completes the names of files.
const BASH_FILES: &str = r#"
_pipa_or_files() {
    _pipa "$@"
    [[ $2 == -* ]] && return
    local word offered=("${COMPREPLY[@]}")
    COMPREPLY=()
    for word in "${offered[@]}"; do
        [[ $word == [-\<\[]* ]] || COMPREPLY+=("$word")
    done
}
complete -F _pipa_or_files -o bashdefault -o default pipa
"#;

pub(super) fn run(arguments: &Arguments) -> Finished {
    // The generator panics if it cannot write, so it does not get standard output.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command(), "pipa", &mut script);
    let extra = match arguments.shell {
        Shell::Bash => BASH_FILES.into(),
        // The generator for fish leaves out the values of arguments.
        Shell::Fish => {
            format!("complete -c pipa -n '__fish_seen_subcommand_from explain' -f -a '{}'\n", names().join(" "))
        }
        _ => String::new(),
    };
    console::print(&(String::from_utf8_lossy(&script).into_owned() + &extra))?;
    Ok(Status::Ok)
}

/// What `explain` knows. The generators do not quote a prime, so names with one are left out.
fn names() -> Vec<&'static str> {
    explain::names().filter(|name| !name.contains('\'')).collect()
}

fn command() -> clap::Command {
    let with_names = |name: clap::Arg| name.value_parser(PossibleValuesParser::new(names()));
    Cli::command().mut_subcommand("explain", |explain| explain.mut_arg("name", with_names))
}
