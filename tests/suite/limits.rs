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

/// With low limits, so that reaching them is quick.
fn within_low_limits(script: &str, command: &[&str]) -> String {
    let limits = ["--max-terms", "1000000", "--max-states", "20000"];
    let output = pipa_in(folder(&[("it.pipa", format!("{ACTIONS}{script}"))]).path(), &[command, &limits].concat());
    assert_eq!(output.code, 1, "{}", output.stderr);
    output.stdout + &output.stderr
}

#[test]
fn all_that_takes_memory_counts_against_the_limits() {
    let doubling = |operator| tower("def D0 = a", &format!("def D@ = D# {operator} D#"), 40);
    let wide = "act c[1..2000]\ndef P = par(i in 1..2000: c[i])\n";
    let counter = format!("flex v : Nat  spec S {{ X = [v := v + 1] . X }}  const k = {}\n", "9".repeat(19_000));
    let scripts = [
        doubling("+") + &lemma("D24 = a by ac"),
        format!("{wide}{}", lemma("P = a by expand")),
        format!("{wide}claim it : P ~ a"),
        counter + "claim it : eval{v := k}(X) ~ a",
    ];
    for script in scripts {
        let report = within_low_limits(&script, &["check", "it.pipa"]);
        assert!(report.starts_with("[limit]"), "{report}");
    }
    assert!(within_low_limits(&doubling("."), &["expand", "it.pipa", "D40"]).contains("limit on terms"));
}

#[test]
fn declarations_share_a_limit_that_spares_the_lemmas() {
    let sets = tower("act c[1..200000]", "set H@ = { c[*] }", 90);
    let report = briefly(&(sets + &lemma("a + b = b + a by A1")));
    assert_eq!((report.codes()[0], report.verdict("it")), ("limit", "proved"));
}

#[test]
fn a_long_fraction_is_worked_out_and_shown_in_part() {
    let weight: Vec<String> = (1_000_000..1_002_000).map(|below| format!("1/{below}")).collect();
    let report = briefly(&lemma(&format!("a +{{{}}} b = a by pA1", weight.join(" + "))));
    assert_eq!(report.codes(), ["wrong-instance"]);
    assert!(report.0.to_string().len() < 2_000, "{report}");
}

#[test]
fn long_chains_are_decided_within_the_limits() {
    let sequence = ["a"; 20_000].join(" . ");
    assert_eq!(briefly(&lemma(&format!("{sequence} . a = {sequence} . b by auto"))).codes(), ["sides-part"]);
    let to_the_left = format!("{}a{}", "(".repeat(19_999), " . a)".repeat(19_999));
    assert_eq!(briefly(&format!("claim it : {to_the_left} ~ {sequence}")).verdict("it"), "holds");
    let guarded =
        lemma("sum(i in 1..4000: (v = i) :-> s(i)) = sum(i in 1..4000: (v = 4001 - i) :-> s(4001 - i)) by auto");
    assert_eq!(briefly(&format!("flex v : Nat {guarded}")).verdict("it"), "proved");
}

#[test]
fn a_flood_of_errors_prints_little() {
    let script = tower("", "lemma l@ : a = unknown by refl", 5_000) + &lemma("a = a by refl");
    let report = within_low_limits(&script, &["check", "it.pipa"]);
    assert!(report.len() < 20_000 && report.contains("proved     it") && report.contains("5000 failed"), "{report}");
}

#[test]
fn a_merge_is_refused_ahead_only_if_it_has_too_many_states() {
    let check = |states: &str, components: &str, verb: &str| {
        let mirrored = components.replace("[i]", "[14 - i]");
        let sides = [components, &mirrored].map(|it| format!("par(i in 1..13: {it})"));
        let item = if verb == "lemma" { format!("{} by auto", sides.join(" = ")) } else { sides.join(" ~ ") };
        let files = folder(&[("it.pipa", format!("act a, c[1..13]  {verb} it : {item}"))]);
        pipa_in(files.path(), &["check", "--max-states", states, "it.pipa"]).stdout
    };
    for verb in ["lemma", "claim"] {
        assert!(check("8000", "c[i]", verb).contains("limit on states"), "{verb}");
        assert!(check("200000", "c[i]", verb).contains("ok: 1"), "{verb}");
    }
    // Components that are alike, or blocked, do not multiply.
    assert!(check("8000", "hide{c[i]}(a . c[i] . a)", "lemma").contains("ok: 1"));
    assert!(check("8000", "encap{c[i]}(c[i])", "claim").contains("ok: 1"));
}

#[test]
fn a_sum_of_tosses_is_refused_ahead_only_if_it_has_too_many_outcomes() {
    let sum = |size, toss: &str| format!("sum(i in 1..{size}: {toss})");
    let verdict = |sum: String| briefly(&lemma(&format!("{sum} = {sum} + delta by auto"))).verdict("it") == "proved";
    assert!(!verdict(sum(40, "s(i) +{1/2} b")));
    assert!(verdict(sum(10, "s(i) +{1/2} b")) && verdict(sum(40, "s(i mod 3) +{1/2} b")));
    assert!(verdict(sum(40, "(s(i) + a) +{1/2} (s(i) + b)")));
}
