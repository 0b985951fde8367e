//! What a user has written, as names and comments that mean nothing else to Coq.
//!
//! A declared name gets a prefix for its kind, and a variable a final `_` unless it is a letter. No keyword has such a
//! form, and no name that the export takes from the theory. A name that is made from another, such as `range'p`, has a
//! prime in front of a letter, which no other has.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{Sort, Term};

const LONGEST: usize = 60;
const GREEK: [&str; 6] = ["alpha", "beta", "phi", "psi", "rho", "sigma"];
/// The map under which data is read, and two types.
const RESERVED_LETTERS: [&str; 3] = ["s", "N", "Z"];

#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// How often each name has been asked for.
    requests: FxHashMap<String, usize>,
    variables: FxHashMap<Term, String>,
    sorts: IndexSet<Sort>,
}

impl Names {
    /// A name that starts with `prefix`, and has not been given out before.
    pub fn fresh(&mut self, prefix: &str, written: &str) -> String {
        self.numbered(&format!("{prefix}{}", letters(written).replace('\'', "_")), "_", "")
    }

    pub fn variable(&mut self, variable: Term, written: &str) -> String {
        if let Some(known) = self.variables.get(&variable) {
            return known.clone();
        }
        let name = letters(written);
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
        let starts_well = name.starts_with(|it: char| it.is_ascii_alphabetic());
        let is_plain = starts_well && (stem.len() == 1 && !RESERVED_LETTERS.contains(&stem) || GREEK.contains(&stem));
        let name = match is_plain {
            true => self.numbered(&name, "'", ""),
            false => {
                self.numbered(&format!("{}{}", if starts_well { "" } else { "x" }, name.replace('\'', "_")), "'", "_")
            }
        };
        self.variables.entry(variable).or_insert(name).clone()
    }

    /// A bound variable, apart from its binder.
    pub fn loose(&mut self, index: usize, sort: Sort) -> String {
        format!("loose_{index}_{}", self.sorts.insert_full(sort).0)
    }

    fn numbered(&mut self, stem: &str, separator: &str, end: &str) -> String {
        let count = self.requests.entry(format!("{stem}{end}")).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { format!("{stem}{end}") } else { format!("{stem}{separator}{count}{end}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// Only what an identifier may hold. `Send[0, 1]` becomes `Send_0_1`.
fn letters(written: &str) -> String {
    let letter = |it: char| match it {
        _ if it.is_ascii_alphanumeric() || it == '\'' => it.to_string(),
        ']' | ' ' => String::new(),
        _ if it.is_ascii() => "_".into(),
        _ => format!("u{:X}", u32::from(it)),
    };
    written.chars().take(LONGEST).map(letter).collect()
}

/// Comments nest, and a quotation mark in one hides the end.
pub fn comment(text: &str) -> String {
    let is_shown =
        |it: char| it == '\n' || !it.is_control() && !matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let text: String = text.trim().chars().map(|it| if is_shown(it) { it } else { ' ' }).collect();
    format!("(** {} *)\n", text.replace("(*", "( *").replace("*)", "* )").replace('"', "''").replace('\n', "\n    "))
}
