//! Recognises any bytes under any kind of name, and runs what is accepted.
#![no_main]

use franky_libretro::{Emulator, Input, Options, inspect};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    const NAMES: [&str; 5] = ["a.sms", "a (Europe).sg", "a.rom", "a.bin", "a.zip#b[.GG"];
    let choice = usize::from(file.last().copied().unwrap_or(0));
    let path = Some(NAMES[choice % NAMES.len()].as_ref());
    // Fuzzers keep their inputs short, and mappers matter from 64 KiB on.
    let mut file = file.to_vec();
    file.resize(file.len() + [0, 0, 512, 0x1_0001, 0x4_0000][choice / 8 % 5], choice as u8 | 0xF0);
    let mut options = Options::default();
    options.set("franky_fast_boot", if choice == 2 { "on" } else { "off" }).unwrap();
    if inspect(&file, path).is_ok()
        && let Ok(mut emulator) = Emulator::load(&file, path, &options)
    {
        (0..2).for_each(|_| emulator.run_frame(&Input::default()));
    }
});
