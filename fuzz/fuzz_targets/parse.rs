//! Decoding, the parser and the formatter.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pipa_check::fuzzing::parse(bytes));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    pipa_fuzz::mutate(data, size, most, seed)
});
