//! The tests that use `pipa` from outside, as one program so that they link once.

mod harness;
