//! `coq/Table.v` is the kernel's table of axioms, as the export prints it. To write it anew, run this test with
//! `PIPA_WRITE_TABLE=1`.

use super::THEORY;
use super::proof::assigns;
use super::writer::{Writer, Written};
use crate::kernel::{Axiom, Condition, Kernel, Kind, Soundness, Statement, Term};

const HEADER: &str = "(** * The kernel's table of axioms

    This file is written by src/coq/tests.rs from src/kernel/rules/axioms.rs, and a test fails if the two differ.
    So these are the statements that the kernel uses, with the conditions under which it takes an instance to be sound. *)

From Pipa Require Export Sets.

Section Table.
Context {signature : Signature} {sorted : Sorted value}.

";

/// The theory states these for conditions that are propositions, or inside a process.
const RESTATED: [Axiom; 7] = [Axiom::IMP1, Axiom::IMP2, Axiom::GC1, Axiom::GC2, Axiom::GC6, Axiom::GC7, Axiom::CM7Da];

fn theorem(writer: &mut Writer, row: &Statement) -> Written {
    let (mut binders, mut premises) = (String::new(), Vec::new());
    for &param in &row.params {
        let (name, kind) = (writer.terms().name(param).to_string(), writer.terms().kind(param));
        let of = match kind {
            Some(Kind::Expression) => {
                format!("evaluation -> {}", if assigns(writer, row) { "domain v" } else { "value" })
            }
            _ => writer.type_of_variable(param),
        };
        binders += &format!(" ({name} : {of})");
        premises.extend((kind == Some(Kind::Prob)).then(|| format!("probability {name}")));
        premises.extend((kind == Some(Kind::Constant)).then(|| format!("constant {name}")));
    }
    premises.extend(row.condition.map(|(condition, operands)| printed(writer, condition, operands)).transpose()?);
    for &premise in &row.premises {
        premises.push(writer.equation(premise)?);
    }
    let alternatives: Vec<String> = row.sound_if.iter().map(|&it| soundness(writer, it)).collect::<Written<_>>()?;
    premises.extend((!alternatives.is_empty()).then(|| alternatives.join(" \\/ ")));
    let premises: String = premises.iter().map(|premise| format!("{premise} ->\n  ")).collect();
    let (name, conclusion) = (row.axiom.name(), writer.equation(row.conclusion)?);
    let proved = if RESTATED.contains(&row.axiom) { format!("{name}_computed") } else { name.into() };
    Ok(format!("Theorem row_{name}{binders} :\n  {premises}{conclusion}.\nProof. intros. now apply {proved}. Qed.\n\n"))
}

fn printed(writer: &mut Writer, condition: Condition, [first, second]: [Term; 2]) -> Written {
    let (a, b) = (writer.term(first)?, writer.term(second)?);
    Ok(match condition {
        Condition::Inside => format!("inside {a} {b}"),
        Condition::Outside => format!("outside {a} {b}"),
        Condition::Communicate => format!("gamma {a} {b} = Some (name_gamma {a} {b})"),
        Condition::Apart => format!("gamma {a} {b} = None"),
        Condition::NoData => format!("no_data {a}"),
        Condition::Valid => format!("(forall s, ({a} ≟ {b}) = true)"),
    })
}

fn soundness(writer: &mut Writer, condition: Soundness) -> Written {
    match condition {
        Soundness::Resolved(x) => Ok(format!("resolved {}", writer.term(x)?)),
        Soundness::NeverEnds(x) => Ok(format!("never_ends {}", writer.term(x)?)),
        Soundness::Holds(equation) => writer.equation(equation),
    }
}

#[test]
fn the_table_in_coq_is_that_of_the_kernel() {
    let (mut kernel, steps) = (Kernel::default(), Default::default());
    let mut text = String::from(HEADER);
    for row in kernel.table().clone().iter() {
        text += &Writer::new(&mut kernel, &steps).written_out(Default::default(), |it| theorem(it, row)).unwrap();
    }
    text += "End Table.\n";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/coq/Table.v");
    if std::env::var_os("PIPA_WRITE_TABLE").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

#[test]
fn a_project_holds_each_file_that_it_imports() {
    let imports = THEORY.iter().flat_map(|(_, text)| text.split("From Pipa Require ").skip(1));
    for name in imports.flat_map(|rest| rest.split('.').next().unwrap().split_whitespace().skip(1)) {
        assert!(THEORY.iter().any(|(file, _)| *file == format!("{name}.v")), "{name}.v is not embedded");
    }
}
