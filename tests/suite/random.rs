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

const ACTIONS: &str = "act a, b, c, d, s(Nat), r(Nat), m(Nat)  comm a | b = c  comm s | r = m  flex v, w : Nat";

/// All operators, without data.
pub const PLAIN: Grammar = Grammar {
    leaves: &["a", "a", "b", "b", "c", "d", "tau", "tau", "eps", "eps", "delta"],
    unary: &["encap{a}", "encap{a, b}", "hide{b}", "hide{c, d}", "term"],
    binary: &["+", "+", "+", ".", ".", ".", ".", "+{1/2}", "+{1/3}", "+{1/3}", "+{1}", "||", "||", "||_", "|"],
};

/// With data, to stand under `eval`.
pub const WITH_DATA: Grammar = Grammar {
    leaves: &["a", "tau", "eps", "s(v)", "s(w + 1)", "r(1)", "r(v)", "[v := (v + 1) mod 3]", "[w := v]", "[v := 1]"],
    unary: &["(v = 1) :-> ", "(v != 1) :-> ", "(v <= w) :-> ", "encap{s, r}", "hide{m, [w := *]}"],
    binary: &["+", "+", ".", ".", ".", "+{1/2}", "||", "||", "|"],
};

impl Tree {
    /// A term that is equal to this closed one, after `steps` changes that keep the meaning.
    pub fn equivalent(&self, rng: &mut Rng, steps: usize) -> Tree {
        (0..steps).fold(self.clone(), |tree, _| {
            let law = pick(rng, &["A1", "A2", "A5", "pA1", "pA5", "D3", "D4", "unit", "toss", "silent", "swap"]);
            let rewrite = |it: &Tree| match law {
                "unit" => Some(binary(binary(Leaf("eps"), "||", it.clone()), "+", Leaf("delta"))),
                "toss" => Some(binary(it.clone(), "+{1/4}", binary(it.clone(), ".", Leaf("eps")))),
                "swap" => it.parts("||").map(|(x, y)| binary(y, "||", x)),
                "silent" => it.parts(".").and_then(|(first, second)| {
                    let Leaf(second @ ("a" | "b" | "c" | "d")) = second else { return None };
                    matches!(first, Leaf("a" | "b")).then(|| binary(first, ".", binary(Leaf("tau"), ".", Leaf(second))))
                }),
                _ => it.by(law),
            };
            rng.choice(tree.rewrites(&rewrite)).unwrap_or(tree)
        })
    }

    /// A term with one leaf changed, which may or may not change its meaning.
    pub fn mutated(&self, rng: &mut Rng) -> Tree {
        let other = Leaf(pick(rng, &["a", "tau", "eps", "delta"]));
        let operator = pick(rng, &["+", ".", "."]);
        let changed = self.rewrites(&|it| {
            Some(if matches!(it, Leaf(_)) {
                binary(other.clone(), operator, it.clone())
            } else {
                binary(it.clone(), "+", it.clone())
            })
        });
        rng.choice(changed).unwrap()
    }
}

fn likely_equal(rng: &mut Rng, term: &Tree) -> Tree {
    let other = term.equivalent(rng, 3);
    if rng.bool() { other.mutated(rng) } else { other }
}

/// Declarations and two finite closed terms that have no data or stand under `eval`. Many are equal.
pub fn finite_pair(rng: &mut Rng) -> (String, Tree, Tree) {
    let (has_data, size) = (rng.u8(..3) == 0, rng.usize(2..9));
    let term = if has_data { WITH_DATA.term(rng, size) } else { PLAIN.term(rng, size) };
    let [left, right] =
        [term.clone(), likely_equal(rng, &term)].map(|it| if has_data { unary("eval{w := 1}", it) } else { it });
    (ACTIONS.into(), left, right)
}

/// The same for finite-state recursive terms. Each cycle passes an action that is never hidden.
pub fn recursive_pair(rng: &mut Rng) -> (String, Tree, Tree) {
    const BODY: Grammar = Grammar {
        leaves: &[
            "(a . X)",
            "(a . Y)",
            "(a . tau . Y)",
            "(b . a . X)",
            "(tau . a . X)",
            "(c . a . Y)",
            "b",
            "eps",
            "(a . (X + Y))",
        ],
        unary: &[],
        binary: &["+", "+", "+{1/2}", "+{1/3}"],
    };
    const CONTEXT: Grammar = Grammar {
        leaves: &["X", "X", "Y", "b", "tau"],
        unary: &["hide{b}", "hide{b, d}", "encap{b}", "encap{c}"],
        binary: &["+", ".", ".", "+{1/2}", "||"],
    };
    let bodies = [0, 1].map(|_| {
        let size = rng.usize(1..4);
        BODY.term(rng, size)
    });
    let renamed = |tree: &Tree| tree.to_string().replace('X', "U").replace('Y', "V");
    let changed =
        if rng.u8(..3) == 0 { binary(bodies[1].clone(), "+", BODY.term(rng, 1)) } else { bodies[1].shuffled(rng) };
    let unfolded = renamed(&bodies[0]).replacen('U', &format!("({})", renamed(&bodies[0])), 1);
    let declarations = format!(
        "{ACTIONS}\nspec E {{ X = {}  Y = {} }}\nspec F {{ U = {unfolded}  V = {} }}",
        bodies[0],
        bodies[1],
        renamed(&changed)
    );
    let size = rng.usize(1..4);
    let term = CONTEXT.term(rng, size);
    let other = if rng.bool() { term.equivalent(rng, 2) } else { likely_equal(rng, &term) };
    (
        declarations,
        term,
        other.with_leaves(&|leaf| {
            if leaf == "X" {
                "U"
            } else if leaf == "Y" {
                "V"
            } else {
                leaf
            }
        }),
    )
}

impl Tree {
    fn with_leaves(&self, change: &impl Fn(&'static str) -> &'static str) -> Tree {
        match self {
            Leaf(leaf) => Leaf(change(leaf)),
            Tree::Unary(op, operand) => unary(op, operand.with_leaves(change)),
            Tree::Binary(op, left, right) => binary(left.with_leaves(change), op, right.with_leaves(change)),
        }
    }
}
