//! Converts any program by both methods. What comes out has to be recognised as what it says it is.
#![no_main]

use franky_libretro::{Method, convert, inspect};

libfuzzer_sys::fuzz_target!(|program: &[u8]| {
    let choice = program.last().copied().unwrap_or(0);
    let path = Some(if choice & 1 == 0 { "a.sms" } else { "a.sg" }.as_ref());
    // Repeated, so that a short input has code in every bank.
    let file: Vec<u8> = program.iter().copied().cycle().take([program.len(), 0x4000, 0x1_4000][usize::from(choice) % 3]).collect();
    for method in [Method::Table, Method::Trace] {
        if let Ok(conversion) = convert(&file, path, method) {
            assert_eq!(inspect(conversion.cartridge(), None).unwrap().mapper.value, conversion.mapper());
        }
    }
});
