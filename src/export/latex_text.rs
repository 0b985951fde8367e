//! Any text as ASCII that `pdflatex` sets in the Computer Modern fonts, which every installation has.

use unicode_normalization::UnicodeNormalization;

use super::symbols::GREEK;

#[rustfmt::skip]
const ACCENTS: [(char, char); 13] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='), ('\u{306}', 'u'),
    ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'), ('\u{30c}', 'v'), ('\u{323}', 'd'),
    ('\u{327}', 'c'),
];

#[rustfmt::skip]
const LETTERS: [(char, &str); 19] = [
    ('ß', r"\ss"), ('æ', r"\ae"), ('Æ', r"\AE"), ('œ', r"\oe"), ('Œ', r"\OE"), ('ø', r"\o"), ('Ø', r"\O"),
    ('ł', r"\textrm{\l}"), ('Ł', r"\textrm{\L}"), ('ı', r"\i"), ('–', "--"), ('—', "---"), ('‘', "`"), ('’', "'"), ('“', "``"),
    ('”', "''"), ('…', r"\dots"), ('_', r"\_"), ('-', "-"),
];

#[rustfmt::skip]
const MATH: [(char, &str); 29] = [
    ('<', "<"), ('>', ">"), ('|', "|"), ('·', r"\cdot"), ('⋅', r"\cdot"), ('⊞', r"\boxplus"), ('∥', r"\|"), ('‖', r"\|"),
    ('⌊', r"\lfloor"), ('√', r"\surd"), ('∂', r"\partial"), ('¬', r"\lnot"), ('∧', r"\land"), ('∨', r"\lor"),
    ('⇒', r"\Rightarrow"), ('⇔', r"\Leftrightarrow"), ('→', r"\rightarrow"), ('∃', r"\exists"), ('∀', r"\forall"),
    ('≠', r"\neq"), ('≤', r"\leq"), ('≥', r"\geq"), ('∈', r"\in"), ('−', "-"), ('×', r"\times"), ('∞', r"\infty"),
    ('ϵ', r"\epsilon"), ('∑', r"\Sigma"), ('′', "{}'"),
];

/// Characters between two line ends, since TeX reads a line into a buffer of fixed size.
const LINE: usize = 500;
/// A longer word, such as a web address, may be broken anywhere.
const LONGEST_WORD: usize = 40;
/// Characters in one text, since TeX holds a whole paragraph in its fixed memory.
const LONGEST: usize = 20_000;

pub fn escape(text: &str) -> String {
    let (mut out, mut word) = (String::new(), 0);
    for (at, letter) in text.nfc().enumerate() {
        if at == LONGEST {
            return out + r"\dots{} (too long to show)";
        }
        if at % LINE == LINE - 1 {
            out.push_str("%\n\\allowbreak{}");
        }
        word = if letter.is_whitespace() { 0 } else { word + 1 };
        if word > LONGEST_WORD && word % 8 == 0 {
            out.push_str(r"\allowbreak{}");
        }
        match letter {
            // Two in a row would become a quotation mark.
            '\'' if out.ends_with('\'') => out.push_str("{}'"),
            '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '^' | '~' | '"' | '`' => {
                out.push_str(&format!(r"\pipaChar{{{}}}", letter as u32));
            }
            _ if letter.is_whitespace() || letter.is_control() => out.push(' '),
            _ if letter.is_ascii_alphanumeric() => out.push(letter),
            _ => out.push_str(&other(letter)),
        }
    }
    out
}

/// A character that the fonts lack is shown as its code point.
fn other(letter: char) -> String {
    let find = |table: &[(char, &'static str)]| table.iter().find(|it| it.0 == letter).map(|it| it.1);
    let greek = || GREEK.iter().find(|it| it.1 == letter).map(|(name, _)| format!(r"$\{name}$"));
    (find(&LETTERS).map(|command| format!("{command}{{}}")))
        .or_else(|| find(&MATH).map(|command| format!("${command}$")))
        .or_else(|| letter.is_ascii().then(|| letter.to_string()))
        .or_else(greek)
        .or_else(|| accented(letter))
        .unwrap_or_else(|| format!(r"\pipaUnicode{{{:04X}}}", letter as u32))
}

fn accented(letter: char) -> Option<String> {
    let [base, mark] = std::iter::once(letter).nfd().collect::<Vec<_>>()[..] else { return None };
    let (_, accent) = ACCENTS.iter().find(|it| it.0 == mark && base.is_ascii_alphabetic())?;
    let command = format!(r"\{accent}{{{base}}}");
    // The typewriter font has other characters in the places of these two accents.
    Some(if matches!(accent, '.' | 'H') { format!(r"\textrm{{{command}}}") } else { command })
}
