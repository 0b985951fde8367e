//! Names for large terms that a generated script would otherwise write out many times.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::kernel::{Sort, Term, Terms};
use crate::notation::{Abbreviations, Printer};
use crate::stack::deep;

/// A process of more operators than this gets a name if it occurs twice.
const LARGE: usize = 30;

/// Writes a `def` for each large term that recurs in `written`, and gives those names with the `known` ones.
pub fn define_shared(terms: &Terms, written: &[Term], known: &Abbreviations, out: &mut String) -> Abbreviations {
    let mut sharing = Sharing {
        terms,
        uses: FxHashMap::default(),
        sizes: FxHashMap::default(),
        names: known.clone(),
        defined: 0,
        out,
    };
    let inner =
        terms.subterms(written, |term| !known.contains_key(&term)).into_iter().flat_map(|term| terms.operands(term));
    inner.chain(written).for_each(|&term| *sharing.uses.entry(term).or_default() += 1);
    for &term in written {
        sharing.size(term);
    }
    sharing.out.push_str(if sharing.defined > 0 { "\n" } else { "" });
    sharing.names
}

struct Sharing<'a> {
    terms: &'a Terms,
    uses: FxHashMap<Term, usize>,
    sizes: FxHashMap<Term, usize>,
    names: Abbreviations,
    defined: usize,
    out: &'a mut String,
}

impl Sharing<'_> {
    /// The size of `term` as it will be written, after it and its parts have got the names that they need.
    fn size(&mut self, term: Term) -> usize {
        if let Some(size) = self.sizes.get(&term).copied().or(self.names.contains_key(&term).then_some(1)) {
            return size;
        }
        let terms = self.terms;
        let mut size = terms
            .operands(term)
            .iter()
            .fold(1, |size: usize, &operand| size.saturating_add(deep(|| self.size(operand))));
        if size > LARGE && self.uses[&term] > 1 && terms.sort(term) == Sort::PROC {
            self.define(term);
            size = 1;
        }
        self.sizes.insert(term, size);
        size
    }

    fn define(&mut self, term: Term) {
        self.defined += 1;
        let (printer, params) =
            (Printer { terms: self.terms, abbreviations: &self.names }, self.terms.variables(&[term]));
        let name = format!("T'{}", self.defined);
        let _ = writeln!(self.out, "def {name}{} = {}", printer.parameters(&params), printer.exact(term));
        let arguments: Vec<&str> = params.iter().map(|&param| self.terms.name(param)).collect();
        self.names
            .insert(term, if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }.into());
    }
}
