//! The declarations of a script, as an instance of `Signature`. It holds only what the file mentions, the communication
//! table, and every flexible variable.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};

use super::recursion::Family;
use super::term::ILL_FORMED;
use super::writer::{Writer, Written, list};
use crate::kernel::{ActionId, FlexId, Sort, SortDef, Term};

#[derive(Default)]
pub struct Declared {
    actions: IndexMap<ActionId, String>,
    pub flexible: IndexMap<FlexId, String>,
    /// The name of each enum, and those of its values.
    enumerations: IndexMap<Sort, (String, Vec<String>)>,
    /// The sorts of the data of actions.
    carried: IndexSet<Sort>,
    /// Each process with parameters, by its left side.
    pub families: IndexMap<Term, Family>,
    /// The groups whose right sides are being written.
    pub is_being_defined: Vec<Term>,
}

impl Writer<'_> {
    pub fn action_name(&mut self, term: Term) -> Written {
        self.terms().as_action(term).map(|action| self.declare_action(action)).ok_or(ILL_FORMED)
    }

    pub fn declare_action(&mut self, action: ActionId) -> String {
        let written = &self.kernel.terms().signature().action(action).name;
        self.declared.actions.entry(action).or_insert_with(|| self.names.fresh("act_", written)).clone()
    }

    pub fn flexible_name(&mut self, term: Term) -> Written {
        self.terms().as_flex(term).and_then(|variable| self.declared.flexible.get(&variable).cloned()).ok_or(ILL_FORMED)
    }

    pub fn declare_flexible(&mut self, variable: FlexId) {
        let written = &self.kernel.terms().signature().flex(variable).name;
        self.declared.flexible.entry(variable).or_insert_with(|| self.names.fresh("var_", written));
    }

    pub fn enumeration(&mut self, sort: Sort) -> &(String, Vec<String>) {
        let (def, names) = (self.kernel.terms().signature().sort(sort), &mut self.names);
        self.declared.enumerations.entry(sort).or_insert_with(|| match def {
            SortDef::Enum { name, variants, .. } => {
                (names.fresh("sort_", name), variants.iter().map(|it| names.fresh("enum_", it)).collect())
            }
            _ => Default::default(),
        })
    }

    pub fn variant(&mut self, sort: Sort, position: usize) -> String {
        self.enumeration(sort).1.get(position).cloned().unwrap_or_default()
    }

    /// The text of `data`, as the data of an action.
    pub fn as_value(&mut self, data: Term, text: &str) -> String {
        match self.terms().sort(data) {
            Sort::ANY => text.into(),
            sort => format!("({} {text})", self.carrier(sort)),
        }
    }

    pub fn carrier(&mut self, sort: Sort) -> String {
        match sort {
            Sort::NAT => "of_Nat".into(),
            Sort::BOOL => "of_Bool".into(),
            _ => format!("of_sort_{}", self.declared.carried.insert_full(sort).0 + 1),
        }
    }

    /// To be called last, and put first.
    pub fn signature(&mut self) -> String {
        let (table, data, variables, maps) = (self.communication(), self.data(), self.variables(), self.maps());
        let (calls, mut out) = (self.calls(), String::new());
        for (name, variants) in self.declared.enumerations.values() {
            let numbers: String = variants.iter().zip(0..).map(|(it, at)| format!(" | {it} => {at}%N")).collect();
            let _ = writeln!(out, "Inductive {name} : Set := {}.", variants.join(" | "));
            let _ = writeln!(out, "Definition number'{name} (x : {name}) := match x with{numbers} end.");
            let _ = writeln!(out, "#[local] Instance sorted'{name} : Sorted {name}.");
            let _ = writeln!(out, "Proof. by_numbers number'{name} ([{}]). Defined.", variants.join("; "));
        }
        for (name, at) in self.declared.actions.values().zip(0..) {
            let _ = writeln!(out, "Definition {name} := {at}%N.");
        }
        let instance = "#[local] Instance script : Signature :=\n  declared communication eq_refl datum call variable variable_eq variable_sort.\n";
        [&*out, &table, &data, &calls, &variables, instance, &maps].concat()
    }

    fn communication(&mut self) -> String {
        let mut entries = Vec::from_iter(self.terms().signature().communications());
        entries.sort_unstable();
        let entries =
            entries.into_iter().map(|entry| format!("({})", entry.map(|it| self.declare_action(it)).join(", ")));
        format!("Definition communication : table := {}.\n", list("_", &Vec::from_iter(entries)))
    }

    fn data(&mut self) -> String {
        let (mut constructors, mut cases) = (String::new(), String::new());
        for sort in [Sort::NAT, Sort::BOOL].into_iter().chain(self.declared.carried.clone()) {
            let name = self.carrier(sort);
            let _ = write!(constructors, " | {name} (_ : {})", self.sort(sort));
            let _ = write!(cases, " | {name} x, {name} y => x ≟ y");
        }
        format!(
            "Inductive datum : Set :={constructors}.\n#[local] Instance sorted_datum : Sorted datum.\n\
             Proof. by_parts (fun d e => match d, e with{cases} | _, _ => false end). Defined.\n"
        )
    }

    fn calls(&mut self) -> String {
        let mut constructors = String::new();
        for (generic, family) in self.declared.families.clone() {
            let params = self.terms().arguments(generic).0;
            let sorts: String = params.into_iter().map(|param| format!(" (_ : {})", self.type_of(param))).collect();
            let _ = write!(constructors, " | {}{sorts}", family.key);
        }
        format!("Inductive call : Set :={constructors} .\n")
    }

    /// Each flexible variable, with the text of its sort.
    fn typed_variables(&mut self) -> Vec<(String, String)> {
        let all = self.declared.flexible.clone();
        all.into_iter()
            .map(|(variable, name)| (name, self.sort(self.terms().signature().flex(variable).sort)))
            .collect()
    }

    fn variables(&mut self) -> String {
        let variables = self.typed_variables();
        let names: String = variables.iter().map(|(name, _)| format!(" | {name}")).collect();
        let sorts: String = variables.iter().map(|(name, sort)| format!(" | {name} => {sort}")).collect();
        format!(
            "Inductive variable : Set :={names} .\nDefinition variable_eq (v w : variable) : {{v = w}} + {{v <> w}}.\n\
             Proof. by_constructors v w. Defined.\n\
             Definition variable_sort (v : variable) : Type := match v with{sorts} end.\n"
        )
    }

    fn maps(&mut self) -> String {
        let (mut out, mut values, mut premises) = (String::new(), String::new(), String::new());
        for ((name, of), variable) in
            self.typed_variables().into_iter().zip(Vec::from_iter(self.declared.flexible.keys().copied()))
        {
            let sort = self.terms().signature().flex(variable).sort;
            let first = self.terms_mut().first_value(sort);
            let first = self.written_out(Default::default(), |it| it.term(first)).unwrap_or_default();
            let _ = writeln!(out, "Definition read'{name} (s : evaluation) : {of} := s {name}.");
            let _ = write!(values, " | {name} => {first}");
            let _ = write!(premises, "read'{name} sigma = read'{name} rho -> ");
        }
        format!(
            "{out}Definition initial : evaluation := fun v => match v return variable_sort v with{values} end.\n\
             Notation single := (just initial).\n\
             Lemma same_maps (sigma rho : evaluation) : {premises}sigma = rho.\nProof. by_variables. Qed.\n\
             (** The map under which data is read, where nothing binds another. *)\nDefinition s := initial.\n"
        )
    }
}
