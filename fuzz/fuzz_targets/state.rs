//! Damages a good state and loads it. If it is accepted, it has to run.
#![no_main]

use std::cell::RefCell;

use franky_libretro::{Button, Emulator, Input, Options};

struct Subject {
    emulator: Emulator,
    good: Vec<u8>,
    /// Where the state is not plain memory.
    small_parts: Vec<usize>,
}

fn subject(rom: &[u8], mapper: &str) -> Subject {
    let mut options = Options::default();
    for (key, value) in [("franky_screen", "both"), ("franky_border", "signal"), ("franky_mapper", mapper)] {
        options.set(key, value).unwrap();
    }
    let mut emulator = Emulator::load(rom, None, &options).unwrap();
    (0..100).for_each(|_| emulator.run_frame(&Input::default()));
    let mut good = vec![0; emulator.state_size()];
    emulator.save_state(&mut good).unwrap();
    let (mut small_parts, mut at): (Vec<_>, _) = ((0..20).collect(), 20);
    while at < good.len() {
        let length = u32::from_le_bytes(*good[at + 4..].first_chunk().unwrap()) as usize;
        small_parts.extend(at..at + 8 + if length < 1024 { length } else { 0 });
        at += 8 + length;
    }
    Subject { emulator, good, small_parts }
}

thread_local! {
    static SUBJECTS: RefCell<[Subject; 4]> = RefCell::new([
        subject(include_bytes!("../../assets/demo/sega.bin"), "auto"),
        subject(include_bytes!("../../assets/demo/msx.bin"), "auto"),
        subject(include_bytes!("../../tests/fixtures/v1/msx.rom"), "konami-scc"),
        subject(include_bytes!("../../assets/msx2/modes.bin"), "auto"),
    ]);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&which, damage)) = data.split_first() else { return };
    SUBJECTS.with_borrow_mut(|subjects| {
        let Subject { emulator, good, small_parts } = &mut subjects[usize::from(which) % 4];
        let _ = emulator.load_state(data);
        let mut state = good.clone();
        for &[low, high, value] in damage.as_chunks().0 {
            state[small_parts[usize::from(u16::from_le_bytes([low, high])) % small_parts.len()]] = value;
        }
        if emulator.load_state(&state).is_ok() {
            let mut input = Input::default();
            input.press(0, [Button::B, Button::Left, Button::Down, Button::Start][usize::from(which >> 6)]);
            for _ in 0..2 {
                emulator.run_frame(&input);
                assert_eq!(emulator.picture().rows().count(), emulator.picture().height);
            }
            emulator.save_state(&mut state).unwrap();
        }
    });
});
