//! Why the kernel refuses to apply a rule.

use super::axioms::Condition;
use super::decision::Decision;
use super::signature::{ActionId, FlexId};
use super::term::{Equation, Term};

pub type Ruling<T> = Result<T, Box<Refusal>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    IllFormed,
    /// The variable does not range over this value.
    Argument {
        param: Term,
        value: Term,
    },
    /// The rule takes another number of arguments or premises.
    Count,
    Premise {
        wanted: Equation,
        found: Equation,
    },
    /// A theorem about `found` stands where one about `wanted` is needed.
    Mismatch {
        wanted: Term,
        found: Term,
    },
    /// `decision` is that on the data, where the condition depends on data.
    Condition {
        condition: Condition,
        operands: [Term; 2],
        decision: Option<Decision>,
    },
    OutOfRange {
        probability: Term,
        decision: Decision,
    },
    Meadow {
        equation: Equation,
        decision: Decision,
    },
    /// The variable occurs in a hypothesis that still stands.
    Fixed(Term),
    MapsDiffer {
        maps: Equation,
        at: FlexId,
    },
    /// The theorem rests on `maps`, and a flexible variable is in scope that it did not know.
    MapsOutdated,
    TableOpen,
    BadCommunication([ActionId; 3]),
    /// `(a | b) | d` is `left`, but `a | (b | d)` is `right`.
    NotAssociative {
        operands: [ActionId; 3],
        left: ActionId,
        right: Option<ActionId>,
    },
    NotLinear {
        variable: Term,
        subterm: Term,
    },
    /// The variables of a specification that lie on a cycle of silent steps.
    Unguarded(Vec<Term>),
}

impl<T> From<Refusal> for Ruling<T> {
    #[cold]
    fn from(refusal: Refusal) -> Self {
        Err(Box::new(refusal))
    }
}
