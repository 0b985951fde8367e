//! Tasks: the parts of a lemma that may be slow. The editor can put one off, or recall its result.

use std::time::{Duration, Instant};

use super::memory::{Done, Glance, Recollection};
use super::{Editing, Instances, Key};
use crate::check::lemma::Attempt;
use crate::check::step::Course;
use crate::check::{Trusted, stdlib};
use crate::diagnostic::{Checked, Diagnostic, Fix};
use crate::kernel::{Basis, Equation, Thm};
use crate::source::Span;
use crate::syntax::ExprId;

#[derive(Clone, Copy, Hash)]
pub(in crate::check) enum Kind {
    Step,
    Claim {
        negated: bool,
    },
    /// The search for a counterexample to a statement.
    Doubt,
}

#[derive(Clone, Copy)]
pub(in crate::check) struct Task {
    pub kind: Kind,
    pub goal: Equation,
    /// The sides of the goal as they are written.
    pub sides: [ExprId; 2],
    /// The text that its diagnostics point into: the reasons of a step, or else the name of the lemma.
    pub span: Span,
}

/// A theorem for the goal, if there is one, and how it was found.
type Attained = (Option<Thm>, Course);

/// How much had been noted when a task began.
#[derive(Clone, Copy)]
struct Before {
    diagnostics: usize,
    instances: usize,
    wide_searches: usize,
    failed: bool,
    reticence: [bool; 6],
}

impl Attempt<'_> {
    /// Does `work`, which must have no effect but its result, its diagnostics and the instances that it notes.
    /// Outside the editor that is all.
    pub fn task(&mut self, task: Task, work: impl FnOnce(&mut Self) -> Attained) -> Checked<Attained> {
        let Some(editing) = self.checker.editing.as_ref().filter(|_| !stdlib::holds(&self.script.source)) else {
            return Ok(work(self));
        };
        let (glance, pace, memory) = (self.glance(task), editing.pace.clone(), editing.memory.clone());
        // A key costs more than most steps, so a quick pass works it out only if it has a use for it.
        let key = (!pace.is_quick() || memory.may_hold(glance)).then(|| self.key_of(task));
        let earlier = key.and_then(|key| memory.get(key));
        match &earlier {
            Some(Recollection::Done(done)) if done.drawn_from.is_none_or(|it| it == self.key_for_hints()) => {
                return self.recall(task, done);
            }
            Some(Recollection::Slow) if pace.is_quick() => return self.put_off(task, None),
            _ => {}
        }
        let (before, begun, ticket) = (self.before(editing), Instant::now(), pace.begin(key));
        self.failed = false;
        let attained = work(self);
        if !pace.end(ticket) {
            self.go_back(before);
            if !pace.is_cancelled() {
                memory.note_slow(glance, self.key_of(task));
            }
            return self.put_off(task, earlier);
        }
        let cost = begun.elapsed();
        if (cost >= memory.least_cost || earlier.is_some())
            && let Some(done) = self.done(task, &attained, before, cost)
        {
            memory.store(glance, self.key_of(task), done);
            pace.stop_or_tell(earlier.is_some(), cost);
        }
        self.failed |= before.failed;
        Ok(attained)
    }

    /// A task that only reports.
    pub fn enquiry(
        &mut self,
        kind: Kind,
        goal: Equation,
        sides: [ExprId; 2],
        work: impl FnOnce(&mut Self),
    ) -> Checked<()> {
        let work = |it: &mut Self| {
            work(it);
            Attained::default()
        };
        self.task(Task { kind, goal, sides, span: self.lemma.name.span }, work).map(drop)
    }

    /// A cheap hash of the letters and digits in the sides. Layout does not change it.
    fn glance(&self, task: Task) -> Glance {
        let sides = task.sides.iter().flat_map(|&side| self.script.source.slice(self.script.span(side)).bytes());
        Glance(sides.filter(u8::is_ascii_alphanumeric).fold(0, |hash: u32, it| hash.wrapping_mul(31) ^ u32::from(it)))
    }

    fn key_of(&self, task: Task) -> Key {
        let Some(editing) = &self.checker.editing else { return Key::default() };
        let source = &self.script.source;
        let sides = task.sides.map(|side| editing.keys.of_terms(source.slice(self.script.span(side)), self.env));
        let text = match task.kind {
            Kind::Step | Kind::Doubt => Some(editing.keys.of_reasons(source.slice(task.span), self.env)),
            Kind::Claim { .. } => None,
        };
        let key = self.context.and((self.env.keys.ambient, task.kind, sides, text, self.reticence()));
        // Numerals take their sort from outside the step.
        let terms = self.checker.prover.terms();
        key.and_sort(&terms.signature, terms.sort(task.goal.lhs))
    }

    /// All that makes a task report less than it finds.
    fn reticence(&self) -> [bool; 6] {
        let (checker, directives) = (&self.checker, &self.env.directives);
        let is_handout = directives.given.is_some();
        [
            self.rules.is_some(),
            directives.no_hints,
            is_handout,
            self.is_cut_short,
            !checker.takes_warnings(),
            checker.is_flooded(),
        ]
    }

    fn key_for_hints(&self) -> Key {
        let allowed = self.lemma.restrictions.allow.iter().flatten().map(|name| &self.script[name.symbol]);
        self.env.keys.whole.and(allowed.collect::<Vec<_>>())
    }

    fn before(&self, editing: &Editing) -> Before {
        Before {
            diagnostics: self.checker.diagnostics.len(),
            instances: editing.instances.len(),
            wide_searches: editing.wide_searches,
            failed: self.failed,
            reticence: self.reticence(),
        }
    }

    /// What an interrupted task has reported says nothing about the script.
    fn go_back(&mut self, before: Before) {
        self.failed = before.failed;
        self.checker.diagnostics.truncate(before.diagnostics);
        self.checker.editing.iter_mut().for_each(|editing| editing.instances.truncate(before.instances));
    }

    /// Leaves a mark in place of the task. If only its hints were out of date, the earlier result stands in.
    fn put_off(&mut self, task: Task, earlier: Option<Recollection>) -> Checked<Attained> {
        let key = self.key_of(task);
        self.checker.editing.iter_mut().for_each(|editing| editing.put_off.push(key));
        if let Some(Recollection::Done(done)) = earlier {
            return self.recall(task, &done);
        }
        let put_off = self.checker.trust(Trusted::PutOff);
        let thm = self.derive(task.span, |prover| Ok(prover.kernel.admit(task.goal, put_off)?))?;
        self.supports.push(thm.support());
        Ok((Some(thm), Course::default()))
    }

    /// The result in a form that another check can use, unless a part of it would be lost.
    fn done(&self, task: Task, (thm, course): &Attained, before: Before, cost: Duration) -> Option<Done> {
        let (editing, reported) = (self.checker.editing.as_ref()?, &self.checker.diagnostics);
        let diagnostics: Vec<Diagnostic> =
            reported[before.diagnostics..].iter().map(|it| it.diagnostic.clone()).collect();
        let is_local = |it: &Diagnostic| {
            it.related.is_empty()
                && task.span.contains(it.span)
                && it.fixes.iter().all(|it| task.span.contains(it.span))
        };
        let theorem = thm.map(|thm| {
            let basis = self.checker.prover.kernel.basis(thm.support());
            let trusted = basis.assumptions.iter().map(|it| self.checker.trusted[it.0 as usize].clone());
            (Basis { as_printed: basis.as_printed, maps: basis.maps, ..Basis::default() }, trusted.collect())
        });
        // A full memory is the doing of earlier steps.
        let is_own = self.reticence() == before.reticence && !self.checker.prover.is_full();
        (is_own && diagnostics.iter().all(is_local)).then(|| Done {
            cost,
            span: task.span,
            failed: self.failed,
            theorem,
            course: course.clone(),
            diagnostics,
            instances: editing.instances[before.instances..].to_vec(),
            drawn_from: (editing.wide_searches > before.wide_searches).then(|| self.key_for_hints()),
        })
    }

    fn recall(&mut self, task: Task, done: &Done) -> Checked<Attained> {
        self.failed |= done.failed;
        // A claim may have another name by now.
        let shift =
            |offset| if offset == done.span.end { task.span.end } else { offset - done.span.start + task.span.start };
        let moved = |span: Span| Span { start: shift(span.start), end: shift(span.end) };
        for diagnostic in &done.diagnostics {
            let fixes = diagnostic.fixes.iter().map(|fix| Fix { span: moved(fix.span), ..fix.clone() }).collect();
            self.report(Diagnostic { span: moved(diagnostic.span), fixes, ..diagnostic.clone() });
        }
        if let Some(editing) = &mut self.checker.editing {
            editing.recalls += 1;
            editing.instances.extend(done.instances.iter().map(|it| Instances { span: moved(it.span), ..it.clone() }));
        }
        let thm = done.theorem.as_ref().map(|(basis, trusted)| self.readmit(task, basis, trusted)).transpose()?;
        Ok((thm, done.course.clone()))
    }

    /// The theorem that an earlier check derived, with the marks that it had.
    fn readmit(&mut self, task: Task, basis: &Basis, trusted: &[Trusted]) -> Checked<Thm> {
        let recalled = self.checker.prover.recalled.unwrap_or_else(|| self.checker.trust(Trusted::Recalled));
        self.checker.prover.recalled = Some(recalled);
        let others = trusted.iter().filter(|it| !matches!(it, Trusted::Recalled));
        let basis = Basis { assumptions: others.map(|it| self.checker.trust(it.clone())).collect(), ..basis.clone() };
        self.derive(task.span, |prover| {
            let thm = prover.kernel.admit(task.goal, recalled)?;
            Ok(prover.kernel.burden(thm, basis))
        })
    }
}
