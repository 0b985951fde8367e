//! Graphviz's DOT language.

/// `text` as a string that Graphviz shows as it is. It would read `&lt;` in a label as `<`.
pub fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{escaped}\"")
}
