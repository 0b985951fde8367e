//! Damaged copies of the scripts in `tests/scripts` get a report, never a crash.

use fastrand::Rng;

use crate::harness::{folder, pipa_in, root};

const MUTANTS_PER_SCRIPT: usize = 8;
const ODD_PIECES: [&str; 14] =
    ["", "(", ")", "{", "]", "..", "0", "-1", "1/0", "99999999999999999999", "tau", "’", "\"", "/*"];

/// The script with a few words replaced by other words of its own, or by odd pieces.
fn mutant(script: &str, random: &mut Rng) -> String {
    // A part is enough, since declarations come first, and it keeps the test quick.
    let mut pieces: Vec<&str> = script.split_inclusive([' ', '\n', '(', ')']).take(random.usize(50..1500)).collect();
    for _ in 0..random.usize(1..12) {
        let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        pieces[at] = if random.bool() { pieces[other] } else { ODD_PIECES[random.usize(..ODD_PIECES.len())] };
    }
    pieces.concat()
}

#[test]
fn damaged_scripts_get_a_report() {
    let mut refused = 0;
    for entry in std::fs::read_dir(root().join("tests/scripts")).unwrap() {
        let script = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        // Such a lemma uses up a bound that no flag lowers, which takes seconds.
        let script: String = script.split_inclusive("\n\n").filter(|part| !part.contains("failed undecided")).collect();
        let mut random = Rng::with_seed(1);
        for _ in 0..MUTANTS_PER_SCRIPT {
            let text = mutant(&script, &mut random);
            let limits = ["--max-steps", "200000", "--max-states", "500"];
            let arguments = [&["check", "--format", "json", "it.pipa"][..], &limits].concat();
            let output = pipa_in(folder(&[("it.pipa", &text)]).path(), &arguments);
            assert!(output.code <= 1 && !output.stderr.contains("panicked"), "{}\n{text}", output.stderr);
            let report = output.json();
            assert!(output.code == 1 || !report.has_error(), "{report}\n{text}");
            refused += usize::from(report.has_error());
        }
    }
    assert!(refused > MUTANTS_PER_SCRIPT, "the mutations do too little");
}
