//! `pipa completions` and `pipa check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::sync::mpsc;
use std::time::Duration;

use crate::harness::{folder, pipa};

#[test]
fn completions_know_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let output = pipa(&[], &["completions", shell]);
        assert_eq!(output.code, 0);
        assert!(["pipa", "handout", "watch"].iter().all(|word| output.stdout.contains(word)), "{shell}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(pipa(&[], &["completions", shell]).stdout.contains("pA2 pA3"), "{shell}");
    }
    assert_eq!(pipa(&[], &["completions", "cmd"]).code, 2);
}

/// A process that ends with the test, even one that fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _has_ended = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn watch_follows_scripts_folders_and_imports() {
    let folder = folder(&[("src/a.pipa", "import \"../base.pipa\"  lemma swap : a + b = b + a by A1")]);
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pipa"));
    command.args(["check", "--watch", "src"]).current_dir(folder.path());
    let _running = Running(command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it)));
    // The time limit only turns a hang into a failure.
    let expect = |wanted: &str| {
        let all = std::iter::repeat_with(|| lines.recv_timeout(Duration::from_secs(120)).expect(wanted));
        let report: String = all.take_while(|line| !line.starts_with("Watching")).collect();
        assert!(report.contains(wanted), "{report}");
    };
    let save = |name: &str, text: &str| {
        fs::write(folder.path().join("new"), text).unwrap();
        fs::rename(folder.path().join("new"), folder.path().join(name)).unwrap();
    };
    expect("cannot read");
    save("base.pipa", "act a, b");
    expect("1 proved");
    save("base.pipa", "act a");
    expect("1 failed");
    save("src/a.pipa", "act c  lemma twice : c + c = c by A3");
    expect("twice");
    save("src/b.pipa", "act c  lemma unit : c . eps = c by A8");
    expect("unit");
}
