//! Conditions on sets of actions, and the laws of concurrency, which have no others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Instance;
use super::term::is_within;
use super::writer::{Key, Obstacle, Writer, Written, call};
use crate::kernel::{Equation, Extension, Op, Sort, Term, Thm};

const LARGEST_SETS: usize = 400;
const OPEN_SETS: Obstacle =
    Obstacle::Unreplayed("CA5, CA6 or CA7 for sets that are large, or are compared by their data");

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
        let relation = if is_inside { "inside" } else { "outside" };
        let claim = |it: &mut Self| Ok(format!("{relation} {} {}", it.action(action)?, it.term(set)?));
        let is_plain =
            listed == Term::truth(is_inside) || self.terms().op(action) == Op::Act && self.is_computable(&[listed]);
        let formula = if is_inside { listed } else { self.terms_mut().unary(Op::Not, listed) };
        let is_plain = is_plain && self.follows(formula, &[]);
        let rule = self.once(Key::Membership(action, set, is_inside), |it| match is_plain {
            true => claim(it).and_then(|claim| it.by_tactic(&claim, &format!("show_{relation}"))),
            false => {
                let statement = format!("(forall s : evaluation, {} = true) -> {}", it.term(formula)?, claim(it)?);
                let variables = it.needs.variables.clone();
                it.assume("whether a set holds an action with open data", |it| {
                    it.needs.variables = variables;
                    Ok(statement)
                })
            }
        })?;
        if is_plain { Ok(rule) } else { Ok(format!("({rule} (fun s => {}))", self.condition(formula, facts)?)) }
    }

    /// SC1 to SC4, and CA1 to CA7.
    pub fn law(&mut self, law: Extension, equation: Equation, facts: &[Thm]) -> Written {
        let laws = self.kernel.laws().clone();
        let row = laws.iter().find(|row| row.law == law).ok_or(OPEN_SETS)?;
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
            (Extension::CA5, &[i, h, _]) => given.push(self.disjoint(i, h)?),
            (Extension::CA6 | Extension::CA7, &[h, _, y, k]) => {
                given.extend([self.subset(k, h)?, self.apart_from(k, y)?])
            }
            _ => {}
        }
        let rule =
            format!("{}{}", law.name(), if matches!(law, Extension::CA3 | Extension::CA4) { "_listed" } else { "" });
        self.normalised(
            row.conclusion,
            Instance { params: &row.params, arguments: &arguments, facts },
            call(&rule, &given),
        )
    }

    /// If their members have different names.
    fn disjoint(&mut self, one: Term, other: Term) -> Written {
        let heads = |set| self.terms().members(set).map(|it| self.terms().operands(it).first().copied().unwrap_or(it));
        let names: FxHashSet<Term> = heads(one).collect();
        let are_named = heads(one).chain(heads(other)).all(|it| self.terms().op(it) != Op::Var);
        if !are_named || heads(other).any(|it| names.contains(&it)) {
            return Err(OPEN_SETS);
        }
        self.about_sets("disjoint", [one, other], "show_disjoint")
    }

    /// If `set` lists each member of `part`.
    fn subset(&mut self, part: Term, set: Term) -> Written {
        let listed: FxHashSet<Term> = self.terms().members(set).collect();
        if !self.terms().members(part).all(|member| listed.contains(&member)) {
            return Err(OPEN_SETS);
        }
        self.about_sets("subset", [part, set], "show_subset")
    }

    /// No action in `set` communicates with one that `y` may do. That is proved if none communicates at all.
    fn apart_from(&mut self, set: Term, y: Term) -> Written {
        let terms = self.terms();
        let partners: FxHashSet<_> = terms.signature().communications().map(|[a, ..]| a).collect();
        let is_alone = |member| {
            let head = terms.operands(member).first().copied().unwrap_or(member);
            terms.op(head) != Op::Var && terms.as_action(head).is_none_or(|action| !partners.contains(&action))
        };
        if !terms.members(set).all(is_alone) {
            let statement = |it: &mut Self| Ok(format!("apart {} (alphabet {})", it.term(set)?, it.term(y)?));
            return self.assume("the condition of CA6 or CA7 on an alphabet", statement);
        }
        let proof = self.about_sets("solitary", [set], "show_solitary")?;
        Ok(format!("(apart_from_all _ _ {proof})"))
    }

    fn about_sets<const COUNT: usize>(&mut self, relation: &str, sets: [Term; COUNT], tactic: &str) -> Written {
        if !is_within(self.terms(), &sets, LARGEST_SETS) {
            return Err(OPEN_SETS);
        }
        self.by_tactic_in_full(tactic, |it| {
            Ok(call(relation, &sets.iter().map(|&set| it.term(set)).collect::<Written<Vec<_>>>()?))
        })
    }
}
