//! `pipa export`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::options::Checking;
use super::{Finished, Status, check, console};
use crate::check::{Checker, Loader, Module};
use crate::coq;
use crate::derive::Trace;
use crate::export::{Collector, Document, html, latex};
use crate::host::files::{self, Disk};
use crate::source::Source;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Scripts, or folders to search for them; each script is a section of one document
    #[arg(required = true, value_name = "FILE_OR_FOLDER")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum)]
    format: Format,
    /// Write to this file instead of standard output; for Coq, to this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Latex,
    Html,
    Coq,
}

pub(super) fn run(arguments: &Arguments) -> Finished {
    check_output(arguments)?;
    match arguments.format {
        Format::Latex => typeset(arguments, latex::write),
        Format::Html => typeset(arguments, html::write),
        Format::Coq => write_project(arguments),
    }
}

fn typeset(arguments: &Arguments, write: fn(&Document) -> String) -> Finished {
    let mut collector = Collector::new(Some(Arc::new(Disk)));
    let status = check_all(arguments, None, |checker, module| collector.add(checker, module))?;
    let text = write(&collector.finish(settings_remark(&arguments.checking)));
    match &arguments.output {
        Some(path) => write_file(path, &text)?,
        None => console::print(&text)?,
    }
    Ok(status)
}

fn write_project(arguments: &Arguments) -> Finished {
    let folder = arguments.output.as_ref().ok_or("`--format coq` writes several files; name their folder with `-o`")?;
    // A project brings its own Makefile, which must not replace another.
    let is_in_use = std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some());
    if is_in_use && !folder.join(coq::LANDMARK).exists() {
        return Err(unwritable(folder, "that folder is neither empty nor an earlier export"));
    }
    let (mut project, trace) = (coq::Project::new(settings_remark(&arguments.checking)), Arc::new(Trace::whole()));
    let status = check_all(arguments, Some(&trace), |checker, module| {
        for warning in project.add(checker, module, &trace) {
            console::complain(&format!("warning: {warning}\n"));
        }
    })?;
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &files::Unreadable::from(error).why))?;
    project.files().iter().try_for_each(|(name, text)| write_file(&folder.join(name), text))?;
    Ok(status)
}

/// Checks each script with a kernel of its own, reports its errors, and hands it to `add`.
fn check_all(
    arguments: &Arguments,
    trace: Option<&Arc<Trace>>,
    mut add: impl FnMut(&mut Checker, &Module),
) -> Finished {
    let (mut status, mut constants) = (Status::Ok, FxHashSet::default());
    let unreadable = |path: &Path, it: files::Unreadable| format!("cannot read `{}`: {}", path.display(), it.why);
    for script in check::scripts(&arguments.files) {
        let path = &script.map_err(|(path, why)| unreadable(path, why))?;
        let text = files::read(path).map_err(|why| unreadable(path, why))?;
        let mut checker = Checker::new(arguments.checking.options());
        checker.prover.kernel.set_recorder(trace.map(|trace| trace.clone() as _));
        let module = checker.check(Arc::new(Source::new(path.display().to_string(), text)), Some(path));
        constants.extend(module.env.scope.constants().map(String::from));
        status = status.max(console::report_errors(&checker.findings(&module).diagnostics));
        add(&mut checker, &module);
    }
    arguments.checking.check_settings(|name| constants.contains(name))?;
    Ok(status)
}

fn write_file(path: &Path, text: &str) -> Result<(), String> {
    std::fs::write(path, text).map_err(|error| unwritable(path, &files::Unreadable::from(error).why))
}

/// A slip such as `-o a.pipa b.pipa` must not cost a script.
fn check_output(arguments: &Arguments) -> Result<(), String> {
    let Some(output) = &arguments.output else { return Ok(()) };
    let is_script = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pipa"))
        || arguments.files.iter().any(|file| Disk.identity(file) == Disk.identity(output));
    if is_script { Err(unwritable(output, "that is the name of a script")) } else { Ok(()) }
}

fn unwritable(path: &Path, why: &str) -> String {
    format!("cannot write `{}`: {why}", path.display())
}

/// The declarations are shown as written, so the reader must be told of other values.
fn settings_remark(checking: &Checking) -> Option<String> {
    let mut settings: Vec<_> =
        checking.options().settings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    settings.sort();
    (!settings.is_empty()).then(|| format!("Checked with {}, in place of what is declared.", settings.join(", ")))
}
