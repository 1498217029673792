#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| spegion::survive(source));
