//! Holds the README and the pages in `docs/` to what `pipa` really does.

use std::path::{Path, PathBuf};

use crate::harness::{check, pipa, root};

struct Page {
    path: PathBuf,
    /// The lines outside fenced blocks.
    prose: Vec<String>,
    blocks: Vec<Block>,
}

struct Block {
    /// Its file and line.
    place: String,
    /// The heading that it stands under.
    section: String,
    language: String,
    text: String,
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|why| panic!("{}: {why}", path.display())).replace("\r\n", "\n")
}

/// Fails on output that is out of date, unless snapshots are being updated.
#[track_caller]
fn update(path: &Path, shown: &str, real: &str) {
    let may_update = std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always");
    assert!(may_update, "{} shows\n{shown}\nbut the real output is\n{real}", path.display());
    std::fs::write(path, read(path).replacen(shown, real, 1)).unwrap();
}

fn heading(line: &str) -> Option<&str> {
    line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ')
}

impl Page {
    fn at(path: PathBuf) -> Page {
        let (mut prose, mut blocks, mut section) = (Vec::new(), Vec::new(), "");
        let text = read(&path);
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let Some(language) = line.trim_start().strip_prefix("```") else {
                section = heading(line).unwrap_or(section);
                prose.push(line.to_string());
                continue;
            };
            let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            blocks.push(Block {
                place: format!("{}:{number}", path.display()),
                section: section.into(),
                language: language.trim().into(),
                text: body.flat_map(|line| [line, "\n"]).collect(),
            });
        }
        Page { path, prose, blocks }
    }

    fn scripts(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| block.language == "pipa")
    }

    fn headings(&self) -> impl Iterator<Item = &str> {
        self.prose.iter().filter_map(|line| heading(line))
    }

    /// The targets of the links outside inline code.
    fn links(&self) -> impl Iterator<Item = &str> {
        let plain = self.prose.iter().flat_map(|line| line.split('`').step_by(2));
        plain.flat_map(|text| text.split("](").skip(1)).filter_map(|rest| Some(rest.split_once(')')?.0))
    }
}

fn pages() -> Vec<Page> {
    let entries = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> = entries.filter(|path| path.extension().is_some_and(|it| it == "md")).collect();
    paths.sort();
    [root().join("README.md")].into_iter().chain(paths).map(Page::at).collect()
}

/// The fragment by which GitHub links to a heading.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").chars().filter(|&it| it.is_alphanumeric() || "-_".contains(it)).collect()
}

#[test]
fn scripts_get_the_verdicts_that_they_expect() {
    for block in pages().iter().flat_map(Page::scripts) {
        // The output of a test is shown if it fails, and then its last line names the block.
        println!("{}", block.place);
        check(&block.text).assert_as_expected(&block.text);
    }
}

#[test]
fn console_blocks_show_the_real_output() {
    let mut compared = 0;
    for page in pages() {
        let mut script = None;
        for block in &page.blocks {
            if block.language == "pipa" {
                script = Some(block.text.as_str());
            } else if let ("console", Some(session)) = (&*block.language, block.text.strip_prefix("$ pipa ")) {
                let (command, shown) = session.split_once('\n').unwrap();
                // What stands in double quotes is one argument.
                let parts = command.split('"').zip([false, true].into_iter().cycle());
                let words = parts
                    .map(|(part, is_quoted)| if is_quoted { vec![part] } else { part.split_whitespace().collect() });
                let arguments: Vec<&str> = words.flatten().collect();
                let name = arguments.iter().copied().find(|argument| argument.ends_with(".pipa"));
                let output = pipa(name.zip(script).as_slice(), &arguments);
                let real = output.stdout + &output.stderr;
                let [real_lines, shown_lines] = [&*real, shown].map(|text| text.trim_end().lines().map(str::trim_end));
                if !real_lines.eq(shown_lines) {
                    update(&page.path, &block.text, &format!("$ pipa {command}\n{real}"));
                }
                compared += 1;
            }
        }
    }
    assert!(compared > 0, "no console block was found");
}

#[test]
fn the_axioms_page_ends_with_the_generated_tables() {
    let tables = pipa(&[], &["explain", "--markdown"]).stdout;
    assert!(tables.contains("| A1 |"), "{tables}");
    let path = root().join("docs/axioms.md");
    let page = read(&path);
    if !page.ends_with(&tables) {
        update(&path, &page[page.find("\n## Choice and sequence").unwrap()..], &tables);
    }
}

#[test]
fn error_examples_trigger_the_code_of_their_section() {
    for block in Page::at(root().join("docs/errors.md")).scripts() {
        let report = check(&block.text);
        assert!(report.codes().contains(&&*block.section), "{}: no {}\n{report}", block.place, block.section);
    }
}

#[test]
fn every_error_code_is_explained() {
    // The list of codes is private to the library, so it is read from the source.
    let source = read(&root().join("src/diagnostic.rs"));
    let table = source.split_once("\ncodes! {").and_then(|(_, rest)| rest.split_once('}')).unwrap().0;
    let mut codes: Vec<&str> = table.split('"').skip(1).step_by(2).collect();
    let page = Page::at(root().join("docs/errors.md"));
    let mut sections: Vec<&str> = page.prose.iter().filter_map(|line| line.strip_prefix("## ")).collect();
    codes.sort_unstable();
    sections.sort_unstable();
    assert_eq!(sections, codes);
    for code in codes {
        assert!(pipa(&[], &["explain", code]).stdout.lines().count() > 2, "`pipa explain {code}` says nothing");
    }
}

#[test]
fn relative_links_resolve() {
    for page in pages() {
        for link in page.links().filter(|link| !link.contains("://")) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            assert!(target.exists(), "{}: {link} leads to no file", page.path.display());
            if !fragment.is_empty() && target.extension().is_some_and(|it| it == "md") {
                let is_found = Page::at(target).headings().any(|heading| anchor(heading) == fragment);
                assert!(is_found, "{}: {link} leads to no heading", page.path.display());
            }
        }
    }
}
