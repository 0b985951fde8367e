//! Input past a limit gets a short refusal, and long input below the limits checks.

use crate::harness::{Report, check, folder, pipa_in};

const ACTIONS: &str = "act a, b, s(Nat)\n";

/// `first`, and then `next` for each level, with `@` for that level and `#` for the one before.
fn tower(first: &str, next: &str, levels: usize) -> String {
    let level = |at: usize| next.replace('@', &at.to_string()).replace('#', &(at - 1).to_string()) + "\n";
    format!("{first}\n{}", (1..=levels).map(level).collect::<String>())
}

fn lemma(statement: &str) -> String {
    format!("lemma it : {statement}\n")
}

fn sum(members: impl Iterator<Item = usize>) -> String {
    members.map(|at| format!("s({at})")).collect::<Vec<_>>().join(" + ")
}

/// Checks a script, whose report must be short.
#[track_caller]
fn briefly(script: &str) -> Report {
    let report = check(&format!("{ACTIONS}{script}"));
    assert!(report.0.to_string().len() < 30_000, "the report is long");
    report
}

#[test]
fn input_past_a_limit_is_refused() {
    let scripts = [
        lemma(&format!("{}a = a by refl", "(".repeat(300_000))),
        lemma(&format!("({}true) :-> a = a by refl", "forall i : Nat, ".repeat(300))),
        lemma("sum(i in 1..1000000000: s(i)) = a by refl"),
        lemma("sum(i in 1..100000, j in 1..100000: s(i)) = a by refl"),
        lemma(&format!("s({}) = a by refl", "9".repeat(30_000))),
        lemma(&format!("a +{{0.{}}} b = a by refl", "9".repeat(30_000))),
        "act c[0..999999999999]".into(),
        tower("sort S0 = Nat", "sort S@ = (S#, S#)", 20),
        tower("const c0 = 10", "const c@ = c# * c#", 20),
        tower("def D0(x : Proc) = x + x", "def D@(x : Proc) = D#(D#(x))", 20),
        tower("def D0(p : Prob) = a +{p} b", "def D@(p : Prob) = D#(p * p)", 40) + &lemma("D40(1/3) = a by refl"),
    ];
    for script in scripts {
        let report = briefly(&script);
        assert_eq!(report.codes().first(), Some(&"limit"), "{script:.80}\n{report}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let files = folder(&[("big.pipa", "")]);
    std::fs::File::create(files.path().join("big.pipa")).unwrap().set_len((64 << 20) + 1).unwrap();
    let output = pipa_in(files.path(), &["check", "big.pipa"]);
    assert!((output.stdout + &output.stderr).contains("larger than the limit of 64 MiB"));
}

#[test]
fn evaluation_past_a_limit_is_undecided() {
    for (first, next) in [("i * i", "f#(i * i)"), ("i + 1", "f#(f#(i))")] {
        let functions =
            tower(&format!("fun f0(i : Nat) : Nat = {first}"), &format!("fun f@(i : Nat) : Nat = {next}"), 60);
        assert_eq!(briefly(&(functions + &lemma("s(f60(10)) = s(1) by IMP1"))).codes(), ["undecided"]);
    }
}

#[test]
fn a_long_sum_checks() {
    let statement = format!("{} = {} by A1, A2", sum(0..20_000), sum((0..20_000).rev()));
    assert_eq!(briefly(&lemma(&statement)).verdict("it"), "proved");
}

#[test]
fn a_long_sum_that_lacks_a_summand_fails_without_reaching_a_limit() {
    let report = briefly(&lemma(&format!("{} = {} by A1, A2", sum(0..20_000), sum((1..20_000).rev()))));
    assert_eq!(report.verdict("it"), "failed");
    assert!(!report.codes().contains(&"limit"), "{report}");
}

#[test]
fn a_long_sequence_checks() {
    let sequence = ["a"; 100_000].join(" . ");
    assert_eq!(briefly(&lemma(&format!("{sequence} . eps = {sequence} by A8"))).verdict("it"), "proved");
}

#[test]
fn large_coefficients_use_up_the_steps_of_a_decision() {
    let script = "act a, b, c
        lemma l (p, q : Prob) : (a +{p} b) +{q} c = a +{q*p} (b +{(q-p*q)/(9223372036854775807-q*p)} c) by pA2";
    assert_eq!(crate::harness::check(script).verdict("l"), "failed");
}
