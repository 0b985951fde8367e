//! The formulas of `coq/Certificate.v`, each with its text and with what the checker makes of it.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::kernel::algebra::{Fuel, Poly};
use crate::kernel::{Op, Sort};

/// An expression in `Nat`, `Int` or `Prob`.
#[derive(Clone)]
pub struct Number {
    sort: Sort,
    pub text: String,
    pub poly: Poly,
}

impl Number {
    fn new(sort: Sort, constructor: &str, operands: &str, poly: Poly) -> Self {
        Number { sort, text: format!("(C.{}{constructor} {operands})", letter(sort)), poly }
    }

    pub fn atom(sort: Sort, at: usize) -> Self {
        Number::new(sort, "Atom", &at.to_string(), Poly::variable(at as u32))
    }

    pub fn whole(sort: Sort, value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Number::new(sort, "Number", &format!("({value})"), Poly::constant(value))
    }

    fn binary(&self, constructor: &str, other: &Number, poly: Poly) -> Self {
        Number::new(self.sort, constructor, &format!("{} {}", self.text, other.text), poly)
    }

    pub fn plus(&self, other: &Number) -> Self {
        self.binary("Plus", other, self.poly.clone().plus(&other.poly))
    }

    pub fn minus(&self, other: &Number) -> Self {
        self.binary("Minus", other, self.poly.clone().minus(&other.poly))
    }

    pub fn times(&self, other: &Number, fuel: &Fuel) -> Option<Self> {
        Some(self.binary("Times", other, self.poly.times(&other.poly, fuel).ok()?))
    }

    pub fn negated(&self) -> Self {
        Number::new(self.sort, "Opp", &self.text, self.poly.negated())
    }

    pub fn cast(self) -> Self {
        Number { sort: Sort::PROB, ..Number::new(self.sort, "Cast", &self.text, self.poly) }
    }

    fn compared(&self, relation: Relation, high: &Number) -> Formula {
        let text = format!("(C.{}Compare C.{relation:?} {} {})", letter(self.sort), self.text, high.text);
        Formula::new(text, Shape::Compare(relation, high.poly.clone().minus(&self.poly)))
    }

    pub fn below(&self, high: &Number) -> Formula {
        self.compared(Relation::Below, high)
    }

    pub fn up_to(&self, high: &Number) -> Formula {
        self.compared(Relation::UpTo, high)
    }

    pub fn same(&self, other: &Number) -> Formula {
        self.compared(Relation::Same, other)
    }
}

fn letter(sort: Sort) -> char {
    match sort {
        Sort::INT => 'Z',
        Sort::PROB => 'Q',
        _ => 'N',
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Below,
    UpTo,
    Same,
}

pub enum Shape {
    Always(bool),
    Not(Formula),
    /// `And`, `Or`, `Implies` or `Iff`.
    Joined(Op, Formula, Formula),
    /// How 0 compares with the polynomial.
    Compare(Relation, Poly),
}

#[derive(Clone)]
pub struct Formula {
    pub text: Rc<str>,
    pub shape: Rc<Shape>,
}

#[derive(Clone)]
pub enum Claim {
    Said(bool, Formula),
    /// The polynomial is not negative. With `true`, it is positive.
    Bound(bool, Poly),
}

impl Formula {
    fn new(text: String, shape: Shape) -> Self {
        Formula { text: text.into(), shape: Rc::new(shape) }
    }

    pub fn always(truth: bool) -> Self {
        Formula::new(format!("(C.Always {truth})"), Shape::Always(truth))
    }

    pub fn atom(at: usize) -> Self {
        Formula::new(format!("(C.BAtom {at})"), Shape::Compare(Relation::Below, Poly::variable(at as u32)))
    }

    pub fn denied(&self) -> Self {
        Formula::new(format!("(C.Not {})", self.text), Shape::Not(self.clone()))
    }

    pub fn joined(&self, op: Op, other: Formula) -> Self {
        Formula::new(format!("(C.{op:?} {} {})", self.text, other.text), Shape::Joined(op, self.clone(), other))
    }

    pub fn and(&self, other: Formula) -> Self {
        self.joined(Op::And, other)
    }

    pub fn implies(&self, other: Formula) -> Self {
        self.joined(Op::Implies, other)
    }

    /// "If this then `then`, else `otherwise`", as `coq/Laws.v` says it.
    pub fn chooses(&self, then: Formula, otherwise: Formula) -> Self {
        self.implies(then).and(self.joined(Op::Or, otherwise))
    }

    /// The ways in which it can have this truth value, in the order of `C.cases`.
    pub fn cases(&self, truth: bool) -> Vec<Vec<Claim>> {
        let said = |truth, formula: &Formula| Claim::Said(truth, formula.clone());
        match &*self.shape {
            Shape::Always(value) => Vec::from_iter((*value == truth).then(Vec::new)),
            Shape::Not(inner) => vec![vec![said(!truth, inner)]],
            Shape::Joined(Op::Iff, f, g) => {
                vec![vec![said(true, f), said(truth, g)], vec![said(false, f), said(!truth, g)]]
            }
            Shape::Joined(op, f, g) => {
                let first = truth != (*op == Op::Implies);
                match truth == (*op == Op::And) {
                    true => vec![vec![said(first, f), said(truth, g)]],
                    false => vec![vec![said(first, f)], vec![said(!first, f), said(truth, g)]],
                }
            }
            Shape::Compare(relation, poly) => {
                let (up, down) = (|it| Claim::Bound(it, poly.clone()), |it| Claim::Bound(it, poly.negated()));
                match (relation, truth) {
                    (Relation::Below, true) => vec![vec![up(true)]],
                    (Relation::Below, false) => vec![vec![down(false)]],
                    (Relation::UpTo, true) => vec![vec![up(false)]],
                    (Relation::UpTo, false) => vec![vec![down(true)]],
                    (Relation::Same, true) => vec![vec![up(false), down(false)]],
                    (Relation::Same, false) => vec![vec![up(true)], vec![down(true)]],
                }
            }
        }
    }
}
