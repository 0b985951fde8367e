//! The scripts below `proofs/`, checked through the command.

use std::path::{Path, PathBuf};

use crate::harness::{pipa_in, root};

fn scripts_below(folder: &Path) -> Vec<PathBuf> {
    let mut scripts = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            scripts.extend(scripts_below(&path));
        } else if path.extension().is_some_and(|extension| extension == "pipa") {
            scripts.push(path);
        }
    }
    scripts.sort();
    scripts
}

#[test]
fn every_script_has_its_expected_verdicts_and_no_unused_reason() {
    let scripts = scripts_below(&root().join("proofs"));
    let mut lemmas = 0;
    for script in &scripts {
        let path = script.strip_prefix(root()).unwrap().to_str().unwrap();
        // Shown on a failure, to say which script it was.
        println!("{path}");
        let report = pipa_in(root(), &["check", "--format", "json", path]).json();
        lemmas += report.results().len();
        report.assert_as_expected(&std::fs::read_to_string(script).unwrap());
        assert!(!report.has_error(), "the README checks this folder, so {path} must pass\n{report}");
        assert!(!report.codes().contains(&"unused-reason"), "{path}\n{report}");
    }
    assert!(lemmas > scripts.len());
}
