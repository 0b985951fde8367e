//! Marks and feedback: as a table, JSON, CSV, Gradescope's `results.json`, and text for one student.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::{Graded, Mark};
use crate::diagnostic::{Code, Severity};
use crate::report::{json, printable, terminal};

fn number(points: f64) -> Value {
    if points.fract() == 0.0 && points < 1e15 { (points as u64).into() } else { points.into() }
}

impl Mark {
    fn feedback(&self, general: &[String]) -> String {
        let general = general.iter().filter(|remark| !self.remarks.contains(remark));
        let diagnostics = self.diagnostics.iter().map(|it| {
            format!(
                "{}: {} [{}]: {}",
                it.place(),
                it.diagnostic.severity.name(),
                it.diagnostic.code.name(),
                it.diagnostic.full_text()
            )
        });
        self.remarks.iter().chain(general).cloned().chain(diagnostics).collect::<Vec<_>>().join("\n")
    }

    /// The first thing that cost the points.
    fn error(&self) -> Option<&'static str> {
        let errors = self.diagnostics.iter().map(|it| &it.diagnostic).filter(|it| it.severity == Severity::Error);
        let holes = self.diagnostics.iter().map(|it| &it.diagnostic).filter(|it| it.code == Code::Hole);
        (!self.is_solved).then(|| errors.chain(holes).next().map_or("missing", |it| it.code.name()))
    }
}

fn maximum(graded: &Graded) -> f64 {
    (graded.marks.iter().map(|mark| mark.max).sum::<f64>() * 1e6).round() / 1e6
}

/// Rows of cells, with the first column flush left and the others but the last flush right.
fn columns(rows: &[Vec<String>]) -> String {
    let widths: Vec<usize> =
        (0..rows[0].len()).map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0)).collect();
    let cell = |(at, text): (usize, &String)| match widths[at] {
        width if at == 0 || at == 3 => format!("{text:width$}"),
        width => format!("{text:>width$}"),
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_string() + "\n")
        .collect()
}

pub fn table(all: &[Graded]) -> String {
    let Some(first) = all.first() else { return String::new() };
    let mut students = vec![vec!["submission".to_string(), "total".into()]];
    students.extend(all.iter().map(|graded| {
        vec![graded.student.chars().map(printable).collect(), format!("{} / {}", graded.total(), maximum(graded))]
    }));
    let mut exercises = vec![["exercise", "points", "solved", "commonest error"].map(String::from).to_vec()];
    for (at, mark) in first.marks.iter().enumerate() {
        let mut errors: BTreeMap<&str, usize> = BTreeMap::new();
        all.iter().filter_map(|graded| graded.marks[at].error()).for_each(|code| *errors.entry(code).or_default() += 1);
        let solved = format!("{} of {}", all.len() - errors.values().sum::<usize>(), all.len());
        let commonest =
            errors.into_iter().rev().max_by_key(|(_, count)| *count).map(|(code, count)| format!("{code} ({count})"));
        exercises.push(vec![mark.name.to_string(), mark.max.to_string(), solved, commonest.unwrap_or_default()]);
    }
    format!("{}\n{}", columns(&students), columns(&exercises))
}

pub fn json(all: &[Graded]) -> String {
    let submission = |graded: &Graded| {
        let exercise = |mark: &Mark| {
            let diagnostics: Vec<_> = mark.diagnostics.iter().map(json::problem).collect();
            json!({"name": &*mark.name, "points": number(mark.points), "max": number(mark.max), "feedback": mark.feedback(&graded.remarks), "diagnostics": diagnostics})
        };
        let exercises: Vec<Value> = graded.marks.iter().map(exercise).collect();
        json!({"file": graded.file.display().to_string(), "student": graded.student, "total": number(graded.total()), "max": number(maximum(graded)), "exercises": exercises})
    };
    json::pretty(&json!({"submissions": all.iter().map(submission).collect::<Vec<_>>()}))
}

pub fn csv(all: &[Graded]) -> Result<String, csv::Error> {
    // A spreadsheet would run such a cell as a formula.
    let text = |cell: &str| {
        if cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) {
            format!("'{cell}")
        } else {
            cell.into()
        }
    };
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    let names = all.first().into_iter().flat_map(|graded| &graded.marks).map(|mark| &*mark.name);
    writer.write_record(["submission", "total"].into_iter().chain(names))?;
    for graded in all {
        writer.write_record(
            [text(&graded.student), graded.total().to_string()]
                .into_iter()
                .chain(graded.marks.iter().map(|mark| mark.points.to_string())),
        )?;
    }
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into())
}

pub fn gradescope(graded: &Graded) -> String {
    let test = |(at, mark): (usize, &Mark)| {
        let status = if mark.is_solved { "passed" } else { "failed" };
        json!({"name": &*mark.name, "number": (at + 1).to_string(), "score": mark.points, "max_score": mark.max, "status": status, "output": mark.feedback(&[])})
    };
    let tests: Vec<Value> = graded.marks.iter().enumerate().map(test).collect();
    // Feedback quotes the submission, so none of it may be read as HTML.
    json::pretty(&json!({
        "score": graded.total(), "output": graded.remarks.join("\n"), "output_format": "text", "test_output_format": "text",
        "test_name_format": "text", "visibility": "visible", "stdout_visibility": "hidden", "tests": tests,
    }))
}

pub fn letter(graded: &Graded) -> String {
    let mut out = format!("{}: {} of {} points\n", graded.student, graded.total(), maximum(graded));
    graded.remarks.iter().for_each(|remark| out.extend([remark, "\n"]));
    for mark in &graded.marks {
        let _ = writeln!(out, "\n{}: {} of {}\n{}", mark.name, mark.points, mark.max, mark.remarks.join("\n"));
        out += &terminal::diagnostics(&mark.diagnostics, false);
    }
    out
}
