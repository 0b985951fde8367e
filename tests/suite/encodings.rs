//! A script gets the same verdicts however it was saved.

use crate::harness::{Output, check, folder, pipa_in};

const SCRIPT: &str = "// Zoë’s answers\nact café, b\nlemma swap : café · b + b = b + café · b by A1\n\
                      lemma twice : b + b = b by A3’\nlemma wrong : café = b by A1\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let windows = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    vec![
        ("UTF-16LE with a mark", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("UTF-8 with a mark", marked.into()),
        ("Windows-1252", windows(text)),
        ("Windows-1252 with no-break spaces", windows(&text.replace(' ', "\u{a0}"))),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("a decomposed accent", text.replacen('é', "e\u{301}", 1).into()),
        ("a Unicode prime", text.replace('’', "′").into()),
        ("a stray byte in a comment", [text.as_bytes(), b"// \xe9\n"].concat()),
    ]
}

fn run(bytes: &[u8], arguments: &[&str]) -> Output {
    pipa_in(folder(&[("it.pipa", bytes)]).path(), arguments)
}

#[test]
fn check_gives_the_same_verdicts() {
    for (form, bytes) in saved(SCRIPT) {
        let report = run(&bytes, &["check", "--format", "json", "it.pipa"]).json();
        assert_eq!(
            ["swap", "twice", "wrong"].map(|name| report.verdict(name)),
            ["proved", "proved", "failed"],
            "{form}"
        );
        assert_eq!(report.codes(), check(SCRIPT).codes(), "{form}");
        assert_eq!(report.result("wrong")["line"], 5, "{form}");
    }
}

#[test]
fn grade_gives_the_same_marks() {
    let sheet = "act café, b\nexercise twice : café + café = café points 3 by A3’\n";
    for (form, bytes) in saved(sheet) {
        let files = folder(&[("sheet.pipa", sheet.as_bytes()), ("student.pipa", &bytes)]);
        let output = pipa_in(files.path(), &["grade", "--format", "csv", "sheet.pipa", "student.pipa"]);
        assert!(output.stdout.trim_end().ends_with(",3,3"), "{form}: {}{}", output.stdout, output.stderr);
    }
}

#[test]
fn an_import_may_have_another_encoding() {
    let script = "import \"it.pipa\"\nlemma same : café = café by refl".into();
    let files = folder(&[("it.pipa", utf16("act café", u16::to_le_bytes)), ("main.pipa", script)]);
    assert_eq!(pipa_in(files.path(), &["check", "--format", "json", "main.pipa"]).json().verdict("same"), "proved");
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    let files: [(&[u8], &str); 6] = [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
        (&[0; 64], "binary file"),
        (b"%PDF-1.7\n", "PDF"),
        (b"{\\rtf1 act a}", "plain text"),
        (b"PK\x03\x04\x14\0", "zip archive"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
    ];
    for (bytes, cause) in files {
        let output = run(bytes, &["check", "it.pipa"]);
        assert_eq!(output.code, 2, "{cause}");
        assert!((output.stdout + &output.stderr).contains(cause), "{cause}");
    }
}

#[test]
fn a_stray_byte_outside_comments_is_reported_on_its_line() {
    let output = run(&["// δ · ε\nact a".as_bytes(), b"\xe9"].concat(), &["check", "--format", "json", "it.pipa"]);
    assert_eq!(output.json().diagnostics()[0]["line"], 2);
    assert!(output.stdout.contains("save it as UTF-8"), "{}", output.stdout);
}

#[test]
fn what_is_ambiguous_gets_its_cause_named() {
    for (lemma, cause) in [
        ("a +{0,5} a = a by pA3", "decimal"),
        ("s(0xFF) = s(255) by refl", "decimal"),
        ("a +{1/2} a = a by pa2", "`pA2`"),
        ("a +{.5} a = a by pA3", "`0.5`"),
        ("s(1,000) = s(1000) by refl", "between thousands"),
        ("a + a = a by A\u{200b}3'", "zero-width space"),
        ("\u{430} = a by refl", "only looks Latin"),
        ("eps + eps = eps by A3\"", "two apostrophes"),
        ("s（1） = s(1) by refl", "the ASCII `(`"),
    ] {
        let report = check(&format!("act a, s(Nat)\nlemma it : {lemma}"));
        assert!(report.has_error() && report.0.to_string().contains(cause), "{}", report.0);
    }
}

#[test]
fn an_encoding_is_not_mistaken_for_another() {
    let chinese = format!("act a lemma it : a = a by refl // {}", "证明".repeat(2_000));
    for bytes in [utf16(&chinese, u16::to_le_bytes), b"act Ma\xdf lemma it : Ma\xdf\xa0= Ma\xdf\xa0by refl".into()] {
        assert_eq!(run(&bytes, &["check", "--format", "json", "it.pipa"]).json().verdict("it"), "proved");
    }
}

#[test]
fn an_import_finds_a_name_with_its_accent_in_the_other_form() {
    let script = "import \"cafe\u{301}.pipa\" lemma it : a = a by refl";
    let files = folder(&[("café.pipa", "act a"), ("main.pipa", script)]);
    assert_eq!(pipa_in(files.path(), &["check", "main.pipa"]).code, 0);
}

#[test]
fn a_comment_that_swallows_a_line_is_pointed_out() {
    assert_eq!(check("act a, b // actions\u{2028}lemma it : a = b by refl").codes(), ["suspicious"]);
    assert!(check("act a // actions\u{2028}\n/* one\u{2028}two */").codes().is_empty());
}
