//! The checker, its reports and its exports, with the semantics as a judge of what is proved.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| pipa_check::fuzzing::check(text));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    pipa_fuzz::mutate(data, size, most, seed)
});
