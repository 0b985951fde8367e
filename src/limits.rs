//! The fixed limits on input, all in one place. They count things, never time, so a verdict is the
//! same on every machine. `docs/limits.md` states them for users.

/// Bytes in one script.
pub const FILE_BYTES: u64 = 64 << 20;
/// Tokens in one script.
pub const FILE_TOKENS: usize = 16_000_000;
/// Levels in a term, whether they come from brackets, from a long chain or from definitions.
pub const TERM_DEPTH: u32 = 250_000;
/// Levels of proofs in proofs, reasons in reasons, sorts in sorts, and quantifiers in quantifiers.
pub const NESTING: usize = 200;
/// Parameters and hypotheses of one lemma or definition.
pub const PARAMETERS: usize = 2_000;
/// Actions and flexible variables in all, each member of a family counted.
pub const DECLARED_NAMES: usize = 1_000_000;
/// Parts of a tuple or bag sort when it is written out.
pub const SORT_PARTS: usize = 1_000;
/// Members of a range or a family.
pub const RANGE: usize = 200_000;
/// Subterms that one item may elaborate to, with its notations and definitions unfolded.
pub const ITEM_TERMS: u64 = 4_000_000;
/// The same for all declarations of a script and its imports together.
pub const DECLARED_TERMS: u64 = 32_000_000;
/// Bits in a number, written or computed. That is about 19,700 decimal digits.
pub const NUMBER_BITS: u64 = 1 << 16;
/// Steps in the evaluation of one data term.
pub const EVALUATION_STEPS: u64 = 1_000_000;
/// Steps in deciding one condition on data or on probabilities.
pub const DECISION_STEPS: u64 = 6_000_000;
/// Work that one step may spend on rewriting its terms to normal forms, besides a share for each subterm.
pub const REWRITE_WORK: u64 = 100_000;
/// Work that one step may spend on trying other orders of rewriting.
pub const SEARCH_WORK: u64 = 100_000;
/// States that the search for a counterexample to one step may explore.
pub const COUNTEREXAMPLE_STATES: usize = 30_000;
/// Bytes in one submission.
pub const SUBMISSION_BYTES: u64 = 1 << 20;
/// Different scripts of one student that are graded.
pub const STUDENT_SCRIPTS: usize = 20;
/// Files and folders of one student that are looked at, those in archives included.
pub const STUDENT_FILES: usize = 10_000;
/// Bytes that are read or unpacked for one student.
pub const STUDENT_BYTES: u64 = 128 << 20;
/// Bytes in an archive inside another, which has to be held in memory.
pub const ARCHIVE_BYTES: u64 = 64 << 20;
/// Levels of a student's own archives.
pub const ARCHIVE_DEPTH: usize = 3;
/// Entries in the export of a class.
pub const EXPORT_FILES: usize = 200_000;
/// Bytes in a gradebook.
pub const GRADEBOOK_BYTES: u64 = 16 << 20;
/// Helper lemmas and definitions that one solution may use.
pub const SUBMISSION_HELPERS: usize = 500;
/// Steps for all of one solution, besides four times what the whole sheet took.
pub const SUBMISSION_STEPS: u64 = 5_000_000;
/// Diagnostics on one solution that may get a counterexample.
pub const SUBMISSION_COUNTEREXAMPLES: usize = 3;
/// Subterms of a step of a solution that may get a counterexample.
pub const SUBMISSION_COUNTEREXAMPLE_TERMS: usize = 500;
/// Diagnostics that one file reports in full.
pub const DIAGNOSTICS: usize = 1_000;
/// Bytes of Coq text for one theorem, not counting what earlier ones have needed.
pub const COQ_BYTES: usize = 16 << 20;
