//! What a decision procedure answers.

use std::sync::Arc;

use super::term::Term;

/// Values at which a formula is false. Each pair is an unknown (a variable, a flexible variable, or
/// a map variable applied to one) and its value. Unknowns that are left out may have any value.
pub type Witness = Arc<[(Term, Term)]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// True for all values of the unknowns.
    Valid,
    False(Witness),
    /// Neither shown nor refuted, with the reason in a few words.
    Undecided(&'static str),
}
