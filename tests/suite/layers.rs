//! The layers of `docs/architecture.md`, held against the source.

use crate::harness::{files_below, root};

/// In each list, a module may name only those in earlier groups.
const ORDERS: [(&str, &str); 3] = [
    (
        "",
        "limits lock source stack encoding, diagnostic, syntax kernel, print, elaborate model prove, verdict, \
         messages, exercise, check, report format derive, coq export grade ide, api host workbench, lsp, cli fuzzing",
    ),
    ("kernel", "term, decide, rules"),
    ("prove", "failure form schema, budget specs, prover, tactic smt, expand, ac auto, linearise step"),
];

/// The path of each file of the crate that is not a test, as its parts, and its code without comments.
fn sources() -> Vec<(Vec<String>, String)> {
    let src = root().join("src");
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let parts = path.strip_prefix(&src).unwrap().with_extension("");
        let parts = parts.iter().map(|part| part.to_str().unwrap().to_string()).filter(|part| part != "mod").collect();
        (parts, lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))
    };
    files_below(&src, "rs").into_iter().filter(|path| !path.ends_with("tests.rs")).map(read).collect()
}

/// The modules directly inside `parent` that the file at `path` names.
fn named<'a>(parent: &str, path: &[String], code: &'a str) -> Vec<&'a str> {
    let depth = path.len() - usize::from(!parent.is_empty());
    let prefixes = [format!("crate::{parent}::").replace("::::", "::"), format!(" {}", "super::".repeat(depth))];
    let paths = prefixes.iter().flat_map(|prefix| code.split(prefix).skip(1)).collect::<Vec<_>>();
    paths.into_iter().map(|rest| rest.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()).collect()
}

#[test]
fn imports_flow_one_way() {
    for (parent, order) in ORDERS {
        let rank = |name: &str| order.split(',').position(|group| group.split_whitespace().any(|it| it == name));
        let mut arrows = 0;
        for (path, code) in sources() {
            let own = if parent.is_empty() { path.first() } else { path.get(1).filter(|_| path[0] == parent) };
            let Some(own) = own.filter(|own| !["lib", "main"].contains(&own.as_str())) else { continue };
            let own_rank = rank(own).unwrap_or_else(|| panic!("{own} has no layer"));
            for other in named(parent, &path, &code).into_iter().filter(|other| other != own) {
                // What `parent` exports would be a way round the order.
                assert!(rank(other).is_some_and(|it| it < own_rank), "{path:?} names `{other}`");
                arrows += 1;
            }
        }
        assert!(arrows > 10, "no imports were found in `{parent}`");
    }
}

#[test]
fn only_the_ways_in_touch_the_system() {
    let calls = [
        "std::fs",
        "std::env",
        "std::process",
        "std::thread",
        "Instant",
        "SystemTime",
        "canonicalize",
        ".exists()",
        "println!",
    ];
    let touches = |code: &str| calls.into_iter().find(|call| code.contains(call));
    let (outer, core): (Vec<_>, Vec<_>) =
        sources().into_iter().partition(|(path, _)| ["cli", "lsp", "host", "main"].contains(&&*path[0]));
    assert!(outer.iter().any(|(_, code)| touches(code).is_some()));
    core.iter().for_each(|(path, code)| assert_eq!(touches(code), None, "{path:?}"));
}

#[test]
fn the_manual_counts_the_trusted_lines() {
    let manual = std::fs::read_to_string(root().join("docs/verdicts.md")).unwrap();
    let rows: Vec<Vec<&str>> =
        manual.lines().filter(|line| line.contains("`src/")).map(|line| line.split('|').collect()).collect();
    let counted: Vec<(Vec<&str>, usize)> = rows
        .iter()
        .filter_map(|cells| {
            Some((
                cells.get(1)?.split('`').filter_map(|it| it.strip_prefix("src/")).collect(),
                cells.get(2)?.trim().replace(',', "").parse().ok()?,
            ))
        })
        .collect();
    assert!(counted.len() >= 5);
    for (folders, stated) in counted {
        let is_inside = |path: &[String]| folders.iter().any(|folder| (path.join("/") + "/").starts_with(folder));
        let code = sources().into_iter().filter(|(path, _)| is_inside(path));
        let lines: usize = code.map(|(_, code)| code.lines().filter(|line| !line.trim().is_empty()).count()).sum();
        assert!(lines.abs_diff(stated) <= 50.max(lines / 20), "{folders:?} has {lines} lines, not {stated}");
    }
}
