//! `pipa fmt`. The properties of the layout are tested in `src/format`.

use std::fs;

use crate::harness::{folder, pipa, pipa_in, root};

const UNTIDY: &str = "act  a,b // café\nlemma l:a+b=a+b\ncalc a+b\n=b+a+delta by A1,A6\n      =a+b by A1,A6";
const TIDY: &str = "act a, b  // café\nlemma l : a + b = a + b\ncalc a + b\n  = b + a + delta  by A1, A6\n  = a + b          by A1, A6\n";

#[test]
fn check_writes_nothing_and_fmt_satisfies_it() {
    let folder = folder(&[("sub/a.pipa", UNTIDY), ("b.pipa", TIDY), ("notes.txt", UNTIDY)]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let checked = pipa_in(folder.path(), &["fmt", "--check", "."]);
    assert_eq!((checked.code, checked.stdout.lines().count()), (1, 1));
    assert_eq!(read("sub/a.pipa"), UNTIDY);
    assert_eq!(pipa_in(folder.path(), &["fmt", "."]).code, 0);
    assert_eq!([read("sub/a.pipa"), read("notes.txt")], [TIDY, UNTIDY]);
    assert_eq!(pipa_in(folder.path(), &["fmt", "--check", "."]).code, 0);
    assert_eq!(fs::read_dir(folder.path().join("sub")).unwrap().count(), 1);
}

#[test]
fn a_syntax_error_is_shown_and_spares_only_its_file() {
    let folder = folder(&[("a.pipa", "def  P = (a"), ("b.pipa", UNTIDY)]);
    let output = pipa_in(folder.path(), &["fmt", "a.pipa", "b.pipa"]);
    assert_eq!((output.code, &*output.stdout), (1, "formatted b.pipa\n"));
    assert!(output.stderr.contains("syntax") && output.stderr.contains("a.pipa:1:"), "{}", output.stderr);
    assert_eq!(fs::read(folder.path().join("a.pipa")).unwrap(), b"def  P = (a");
}

#[test]
fn a_missing_file_gives_exit_code_2() {
    let output = pipa(&[], &["fmt", "a.pipa"]);
    assert_eq!(output.code, 2);
    assert!(output.stderr.starts_with("error: cannot read `a.pipa`"));
}

#[test]
fn a_file_stays_as_it_was_saved() {
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|it| it as u8).collect(),
    ];
    for save in ways {
        let folder = folder(&[("a.pipa", save(UNTIDY))]);
        assert_eq!(pipa_in(folder.path(), &["fmt", "a.pipa"]).code, 0);
        assert_eq!(fs::read(folder.path().join("a.pipa")).unwrap(), save(TIDY));
    }
}

#[test]
fn fmt_guesses_an_encoding_as_check_does() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let pairs = [
        (utf16("\u{2003}act  a"), utf16("act a\n")),
        (b"act  a // \xc3\xa0 \xe9 \xe9".into(), b"act a  // \xc3\xa0 \xe9 \xe9\n".into()),
    ];
    for (untidy, tidy) in pairs {
        let folder = folder(&[("a.pipa", untidy)]);
        assert_eq!(["check", "fmt"].map(|command| pipa_in(folder.path(), &[command, "a.pipa"]).code), [0, 0]);
        assert_eq!(fs::read(folder.path().join("a.pipa")).unwrap(), tidy);
    }
}

#[test]
fn the_scripts_of_the_repository_are_formatted() {
    let output = pipa_in(root(), &["fmt", "--check", "proofs", "stdlib"]);
    assert_eq!((output.code, &*output.stdout), (0, ""));
}

#[test]
fn a_damaged_file_is_untouched() {
    for bytes in [&b"act  a // \xc3\xa0 \xe9"[..], b"\xff\xfea\0c"] {
        let folder = folder(&[("a.pipa", bytes)]);
        assert_eq!(pipa_in(folder.path(), &["fmt", "a.pipa"]).code, 2);
        assert_eq!(fs::read(folder.path().join("a.pipa")).unwrap(), bytes);
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder(&[("real/a.pipa", UNTIDY)]);
    let [real, link] = ["real/a.pipa", "link.pipa"].map(|name| folder.path().join(name));
    symlink("real/a.pipa", &link).unwrap();
    for (mode, code, text) in [(0o444, 2, UNTIDY), (0o664, 0, TIDY)] {
        fs::set_permissions(&real, fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(pipa_in(folder.path(), &["fmt", "link.pipa"]).code, code);
        assert_eq!(fs::read_to_string(&real).unwrap(), text);
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, mode);
        assert!(link.is_symlink());
    }
}
