//! Parses and checks any text. A panic, a stack overflow or a hang is a fault.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    pipa_check::check_to_json("fuzz.pipa", text);
});
