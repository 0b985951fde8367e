//! Random chains of single steps by A1, A2 and A5, written out for pipa and for Coq.

use std::fmt::{self, Display, Write};
use std::iter;
use std::rc::Rc;

use fastrand::Rng;

const SEED: u64 = 1;
const LEAVES: usize = 16;
const STEPS: usize = 20;

/// What Coq prints once it has accepted every lemma.
pub const COQ_VERDICT: &str = ": Proc";

const COQ_PRELUDE: &str = r#"Parameter Proc : Set.
Parameters alt seq : Proc -> Proc -> Proc.
Infix "+" := alt.
Infix "*" := seq.
Axiom A1 : forall x y, x + y = y + x.
Axiom A2 : forall x y z, (x + y) + z = x + (y + z).
Axiom A5 : forall x y z, (x * y) * z = x * (y * z).
"#;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Choice,
    Sequence,
}

enum Term {
    Variable(usize),
    Node(Operator, Rc<Term>, Rc<Term>),
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(index) => out.write_char(char::from(b'a' + *index as u8)),
            Term::Node(Operator::Choice, x, y) => write!(out, "({x} + {y})"),
            Term::Node(Operator::Sequence, x, y) => write!(out, "({x} . {y})"),
        }
    }
}

fn node(operator: Operator, x: &Rc<Term>, y: &Rc<Term>) -> Rc<Term> {
    Rc::new(Term::Node(operator, x.clone(), y.clone()))
}

/// A random term in which each of `leaves` variables, numbered from `first`, occurs once.
fn random_term(rng: &mut Rng, first: usize, leaves: usize) -> Rc<Term> {
    if leaves == 1 {
        return Rc::new(Term::Variable(first));
    }
    let operator = if rng.bool() { Operator::Choice } else { Operator::Sequence };
    let split = rng.usize(1..leaves);
    node(operator, &random_term(rng, first, split), &random_term(rng, first + split, leaves - split))
}

/// One use of an axiom at one position.
struct Step {
    axiom: &'static str,
    backwards: bool,
    /// The terms that stand for the axiom's variables.
    instance: Vec<Rc<Term>>,
    result: Rc<Term>,
}

/// Every step that a term can take.
fn steps_from(term: &Term) -> Vec<Step> {
    let &Term::Node(operator, ref left, ref right) = term else { return Vec::new() };
    let join = |x: &Rc<Term>, y: &Rc<Term>| node(operator, x, y);
    let mut steps = Vec::new();
    let mut add = |axiom, backwards, instance: &[&Rc<Term>], result| {
        steps.push(Step { axiom, backwards, instance: instance.iter().copied().cloned().collect(), result });
    };
    if operator == Operator::Choice {
        add("A1", false, &[left, right], join(right, left));
    }
    let associativity = if operator == Operator::Choice { "A2" } else { "A5" };
    if let Term::Node(inner, x, y) = &**left
        && *inner == operator
    {
        add(associativity, false, &[x, y, right], join(x, &join(y, right)));
    }
    if let Term::Node(inner, y, z) = &**right
        && *inner == operator
    {
        add(associativity, true, &[left, y, z], join(&join(left, y), z));
    }
    steps.extend(steps_from(left).into_iter().map(|step| Step { result: join(&step.result, right), ..step }));
    steps.extend(steps_from(right).into_iter().map(|step| Step { result: join(left, &step.result), ..step }));
    steps
}

struct Lemma {
    number: usize,
    left: Rc<Term>,
    right: Rc<Term>,
    steps: Vec<Step>,
}

/// The same lemmas on every call.
fn lemmas(count: usize) -> impl Iterator<Item = Lemma> {
    let mut rng = Rng::with_seed(SEED);
    (0..count).map(move |number| {
        let left = random_term(&mut rng, 0, LEAVES);
        let mut right = left.clone();
        let mut steps = Vec::new();
        for _ in 0..STEPS {
            let step = rng.choice(steps_from(&right)).expect("a term of four leaves or more has a step");
            right = step.result.clone();
            steps.push(step);
        }
        Lemma { number, left, right, steps }
    })
}

fn variables(separator: &str) -> String {
    (0..LEAVES).map(|index| Term::Variable(index).to_string()).collect::<Vec<_>>().join(separator)
}

pub fn for_pipa(count: usize) -> impl Iterator<Item = String> {
    lemmas(count).map(|Lemma { number, left, right, steps }| {
        let mut text = format!("lemma l{number} ({} : Proc) : {left} = {right}\ncalc {left}\n", variables(", "));
        for Step { axiom, result, .. } in steps {
            writeln!(text, "  = {result} by {axiom}").unwrap();
        }
        text
    })
}

/// Coq is told the direction and the instance of each step, which pipa has to find.
pub fn for_coq(count: usize) -> impl Iterator<Item = String> {
    // A full stop would end Coq's sentence.
    let coq = |term: &Rc<Term>| term.to_string().replace('.', "*");
    let proofs = lemmas(count).map(move |Lemma { number, left, right, steps }| {
        let mut text = format!("Lemma l{number} ({} : Proc) : {} = {}.\n", variables(" "), coq(&left), coq(&right));
        text.push_str("Proof.\n");
        for Step { axiom, backwards, instance, result } in steps {
            let arrow = if backwards { "<-" } else { "->" };
            let instance = instance.iter().map(coq).collect::<Vec<_>>().join(" ");
            let result = coq(&result);
            writeln!(text, "  transitivity {result}; [rewrite {arrow} ({axiom} {instance}); reflexivity |].").unwrap();
        }
        text + "  reflexivity.\nQed.\n"
    });
    iter::once(COQ_PRELUDE.into()).chain(proofs).chain(["Parameter checked : Proc.\nCheck checked.\n".into()])
}
