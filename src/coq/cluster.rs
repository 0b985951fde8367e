//! CFAR. The premises are sorted into steps and exits as in the kernel's `cfar.rs`, in the syntax of `Cfar.v`.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::nature::Nature;
use super::writer::{Obstacle, TOO_LARGE, Writer, Written, conjunction, list};
use crate::kernel::{Condition, Equation, Op, Term, Thm};
use crate::stack::deep;

const MOST_PARTS: usize = 100_000;
const NO_CLUSTER: Obstacle = Obstacle::Unreplayed("CFAR");

/// A part of a premise, with the proof of its obligations.
struct Sorted {
    text: String,
    proof: String,
}

/// What is left of a sum without its steps, and the text of that.
type Exit = Option<(Term, String)>;

struct Sorter<'a> {
    set: Term,
    members: FxHashMap<Term, usize>,
    facts: &'a [Thm],
    size: usize,
}

impl Writer<'_> {
    pub fn cfar(&mut self, equation: Equation, premises: &[Thm], facts: &[Thm]) -> Written {
        let (alpha, next) = self.terms().split(Op::Seq, equation.lhs).ok_or(NO_CLUSTER)?;
        let (hidden, rule, toss) = match self.terms().view(next) {
            (Op::Choice, [x, p, z]) => {
                (x, "CFAR_toss", format!(" {} {} {}", self.term(p)?, self.term(z)?, self.probability(p, facts)?))
            }
            _ => (next, "CFAR", String::new()),
        };
        let (set, member) = self.terms().split(Op::Hide, hidden).ok_or(NO_CLUSTER)?;
        let mut sorter = Sorter { set, members: premises.iter().map(|it| it.lhs()).zip(0..).collect(), facts, size: 0 };
        let (mut entries, mut steps, mut exits) = (Vec::new(), Vec::new(), IndexMap::<Term, String>::new());
        for premise in premises {
            let (sorted, exit) = sorter.summands(self, premise.rhs())?;
            entries.push(format!("({}, {})", self.process(premise.lhs())?, sorted.text));
            steps.push(sorted.proof);
            exits.extend(exit);
        }
        let natures = exits.keys().map(|&exit| {
            Ok(format!(
                "(conj {} {})",
                self.nature(exit, Nature::Resolved, facts)?,
                self.nature(exit, Nature::NeverEnds, facts)?
            ))
        });
        let natures = conjunction(&natures.collect::<Written<Vec<_>>>()?);
        let obligations =
            format!("(conj {} (conj {} {natures}))", conjunction(&self.proofs(premises)?), conjunction(&steps));
        let (cluster, exits) = (list("_", &entries), list("process", &Vec::from_iter(exits.into_values())));
        let at = sorter.members.get(&member).ok_or(NO_CLUSTER)?;
        let rule = format!("{rule} {} {cluster} {exits} {at}%nat {}{toss}", self.term(set)?, self.action(alpha)?);
        let statement = self.equation(equation)?;
        self.by_tactic(&statement, &format!("refine ({rule} _ _ {obligations}); [by_computation | list_exits]"))
    }
}

impl Sorter<'_> {
    fn summands(&mut self, writer: &mut Writer, sum: Term) -> Written<(Sorted, Exit)> {
        self.count()?;
        let free = |text| Sorted { text, proof: "Logic.I".into() };
        let step = match writer.terms().view(sum) {
            (Op::Delta, _) => return Ok((free("Nothing".into()), None)),
            (Op::Alt, [x, y, _]) => {
                let ((first, x), (second, y)) =
                    (deep(|| self.summands(writer, x))?, deep(|| self.summands(writer, y))?);
                let exit = match (x, y) {
                    (Some(x), Some(y)) => {
                        Some((writer.terms_mut().binary(Op::Alt, x.0, y.0), format!("({} ⊞ {})", x.1, y.1)))
                    }
                    (x, y) => x.or(y),
                };
                let (text, proof) = (
                    format!("(Both {} {})", first.text, second.text),
                    format!("(conj {} {})", first.proof, second.proof),
                );
                return Ok((Sorted { text, proof }, exit));
            }
            (Op::Seq, [action, next, _]) if writer.terms().is_action(action) => self.step(writer, action, next)?,
            _ => None,
        };
        match step {
            Some(step) => Ok((step, None)),
            None => writer.process(sum).map(|text| (free(format!("(Exit {text})")), Some((sum, text)))),
        }
    }

    /// If `action . next` is a step within the cluster.
    fn step(&mut self, writer: &mut Writer, action: Term, next: Term) -> Written<Option<Sorted>> {
        let Some(Sorted { text, proof }) = self.target(writer, next)? else { return Ok(None) };
        if action == Term::TAU {
            return Ok(Some(Sorted { text: format!("(Silently {text})"), proof }));
        }
        let Some([hidden, blocked]) = self.signs(writer, action)? else { return Ok(None) };
        let text = format!("(Hidden {} {text})", writer.action(action)?);
        Ok(Some(Sorted { text, proof: format!("(conj {hidden} (conj {blocked} {proof}))") }))
    }

    /// Proofs that the set hides `action` and blocks it, if it does.
    fn signs(&self, writer: &mut Writer, action: Term) -> Written<Option<[String; 2]>> {
        if writer.kernel.side(self.facts).check_condition(Condition::Inside, [action, self.set]).is_ok() {
            let inside = writer.membership(action, self.set, true, self.facts)?;
            let (set, action) = (writer.term(self.set)?, writer.action(action)?);
            return Ok(Some(["T2", "D2"].map(|axiom| format!("({axiom} {set} {action} {inside})"))));
        }
        let mut given = |op, result| {
            let wanted = Equation::new(writer.terms_mut().binary(op, self.set, action), result);
            let fact = self.facts.iter().find(|fact| [wanted, wanted.flipped()].contains(&fact.equation()))?;
            Some(
                writer.proof(*fact).map(|it| if fact.equation() == wanted { it } else { writer.symmetry(action, &it) }),
            )
        };
        let (hidden, blocked) = (given(Op::Hide, Term::TAU).transpose()?, given(Op::Encap, Term::DELTA).transpose()?);
        Ok(hidden.zip(blocked).map(Into::into))
    }

    /// If `term` is a member, or a toss over members.
    fn target(&mut self, writer: &mut Writer, term: Term) -> Written<Option<Sorted>> {
        self.count()?;
        if let Some(at) = self.members.get(&term) {
            return Ok(Some(Sorted { text: format!("(Member {at}%nat)"), proof: "Logic.I".into() }));
        }
        let (Op::Choice, [x, p, y]) = writer.terms().view(term) else { return Ok(None) };
        let (Some(x), Some(y)) = (deep(|| self.target(writer, x))?, deep(|| self.target(writer, y))?) else {
            return Ok(None);
        };
        let (above, below) = (writer.less(Term::ZERO, p, self.facts)?, writer.less(p, Term::ONE, self.facts)?);
        let text =
            format!("(Tossed {} {} {} {} {})", x.text, writer.term(p)?, above.is_some(), below.is_some(), y.text);
        let [above, below] = [above, below].map(|proof| proof.unwrap_or("Logic.I".into()));
        Ok(Some(Sorted { text, proof: format!("(conj {above} (conj {below} (conj {} {})))", x.proof, y.proof) }))
    }

    fn count(&mut self) -> Written<()> {
        self.size += 1;
        if self.size > MOST_PARTS { Err(TOO_LARGE) } else { Ok(()) }
    }
}
