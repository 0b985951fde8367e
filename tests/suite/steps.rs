//! The promises about which steps pass, on random terms.

use fastrand::Rng;

use crate::harness::{check, expect};
use crate::random::{Grammar, Tree, cases, pick};

const AXIOMS: [&str; 12] = ["A1", "A2", "A4", "A5", "A6", "A7", "A8", "A9", "D3", "D4", "pA1", "pA5"];
const TERMS: Grammar = Grammar {
    leaves: &["a", "b", "c", "d", "delta", "eps"],
    unary: &["encap{a}"],
    binary: &["+", "+", "+", ".", ".", ".", "+{1/3}"],
};

#[track_caller]
fn assert_passes(left: &Tree, right: &Tree, reasons: &[&str]) {
    let script = format!("act a, b, c, d\nlemma l : {left} = {right} by {}", reasons.join(", "));
    let report = check(&script);
    assert!(["proved", "as-printed"].contains(&report.verdict("l")), "{script}\n{report}");
}

/// Applies `axioms` at random disjoint positions, each in a random direction.
fn disjoint(rng: &mut Rng, tree: &Tree, axioms: &[&str]) -> (Tree, Tree) {
    if let Some(result) = tree.by(pick(rng, axioms)) {
        return if rng.bool() { (tree.clone(), result) } else { (result, tree.clone()) };
    }
    match tree {
        Tree::Leaf(_) => (tree.clone(), tree.clone()),
        Tree::Unary(op, operand) => {
            let (one, other) = disjoint(rng, operand, axioms);
            (Tree::Unary(op, one.into()), Tree::Unary(op, other.into()))
        }
        Tree::Binary(op, left, right) => {
            let (left, right) = (disjoint(rng, left, axioms), disjoint(rng, right, axioms));
            (Tree::Binary(op, left.0.into(), right.0.into()), Tree::Binary(op, left.1.into(), right.1.into()))
        }
    }
}

fn rewritten(rng: &mut Rng, tree: &Tree, axioms: &[&str], steps: usize, shuffle: bool) -> Tree {
    (0..steps).fold(tree.clone(), |tree, _| {
        let results: Vec<Tree> = axioms.iter().flat_map(|axiom| tree.rewrites(&|it| it.by(axiom))).collect();
        let next = rng.choice(results).unwrap_or(tree);
        if shuffle { next.shuffled(rng) } else { next }
    })
}

#[test]
fn instances_at_disjoint_positions_pass() {
    for seed in cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let axioms = rng.choose_multiple(AXIOMS, 3);
        let term = TERMS.term(rng, 24);
        let (left, right) = disjoint(rng, &term, &axioms);
        assert_passes(&left, &right, &axioms);
    }
}

#[test]
fn rewriting_from_left_to_right_passes() {
    for seed in cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let axioms = rng.choose_multiple(AXIOMS, 3);
        let term = TERMS.term(rng, 10);
        let result = rewritten(rng, &term, &axioms, 5, false);
        assert_passes(&term, &result, &axioms);
        assert_passes(&result, &term, &axioms);
    }
}

#[test]
fn rewriting_modulo_ac_passes() {
    for seed in cases(200) {
        let rng = &mut Rng::with_seed(seed);
        let mut axioms = rng.choose_multiple(AXIOMS, 2);
        let term = TERMS.term(rng, 9);
        let result = rewritten(rng, &term, &axioms, 3, true);
        axioms.push("ac");
        assert_passes(&term, &result, &axioms);
    }
}

#[test]
fn a_step_that_brings_in_a_new_action_fails() {
    for seed in cases(60) {
        let rng = &mut Rng::with_seed(seed);
        let (axioms, term) = (rng.choose_multiple(AXIOMS, 3), TERMS.term(rng, 8));
        let report = check(&format!("act a, b, c, d, e\nlemma l : {term} = e + {term} by ac, {}", axioms.join(", ")));
        assert_eq!(report.verdict("l"), "failed", "seed {seed}");
    }
}

#[test]
fn depth_costs_no_stack() {
    let sequence = vec!["a"; 100_000].join(" . ");
    let nested = format!("{}a{}", "(".repeat(30_000), " + b)".repeat(30_000));
    expect(&format!(
        "act a, b
         lemma at_the_far_end : {sequence} . eps = {sequence} by A8
         lemma regrouped : {nested} = {} + a by ac
         // expect: failed wrong-instance
         lemma wrong : {sequence} . a = {sequence} . b by A8",
        vec!["b"; 30_000].join(" + ")
    ));
}
