//! Runs a program that makes MSX-DOS calls with any registers, on any memory.
#![no_main]

use franky_libretro::{Emulator, Input, Options};

/// The bytes lie at 0200h, where the calls' pointers can reach them. Each ten are AF, BC, DE, HL and IX.
const PROGRAM: &[u8] = &[
    0x31, 0x00, 0x02, // ld sp,0200h
    0xF1, 0xC1, 0xD1, 0xE1, 0xDD, 0xE1, // pop af, bc, de, hl, ix
    0xCB, 0xB9, // res 7,c
    0xED, 0x73, 0x01, 0x01, // ld (0101h),sp
    0x31, 0x00, 0x02, // ld sp,0200h
    0xCD, 0x05, 0x00, // call 5
    0xC3, 0x00, 0x01, // jp 0100h
];
const MOST_BYTES: usize = 0x4000;
const FRAMES: usize = 60;
const SECTOR: usize = 512;

/// A disk of 160 KB whose AUTOEXEC.BAT starts A.COM, which fills clusters 3 to 35.
fn disk(program: &[u8]) -> Vec<u8> {
    let mut image = vec![0; 160 << 10];
    let mut put = |at: usize, bytes: &[u8]| image[at..][..bytes.len()].copy_from_slice(bytes);
    let links: Vec<u32> = [0xFFE, 0xFFF, 0xFFF].into_iter().chain(4..36).chain([0xFFF]).collect();
    for (index, pair) in links.chunks(2).enumerate() {
        put(SECTOR + 3 * index, &(pair[0] | pair[1] << 12).to_le_bytes()[..3]);
    }
    for (index, (name, bytes)) in
        [(b"AUTOEXECBAT", &b"A"[..]), (b"A       COM", program)].into_iter().enumerate()
    {
        let entry = 3 * SECTOR + 32 * index;
        put(entry, name);
        put(entry + 26, &[2 + index as u8, 0]);
        put(entry + 28, &(bytes.len() as u32).to_le_bytes());
        put((7 + index) * SECTOR, bytes);
    }
    image
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, calls)) = data.split_first() else { return };
    let mut program = PROGRAM.to_vec();
    program.resize(0x100, 0);
    program.extend(calls.iter().take(MOST_BYTES));
    let mut options = Options::default();
    options.set("franky_machine", if choice & 1 == 0 { "msx1" } else { "msx2" }).unwrap();
    let (file, path) =
        if choice & 2 == 0 { (disk(&program), "a.dsk") } else { (program, "/no such folder/a.com") };
    let mut emulator = Emulator::load(&file, Some(path.as_ref()), &options).unwrap();
    for frame in 0..FRAMES {
        // So that calls which wait for a key or a line come back.
        let mut input = Input::default();
        if frame % 8 < 4 {
            input.press_key("return").unwrap();
        }
        emulator.run_frame(&input);
    }
});
