//! Replays the last step of a theorem. The proof of an equation between data speaks of the map `s`.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;

use super::nature::Nature;
use super::writer::{Key, Obstacle, Piece, Writer, Written, applied, assumed, call};
use crate::derive::{Rule, Step};
use crate::kernel::{
    Admission, Axiom, Condition, Context, Equation, Extension, Infinite, Kind, Lemma, Op, Reading, Sort, Soundness,
    Statement, Term, Terms, Thm,
};

/// A statement, with an argument for each of its variables.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub params: &'a [Term],
    pub arguments: &'a [Term],
    pub facts: &'a [Thm],
}

impl Instance<'_> {
    pub fn argument(&self, param: Term) -> Option<Term> {
        self.params.iter().zip(self.arguments).find(|(other, _)| **other == param).map(|(_, value)| *value)
    }

    pub fn of(&self, terms: &mut Terms, pattern: Term) -> Term {
        terms.substitute(pattern, self.params, self.arguments)
    }
}

impl Writer<'_> {
    pub fn proof(&mut self, thm: Thm) -> Written {
        if thm.lhs() == thm.rhs() {
            return self.reflexivity(thm.lhs());
        }
        self.once(Key::Proof(thm), |it| match it.apart(|it| it.replay(thm)) {
            Ok(Piece { text, needs }) => {
                it.needs = needs;
                it.shortened_step(text, thm.equation())
            }
            Err(Obstacle::Unreplayed(why)) => it.assume_step(thm, why),
            Err(omitted) => Err(omitted),
        })
    }

    fn shortened_step(&mut self, proof: String, equation: Equation) -> Written {
        let proof = self.shortened(self.for_all_maps(equation, proof), |it| it.equation(equation))?;
        Ok(self.for_this_map(equation, proof))
    }

    pub fn proofs(&mut self, thms: &[Thm]) -> Written<Vec<String>> {
        thms.iter().map(|&thm| self.proof(thm)).collect()
    }

    pub fn reflexivity(&mut self, term: Term) -> Written {
        let rule = if self.terms().sort(term) == Sort::PROC { "by_refl" } else { "eq_refl" };
        Ok(format!("({rule} {})", self.term(term)?))
    }

    pub fn symmetry(&self, like: Term, proof: &str) -> String {
        format!("({} {proof})", if self.terms().sort(like) == Sort::PROC { "by_sym" } else { "eq_sym" })
    }

    pub fn transitivity(&self, like: Term, first: &str, second: &str) -> String {
        format!("({} {first} {second})", if self.terms().sort(like) == Sort::PROC { "by_trans" } else { "eq_trans" })
    }

    /// From a proof for the map `s` to one of `equation` as it is stated.
    pub fn for_all_maps(&self, equation: Equation, proof: String) -> String {
        if self.is_pointwise(equation) { format!("(fun s : evaluation => {proof})") } else { proof }
    }

    /// The other way round.
    pub fn for_this_map(&self, equation: Equation, proof: String) -> String {
        if self.is_pointwise(equation) { format!("({proof} s)") } else { proof }
    }

    fn replay(&mut self, thm: Thm) -> Written {
        let (equation, steps) = (thm.equation(), self.steps);
        match steps.get(&thm).ok_or(Obstacle::Unreplayed("a step that is not on record"))? {
            &Step::Sym(inner) => self.proof(inner).map(|proof| self.symmetry(thm.lhs(), &proof)),
            &Step::Trans(first, second) => {
                let (first, second) = (self.proof(first)?, self.proof(second)?);
                Ok(self.transitivity(thm.lhs(), &first, &second))
            }
            Step::Cong(operands) => self.congruence(thm.lhs(), operands),
            Step::Hypothesis(_) => {
                let name = self.hypothesis(equation);
                Ok(self.for_this_map(equation, name))
            }
            Step::Rule { rule, arguments, premises, facts } => match rule {
                Rule::Axiom(Axiom::IMP1 | Axiom::IMP2) | Rule::Meadow => self.equal_data(equation, facts),
                Rule::Axiom(axiom) => self.axiom(*axiom, arguments, premises, facts),
                Rule::Lemma(lemma) => {
                    self.instance(lemma, Instance { params: lemma.params(), arguments, facts }, premises)
                }
                Rule::Maps => self.equal_maps(equation, facts),
            },
            Step::Cases { branches, facts } => self.cases(branches, facts),
            Step::Rdp => self.unfolding(thm.lhs()),
            Step::Rsp(premises) => self.unique_solution(equation, premises),
            Step::Extension { rule: Extension::fair, premises, facts } => {
                self.fair(thm, premises, facts, &Reading::default())
            }
            Step::Extension { rule: Extension::CFAR, premises, facts } => self.cfar(equation, premises, facts),
            Step::Extension { rule: Extension::unread, facts, .. } => self.unread(equation, facts),
            Step::Extension { rule, facts, .. } => self.law(*rule, equation, facts),
            &Step::Induction(step) => self.induction(step),
            Step::Infinite { rule, premises, facts } => match rule {
                &Infinite::UnderSum(variable) => self.under_sum(equation, variable, premises[0]),
                &Infinite::Law(law) => self.sum_law(law, equation, facts),
                Infinite::Unique(reading) => self.fair(thm, premises, facts, reading),
            },
        }
    }

    /// Assumes a step by a rule of replacement from its premises. Any other is assumed from the hypotheses that it
    /// rests on, since its premises may have been needed for other values than its conclusion has.
    fn assume_step(&mut self, thm: Thm, why: &'static str) -> Written {
        let premises = match self.steps.get(&thm) {
            Some(Step::Extension { premises, facts, .. }) => [&premises[..], facts].concat(),
            Some(Step::Rsp(premises)) => premises.to_vec(),
            _ => return self.assume_equation(thm.equation(), &self.standing(thm), why),
        };
        let rule = self.assume(why, |it| {
            it.implication(&Vec::from_iter(premises.iter().map(|it| it.equation())), thm.equation())
        })?;
        let proofs =
            premises.iter().map(|&premise| self.proof(premise).map(|it| self.for_all_maps(premise.equation(), it)));
        Ok(call(&rule, &proofs.collect::<Written<Vec<_>>>()?))
    }

    pub fn standing(&self, thm: Thm) -> Vec<Equation> {
        let contexts = self.kernel.basis(thm.support()).into_iter().flat_map(|basis| &basis.hypotheses);
        contexts.flat_map(|&context| self.kernel.hypotheses(context)).copied().filter(|it| it.lhs != it.rhs).collect()
    }

    pub fn assume_equation(&mut self, equation: Equation, hypotheses: &[Equation], why: &'static str) -> Written {
        let rule = self.assume(why, |it| it.implication(hypotheses, equation))?;
        let proof = call(&rule, &Vec::from_iter(hypotheses.iter().map(|&it| self.hypothesis(it))));
        Ok(self.for_this_map(equation, proof))
    }

    /// As a reader wants to see it.
    pub fn implication(&mut self, premises: &[Equation], conclusion: Equation) -> Written {
        let sides: Vec<Term> = premises.iter().chain([&conclusion]).flat_map(|it| [it.lhs, it.rhs]).collect();
        self.readably(&sides, |it| {
            let mut text = String::new();
            for &premise in premises {
                let (open, close) = if it.is_pointwise(premise) { ("(", ")") } else { ("", "") };
                text += &format!("{open}{}{close} -> ", it.equation(premise)?);
            }
            Ok(text + &it.equation(conclusion)?)
        })
    }

    fn axiom(&mut self, axiom: Axiom, arguments: &[Term], premises: &[Thm], facts: &[Thm]) -> Written {
        let table = self.kernel.table().clone();
        let row = table.get(axiom as usize).ok_or(Obstacle::Unreplayed("an axiom without a row"))?;
        let instance = Instance { params: &row.params, arguments, facts };
        let mut given = vec!["script".to_string()];
        given.extend((axiom == Axiom::CM7Da).then(|| "sorted_datum".into()));
        let pairs = || row.params.iter().copied().zip(arguments.iter().copied());
        for (param, value) in pairs() {
            let is_carried = self.terms().kind(param) == Some(Kind::Expression) && !assigns(self, row);
            given.push(match is_carried {
                true => self.term(value).map(|text| format!("(fun s => {})", self.as_value(value, &text)))?,
                false => self.argument(param, value)?,
            });
        }
        for (param, value) in pairs() {
            match self.terms().kind(param) {
                Some(Kind::Prob) => given.push(self.probability(value, facts)?),
                Some(Kind::Constant) => given.push("Logic.I".into()),
                _ => {}
            }
        }
        if let Some((condition, params)) = row.condition {
            given.push(self.printed_condition(condition, params.map(|it| row.argument(it, arguments)), facts)?);
        }
        for (&pattern, &premise) in row.premises.iter().zip(premises) {
            given.push(self.premise(pattern, premise, instance)?);
        }
        given.extend(self.soundness(row, instance)?);
        self.normalised(row.conclusion, instance, call(&format!("@row_{}", axiom.name()), &given))
    }

    fn printed_condition(&mut self, condition: Condition, [first, second]: [Term; 2], facts: &[Thm]) -> Written {
        match condition {
            Condition::Inside | Condition::Outside => {
                self.membership(first, second, condition == Condition::Inside, facts)
            }
            Condition::Communicate | Condition::Apart => Ok("eq_refl".into()),
            Condition::NoData => Ok("Logic.I".into()),
            Condition::Valid => self.equal_data(Equation::new(first, second), facts),
        }
    }

    /// The condition of a doubtful axiom, which is a disjunction.
    fn soundness(&mut self, row: &Statement, instance: Instance) -> Written<Option<String>> {
        for (at, condition) in row.sound_if.iter().enumerate() {
            let evident = |it: &mut Self, param, nature| {
                let term = row.argument(param, instance.arguments);
                it.is_evident(term, nature, instance.facts).then(|| it.nature(term, nature, instance.facts))
            };
            let proof = match *condition {
                Soundness::Resolved(param) => evident(self, param, Nature::Resolved),
                Soundness::NeverEnds(param) => evident(self, param, Nature::NeverEnds),
                Soundness::Holds(pattern) => {
                    let wanted = condition.equation(self.terms_mut(), row, instance.arguments);
                    let fact = instance.facts.iter().find(|fact| fact.equation() == wanted);
                    fact.map(|&fact| self.premise(pattern, fact, instance))
                }
            };
            let Some(proof) = proof.transpose()? else { continue };
            let proof = if at + 1 < row.sound_if.len() { format!("(or_introl {proof})") } else { proof };
            return Ok(Some((0..at).fold(proof, |proof, _| format!("(or_intror {proof})"))));
        }
        if row.sound_if.is_empty() { Ok(None) } else { Err(Obstacle::Omitted("it uses an axiom as printed")) }
    }

    /// The lemma for the theorem that `lemma` generalises.
    pub fn origin(&mut self, lemma: &Lemma) -> Written<Rc<Piece>> {
        let (thm, _) = lemma.origin();
        let is_axiom = thm.lhs() != thm.rhs() && !self.steps.contains_key(&thm);
        // The record does not say which facts in scope the solver was given.
        let is_solved = self
            .kernel
            .basis(thm.support())
            .is_some_and(|basis| self.kernel.admissions(basis).any(|it| *it == Admission::Assumption("smt".into())));
        if is_axiom || is_solved {
            let why = if is_axiom && !is_solved { "an `axiom` of the script" } else { "a lemma that rests on `smt`" };
            let hypotheses = [self.standing(thm), lemma.premises().to_vec()].concat();
            let hypotheses = Vec::from_iter(hypotheses.into_iter().collect::<IndexSet<_>>());
            let write = |it: &mut Self| it.named(thm, |it| it.assume_equation(thm.equation(), &hypotheses, why));
            return self.apart(write).map(Rc::new);
        }
        self.piece(Key::Lemma(thm), |it| it.named(thm, |it| it.proof(thm)))
    }

    fn named(&mut self, thm: Thm, prove: impl FnOnce(&mut Self) -> Written) -> Written {
        let proof = prove(self).map(|proof| self.for_all_maps(thm.equation(), proof))?;
        let statement = self.equation(thm.equation())?;
        Ok(self.lemma(&statement, &format!("exact {proof}"))?.0)
    }

    fn instance(&mut self, lemma: &Arc<Lemma>, instance: Instance, premises: &[Thm]) -> Written {
        if lemma.descent().is_some() {
            return self.descent(lemma, instance, premises);
        }
        let origin = self.origin(lemma)?;
        self.needs.assumptions.extend(&origin.needs.assumptions);
        let mut given: Vec<String> = origin.needs.assumptions.iter().map(|&at| assumed(at)).collect();
        for &variable in &origin.needs.variables {
            given.extend(self.value_of(variable, instance)?);
        }
        for &hypothesis in &origin.needs.hypotheses {
            given.push(match lemma.premises().iter().zip(premises).find(|(stated, _)| **stated == hypothesis) {
                Some((_, &premise)) => self.premise(hypothesis, premise, instance)?,
                None => self.hypothesis(hypothesis),
            });
        }
        given.extend(origin.needs.inductions.iter().map(|&context| self.induction_hypothesis(context)));
        let proof = self.for_this_map(lemma.conclusion(), call(&origin.text, &given));
        self.normalised(lemma.conclusion(), instance, proof)
    }

    /// The arguments for a variable and for what comes with it. One that is not a parameter stands for itself.
    pub fn value_of(&mut self, variable: Term, instance: Instance) -> Written<Vec<String>> {
        let value = instance.argument(variable).unwrap_or(variable);
        let mut given = vec![self.argument(variable, value)?];
        if self.terms().kind(variable) == Some(Kind::Prob) {
            given.push(self.probability(value, instance.facts)?);
        }
        Ok(given)
    }

    /// A proof of the instance of `pattern` as Coq substitutes it, from the theorem that the kernel was given.
    pub fn premise(&mut self, pattern: Equation, thm: Thm, instance: Instance) -> Written {
        let proof = self.proof(thm)?;
        self.substituted(pattern, instance, proof)
    }

    /// The same, from a proof of the kernel's instance.
    pub fn substituted(&mut self, pattern: Equation, instance: Instance, proof: String) -> Written {
        let sides = self.normal_sides(pattern, instance)?;
        Ok(self.for_all_maps(pattern, self.between(pattern.lhs, sides, proof)))
    }

    /// From `x = x'`, `y = y'` and a `proof` of `x' = y'`, that `x = y`.
    pub fn between(&self, like: Term, [left, right]: [Option<String>; 2], proof: String) -> String {
        let right = right.map(|right| self.symmetry(like, &right));
        self.chained(like, self.chained(like, left, Some(proof)), right).unwrap_or_default()
    }

    /// From a proof of the instance of `pattern` as Coq substitutes it, to one of the kernel's instance.
    pub fn normalised(&mut self, pattern: Equation, instance: Instance, mut proof: String) -> Written {
        let [left, right] = self.normal_sides(pattern, instance)?;
        if let Some(left) = left {
            proof = self.transitivity(pattern.lhs, &self.symmetry(pattern.lhs, &left), &proof);
        }
        if let Some(right) = right {
            proof = self.transitivity(pattern.lhs, &proof, &right);
        }
        Ok(proof)
    }

    fn cases(&mut self, branches: &[(Context, Thm)], facts: &[Thm]) -> Written {
        let mut so_far: Option<(Term, String)> = None;
        for &(context, thm) in branches {
            let &[case] = self.kernel.hypotheses(context) else { return Err(Obstacle::Unreplayed("cases")) };
            let mut name = String::new();
            let mut branch = self.apart(|it| {
                name = it.hypothesis(case);
                it.proof(thm)
            })?;
            branch.needs.hypotheses.remove(&case);
            self.needs.add(&branch.needs);
            let own = format!("(fun {name} : {} => {})", self.equation(case)?, branch.text);
            let (condition, own) = match case.rhs {
                Term::TRUE => (case.lhs, own),
                _ => (self.terms_mut().binary(Op::Eq, case.lhs, case.rhs), format!("(if_same {own})")),
            };
            so_far = Some(match so_far {
                Some((covered, earlier)) => {
                    (self.terms_mut().binary(Op::Or, covered, condition), format!("(if_either {earlier} {own})"))
                }
                None => (condition, own),
            });
        }
        let (covered, proof) = so_far.ok_or(Obstacle::Unreplayed("cases"))?;
        Ok(applied(&proof, &format!(" {}", self.condition(covered, facts)?)))
    }
}

/// Whether the data `e` of this row is that of an assignment, and not that of an action.
pub fn assigns(writer: &Writer, row: &Statement) -> bool {
    row.params.iter().any(|&param| writer.terms().kind(param) == Some(Kind::Target))
}
