//! Any bytes, through the request decoder and the solver behind it.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| relay_power::fuzz(input));
