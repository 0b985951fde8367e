//! Items without a verdict.

use super::{Checker, Env, Wording};
use crate::diagnostic::{Checked, Code, Diagnostic, listed};
use crate::elaborate::{Declarer, WrittenSpec};
use crate::kernel::{Op, Template, Term};
use crate::limits::DECLARED_TERMS;
use crate::prove::SpecFault;
use crate::syntax::{Item, ItemKind, Script, Spec};

impl Checker {
    pub(super) fn declaration(&mut self, script: &Script, env: &mut Env, item: &Item) -> Checked<()> {
        match &item.kind {
            ItemKind::Import(import) => self.import(script, env, import, item.span),
            ItemKind::Fun(_) | ItemKind::Def(_) | ItemKind::Set(..) | ItemKind::Spec(_) | ItemKind::Comm(..)
                if self.declared_terms > DECLARED_TERMS =>
            {
                let message = format!("the declarations up to here unfold to more than {DECLARED_TERMS} subterms");
                Diagnostic::error(Code::Limit, item.span, message).into()
            }
            ItemKind::Spec(spec) => {
                self.spec(script, env, spec).inspect_err(|_| self.declarer(script, env).bind_broken_spec(spec))
            }
            other => self.declarer(script, env).declare(other),
        }
    }

    fn declarer<'a>(&'a mut self, script: &'a Script, env: &'a mut Env) -> Declarer<'a> {
        let (terms, settings) = (&mut self.prover.kernel.terms, &self.options.settings);
        Declarer {
            script,
            scope: &mut env.scope,
            terms,
            table: &mut env.table,
            settings,
            spent: &mut self.declared_terms,
        }
    }

    fn spec(&mut self, script: &Script, env: &mut Env, spec: &Spec) -> Checked<()> {
        let written = self.declarer(script, env).spec(spec)?;
        let terms = self.prover.terms();
        let bodies: Vec<Term> = written.equations.iter().map(|equation| equation.rhs).collect();
        // Linearising a merge reads the communication table.
        if terms
            .subterms(&bodies, |_| true)
            .iter()
            .any(|&it| matches!(terms.op(it), Op::Merge | Op::LeftMerge | Op::CommMerge))
        {
            self.close_table(&script.source, env, spec.name.span);
        }
        match self.prover.define(&written.equations) {
            Ok(constants) => {
                let variables: Vec<Term> = written.equations.iter().map(|equation| equation.lhs).collect();
                let bodies = Template::new(self.prover.terms(), &variables, &bodies)
                    .all(&mut self.prover.kernel.terms, &constants);
                self.equations.extend(constants.iter().copied().zip(bodies));
                self.declarer(script, env).bind_spec(&written, &constants)
            }
            Err(fault) => spec_error(Wording::new(self.prover.terms(), &env.scope), spec, &written, fault).into(),
        }
    }
}

fn spec_error(wording: Wording, spec: &Spec, written: &WrittenSpec, fault: SpecFault) -> Diagnostic {
    let span_of = |variable| {
        let position = written.equations.iter().position(|equation| equation.lhs == variable);
        position.map_or(spec.name.span, |at| written.heads[at].0.span)
    };
    match fault {
        SpecFault::Unguarded(cycle) => {
            let names = cycle.iter().chain(cycle.first()).map(|&variable| wording.term(variable));
            Diagnostic::error(
                Code::Unguarded,
                span_of(cycle[0]),
                format!("the cycle {} is not guarded", listed(names, " -> ")),
            )
            .note("every cycle of a specification must pass an action, and `tau` guards nothing")
        }
        SpecFault::NotRegular { variable, around } => {
            let name = wording.term(variable);
            Diagnostic::error(Code::NotLinear, span_of(variable), format!("the equation of {name} cannot be made linear"))
                .label(format!("in {}, the way back to {name} stands under an operator that outlasts it", wording.term(around)))
                .note("each round would leave one more such operator behind, so there would be no end to the states")
                .help("recur only at the end of a sequence, and put merges, `encap`, `hide` and `eval` around the specification")
        }
        SpecFault::Other(failure) => wording.failure(&failure, "this specification", spec.name.span),
    }
}
