//! The Markdown table of results.

use std::fmt::{self, Display};

use crate::measure::Cost;

/// One figure, with what it must reach and what it aims at.
pub struct Row {
    figure: &'static str,
    measured: String,
    target: &'static str,
    aim: &'static str,
}

impl Row {
    pub fn new(figure: &'static str, measured: impl Display) -> Self {
        Self { figure, measured: measured.to_string(), target: "", aim: "" }
    }

    pub fn ratio(figure: &'static str, ratio: f64) -> Self {
        Self::new(figure, format!("{ratio:.*}", if ratio < 100.0 { 2 } else { 0 }))
    }

    pub fn skipped(peer: &'static str, package: &str) -> Self {
        Self::new(peer, format!("skipped: install the Debian package `{package}`"))
    }

    pub fn goals(self, target: &'static str, aim: &'static str) -> Self {
        Self { target, aim, ..self }
    }

    pub fn print(&self, workload: &str) {
        let Self { figure, measured, target, aim } = self;
        println!("| `{workload}` | {figure} | {} | {target} | {aim} |", measured.replace('|', "\\|"));
    }
}

pub fn print_header() {
    println!("| workload | figure | measured | target | aim |\n|---|---|---|---|---|");
}

pub fn time(seconds: f64) -> String {
    if seconds.abs() < 1.0 { format!("{:.1} ms", seconds * 1000.0) } else { format!("{seconds:.2} s") }
}

impl Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {:.0} MiB", time(self.seconds), self.bytes as f64 / (1024.0 * 1024.0))
    }
}
