//! Terms, types and equations as Coq text. Each text is a name, or stands in brackets.
//!
//! Data is Coq's own. It is read under the map `s`, which a guard or an action binds.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::writer::{Key, Obstacle, TOO_LARGE, Writer, Written, applied, call, list};
use crate::kernel::{Equation, FunId, Kind, Op, Sort, SortDef, Term, Terms};
use crate::limits::COQ_BYTES;
use crate::stack::deep;

/// A term of more characters than this gets a name.
const LONG_TERM: usize = 48;
/// A statement with more operators than this uses those names.
const READABLE: usize = 1_000;

impl Writer<'_> {
    pub fn term(&mut self, term: Term) -> Written {
        if let Some(replaced) = &self.in_full {
            return replaced.get(&term).cloned().map_or_else(|| deep(|| self.spelled(term, 0)), Ok);
        }
        if self.terms().op(term).arity() == 0 || self.terms().sort(term) == Sort::PART {
            return deep(|| self.spelled(term, 0));
        }
        self.once(Key::Term(term), |it| {
            let text = it.spelled(term, 0)?;
            if text.len() > LONG_TERM { it.define(term, &text) } else { Ok(text) }
        })
    }

    /// What `write` gives if no term has a name but those that are `replaced`.
    pub fn written_out<T>(&mut self, replaced: FxHashMap<Term, String>, write: impl FnOnce(&mut Self) -> T) -> T {
        let around = self.in_full.replace(replaced);
        let text = write(self);
        self.in_full = around;
        text
    }

    /// What `write` gives for the reader, who has to look at `terms`.
    pub fn readably(&mut self, terms: &[Term], write: impl FnOnce(&mut Self) -> Written) -> Written {
        if is_within(self.terms(), terms, READABLE) {
            self.written_out(FxHashMap::default(), write)
        } else {
            write(self)
        }
    }

    fn define(&mut self, term: Term, text: &str) -> Written {
        let (mut binders, mut arguments) = self.plain_binders();
        if self.reads_map(term) {
            (binders, arguments) = (binders + " (s : evaluation)", arguments + " s");
        }
        let name = self.next_name("term");
        self.emit(&format!("Definition {name}{binders} := {text}."))?;
        Ok(applied(&name, &arguments))
    }

    pub fn reads_map(&self, term: Term) -> bool {
        self.terms().sort(term) != Sort::PROC && !self.terms().is_rigid(term)
    }

    /// A term below `depth` binders.
    fn below(&mut self, term: Term, depth: usize) -> Written {
        if self.terms().loose(term) == 0 { self.term(term) } else { deep(|| self.spelled(term, depth)) }
    }

    fn spelled(&mut self, term: Term, depth: usize) -> Written {
        let (op, slots) = self.terms().view(term);
        let text = match op {
            Op::Bound => match self.terms().position(term) {
                index if index < depth => format!("bound_{}", depth - index),
                index => self.loose(index - depth, self.terms().sort(term)),
            },
            Op::Exists | Op::Forall | Op::Sum => {
                let (sort, body) = (self.sort(self.terms().bound_sort(term)), self.below(slots[0], depth + 1)?);
                format!("({} {sort} (fun bound_{} => {body}))", binder(op), depth + 1)
            }
            Op::Bag | Op::At => {
                let members = Vec::from_iter(self.terms().members(slots[0]));
                let members: Vec<String> =
                    members.into_iter().map(|it| self.below(it, depth)).collect::<Written<_>>()?;
                self.with_members(term, &members)?
            }
            _ if op.arity() == 0 => self.leaf(term)?,
            _ => {
                let operands: Vec<String> =
                    slots[..op.arity()].iter().map(|&it| self.below(it, depth)).collect::<Written<_>>()?;
                self.operator(term, slots, &operands)?
            }
        };
        if text.len() > COQ_BYTES { Err(TOO_LARGE) } else { Ok(text) }
    }

    /// A bag, or a process with arguments.
    fn with_members(&mut self, like: Term, members: &[String]) -> Written {
        Ok(match self.terms().signature().element(self.terms().sort(like)) {
            Some(element) => format!("(bag_of {})", list(&self.sort(element), members)),
            None => call(&self.family_name(like)?, members),
        })
    }

    pub fn all_terms(&mut self, terms: &[Term]) -> Written<Vec<String>> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn leaf(&mut self, term: Term) -> Written {
        let (op, sort) = (self.terms().op(term), self.terms().sort(term));
        Ok(match op {
            Op::Var => match (self.variable(term), self.terms().kind(term)) {
                (name, Some(Kind::Cond | Kind::Expression)) => format!("({name} s)"),
                (name, Some(Kind::Basic)) => format!("(Basic {name})"),
                (name, _) => name,
            },
            Op::Num => self.number(term),
            Op::Basic => format!("(Basic {})", self.action_name(term)?),
            Op::Name => self.action_name(term)?,
            Op::Target => self.flexible_name(term)?,
            Op::Flex => format!("(read'{} s)", self.flexible_name(term)?),
            Op::Variant => self.variant(sort, self.terms().position(term)),
            Op::Rec => self.constant(term)?,
            Op::Delta => "delta".into(),
            Op::Eps => "eps".into(),
            Op::Tau => "tau".into(),
            Op::True => "true".into(),
            Op::False => "false".into(),
            Op::Nil => "tt".into(),
            Op::EmptySet => "∅".into(),
            Op::Initial => "initial".into(),
            _ => return Err(ILL_FORMED),
        })
    }

    fn number(&self, term: Term) -> String {
        let Some(value) = self.terms().as_number(term) else { return String::new() };
        match self.terms().sort(term) {
            Sort::NAT => format!("{value}%N"),
            Sort::INT => format!("({value})%Z"),
            _ if value.is_zero() || value.is_one() => value.to_string(),
            _ if value.is_negative() => format!("(ratio ({}) {})", value.numer(), value.denom()),
            _ => format!("(ratio {} {})", value.numer(), value.denom()),
        }
    }

    /// The operator of `like`, applied to texts for `slots`. It binds no variable.
    pub fn operator(&mut self, like: Term, slots: [Term; 3], operands: &[String]) -> Written {
        let [a, b, c] = [0, 1, 2].map(|at| operands.get(at).map_or("", String::as_str));
        let (op, sort) = (self.terms().op(like), self.terms().sort(slots[0]));
        Ok(match op {
            Op::Alt => format!("({a} ⊞ {b})"),
            Op::Seq => format!("({a} · {b})"),
            Op::Merge => format!("({a} ∥ {b})"),
            Op::LeftMerge => format!("({a} ⌊ {b})"),
            Op::CommMerge => format!("({a} ∣ {b})"),
            Op::Choice => format!("({a} ⊕[{}] {c})", bare(b)),
            Op::Guard => format!("(holds (fun s => {}) :-> {b})", bare(a)),
            Op::Term => call("Term", operands),
            Op::Encap => call("Encap", operands),
            Op::Hide => call("Hide", operands),
            Op::Eval => call("Eval", operands),
            Op::Act => format!("(Data {a} (fun s => {}))", bare(&self.as_value(slots[1], b))),
            Op::Assign => format!("(Assign {a} (fun s => {}))", bare(b)),
            Op::Gamma if sort == Sort::PROC => call("action_gamma", operands),
            Op::Gamma => call("name_gamma", operands),
            Op::Every if self.terms().op(slots[0]) == Op::Name => call("every_datum", operands),
            Op::Every => call("every_write", operands),
            Op::Insert if sort == Sort::PROC => format!("(single {a} ∪ {})", bare(b)),
            Op::Insert => format!("({a} ∪ {})", bare(b)),
            Op::Update => call("update", operands),
            Op::Apply => match b.strip_suffix(" s)").filter(|_| self.terms().op(slots[1]).arity() == 0) {
                Some(function) => format!("{function} {a})"),
                None => format!("((fun s : evaluation => {b}) {a})"),
            },
            Op::Cons => format!("({a}, {b})"),
            Op::Tuple => a.into(),
            Op::Part => part(a, self.terms().position(like)),
            Op::Call => call(&self.function(self.terms().as_function(like).ok_or(ILL_FORMED)?)?, operands),
            Op::If => format!("(if {a} then {b} else {c})"),
            Op::Bag | Op::At => {
                let members = Vec::from_iter((0..self.terms().members(slots[0]).count()).map(|at| part(a, at)));
                self.with_members(like, &members)?
            }
            _ => data_operator(op, sort, a, b).ok_or(ILL_FORMED)?,
        })
    }

    /// The text of a process where Coq expects a process, and would not convert an action by itself.
    pub fn process(&mut self, term: Term) -> Written {
        let is_action = self.terms().is_action(term) && term != Term::DELTA && term != Term::TAU;
        self.term(term).map(|text| if is_action { format!("(Do {text})") } else { text })
    }

    pub fn guard(&mut self, condition: Term) -> Written {
        Ok(format!("(holds (fun s => {}))", self.term(condition)?))
    }

    pub fn action(&mut self, term: Term) -> Written {
        match term {
            Term::DELTA => Ok("Delta".into()),
            Term::TAU => Ok("Tau".into()),
            _ => self.term(term),
        }
    }

    /// `value`, in the type of the variable `param`.
    pub fn argument(&mut self, param: Term, value: Term) -> Written {
        match self.terms().kind(param) {
            Some(Kind::Action | Kind::Constant) => self.action(value),
            Some(Kind::Basic) => self.action_name(value),
            Some(Kind::Cond | Kind::Expression) => Ok(format!("(fun s : evaluation => {})", self.term(value)?)),
            _ => self.term(value),
        }
    }

    /// An equation between data that is not rigid holds under every map.
    pub fn equation(&mut self, equation @ Equation { lhs, rhs }: Equation) -> Written {
        let (left, right) = (self.term(lhs)?, self.term(rhs)?);
        Ok(match self.terms().sort(lhs) {
            Sort::PROC => format!("{} == {}", bare(&left), bare(&right)),
            _ if self.is_pointwise(equation) => format!("forall s : evaluation, {left} = {right}"),
            _ => format!("{left} = {right}"),
        })
    }

    pub fn is_pointwise(&self, equation: Equation) -> bool {
        self.reads_map(equation.lhs) || self.reads_map(equation.rhs)
    }

    pub fn type_of_variable(&mut self, variable: Term) -> String {
        match self.terms().kind(variable) {
            Some(Kind::Action | Kind::Constant) => "action".into(),
            Some(Kind::Cond) => "evaluation -> bool".into(),
            Some(Kind::Basic | Kind::Name) => "name".into(),
            Some(Kind::Target) => "flexible".into(),
            _ => self.type_of(variable),
        }
    }

    pub fn type_of(&mut self, term: Term) -> String {
        match self.terms().op(term) {
            Op::Name => "name".into(),
            Op::Target => "flexible".into(),
            Op::Nil | Op::Cons => {
                self.product(&Vec::from_iter(self.terms().members(term).map(|it| self.terms().sort(it))))
            }
            _ => self.sort(self.terms().sort(term)),
        }
    }

    pub fn sort(&mut self, sort: Sort) -> String {
        let built_in = match sort {
            Sort::PROC => "process",
            Sort::PROB => "Qc",
            Sort::MAP => "evaluation",
            Sort::SET => "actions",
            Sort::BOOL => "bool",
            Sort::NAT => "N",
            Sort::INT => "Z",
            _ => "value",
        };
        match self.terms().signature().sort(sort).clone() {
            SortDef::BuiltIn(_) => built_in.into(),
            SortDef::Enum { .. } => self.enumeration(sort).0.clone(),
            SortDef::Tuple(parts) => self.product(&parts),
            SortDef::Bag(element) => format!("(bag {})", deep(|| self.sort(element))),
        }
    }

    /// Tuples and lists of arguments are pairs that nest to the right, down to `tt`.
    fn product(&mut self, parts: &[Sort]) -> String {
        parts.iter().rev().fold("unit".into(), |rest, &part| format!("(prod {} {rest})", deep(|| self.sort(part))))
    }

    fn function(&mut self, id: FunId) -> Written {
        self.once(Key::Function(id), |it| {
            let function = it.terms().signature().fun(id).clone();
            let body = it.term(function.body)?;
            let of = it.product(&Vec::from_iter(function.params.iter().map(|&param| it.terms().sort(param))));
            let parts = function.params.iter().map(|&param| {
                format!("let {} := fst arguments in let arguments := snd arguments in ", it.variable(param))
            });
            let (parts, name) = (parts.collect::<String>(), it.names.fresh("fun_", &function.name));
            it.needs.variables.clear();
            it.emit(&format!("Definition {name} (arguments : {of}) := {parts}{body}."))?;
            Ok(name)
        })
    }
}

pub const ILL_FORMED: Obstacle = Obstacle::Omitted("it has a term that Coq has no words for");

pub fn binder(op: Op) -> &'static str {
    match op {
        Op::Sum => "Sum",
        Op::Exists => "for_some",
        _ => "for_every",
    }
}

fn part(tuple: &str, position: usize) -> String {
    format!("(fst {})", (0..position).fold(tuple.into(), |rest: String, _| format!("(snd {rest})")))
}

/// `sort` is that of the first operand.
fn data_operator(op: Op, sort: Sort, a: &str, b: &str) -> Option<String> {
    let scope = match sort {
        Sort::NAT => "%N",
        Sort::INT => "%Z",
        _ => "",
    };
    let is_number = sort.is_integer() || sort == Sort::PROB;
    Some(match op {
        Op::Not => format!("(negb {a})"),
        Op::And => format!("(andb {a} {b})"),
        Op::Or => format!("(orb {a} {b})"),
        Op::Implies => format!("(implb {a} {b})"),
        Op::Eq if sort == Sort::PROB => format!("({a} ≟ {b})%Qc"),
        Op::Eq | Op::Iff => format!("({a} ≟ {b})"),
        Op::Gt => data_operator(Op::Lt, sort, b, a)?,
        Op::Ge => data_operator(Op::Le, sort, b, a)?,
        Op::Lt if sort == Sort::PROB => format!("(is_less {a} {b})"),
        Op::Le if sort == Sort::PROB => format!("(is_at_most {a} {b})"),
        Op::Lt => format!("({a} <? {b}){scope}"),
        Op::Le => format!("({a} <=? {b}){scope}"),
        Op::Add if !is_number => format!("(bag_plus {a} {b})"),
        Op::Sub if !is_number => format!("(bag_minus {a} {b})"),
        Op::In => format!("(bag_has {b} {a})"),
        Op::Neg => format!("(- {a}){scope}"),
        Op::Add => format!("({a} + {b}){scope}"),
        Op::Sub => format!("({a} - {b}){scope}"),
        Op::Mul => format!("({a} * {b}){scope}"),
        Op::Div => format!("({a} / {b}){scope}"),
        Op::Mod => format!("({a} mod {b}){scope}"),
        Op::Sign => format!("(signum {a})"),
        Op::Cast if sort == Sort::NAT => format!("(ratio (Z.of_N {a}) 1)"),
        Op::Cast => format!("(ratio {a} 1)"),
        _ => return None,
    })
}

/// Without its outer brackets, for a place that needs none.
pub fn bare(text: &str) -> &str {
    let Some(inner) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) else { return text };
    let mut depth = 0;
    let is_pair = inner.bytes().any(|it| {
        depth += i32::from(it == b'(') - i32::from(it == b')');
        it == b',' && depth == 0
    });
    if is_pair { text } else { inner }
}

/// Whether `roots` have at most so many operators when nothing is shared.
pub fn is_within(terms: &Terms, roots: &[Term], most: usize) -> bool {
    let mut pending = roots.to_vec();
    for _ in 0..=most {
        let Some(term) = pending.pop() else { return true };
        pending.extend(terms.operands(term));
    }
    false
}
