//! The scripts in `tests/scripts`, each against its `// expect:` comments.

use crate::harness::{pipa_in, root};

#[test]
fn verdicts_are_as_expected() {
    let folder = root().join("tests/scripts");
    let mut checked = 0;
    for entry in std::fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        println!("{}", path.display());
        let report = pipa_in(&folder, &["check", "--format", "json", path.to_str().unwrap()]).json();
        report.assert_as_expected(&std::fs::read_to_string(&path).unwrap());
        checked += report.results().len();
    }
    assert!(checked > 50);
}
