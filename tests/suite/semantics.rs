//! Counterexamples, the limit on claims, and `graph`.

use crate::harness::{Output, check, expect, pipa};
use crate::messages::shown;

const SCRIPT: &str = "act a, b
flex v : Nat
spec E { X = a +{1/3} b . X   N = [v := (v + 1) mod 200] . N }
";

fn run(script: &str, command: &str, arguments: &[&str]) -> Output {
    pipa(&[("a.pipa", script)], &[&[command, "a.pipa"], arguments].concat())
}

#[track_caller]
fn assert_says(script: &str, words: &str) {
    let said = check(script).to_string();
    assert!(said.contains(words), "{said}");
}

#[track_caller]
fn graph(arguments: &[&str]) -> String {
    let output = run(SCRIPT, "graph", arguments);
    assert_eq!((output.code, &*output.stderr), (0, ""));
    output.stdout
}

#[test]
fn a_failed_step_gets_one_of_three_notes() {
    assert_says("act a, b\nlemma l (x : Proc) : x + x = x by A1", "this step is false for x = a +{1/2} b");
    assert_says("act a, b\nlemma l : a + b = b + a by A2", "only its justification is wrong");
    assert_says("lemma l (x, y : Proc) : x + y = y + x by A2", "no counterexample found");
}

#[test]
fn a_false_axiom_or_theorem_draws_a_warning_and_keeps_its_verdict() {
    let report = expect(
        "// expect: assumed false-theorem
        axiom twice (x : Proc) : x + x = x
        // expect: as-printed false-theorem
        lemma spread (x, y, z : Proc) : (x + y) . z = x . z + y . z by A4",
    );
    assert!(!report.has_error());
}

#[test]
fn a_true_axiom_draws_no_warning() {
    assert!(check("axiom swap (x, y : Proc) : x + y = y + x").codes().is_empty());
}

#[test]
fn the_limit_on_states_fails_a_claim_in_both_directions() {
    let script = format!("{SCRIPT}claim alike : eval{{}}(N) ~ eval{{}}(N) . a\nclaim apart : eval{{}}(N) !~ a");
    assert_eq!(run(&script, "check", &["--strict"]).code, 0);
    let report = run(&script, "check", &["--max-states", "50", "--format", "json"]).json();
    assert_eq!([report.verdict("alike"), report.verdict("apart")], ["failed", "failed"]);
    assert_eq!(report.codes(), ["limit", "limit"]);
}

#[test]
fn aut_has_distributions_and_termination() {
    assert_eq!(
        graph(&["X", "--format", "aut"]),
        "des (0 1/3 1,3,4)\n(0,\"a\",2)\n(1,\"b\",0 1/3 1)\n(2,\"Terminate\",3)\n"
    );
    assert_eq!(graph(&["delta", "--format", "aut"]), "des (0,0,1)\n");
    assert_eq!(
        graph(&["(v = 1) :-> a", "--format", "aut"]),
        "des (0,2,3)\n(0,\"(v = 1) :-> a\",1)\n(1,\"Terminate\",2)\n"
    );
}

#[test]
fn minimising_drops_an_inert_step() {
    assert_eq!(
        graph(&["a . tau . b", "--format", "aut"]),
        "des (0,4,5)\n(0,\"a\",1)\n(1,\"tau\",2)\n(2,\"b\",3)\n(3,\"Terminate\",4)\n"
    );
    assert_eq!(
        graph(&["a . tau . b", "--format", "aut", "--minimise"]),
        "des (0,3,4)\n(0,\"a\",1)\n(1,\"b\",2)\n(2,\"Terminate\",3)\n"
    );
}

#[test]
fn dot_draws_tosses_apart() {
    let dot = graph(&["X"]);
    for part in ["digraph", "shape=diamond", "[style=dashed, label=\"2/3\"]", "shape=doublecircle"] {
        assert!(dot.contains(part), "{dot}");
    }
}

#[test]
fn graph_keeps_data_that_depends_on_the_map() {
    let script = "act s(Nat)\nflex v : Nat";
    let written = run(script, "graph", &["[v := v + 1] . s(v)", "--format", "aut"]).stdout;
    assert!(written.contains("\"[v := v + 1]\"") && written.contains("\"s(v)\""), "{written}");
    assert_eq!(run(script, "graph", &["s(v)", "--minimise"]).code, 1);
}

#[test]
fn graph_refuses_variables_and_too_many_states() {
    for arguments in [["x", "--var", "x"], ["eval{}(N)", "--max-states", "50"]] {
        let output = run(SCRIPT, "graph", &arguments);
        assert_eq!((output.code, &*output.stdout), (1, ""));
        assert!(output.stderr.contains("could not decide"), "{}", output.stderr);
    }
}

shown! {
    false_claim: "act a, b, c\nclaim early : c . (a +{1/2} b) ~ c . a +{1/2} c . b";
    false_for_one_map: "act a\nflex v : Nat\nclaim apart (sigma : Map) : eval{sigma}((v = 7) :-> a) !~ a";
    undecided_claim: "claim open (x : Proc) : x + x ~ x";
    false_axiom: "act a, b\naxiom twice (x : Proc) : x + x = x";
    cited_claim: "act a\nclaim same : a ~ a\nlemma l : a = a by same";
}
