//! Conditions on sets of actions, and the laws of concurrency, which have no others.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::congruence::Normal;
use super::proof::Instance;
use super::term::is_within;
use super::writer::{Key, Obstacle, Writer, Written, call, list};
use crate::kernel::{ActionId, Equation, Extension, Op, Sort, Term, Terms, Thm};

/// The most operators in the sets of a law, and in the process and the equations whose alphabet it asks for.
const LARGEST_SETS: usize = 400;
const LARGEST_PROCESS: usize = 5_000;
const LARGE_SETS: Obstacle = Obstacle::Unreplayed("CA5, CA6 or CA7 for large sets");

impl Writer<'_> {
    /// `inside action set`, or `outside action set`.
    pub fn membership(&mut self, action: Term, set: Term, is_inside: bool, facts: &[Thm]) -> Written {
        if action == Term::TAU || action == Term::DELTA || set == Term::EMPTY_SET {
            let rule = match action {
                Term::TAU => "tau_outside",
                Term::DELTA => "delta_outside",
                _ => return Ok(call("outside_empty", &[self.action(action)?])),
            };
            return Ok(call(rule, &[self.term(set)?]));
        }
        let (listed, _) = self.terms_mut().listed_in(action, set);
        let is_plain = self.terms().op(action) == Op::Act && self.is_computable(&[listed]);
        let relation = if is_inside { "inside" } else { "outside" };
        let claim = |it: &mut Self| Ok(format!("{relation} {} {}", it.action(action)?, it.term(set)?));
        let formula = self.listing(action, set, is_inside);
        if listed == Term::truth(is_inside) || is_plain && self.follows(formula, &[]) {
            return self.once(Key::Membership(action, set, is_inside), |it| {
                claim(it).and_then(|claim| it.by_tactic(&claim, &format!("show_{relation}")))
            });
        }
        // The facts contradict each other if the names alone speak against the claim.
        let formula = if listed == Term::truth(!is_inside) { Term::FALSE } else { formula };
        let rule = self.once(Key::Membership(action, set, is_inside), |it| {
            let tactic = match formula {
                Term::FALSE => "intros known. discriminate (known initial)".into(),
                _ => it.member_by_member(action, set, is_inside)?,
            };
            it.by_tactic_in_full(&tactic, |it| {
                Ok(format!("(forall s : evaluation, {} = true) -> {}", it.term(formula)?, claim(it)?))
            })
        })?;
        Ok(format!("({rule} (fun s => {}))", self.condition(formula, facts)?))
    }

    /// The condition that the data of `action` is, or is not, that of one of its namesakes in `set`.
    fn listing(&mut self, action: Term, set: Term, is_inside: bool) -> Term {
        let terms = self.terms_mut();
        let namesakes = Vec::from_iter(terms.members(set).filter(|&member| are_namesakes(terms, action, member)));
        let listed = namesakes.into_iter().rev().fold(Term::FALSE, |later, member| {
            let same = terms.binary(Op::Eq, terms.operands(action)[1], terms.operands(member)[1]);
            terms.binary(Op::Or, same, later)
        });
        if is_inside { listed } else { terms.unary(Op::Not, listed) }
    }

    /// The tactics that lead from `listing` to membership.
    fn member_by_member(&mut self, action: Term, set: Term, is_inside: bool) -> Written {
        let (op, [head, data, _]) = self.terms().view(action);
        let label = match op {
            Op::Act => format!("Carrying {} {}", self.term(head)?, self.as_value(data, "x")),
            _ => format!("Writing {} x", self.term(head)?),
        };
        let this = format!("this_member (fun x : {} => {label}). ", self.type_of(data));
        let step = |member| if are_namesakes(self.terms(), action, member) { &this } else { "skip_member. " };
        let start = match is_inside {
            true => "split; [discriminate|]. refine (tracked_inside (known s) _)",
            false => "intros [_ listed]. refine (tracked_outside (known s) _ listed)",
        };
        Ok(format!("intros known s. {start}. {}other_member", String::from_iter(self.terms().members(set).map(step))))
    }

    /// A member of a set with its closed data worked out, as the kernel lists it, if that changes it.
    pub fn evaluated_member(&mut self, member: Term) -> Written<Option<Normal>> {
        let (op, [head, data, _]) = self.terms().view(member);
        if !matches!(op, Op::Act | Op::Assign) || self.terms().loose(data) > 0 {
            return Ok(None);
        }
        let Some(value) = self.terms_mut().evaluate(data).ok().filter(|&value| value != data) else { return Ok(None) };
        let proof = self.equal_data(Equation::new(data, value), &[])?;
        self.rebuilt(member, vec![(head, None), (value, Some(proof))]).map(Some)
    }

    /// SC1 to SC4, and CA1 to CA7.
    pub fn law(&mut self, law: Extension, equation: Equation, facts: &[Thm]) -> Written {
        let laws = self.kernel.laws().clone();
        let row = laws.iter().find(|row| row.law == law).ok_or(Obstacle::Unreplayed("a law without a row"))?;
        let mut pending = vec![(row.conclusion.lhs, equation.lhs), (row.conclusion.rhs, equation.rhs)];
        let mut found = FxHashMap::default();
        while let Some((pattern, term)) = pending.pop() {
            found.insert(pattern, term);
            if self.terms().sort(pattern) == Sort::PROC {
                pending.extend(
                    self.terms().operands(pattern).iter().copied().zip(self.terms().operands(term).iter().copied()),
                );
            }
        }
        let arguments: Vec<Term> = row.params.iter().filter_map(|param| found.get(param).copied()).collect();
        let mut given: Vec<String> = arguments.iter().map(|&it| self.term(it)).collect::<Written<_>>()?;
        match (law, &arguments[..]) {
            (Extension::CA5, &[i, h, _]) => given.push(self.disjoint(i, h, facts)?),
            (Extension::CA6 | Extension::CA7, &[h, _, y, k]) => {
                given.extend([self.subset(k, h, facts)?, self.unheard(k, y)?])
            }
            _ => {}
        }
        let is_listed = matches!(law, Extension::CA3 | Extension::CA4 | Extension::CA6 | Extension::CA7);
        let rule = format!("{}{}", law.name(), if is_listed { "_listed" } else { "" });
        self.normalised(
            row.conclusion,
            Instance { params: &row.params, arguments: &arguments, facts },
            call(&rule, &given),
        )
    }

    fn disjoint(&mut self, one: Term, other: Term, facts: &[Thm]) -> Written {
        if other == Term::EMPTY_SET {
            return Ok(call("disjoint_from_none", &[self.term(one)?]));
        }
        self.for_each_member("disjoint", [one, other], |it, member| match it.terms().is_action(member) {
            true => Ok(format!("(disjoint_just initial {})", it.membership(member, other, false, facts)?)),
            false => it.about_sets("disjoint", [member, other], "show_disjoint"),
        })
    }

    fn subset(&mut self, part: Term, set: Term, facts: &[Thm]) -> Written {
        let listed = IndexSet::<Term>::from_iter(self.terms().members(set));
        if self.terms().members(part).all(|member| listed.contains(&member)) {
            return self.about_sets("subset", [part, set], "show_subset");
        }
        self.for_each_member("subset", [part, set], |it, member| match it.terms().is_action(member) {
            true => Ok(format!("(subset_just initial {})", it.membership(member, set, true, facts)?)),
            false => it.about_sets("subset", [member, set], "show_subset"),
        })
    }

    /// A relation between two sets, from a proof for each member of the first.
    fn for_each_member(
        &mut self,
        relation: &str,
        sets @ [one, other]: [Term; 2],
        mut prove: impl FnMut(&mut Self, Term) -> Written,
    ) -> Written {
        if !is_within(self.terms(), &sets, LARGEST_SETS) {
            return Err(LARGE_SETS);
        }
        let none = format!("({relation}_none {})", self.term(other)?);
        let mut members = Vec::from_iter(self.terms().members(one)).into_iter().rev();
        members.try_fold(none, |rest, member| Ok(format!("({relation}_either {} {rest})", prove(self, member)?)))
    }

    /// No action in `set` communicates with one that `y` may do.
    fn unheard(&mut self, set: Term, y: Term) -> Written {
        let terms = self.terms();
        let partners = IndexSet::<ActionId>::from_iter(terms.signature().communications().map(|[a, ..]| a));
        let is_alone = |member| {
            let head = terms.operands(member).first().copied().unwrap_or(member);
            terms.op(head) != Op::Var && terms.as_action(head).is_none_or(|action| !partners.contains(&action))
        };
        if terms.members(set).all(is_alone) {
            let proof = self.about_sets("solitary", [set], "show_solitary")?;
            return Ok(format!("(unheard_alphabet (apart_from_all _ _ {proof}))"));
        }
        if let Some(tactic) = self.by_alphabet(set, y)? {
            return self.by_tactic_in_full(&tactic, |it| Ok(call("unheard", &[it.term(set)?, it.process(y)?])));
        }
        let statement = |it: &mut Self| Ok(format!("apart {} (alphabet {})", it.term(set)?, it.term(y)?));
        Ok(format!("(unheard_alphabet {})", self.assume("the condition of CA6 or CA7 on an alphabet", statement)?))
    }

    /// The tactics that prove it from a list of the names that `y` may do, unless `y` leads to a process with
    /// parameters.
    fn by_alphabet(&mut self, set: Term, y: Term) -> Written<Option<String>> {
        let reached = self.reached(y);
        let (terms, roots) = (self.terms(), Vec::from_iter(reached.values().copied().chain([y])));
        let parts = terms.subterms(&roots, |part| terms.sort(part) == Sort::PROC || terms.op(part) == Op::Name);
        let has_merge = parts.iter().any(|&part| matches!(terms.op(part), Op::Merge | Op::LeftMerge | Op::CommMerge));
        let names = alphabet(terms, &parts, has_merge);
        if parts.iter().any(|&part| matches!(terms.op(part), Op::Var | Op::At))
            || !is_within(terms, &roots, LARGEST_PROCESS)
            || !is_within(terms, &[set], LARGEST_SETS)
        {
            return Ok(None);
        }
        let names = list("N", &Vec::from_iter(names.into_iter().map(|name| self.declare_action(name))));
        let mut tactics = format!("exists (listed_name {names}). split; [|show_apart communication {names}]. ");
        if has_merge {
            tactics += &format!(
                "pose proof (closed_table communication {names} eq_refl : communication_closed (listed_name {names})). "
            );
        }
        for specification in self.specifications(&reached)? {
            let members = specification.members.into_iter().filter(|(constant, _)| reached.contains_key(constant));
            let keys = list("key", &Vec::from_iter(members.map(|(_, key)| key)));
            tactics += &format!("assert (keep_to (listed_name {names}) {keys} {}) by show_kept. ", specification.name);
        }
        Ok(Some(tactics + "unfold Reach.at_most. confine"))
    }

    fn about_sets<const COUNT: usize>(&mut self, relation: &str, sets: [Term; COUNT], tactic: &str) -> Written {
        if !is_within(self.terms(), &sets, LARGEST_SETS) {
            return Err(LARGE_SETS);
        }
        self.by_tactic_in_full(tactic, |it| {
            Ok(call(relation, &sets.iter().map(|&set| it.term(set)).collect::<Written<Vec<_>>>()?))
        })
    }
}

/// Whether both have data, and the same name or variable.
fn are_namesakes(terms: &Terms, action: Term, member: Term) -> bool {
    let ((op, [head, ..]), (other, [name, ..])) = (terms.view(action), terms.view(member));
    matches!(op, Op::Act | Op::Assign) && op == other && head == name
}

/// The actions among `parts`. In a merge they may also communicate.
fn alphabet(terms: &Terms, parts: &[Term], has_merge: bool) -> IndexSet<ActionId> {
    let mut names = IndexSet::from_iter(parts.iter().filter_map(|&part| terms.as_action(part)));
    loop {
        let is_new = |[a, b, c]: &[ActionId; 3]| names.contains(a) && names.contains(b) && !names.contains(c);
        match terms.signature().communications().filter(is_new).min().filter(|_| has_merge) {
            Some([.., result]) => names.insert(result),
            None => return names,
        };
    }
}
