//! Exit codes, flags and the JSON report.

use serde_json::json;

use crate::harness::pipa;

#[test]
fn exit_codes_follow_the_verdicts() {
    for (script, plain, strict) in [
        ("lemma l : a = a by refl", 0, 0),
        ("lemma l (x : Proc) : (eps + eps) . x = eps . x + eps . x by A4", 0, 1),
        ("axiom l : a = delta", 0, 1),
        ("lemma l : a = delta by sorry", 1, 1),
        ("lemma l : a = delta by A1", 1, 1),
        ("act a", 1, 1),
        ("def", 1, 1),
    ] {
        let files = [("a.pipa", &*format!("act a\n{script}"))];
        assert_eq!(pipa(&files, &["check", "a.pipa"]).code, plain, "{script}");
        assert_eq!(pipa(&files, &["check", "--strict", "a.pipa"]).code, strict, "{script}");
    }
}

#[test]
fn bad_usage_gives_2() {
    let files = [("a.pipa", "const n = 1"), ("empty/notes.txt", "")];
    for arguments in [
        &["check"][..],
        &["check", "missing.pipa"],
        &["check", "empty"],
        &["check", "--set", "n", "a.pipa"],
        &["check", "--set", "m=2", "a.pipa"],
        &["explain", "A99"],
    ] {
        let output = pipa(&files, arguments);
        assert_eq!(output.code, 2, "{arguments:?}");
        assert!((output.stdout + &output.stderr).contains("error"), "{arguments:?}");
    }
}

#[test]
fn set_overrides_a_constant() {
    let files = [("a.pipa", "const n = 2 act a lemma l : sum(i in 1..n: a) = a by refl")];
    assert_eq!(pipa(&files, &["check", "a.pipa"]).code, 1);
    assert_eq!(pipa(&files, &["check", "--set", "n=1", "a.pipa"]).code, 0);
}

#[test]
fn json_covers_a_folder_in_order() {
    let files = [("d/b.pipa", "act a\n\nlemma l : a + delta = a by A6"), ("d/a.pipa", "lemma k : eps = eps by refl")];
    let report = pipa(&files, &["check", "--format", "json", "d", "d/a.pipa"]).json();
    let fields = |it: &serde_json::Value| json!([it["file"], it["name"], it["line"], it["verdict"], it["uses"]]);
    assert_eq!(
        report.results().iter().map(fields).collect::<Vec<_>>(),
        [json!(["d/a.pipa", "k", 1, "proved", []]), json!(["d/b.pipa", "l", 3, "proved", ["A6"]])]
    );
}

#[test]
fn a_pipe_gets_no_colour() {
    let output = pipa(&[("a.pipa", "lemma l : eps = delta by A1")], &["check", "a.pipa"]);
    assert!(output.stdout.contains("wrong-instance") && !output.stdout.contains('\u{1b}'));
}
