#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| xscs_fuzz::lane(data));
