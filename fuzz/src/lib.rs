//! Mutations that mostly keep a script well-formed. Changing bytes alone seldom gets past the parser.

use fastrand::Rng;

/// Each word may stand for any other of its group.
const ALIKE: &[&str] = &[
    "+ . || ||_ | +{1/2} +{1/3} +{p} +{0} +{1} :->",
    "+ - * / mod",
    "= != < <= > >= in",
    "and or => <=>",
    "~ !~",
    "a b c x y z delta eps tau",
    "0 1 2 3 1/2 0.5 -1 1/0 4294967296 9223372036854775807 99999999999999999999 p q i v w",
    "true false phi",
    "Proc Prob Cond Action Set Map Nat Int Bool Bag(Nat) (Nat,Bool)",
    "encap hide",
    "sum par",
    "exists forall",
    "lemma axiom claim exercise",
    "auto expand ac meadow maps refl sorry RDP RSP IMP1 IMP2 A1 A2 A3 A3' A4 A5 A6 A7 A8 A9 CM1E' CM3 CM4 CM7 CM8 CM9 \
     CM12 CM7Da D1 D2 T1 T2 pA1 pA2 pA3 pA4 pA5 pBE pBED GC1 GC7 GC13 V2 V3 V4 V6 pV pGC",
];

/// `@` is the word that is wrapped, and `#` another word of the script.
const AROUND: &[&str] = &[
    "(@ + #)",
    "(@ . #)",
    "(# . @)",
    "(@ || #)",
    "(@ | #)",
    "(@ ||_ #)",
    "(@ +{1/2} #)",
    "(@ * #)",
    "(@ - #)",
    "(@ / #)",
    "(@ mod #)",
    "(@, #)",
    "@(#)",
    "@[#]",
    "@[x := #]",
    "@, #",
    "sym(@)",
    "term(@)",
    "sign(@)",
    "bag(@, #)",
    "(tau . @)",
    "(not @)",
    "([v := #] . @)",
    "((v = #) :-> @)",
    "hide{#}(@)",
    "encap{#}(@)",
    "eval{v := 1}(@)",
    "eval{sigma}(@)",
    "sigma(@)",
    "sum(i in 0..2: @)",
    "par(i in 1..2: @)",
    "prob(i in 1..2 with 1/2: @)",
    "(if # = # then @ else #)",
    "(forall i : Nat, @)",
    "@ /* c */",
    "@ // c\n",
];

/// Changes the first `size` bytes of `data`, and gives the new size.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size]).ok().filter(|_| random.u8(..8) > 0);
    match text.and_then(|text| changed(text, &mut random)).filter(|text| text.len() <= most) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
}

fn changed(text: &str, random: &mut Rng) -> Option<String> {
    let pieces = pieces(text);
    let (at, &piece) =
        random.choice(pieces.iter().enumerate().filter(|it| !it.1.trim().is_empty()).collect::<Vec<_>>())?;
    let other = *random.choice(pieces.iter().filter(|it| it.starts_with(is_word)).collect::<Vec<_>>())?;
    let groups: Vec<Vec<&str>> = ALIKE.iter().map(|group| group.split(' ').collect()).collect();
    let alike = random.choice(groups.iter().filter(|group| group.contains(&piece)).collect::<Vec<_>>());
    let new = match (alike, piece.starts_with(is_word), random.u8(..3)) {
        (Some(group), false, _) | (Some(group), true, 0) => random.choice(group)?.to_string(),
        (_, true, 1) => other.to_string(),
        (_, true, _) => random.choice(AROUND)?.replace('@', piece).replace('#', other),
        _ => return None,
    };
    // The same change in many places tends to keep a proof right.
    let is_changed = |position: usize, same: bool| position == at || same && position > at;
    let everywhere = random.u8(..3) == 0;
    let pieces = pieces.iter().enumerate();
    Some(
        pieces.map(|(position, &it)| if is_changed(position, everywhere && it == piece) { &new } else { it }).collect(),
    )
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || "_'".contains(character)
}

/// Words, operators and single characters.
fn pieces(mut text: &str) -> Vec<&str> {
    let is_operator = |character: char| "|:-<=>!~".contains(character);
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = match first {
            _ if is_word(first) => text.trim_start_matches(is_word),
            _ if is_operator(first) => text.trim_start_matches(is_operator),
            _ => &text[first.len_utf8()..],
        };
        pieces.push(&text[..text.len() - rest.len()]);
        text = rest;
    }
    pieces
}
