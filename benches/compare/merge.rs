//! The merge of `a[i] . b[i] . eps` against its mirror image, for pipa and for Maude.

/// The highest index of a component.
const LAST: usize = 6;

pub const MAUDE_VERDICT: &str = "result Bool: true";

/// No actions communicate, so the communication merge is always `delta` and Maude is spared it.
const MAUDE_MODULE: &str = "\
fmod MERGE is
  protecting NAT .
  sorts Act Proc .
  ops a b : Nat -> Act [ctor] .
  ops delta eps : -> Proc [ctor] .
  op _;_ : Act Proc -> Proc [ctor prec 20] .
  op _+_ : Proc Proc -> Proc [ctor assoc comm prec 40] .
  op merge : Proc Proc -> Proc [memo] .
  ops left both : Proc Proc -> Proc .
  op term : Proc -> Proc .
  var A : Act .
  vars X Y Z : Proc .
  eq X + delta = X .
  eq merge(X, Y) = left(X, Y) + left(Y, X) + both(term(X), term(Y)) .
  eq left(delta, Y) = delta .
  eq left(eps, Y) = delta .
  eq left(A ; X, Y) = A ; merge(X, Y) .
  eq left(X + Y, Z) = left(X, Z) + left(Y, Z) .
  eq term(delta) = delta .
  eq term(eps) = eps .
  eq term(A ; X) = delta .
  eq term(X + Y) = term(X) + term(Y) .
  eq both(eps, Y) = Y .
  eq both(delta, Y) = delta .
endfm
";

/// The merge of the components and its mirror image, both nested to the right.
fn sides(component: fn(usize) -> String, merge: fn(String, String) -> String) -> [String; 2] {
    let nest = |inner, outer| merge(outer, inner);
    let components = (0..=LAST).map(component);
    [components.clone().rev().reduce(nest), components.reduce(nest)].map(|side| side.expect("there is a component"))
}

pub fn for_pipa() -> String {
    let [left, right] = sides(|i| format!("a[{i}] . b[{i}] . eps"), |x, y| format!("({x} || {y})"));
    format!("act a[0..{LAST}], b[0..{LAST}]\nlemma mirror : {left} = {right} by auto\n")
}

pub fn for_maude() -> String {
    let [left, right] = sides(|i| format!("a({i}) ; b({i}) ; eps"), |x, y| format!("merge({x}, {y})"));
    format!("{MAUDE_MODULE}reduce {left} == {right} .\nquit\n")
}
