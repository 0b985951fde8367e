//! `pipa derive`

use std::path::PathBuf;
use std::sync::Arc;

use super::deps::no_such_lemma;
use super::options::Checking;
use super::{Finished, Status, console};
use crate::check::{Checker, Module, Options, Origin, Verdict};
use crate::elaborate::Meaning;
use crate::limits::FILE_BYTES;
use crate::prove::Law;
use crate::report::derive::Derivation;
use crate::syntax::{Item, ItemKind, Script};

#[derive(clap::Args)]
pub struct Arguments {
    /// The script that holds or imports the lemma
    file: PathBuf,
    /// The name of the lemma
    lemma: String,
    #[command(flatten)]
    checking: Checking,
}

pub fn run(arguments: &Arguments) -> Finished {
    let name = &*arguments.lemma;
    let options = Options { traced_lemma: Some(name.into()), ..arguments.checking.options() };
    let (mut checker, module) = arguments.checking.load(&arguments.file, options)?;
    let known = module.env.lemmas.get(name).ok_or_else(|| no_such_lemma(name, module.env.lemmas.names()))?;
    let outcome = checker.outcome(known.value.id).clone();
    let law = known.value.schema.as_ref().map(|schema| &schema.law).filter(|_| outcome.verdict <= Verdict::AsPrinted);
    let (Some(Law::Lemma(lemma)), Some(trace)) = (law, checker.prover.trace.take()) else {
        checker
            .diagnostics
            .retain(|it| Arc::ptr_eq(&it.source, &outcome.place.source) && it.diagnostic.span >= outcome.place.span);
        console::report_errors(&checker.diagnostics);
        console::complain(&format!(
            "error: the verdict on `{name}` is `{}`, so it has no derivation from the axioms\n",
            outcome.verdict.name()
        ));
        return Ok(Status::Refused);
    };
    let declarations = declarations(&checker, &module);
    let lemmas = Derivation::script(&mut checker.prover.kernel, &trace, name, lemma, &module.env.scope.abbreviations);
    let script = format!("{declarations}\n{}\n", lemmas.unwrap_or_default().trim_end());
    if script.len() as u64 > FILE_BYTES {
        console::complain(&format!(
            "warning: this script has {} MiB, which is more than `pipa check` reads\n",
            script.len() >> 20
        ));
    }
    console::print(&script).map(|()| Status::Ok)
}

/// The declarations of the file and of all that it imports, so that the result stands alone.
fn declarations(checker: &Checker, module: &Module) -> String {
    let files = checker.imported().filter(|(origin, _)| matches!(origin, Origin::File(_))).map(|(_, module)| &**module);
    let scripts: Vec<(Script, u32)> =
        files.chain([module]).map(|file| (crate::syntax::parse(&file.source), file.end)).collect();
    let mut items: Vec<(&Script, &Item)> = Vec::new();
    for (script, end) in &scripts {
        let is_declaration =
            |item: &&Item| !matches!(item.kind, ItemKind::Lemma(_) | ItemKind::Import(_) | ItemKind::Broken);
        items.extend(
            script
                .items
                .iter()
                .take_while(|item| item.span.end <= *end)
                .filter(is_declaration)
                .map(|item| (script, item)),
        );
    }
    // One file has one communication table, which must be complete before a specification can close it.
    items.sort_by_key(|(_, item)| {
        !matches!(item.kind, ItemKind::Const(..) | ItemKind::Sort(..) | ItemKind::Act(_) | ItemKind::Comm(..))
    });
    let text = |(script, item): (&Script, &Item)| {
        if let ItemKind::Const(name, _) = item.kind
            && let Some(Meaning::Integer(value)) =
                module.env.scope.terms.get(&script[name.symbol]).map(|entry| &entry.value)
        {
            return format!("const {} = {value}\n", script[name.symbol]);
        }
        format!("{}\n", script.source.slice(item.span))
    };
    items.into_iter().map(text).collect()
}
