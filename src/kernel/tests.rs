//! What each rule refuses, asked of the kernel directly: the search in front of it would never ask.

use super::*;

struct Bench {
    kernel: Kernel,
    a: Term,
    b: Term,
    x: Term,
    v: FlexId,
}

fn bench() -> Bench {
    let mut kernel = Kernel::default();
    let terms = &mut kernel.terms;
    let actions = ["a", "b"].map(|name| terms.signature.declare_action(name.into(), None));
    let [a, b] = actions.map(|action| terms.action(action));
    let (x, v) = (terms.variable("x", Kind::Proc), terms.signature.declare_flex("v".into(), Sort::NAT));
    kernel.flex_in_scope = vec![v];
    Bench { kernel, a, b, x, v }
}

macro_rules! assert_refused {
    ($ruling:expr, $refusal:pat) => {
        assert!(matches!($ruling.err().as_deref(), Some($refusal)))
    };
}

#[test]
fn the_table_is_in_the_order_of_the_names() {
    let kernel = Kernel::default();
    assert!(kernel.table().iter().map(|row| row.axiom).eq(Axiom::ALL[..83].iter().copied()));
    assert!(kernel.table().iter().all(|row| row.conclusion.lhs != Term::ILL && row.conclusion.rhs != Term::ILL));
    assert_eq!(kernel.table().iter().filter(|row| !row.sound_if.is_empty()).count(), 7);
}

#[test]
fn the_rules_of_equality_check_their_terms() {
    let Bench { mut kernel, a, b, v, .. } = bench();
    let [of_a, of_b] = [a, b].map(|term| kernel.refl(term).unwrap());
    assert_refused!(kernel.trans(of_a, of_b), Refusal::Mismatch { .. });
    let sum = kernel.terms.binary(Op::Alt, a, b);
    assert_refused!(kernel.cong(sum, [Some(of_b), None, None]), Refusal::Mismatch { .. });
    assert_refused!(kernel.cong(a, [Some(of_a), None, None]), Refusal::Mismatch { .. });
    let data = kernel.terms.flex(v);
    let ill = kernel.terms.binary(Op::Seq, a, data);
    assert_refused!(kernel.refl(ill), Refusal::IllFormed);
    assert_refused!(kernel.assume(&[Equation::new(a, data)]), Refusal::IllFormed);
    assert_refused!(kernel.admit(Equation::new(a, data), Assumption(0)), Refusal::IllFormed);
}

#[test]
fn a_burden_takes_no_mark_away() {
    let Bench { mut kernel, a, b, .. } = bench();
    let thm = kernel.admit(Equation::new(a, b), Assumption(0)).unwrap();
    assert_eq!(kernel.burden(thm, Basis::default()), thm);
    let burdened = kernel.burden(thm, Basis { maps: Some(0), ..Basis::default() });
    assert_eq!(kernel.basis(burdened.support()).assumptions, [Assumption(0)].into());
    assert_refused!(kernel.generalise(burdened, &[], None), Refusal::MapsOutdated);
}

#[test]
fn congruence_keeps_the_values_of_a_map_rigid() {
    let Bench { mut kernel, v, .. } = bench();
    let (one, flexible, target) = (kernel.terms.integer(1, Sort::NAT), kernel.terms.flex(v), kernel.terms.target(v));
    let map = kernel.terms.ternary(Op::Update, [Term::INITIAL, target, one]);
    let equal = kernel.admit(Equation::new(one, flexible), Assumption(0)).unwrap();
    assert_refused!(kernel.cong(map, [None, None, Some(equal)]), Refusal::IllFormed);
}

#[test]
fn a_hypothesis_is_fixed_until_it_is_discharged() {
    let Bench { mut kernel, a, b, x, .. } = bench();
    let (context, assumed) = kernel.assume(&[Equation::new(x, a)]).unwrap();
    assert_refused!(kernel.generalise(assumed[0], &[x], None), Refusal::Fixed(_));
    assert_refused!(kernel.generalise(assumed[0], &[a], Some(context)), Refusal::IllFormed);
    let lemma = kernel.generalise(assumed[0], &[x], Some(context)).unwrap();
    let of_a = kernel.refl(a).unwrap();
    assert_refused!(kernel.apply(&lemma, &[b], &[], &[]), Refusal::Count);
    assert_refused!(kernel.apply(&lemma, &[b], &[of_a], &[]), Refusal::Premise { .. });
    assert_refused!(kernel.apply(&lemma, &[Term::TRUE], &[of_a], &[]), Refusal::Argument { .. });
    assert!(kernel.apply(&lemma, &[a], &[of_a], &[]).unwrap().support().is_plain());
}

#[test]
fn an_axiom_checks_arguments_premises_and_the_table() {
    let Bench { mut kernel, a, b, x, .. } = bench();
    let two = kernel.terms.integer(2, Sort::PROB);
    assert_refused!(kernel.axiom(Axiom::pA3, &[a, two], &[], &[]), Refusal::OutOfRange { .. });
    assert_refused!(kernel.axiom(Axiom::A3a, &[x], &[], &[]), Refusal::Argument { .. });
    assert_refused!(kernel.axiom(Axiom::CM1E, &[a, b], &[], &[]), Refusal::Count);
    assert_refused!(kernel.axiom(Axiom::RDP, &[], &[], &[]), Refusal::Count);
    assert_refused!(kernel.axiom(Axiom::CM12, &[a, b], &[], &[]), Refusal::IllFormed);
    assert_refused!(kernel.axiom(Axiom::IMP1, &[Term::TRUE, Term::FALSE], &[], &[]), Refusal::Condition { .. });
    assert_refused!(kernel.meadow(Equation::new(Term::ZERO, Term::ONE), &[]), Refusal::Meadow { .. });
    assert_refused!(kernel.meadow(Equation::new(a, b), &[]), Refusal::IllFormed);
}

#[test]
fn a_condition_that_leans_on_a_hypothesis_inherits_it() {
    let Bench { mut kernel, x, .. } = bench();
    let doubled = kernel.terms.binary(Op::Alt, x, x);
    let (context, given) = kernel.assume(&[Equation::new(x, doubled)]).unwrap();
    let sound = kernel.axiom(Axiom::A4, &[Term::EPS, Term::EPS, x], &[], &given).unwrap();
    let doubtful = kernel.axiom(Axiom::A4, &[Term::EPS, Term::EPS, x], &[], &[]).unwrap();
    assert_eq!(*kernel.basis(sound.support()), Basis { hypotheses: [context].into(), ..Basis::default() });
    assert_eq!(*kernel.basis(doubtful.support()), Basis { as_printed: AxiomSet::of(Axiom::A4), ..Basis::default() });
}

#[test]
fn maps_is_only_as_good_as_the_variables_in_scope() {
    let Bench { mut kernel, v, .. } = bench();
    let terms = &mut kernel.terms;
    let (sigma, target, zero) = (terms.variable("sigma", Kind::Map), terms.target(v), terms.integer(0, Sort::NAT));
    let updated = terms.ternary(Op::Update, [sigma, target, zero]);
    assert_refused!(kernel.maps(Equation::new(sigma, Term::INITIAL), &[]), Refusal::MapsDiffer { .. });
    let agree = kernel.maps(Equation::new(updated, Term::INITIAL), &[]).unwrap();
    let lemma = kernel.generalise(agree, &[sigma], None).unwrap();
    let later = kernel.terms.signature.declare_flex("w".into(), Sort::NAT);
    kernel.flex_in_scope.push(later);
    assert_refused!(kernel.apply(&lemma, &[sigma], &[], &[]), Refusal::MapsOutdated);
    assert_refused!(kernel.generalise(agree, &[sigma], None), Refusal::MapsOutdated);
}

#[test]
fn a_specification_is_closed_linear_and_guarded() {
    let Bench { mut kernel, a, x, .. } = bench();
    let (y, phi) = (kernel.terms.variable("y", Kind::Proc), kernel.terms.variable("phi", Kind::Cond));
    let mut define = |guard, action, next| {
        let step = kernel.terms.binary(Op::Seq, action, next);
        let body = kernel.terms.binary(Op::Guard, guard, step);
        kernel.define(&[Equation::new(x, body)])
    };
    assert_refused!(define(Term::TRUE, Term::TAU, x), Refusal::Unguarded(_));
    assert_refused!(define(Term::TRUE, Term::EPS, x), Refusal::NotLinear { .. });
    assert_refused!(define(Term::TRUE, a, y), Refusal::NotLinear { .. });
    assert_refused!(define(phi, a, x), Refusal::NotLinear { .. });
    let spec = define(Term::TRUE, a, x).unwrap();
    assert_refused!(kernel.rdp(a), Refusal::IllFormed);
    assert_refused!(kernel.rsp(spec, &[]), Refusal::Count);
    let of_a = kernel.refl(a).unwrap();
    assert_refused!(kernel.rsp(spec, &[of_a]), Refusal::Premise { .. });
}

#[test]
fn a_closed_row_of_the_communication_table_never_changes() {
    let Bench { mut kernel, a, b, .. } = bench();
    let [a, b] = [a, b].map(|action| kernel.terms.as_action(action).unwrap());
    let signature = &mut kernel.terms.signature;
    let c = signature.declare_action("c".into(), None);
    signature.close_communication(&[a], &[]).unwrap();
    assert_refused!(signature.close_communication(&[a, b, c], &[[a, b, c]]), Refusal::BadCommunication(_));
    assert_refused!(signature.close_communication(&[b, c], &[[b, c, b]]), Refusal::NotAssociative { .. });
}
