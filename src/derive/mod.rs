//! `pipa derive`: a recorded derivation as a script that cites only axioms, rules and its own lemmas.
//!
//! A theorem that is needed more than once, as a premise, or deep inside a long step becomes a
//! helper lemma. Every other one is written out in place, one rule to a line.

mod declarations;
mod sharing;
mod trace;

pub use declarations::declarations;
pub use trace::{Rule, Step, Trace};

use std::fmt::Write;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use trace::Steps;

use crate::elaborate::Scope;
use crate::kernel::{Context, Equation, Kernel, Lemma, Op, Term, Thm};
use crate::print::{Printer, Renaming};
use crate::prove::{Prover, Specs};
use crate::stack::deep;

/// A derivation of more lines than this gets a name if it is used twice, or inside a larger term.
const SHARED_LINES: usize = 2;
const INNER_LINES: usize = 12;

/// A theorem, with the hypotheses that a lemma for it must have.
type Node = (Thm, Option<Context>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Link,
    Operand,
    Premise,
    Lemma,
}

#[derive(Default)]
struct Usage {
    uses: usize,
    /// Whether it is a premise, which must be cited in one reason.
    is_cited: bool,
    /// Whether it must be a lemma of its own.
    is_general: bool,
    is_inner: bool,
    /// The lines that it takes where it is used.
    lines: usize,
}

struct Helper {
    name: String,
    node: Node,
    /// Derived facts that its side condition needs in scope, each with its reason.
    facts: Vec<(Equation, String)>,
    /// Each term of the chain after the first, with its reason.
    lines: Vec<(Term, String)>,
}

pub struct Derivation<'a> {
    kernel: &'a mut Kernel,
    specs: &'a Specs,
    trace: &'a Steps<'a>,
    name: &'a str,
    /// Each node after those that it is derived from.
    usage: IndexMap<Node, Usage, FxBuildHasher>,
    names: FxHashMap<Node, String>,
}

impl Derivation<'_> {
    /// The specifications, definitions and lemmas that prove `lemma` under `name`, unless a step is not on record.
    pub fn script(prover: &mut Prover, trace: &Trace, name: &str, lemma: &Lemma, scope: &Scope) -> Option<String> {
        let (Prover { kernel, specs, .. }, root) = (prover, lemma.origin());
        let (trace, usage, names) = (&trace.finish(specs), IndexMap::default(), FxHashMap::default());
        let mut derivation = Derivation { kernel, specs, trace, name, usage, names };
        derivation.visit(root);
        let is_recorded = |&(thm, _): &Node| thm.lhs() == thm.rhs() || trace.step(thm).is_some();
        if !derivation.usage.keys().chain([&root]).all(is_recorded) {
            return None;
        }
        let mut helpers = derivation.helpers();
        helpers.push(derivation.helper(name.into(), root));
        Some(derivation.write(&helpers, lemma.params(), scope))
    }

    /// A theorem needs the hypotheses around it if it rests on them, or if its weights may need them to be probabilities.
    fn node(&self, thm: Thm, around: Option<Context>) -> Node {
        let terms = self.kernel.terms();
        let has_meadow = |equation: &Equation| terms.has_meadow(equation.lhs) || terms.has_meadow(equation.rhs);
        let is_needed = |&context: &Context| {
            self.kernel.basis(thm.support()).is_some_and(|basis| !basis.hypotheses.is_empty())
                || has_meadow(&thm.equation()) && self.kernel.hypotheses(context).iter().any(has_meadow)
        };
        (thm, around.filter(is_needed))
    }

    /// The theorem that a lemma states, if it was derived and is not RSP.
    fn body(&self, lemma: &Arc<Lemma>, around: Option<Context>) -> Option<Node> {
        let (thm, context) = lemma.origin();
        (!self.specs.is_uniqueness(thm)).then(|| self.node(thm, context.or(around)))
    }

    /// What a node is derived from, each with its role.
    fn parts(&self, (thm, around): Node) -> Vec<(Node, Role)> {
        let all = |thms: &[Thm], role| thms.iter().map(|&thm| (self.node(thm, around), role)).collect::<Vec<_>>();
        match self.trace.step(thm) {
            Some(&Step::Sym(inner)) => all(&[inner], Role::Link),
            Some(&Step::Trans(first, second)) => all(&[first, second], Role::Link),
            Some(Step::Cong(operands)) => all(&operands.iter().flatten().copied().collect::<Vec<_>>(), Role::Operand),
            // RSP reads its solution off the statements of its premises.
            Some(Step::Rsp(premises)) => all(premises, Role::Lemma),
            Some(Step::Extension { premises, facts, .. }) => {
                [all(premises, Role::Lemma), all(facts, Role::Premise)].concat()
            }
            Some(Step::Rule { rule, premises, facts, .. }) => {
                let body = if let Rule::Lemma(lemma) = rule { self.body(lemma, around) } else { None };
                let role = if matches!(rule, Rule::Lemma(_)) && body.is_none() { Role::Lemma } else { Role::Premise };
                [
                    all(premises, role),
                    all(facts, Role::Premise),
                    body.map(|body| (body, Role::Lemma)).into_iter().collect(),
                ]
                .concat()
            }
            Some(Step::Rdp | Step::Hypothesis(_) | Step::Cases { .. } | Step::Induction(_) | Step::Infinite { .. })
            | None => Vec::new(),
        }
    }

    fn visit(&mut self, node: Node) {
        for (part, role) in self.parts(node) {
            if !self.usage.contains_key(&part) {
                deep(|| self.visit(part));
            }
            let usage = self.usage.entry(part).or_default();
            usage.uses += 1;
            usage.is_cited |= role == Role::Premise;
            usage.is_general |= role == Role::Lemma;
            usage.is_inner |= role == Role::Operand;
        }
    }

    fn helpers(&mut self) -> Vec<Helper> {
        let mut helpers = Vec::new();
        for at in 0..self.usage.len() {
            let node = self.usage.keys()[at];
            let (lines, needs_name) = match self.trace.step(node.0) {
                None | Some(Step::Cases { .. } | Step::Induction(_) | Step::Infinite { .. }) => (0, false),
                Some(Step::Sym(_) | Step::Trans(..) | Step::Cong(_)) => {
                    (self.parts(node).iter().map(|(part, _)| self.usage[part].lines).sum(), false)
                }
                Some(Step::Rule { facts, premises, .. }) => {
                    (1, !facts.is_empty() || !premises.is_empty() && self.usage[at].is_cited)
                }
                Some(Step::Rsp(_)) => (1, true),
                Some(Step::Extension { premises, facts, .. }) => (1, !premises.is_empty() || !facts.is_empty()),
                Some(Step::Rdp | Step::Hypothesis(_)) => (1, false),
            };
            let Usage { uses, is_cited, is_general, is_inner, .. } = self.usage[at];
            let is_named = needs_name
                || is_general
                || is_cited && lines > 1
                || uses > 1 && lines > SHARED_LINES
                || is_inner && lines > INNER_LINES;
            self.usage[at].lines = if is_named { 1 } else { lines };
            if is_named {
                helpers.push(self.helper(format!("{}_{}", self.name, helpers.len() + 1), node));
                self.names.insert(node, helpers[helpers.len() - 1].name.clone());
            }
        }
        helpers
    }

    fn helper(&mut self, name: String, node: Node) -> Helper {
        let mut helper = Helper { name, node, facts: Vec::new(), lines: Vec::new() };
        if let Some(Step::Rule { facts, .. } | Step::Extension { facts, .. }) = self.trace.step(node.0) {
            helper.facts = facts.iter().map(|&fact| (fact.equation(), self.reason(self.node(fact, node.1)))).collect();
        }
        self.lines(node, false, &mut Vec::new(), &mut helper.lines);
        helper
    }

    /// Writes out a node in its place: `around` holds each enclosing term, its operands so far, and the position.
    fn lines(
        &mut self,
        node: Node,
        backwards: bool,
        around: &mut Vec<(Term, [Term; 3], usize)>,
        out: &mut Vec<(Term, String)>,
    ) {
        let (thm, trace) = (node.0, self.trace);
        let mut part = |it: &mut Self, part, backwards, around: &mut _| {
            deep(|| it.lines(it.node(part, node.1), backwards, around, out))
        };
        match trace.step(thm).filter(|_| !self.names.contains_key(&node)) {
            _ if thm.lhs() == thm.rhs() => {}
            Some(&Step::Sym(inner)) => part(self, inner, !backwards, around),
            Some(&Step::Trans(first, second)) => {
                for inner in if backwards { [second, first] } else { [first, second] } {
                    part(self, inner, backwards, around);
                }
            }
            Some(Step::Cong(operands)) => {
                let (mut current, changing) = (
                    self.kernel.terms_mut().view(thm.lhs()).1,
                    operands.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?))),
                );
                changing.clone().filter(|_| backwards).for_each(|(at, inner)| current[at] = inner.rhs());
                for (at, inner) in changing {
                    around.push((thm.lhs(), current, at));
                    part(self, inner, backwards, around);
                    around.pop();
                    current[at] = if backwards { inner.lhs() } else { inner.rhs() };
                }
            }
            _ => {
                let whole = around.iter().rev().fold(
                    if backwards { thm.lhs() } else { thm.rhs() },
                    |inner, &(like, mut operands, at)| {
                        operands[at] = inner;
                        self.kernel.terms_mut().rebuild(like, operands)
                    },
                );
                out.push((whole, self.reason(node)));
            }
        }
    }

    /// What to write after `by`, for a node that takes one line at most.
    fn reason(&self, node @ (thm, around): Node) -> String {
        let with = |name: &str, premises: Vec<String>| {
            if premises.is_empty() { name.into() } else { format!("{name}({})", premises.join(", ")) }
        };
        let reasons = |premises: &[Thm]| {
            premises.iter().map(|&premise| deep(|| self.reason(self.node(premise, around)))).collect()
        };
        let hypotheses = |context: Option<Context>| {
            context.map_or(Vec::new(), |it| (1..=self.kernel.hypotheses(it).len()).map(|at| format!("h{at}")).collect())
        };
        match (self.names.get(&node), self.trace.step(thm)) {
            (Some(name), _) => with(name, hypotheses(around)),
            (_, None) => "refl".into(),
            (_, Some(Step::Hypothesis(position))) => format!("h{}", position + 1),
            (_, Some(Step::Rdp)) => "RDP".into(),
            (_, Some(Step::Rsp(premises))) => with("RSP", reasons(premises)),
            (_, Some(Step::Extension { rule, premises, .. })) => with(rule.name(), reasons(premises)),
            (_, Some(Step::Rule { rule, premises, .. })) => match rule {
                Rule::Axiom(axiom) => with(axiom.name(), reasons(premises)),
                Rule::Meadow => "meadow".into(),
                Rule::Maps => "maps".into(),
                Rule::Lemma(lemma) => match (self.body(lemma, around), lemma.origin()) {
                    (Some(body @ (_, Some(_))), (_, Some(_))) => with(&self.names[&body], reasons(premises)),
                    (Some(body), _) => self.reason(body),
                    (None, _) => with("RSP", reasons(premises)),
                },
            },
            (_, Some(_)) => {
                let only = self.parts(node).into_iter().find(|(part, _)| self.usage[part].lines > 0);
                only.map_or("refl".into(), |(part, _)| deep(|| self.reason(part)))
            }
        }
    }

    fn premises(&self, helper: &Helper) -> &[Equation] {
        helper.node.1.map_or(&[], |context| self.kernel.hypotheses(context))
    }

    fn terms_of(&self, helper: &Helper) -> Vec<Term> {
        let equations = self
            .premises(helper)
            .iter()
            .copied()
            .chain([helper.node.0.equation()])
            .chain(helper.facts.iter().map(|(fact, _)| *fact));
        equations
            .flat_map(|equation| [equation.lhs, equation.rhs])
            .chain(helper.lines.iter().map(|(term, _)| *term))
            .collect()
    }

    /// The last of `helpers` is the lemma itself, which has `params`.
    fn write(&self, helpers: &[Helper], params: &[Term], scope: &Scope) -> String {
        let (terms, mut out) = (self.kernel.terms(), String::new());
        let written: Vec<Term> = helpers.iter().flat_map(|helper| self.terms_of(helper)).collect();
        let printer = Printer::new(terms, &scope.abbreviations);
        self.write_specs(printer, &written, scope, &mut out);
        // A parameter and a hypothesis of one lemma cannot have the same name.
        let most = helpers.iter().map(|helper| self.premises(helper).len()).max().unwrap_or(0);
        let is_hypothesis = |name: &str| (1..=most).any(|at| name == format!("h{at}"));
        let renaming = Renaming::avoiding(printer, &[params, &written].concat(), is_hypothesis);
        let printer = Printer { renaming: Some(&renaming), ..printer };
        let abbreviations = &sharing::define_shared(printer, &written, scope, &mut out);
        for (at, helper) in helpers.iter().enumerate() {
            let own = if at + 1 == helpers.len() { params } else { &[] };
            let variables: IndexSet<Term> =
                own.iter().copied().chain(terms.variables(&self.terms_of(helper))).collect();
            self.write_lemma(Printer { abbreviations, ..printer }, helper, &Vec::from_iter(variables), &mut out);
        }
        out
    }

    /// The specifications that automation has made for the constants in `written`.
    fn write_specs(&self, printer: Printer, written: &[Term], scope: &Scope, out: &mut String) {
        let recursive = printer.terms.subterms(written, |term| printer.terms.has_recursion(term));
        let generated =
            recursive.into_iter().filter(|&it| printer.terms.op(it) == Op::Rec && self.specs.unfolding(it).is_none());
        let specs: IndexSet<_> = generated.filter_map(|constant| self.kernel.spec_of(constant)).collect();
        let names = (1..).map(|number| format!("Spec'{number}")).filter(|name| !scope.declares(name));
        for (spec, name) in specs.into_iter().zip(names) {
            let _ = writeln!(out, "spec {name} {{");
            self.kernel.equations(spec).iter().for_each(|&it| out.extend(["  ", &printer.exact_equation(it), "\n"]));
            out.push_str("}\n\n");
        }
    }

    fn write_lemma(&self, printer: Printer, helper: &Helper, params: &[Term], out: &mut String) {
        let stated = helper.node.0.equation();
        let _ = write!(out, "lemma {}{}", helper.name, printer.parameters(params));
        for (at, premise) in self.premises(helper).iter().enumerate() {
            let _ = write!(out, " (h{} : {})", at + 1, printer.exact_equation(*premise));
        }
        let _ = writeln!(
            out,
            " : {}{}",
            printer.exact_equation(stated),
            if helper.facts.is_empty() { "" } else { "\nproof" }
        );
        for (at, (fact, reason)) in helper.facts.iter().enumerate() {
            let _ = writeln!(out, "have k{} : {} by {reason}", at + 1, printer.exact_equation(*fact));
        }
        let _ = match &helper.lines[..] {
            [] => writeln!(out, "by refl"),
            [(_, reason)] => writeln!(out, "by {reason}"),
            lines => writeln!(out, "calc {}", printer.exact_side(stated.lhs)).and_then(|()| {
                lines
                    .iter()
                    .try_for_each(|(term, reason)| writeln!(out, "  = {}  by {reason}", printer.exact_side(*term)))
            }),
        };
        out.push_str(if helper.facts.is_empty() { "\n" } else { "qed\n\n" });
    }
}
