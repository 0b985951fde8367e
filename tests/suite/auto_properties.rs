//! `auto`, `derive` and `claim` on random terms.

use fastrand::Rng;

use crate::harness::{check, pipa};
use crate::random::{Tree, cases, finite_pair, recursive_pair};

/// Derives the lemma `l` of `script`, and checks the result on its own.
#[track_caller]
fn assert_derives(script: &str) {
    let derived = pipa(&[("a.pipa", script)], &["derive", "a.pipa", "l"]);
    assert_eq!(derived.code, 0, "{script}\n{}", derived.stderr);
    let words: Vec<&str> = derived.stdout.split(|it: char| !it.is_alphanumeric()).collect();
    assert!(["auto", "expand", "ac", "import", "sorry"].iter().all(|word| !words.contains(word)), "{}", derived.stdout);
    let report = check(&derived.stdout);
    let is_strict = !report.has_error() && report.results().iter().all(|result| result["verdict"] == "proved");
    assert!(is_strict && report.verdict("l") == "proved", "{script}\n{}\n{report}", derived.stdout);
}

#[test]
fn what_derive_prints_checks_again() {
    let mut derived = 0;
    for seed in cases(120) {
        let rng = &mut Rng::with_seed(seed);
        let (declarations, left, right) = if seed % 2 == 0 { finite_pair(rng) } else { recursive_pair(rng) };
        let script = format!("{declarations}\nlemma l : {left} = {right} by auto");
        if left != right && check(&script).verdict("l") == "proved" {
            assert_derives(&script);
            derived += 1;
        }
    }
    assert!(derived >= 30, "only {derived} of the equations were true");
}

#[test]
fn derive_keeps_parameters_hypotheses_and_cited_lemmas() {
    let declarations =
        "import std.*  act a, b, c, s(Nat), r(Nat), m(Nat)  comm a | b = c  comm s | r = m  flex v, w : Nat";
    for lemma in [
        "lemma l (x, y : Proc) : encap{a, b}(a . x || b . y) = c . encap{a, b}(x || y) by expand",
        "lemma l (x, y : Proc) (h : x = x + x) : (x + a) + (y + x) = y + a + x by auto",
        "lemma l (p, q : Prob) (h : p + q <= 1) : (a + b) +{p + q} c = c +{1 - q - p} (b + a) by auto",
        "spec E { X = a . b . X }  lemma l (x : Proc) (h : x = a . b . a . b . x) : x = X by auto",
        "spec E { X = a . a . X }  lemma l (x : Proc) (h : x = a . x) : x = X by RSP(trans(h, cong(h)))",
        "spec E { X = [v := 0] . [w := 1] . s(v) . X }  lemma l (m1, m2 : Map) : eval{m1}(X) = eval{m2}(X) by auto",
        "lemma l (x : Proc) (m1, m2 : Map) : eval{m1}([v := 0] . [w := 0] . x) = eval{m2}([v := 0] . [w := 0] . x) by auto",
        "lemma l : a . ((v = 1) :-> tau . ((v = 1) :-> b)) = a . ((v < 2 and v > 0) :-> b) by auto",
        "lemma l : encap{s, r}(s(v) || r(1) + r(2)) = encap{s, r}(s(v) || r(1)) by auto",
        "lemma l (x, y : Proc) (p : Prob) : (x + y) +{p} (y + x) = y + x proof have k : x + y = y + x by ac by k, pA3 qed",
        "lemma k (x : Proc) (h : x = x + x) : (eps + eps) . x = x + x by A4, A9  lemma l : (eps + eps) . a = a + a by k",
    ] {
        assert_derives(&format!("{declarations}\n{lemma}"));
    }
}

#[test]
fn auto_proves_what_sound_rewriting_keeps() {
    for seed in cases(150) {
        let rng = &mut Rng::with_seed(seed);
        let (declarations, term, _) = finite_pair(rng);
        let other: Tree = term.equivalent(rng, 6);
        let script = format!("{declarations}\nlemma l : {term} = {other} by auto");
        let report = check(&script);
        assert_eq!(report.verdict("l"), "proved", "{script}\n{report}");
    }
}

#[test]
fn auto_and_claim_agree() {
    let mut verdicts = [0, 0];
    for seed in cases(500) {
        let rng = &mut Rng::with_seed(seed);
        let (declarations, left, right) = if seed % 2 == 0 { finite_pair(rng) } else { recursive_pair(rng) };
        let script = format!(
            "{declarations}\nlemma l : {left} = {right} by auto\nclaim same : {left} ~ {right}\nclaim apart : {left} !~ {right}"
        );
        let report = check(&script);
        let is_proved = report.verdict("l") == "proved";
        let expected = if is_proved { ["holds", "failed"] } else { ["failed", "holds"] };
        assert_eq!([report.verdict("same"), report.verdict("apart")], expected, "{script}\n{report}");
        assert!(is_proved || report.codes()[0] == "sides-part", "{script}\n{report}");
        verdicts[usize::from(is_proved)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 100), "{verdicts:?}");
}
