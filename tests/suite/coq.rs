//! `pipa export --format coq`, without Coq. `.ci/coq` has Coq check the output.

use std::path::Path;

use crate::harness::{Output, folder, pipa_in, root};

fn export(folder: &Path, arguments: &[&str]) -> Output {
    pipa_in(folder, &[&["export", "--format", "coq"], arguments].concat())
}

/// What the command says, and the file that it writes for the script.
fn exported(script: &str) -> (Output, String) {
    let folder = folder(&[("a.pipa", script)]);
    let output = export(folder.path(), &["a.pipa", "-o", "out"]);
    (output, std::fs::read_to_string(folder.path().join("out/Script_a.v")).unwrap())
}

#[test]
fn names_and_comments_stay_text() {
    let (output, text) = exported(&std::fs::read_to_string(root().join("tests/coq/names.pipa")).unwrap());
    assert_eq!(output.code, 0);
    insta::assert_snapshot!(format!("{}\n{text}", output.stderr));
}

#[test]
fn the_name_of_a_file_stays_text() {
    let folder = folder(&[("in/Table.pipa", ""), ("in/more/table.pipa", ""), ("in/$(x) é.pipa", "")]);
    assert_eq!(export(folder.path(), &["in", "-o", "out"]).code, 0);
    for name in ["Makefile", "Table.v", "Script_table.v", "Script_table_2.v", "Script___x_uE9.v"] {
        assert!(folder.path().join("out").join(name).exists(), "no {name}");
    }
}

#[test]
fn what_is_not_derived_soundly_is_left_out() {
    let (output, text) = exported(
        "act a, b
        lemma wrong : a = b by A1
        lemma doubtful (x, y, z : Proc) : (x + y) . z = x . z + y . z by A4
        lemma right : a + b = b + a by A1",
    );
    assert_eq!(output.code, 1);
    assert!(output.stderr.contains("`wrong` is left out, since its verdict is `failed`"));
    assert!(output.stderr.contains("`doubtful` is left out, since its verdict is `as-printed`"));
    assert_eq!(text.matches("\nTheorem ").count(), 1);
    assert!(text.contains("\nTheorem lemma_right :"));
}

#[test]
fn a_condition_without_a_tactic_is_a_hypothesis() {
    let (output, text) = exported("act a lemma l (p : Prob) (h : 2 * p * p = 1) : a +{2 * p} a = a by pA3");
    assert_eq!(output.stderr, "warning: a.pipa: `l` has hypotheses in Coq for a condition on weights\n");
    assert!(text.contains("Definition assumption_1 : Prop := forall (p : Qc) (range'p : probability p), (implb "));
    assert!(text.contains("Theorem lemma_l (assumed_1 : assumption_1) (p : Qc) (range'p : probability p) :"));
}

#[test]
fn the_equations_of_a_specification_are_theorems() {
    let (output, text) = exported("act a spec S { X = a . X  Y = a . a . Y } lemma l : X = Y by auto");
    assert_eq!((output.code, &*output.stderr), (0, ""));
    assert!(text.contains("Theorem lemma_Y_equation :\n  proc_Y == (Basic act_a) · ((Basic act_a) · proc_Y)."));
}

#[test]
fn a_project_needs_a_folder_of_its_own() {
    let folder = folder(&[("a.pipa", "act a"), ("Makefile", "mine")]);
    assert_eq!(export(folder.path(), &["a.pipa"]).code, 2);
    assert_eq!(export(folder.path(), &["a.pipa", "-o", "."]).code, 2);
    assert_eq!(export(folder.path(), &["a.pipa", "-o", "Makefile"]).code, 2);
    assert_eq!(std::fs::read_to_string(folder.path().join("Makefile")).unwrap(), "mine");
    for _again in 0..2 {
        assert_eq!(export(folder.path(), &["a.pipa", "-o", "out"]).code, 0);
    }
}
