//! Looks up the reasons that a step cites.

use std::sync::Arc;

use super::exercise::Mention;
use super::lemma::Attempt;
use super::{LemmaId, Trusted};
use crate::diagnostic::{Checked, Code, Diagnostic, Place, counted, listed};
use crate::kernel::{Axiom, Term, Thm};
use crate::prove::Schema;
use crate::prove::step::{Citation, Method, Reason};
use crate::source::Span;
use crate::syntax::{self, LemmaKind, Name};

/// The reasons that are neither axioms nor lemmas.
pub const BUILT_IN: [&str; 11] =
    ["refl", "sym", "trans", "cong", "ac", "meadow", "maps", "expand", "auto", "smt", "sorry"];

/// A hypothesis or a `have`.
pub(super) struct Fact {
    pub name: Arc<str>,
    /// Missing if its statement has an error.
    pub schema: Option<Arc<Schema>>,
}

#[derive(Default)]
pub(super) struct Cited {
    pub reasons: Vec<Reason>,
    /// Each lemma that is named, at any depth.
    pub lemmas: Vec<(Span, LemmaId)>,
    pub mentions: Vec<Mention>,
    /// Each `sorry`.
    pub holes: Vec<Span>,
}

pub(super) fn check_not_built_in(name: &str, span: Span) -> Checked<()> {
    if BUILT_IN.contains(&name) || Axiom::named(name).is_some() {
        return Diagnostic::error(
            Code::DuplicateName,
            span,
            format!("`{name}` is the name of an axiom or a built-in reason"),
        )
        .into();
    }
    Ok(())
}

impl Attempt<'_> {
    /// Brings a hypothesis or a `have` into scope, for all values of the parameters that are not fixed.
    pub fn add_fact(&mut self, name: Arc<str>, span: Span, thm: Thm) -> Checked<()> {
        check_not_built_in(&name, span)?;
        let mut params = self.checker.prover.terms().variables(&[thm.lhs(), thm.rhs()]);
        params.retain(|variable| self.free.contains(variable));
        let schema = match params[..] {
            [] => Schema::of_fact(thm),
            _ => Schema::of_lemma(self.derive(span, |prover| prover.generalise(thm, &params, None))?),
        };
        self.facts.push(Fact { name, schema: Some(Arc::new(schema)) });
        self.checker.prover.give(thm);
        Ok(())
    }

    pub fn add_broken_fact(&mut self, name: Name) {
        self.facts.push(Fact { name: self.script[name.symbol].clone(), schema: None });
    }

    pub fn cited(&mut self, written: &[syntax::Reason]) -> Checked<Cited> {
        let mut cited = Cited::default();
        for reason in written {
            let reason = self.reason(reason, &mut cited)?;
            flatten(reason, &mut cited.reasons);
        }
        Ok(cited)
    }

    fn reasons(&mut self, written: &[syntax::Reason], cited: &mut Cited) -> Checked<Vec<Reason>> {
        written.iter().map(|reason| self.reason(reason, cited)).collect()
    }

    fn reason(&mut self, written: &syntax::Reason, cited: &mut Cited) -> Checked<Reason> {
        let (name, span) = (&self.script[written.name.symbol], written.span);
        let premises = self.reasons(&written.premises, cited)?;
        if !["refl", "sym", "trans", "cong"].contains(&&**name) && self.facts.iter().all(|fact| fact.name != *name) {
            let lemma = self.env.lemmas.get(name).map(|known| known.value.id);
            cited.mentions.push(Mention { name: name.clone(), span: written.name.span, lemma, premise_of: None });
        }
        let method = match (&**name, premises.len()) {
            ("sym", 1) if written.bindings.is_empty() => {
                let inner = premises[0].clone();
                return Ok(Reason { span, flipped: !inner.flipped, ..inner });
            }
            ("trans", 2..) => Method::Trans(premises),
            ("cong", 1..) => Method::Cong(premises),
            ("RSP", _) => Method::Rsp(premises),
            ("sym" | "trans" | "cong", _) => return misused_rule(name, span).into(),
            _ => return Ok(Reason { span, ..Reason::new(name.clone(), self.method(written, premises, cited)?) }),
        };
        self.check_no_bindings(written)?;
        Ok(Reason { span, ..Reason::new(name.clone(), method) })
    }

    fn method(&mut self, written: &syntax::Reason, premises: Vec<Reason>, cited: &mut Cited) -> Checked<Method> {
        let (name, span) = (&self.script[written.name.symbol], written.span);
        let method = match &**name {
            "refl" => Method::Refl,
            "ac" => Method::Ac,
            "meadow" => Method::Meadow,
            "RDP" => Method::Rdp,
            "IMP1" | "IMP2" if written.bindings.is_empty() => {
                Method::Data(if &**name == "IMP1" { Axiom::IMP1 } else { Axiom::IMP2 })
            }
            "sorry" => {
                cited.holes.push(span);
                Method::Admit(self.hole())
            }
            "maps" => Method::Maps,
            "smt" if self.checker.solution_steps.is_some() => {
                Method::Admit(self.checker.trust(Trusted::Axiom(name.clone())))
            }
            "smt" => Method::Smt(self.checker.trust(Trusted::Axiom(name.clone()))),
            "expand" => Method::Expand,
            "auto" => Method::Auto,
            _ => return self.citation(written, premises, cited),
        };
        self.check_no_bindings(written)?;
        if !premises.is_empty() {
            return Diagnostic::error(Code::Premise, span, format!("`{name}` takes no premises")).into();
        }
        Ok(method)
    }

    fn check_no_bindings(&self, written: &syntax::Reason) -> Checked<()> {
        if written.bindings.is_empty() {
            return Ok(());
        }
        Diagnostic::error(
            Code::Binding,
            written.span,
            format!("`{}` has no variables to bind", self.script[written.name.symbol]),
        )
        .into()
    }

    fn citation(&mut self, written: &syntax::Reason, premises: Vec<Reason>, cited: &mut Cited) -> Checked<Method> {
        let name = &self.script[written.name.symbol];
        let fact = self.facts.iter().rev().find(|fact| fact.name == *name);
        let local = fact.is_some();
        let schema = match (fact, Axiom::named(name), self.env.lemmas.get(name)) {
            (Some(fact), ..) => fact.schema.clone(),
            (_, Some(axiom), _) => self.checker.prover.schema(axiom).cloned(),
            (.., Some(known)) if self.checker.outcome(known.value.id).kind == LemmaKind::Claim => {
                let message = format!("`{name}` is a claim: it is decided in the semantics, and cannot be cited");
                return Diagnostic::error(Code::UnknownReason, written.name.span, message).into();
            }
            (.., Some(known)) => {
                cited.lemmas.push((written.span, known.value.id));
                known.value.schema.clone()
            }
            _ => return self.unknown_reason(written.name).into(),
        };
        // What it says is not known, so the step can be neither accepted nor refused.
        let Some(schema) = schema else { return Ok(Method::Admit(self.checker.trust(Trusted::Hole(name.clone())))) };
        if premises.len() > schema.premises.len() {
            let message = format!(
                "{name} has {}, and this gives it {}",
                counted(schema.premises.len(), "premise"),
                premises.len()
            );
            return Diagnostic::error(Code::Premise, written.span, message).into();
        }
        let bound = self.bindings(written, &schema, local)?;
        Ok(Method::Cite(Citation { schema, bound, premises, local }))
    }

    fn bindings(&mut self, written: &syntax::Reason, schema: &Schema, local: bool) -> Checked<Vec<Term>> {
        let mut bound = if written.bindings.is_empty() { Vec::new() } else { vec![Term::ILL; schema.params.len()] };
        for &(variable, value) in &written.bindings {
            let (name, terms) = (&*self.script[variable.symbol], self.checker.prover.terms());
            let at = schema.params.iter().position(|&param| terms.name(param) == name);
            let at = at.ok_or_else(|| self.not_a_variable(written, variable, schema, local))?;
            if bound[at] != Term::ILL {
                return Diagnostic::error(Code::Binding, variable.span, format!("`{name}` is bound twice")).into();
            }
            // The sort of `e` is that of the place where the axiom is used, which a bare numeral does not show.
            let sorts = self.data_sorts_bound(&bound);
            bound[at] = self.read(|it| it.binding(value, schema.params[at], sorts))?;
        }
        Ok(bound)
    }

    /// The sort of the data that an action or a variable bound earlier takes.
    fn data_sorts_bound(&self, bound: &[Term]) -> Option<crate::kernel::Sort> {
        let terms = self.checker.prover.terms();
        bound.iter().filter(|&&value| value != Term::ILL).find_map(|&value| match terms.as_flex(value) {
            Some(variable) => Some(terms.signature.flex(variable).sort),
            None => terms.signature.action(terms.as_action(value)?).data,
        })
    }

    fn not_a_variable(&self, written: &syntax::Reason, variable: Name, schema: &Schema, local: bool) -> Diagnostic {
        let (reason, name, terms) =
            (&self.script[written.name.symbol], &self.script[variable.symbol], self.checker.prover.terms());
        let occurs = terms
            .variables(&[schema.conclusion.lhs, schema.conclusion.rhs])
            .iter()
            .any(|&it| terms.name(it) == &**name);
        if local && occurs {
            return Diagnostic::error(
                Code::Binding,
                variable.span,
                format!("`{name}` occurs in a hypothesis, so it is fixed"),
            )
            .note(format!("`{reason}` speaks of this one `{name}`, not of every value"))
            .help("state it as a lemma of its own, with the hypothesis as a premise");
        }
        let names = || schema.params.iter().map(|&param| terms.name(param));
        let error = Diagnostic::error(Code::Binding, variable.span, format!("{reason} has no variable `{name}`"))
            .suggest(name, names());
        if schema.params.is_empty() {
            error
        } else {
            error.note(format!("its variables are {}", listed(names(), ", ")))
        }
    }

    fn unknown_reason(&mut self, name: Name) -> Diagnostic {
        let text = &*self.script[name.symbol];
        let error = |message| Diagnostic::error(Code::UnknownReason, name.span, message);
        if name.symbol == self.lemma.name.symbol {
            return error(format!("`{text}` cannot be cited in its own proof"));
        }
        let later = self
            .checker
            .stated_in(&self.script.source)
            .get(text)
            .copied()
            .filter(|later| later.start > name.span.start);
        if let Some(later) = later {
            return error(format!("`{text}` comes later in the file, and only earlier lemmas can be cited"))
                .related(Place::new(&self.script.source, later), "it is stated here");
        }
        if self.env.scope.specs.get(text).is_some() {
            return error(format!("`{text}` is a specification, not a reason"))
                .help("`RDP` unfolds one of its equations")
                .fix(name.span, "RDP");
        }
        let library = self.library_for_hints();
        if let Some((_, entry)) = library.iter().find(|(known, _)| &**known == text) {
            let import = format!("import {}", entry.place.source.name);
            return error(format!("`{text}` is in the standard library, and is not imported"))
                .help(format!("add `{import}`"))
                .fix(Span::default(), import + "\n");
        }
        let facts = self.facts.iter().map(|fact| &*fact.name);
        let known = facts.chain(Axiom::ALL.map(Axiom::name)).chain(BUILT_IN).chain(self.env.lemmas.names());
        error(format!("there is no axiom, lemma or hypothesis `{text}`")).suggest(text, known)
    }
}

/// At the top of a step, `cong(h, …)` is the same as citing `h, …`.
fn flatten(reason: Reason, all: &mut Vec<Reason>) {
    match reason.method {
        Method::Cong(parts) => {
            parts.into_iter().for_each(|part| flatten(Reason { flipped: part.flipped != reason.flipped, ..part }, all))
        }
        _ => all.push(reason),
    }
}

fn misused_rule(name: &str, span: Span) -> Diagnostic {
    let form = match name {
        "sym" => "sym(h)",
        "trans" => "trans(h1, h2, …)",
        _ => "cong(h, …)",
    };
    Diagnostic::error(Code::Premise, span, format!("`{name}` is written `{form}`"))
}
