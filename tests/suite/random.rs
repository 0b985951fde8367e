//! Seeded random process terms, as plain trees that share nothing with the checker.

use std::fmt;

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Leaf(&'static str),
    /// An operator written in front of its operand, such as `encap{a}`.
    Unary(&'static str, Box<Tree>),
    Binary(&'static str, Box<Tree>, Box<Tree>),
}

pub use Tree::Leaf;

pub fn unary(operator: &'static str, operand: Tree) -> Tree {
    Tree::Unary(operator, operand.into())
}

pub fn binary(left: Tree, operator: &'static str, right: Tree) -> Tree {
    Tree::Binary(operator, left.into(), right.into())
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Leaf(text) => write!(out, "{text}"),
            Tree::Unary(operator, operand) => write!(out, "({operator}({operand}))"),
            Tree::Binary(operator, left, right) => write!(out, "({left} {operator} {right})"),
        }
    }
}

pub fn pick<T: Copy>(rng: &mut Rng, from: &[T]) -> T {
    from[rng.usize(..from.len())]
}

/// What terms are made of. Repeating an entry makes it likelier.
pub struct Grammar {
    pub leaves: &'static [&'static str],
    pub unary: &'static [&'static str],
    pub binary: &'static [&'static str],
}

impl Grammar {
    pub fn term(&self, rng: &mut Rng, leaves: usize) -> Tree {
        if !self.unary.is_empty() && rng.usize(..7) == 0 {
            return unary(pick(rng, self.unary), self.term(rng, leaves));
        }
        if leaves <= 1 {
            return Leaf(pick(rng, self.leaves));
        }
        let left = rng.usize(1..leaves);
        binary(self.term(rng, left), pick(rng, self.binary), self.term(rng, leaves - left))
    }
}

impl Tree {
    /// Every tree that comes from applying `rewrite` at one position.
    pub fn rewrites(&self, rewrite: &impl Fn(&Tree) -> Option<Tree>) -> Vec<Tree> {
        let mut all: Vec<Tree> = rewrite(self).into_iter().collect();
        match self {
            Leaf(_) => {}
            Tree::Unary(op, operand) => all.extend(operand.rewrites(rewrite).into_iter().map(|it| unary(op, it))),
            Tree::Binary(op, left, right) => {
                all.extend(left.rewrites(rewrite).into_iter().map(|it| binary(it, op, (**right).clone())));
                all.extend(right.rewrites(rewrite).into_iter().map(|it| binary((**left).clone(), op, it)));
            }
        }
        all
    }

    pub fn parts(&self, operator: &str) -> Option<(Tree, Tree)> {
        match self {
            Tree::Binary(op, left, right) if *op == operator => Some(((**left).clone(), (**right).clone())),
            _ => None,
        }
    }

    /// The same term modulo A1, A2 and A5.
    pub fn shuffled(&self, rng: &mut Rng) -> Tree {
        (0..12).fold(self.clone(), |tree, _| {
            let axiom = pick(rng, &["A1", "A1", "A2", "A5"]);
            rng.choice(tree.rewrites(&|it| it.by(axiom))).unwrap_or(tree)
        })
    }

    /// The result of an axiom at the root, from left to right.
    pub fn by(&self, axiom: &str) -> Option<Tree> {
        let left_nested =
            |outer, inner| self.parts(outer).and_then(|(left, z)| left.parts(inner).map(|(x, y)| (x, y, z)));
        let under = |inner| match self {
            Tree::Unary(op @ "encap{a}", operand) => {
                operand.parts(inner).map(|(x, y)| binary(unary(op, x), inner, unary(op, y)))
            }
            _ => None,
        };
        match axiom {
            "A1" => self.parts("+").map(|(x, y)| binary(y, "+", x)),
            "A2" => left_nested("+", "+").map(|(x, y, z)| binary(x, "+", binary(y, "+", z))),
            "A4" => left_nested(".", "+").map(|(x, y, z)| binary(binary(x, ".", z.clone()), "+", binary(y, ".", z))),
            "A5" => left_nested(".", ".").map(|(x, y, z)| binary(x, ".", binary(y, ".", z))),
            "A6" => self.parts("+").filter(|(_, y)| *y == Leaf("delta")).map(|(x, _)| x),
            "A7" => self.parts(".").filter(|(x, _)| *x == Leaf("delta")).map(|(x, _)| x),
            "A8" => self.parts(".").filter(|(_, y)| *y == Leaf("eps")).map(|(x, _)| x),
            "A9" => self.parts(".").filter(|(x, _)| *x == Leaf("eps")).map(|(_, y)| y),
            "D3" => under("+"),
            "D4" => under("."),
            "pA1" => self.parts("+{1/3}").map(|(x, y)| binary(y, "+{2/3}", x)),
            "pA5" => left_nested("+", "+{1/3}")
                .map(|(x, y, z)| binary(binary(x, "+", z.clone()), "+{1/3}", binary(y, "+", z))),
            _ => panic!("no rewrite for {axiom}"),
        }
    }
}

/// The number of cases for a property. `PIPA_TEST_SCALE` multiplies it, for a longer search.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("PIPA_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
