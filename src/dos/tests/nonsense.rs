//! Whatever the registers, the memory, the state and the disk hold, a request ends soon.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::*;
use crate::dos::kernel::bios;

/// Far more than any takes, even on a busy host.
const LONGEST_REQUEST: Duration = Duration::from_secs(2);

const WORDS: [&str; 24] = [
    "A",
    "B",
    "D",
    "D\\",
    "\\",
    "..",
    ".",
    "*",
    "?",
    ".BAT",
    ".COM",
    "A:",
    "CON",
    "NUL",
    " ",
    ">",
    "<",
    "%1",
    "COPY ",
    "DIR ",
    "TYPE ",
    "DEL ",
    "APPEND",
    "ABCDEFGH.IJK\\",
];
const BLOCKS: [u16; 2] = [0x0300, 0x0340];

fn text(random: &mut Random) -> String {
    let most = random.pick(&[1, 1, 2, 5, 90]);
    (0..=random.below(most)).map(|_| random.pick(&WORDS)).collect()
}

/// Mostly one that gets a call past its first check.
fn word(random: &mut Random) -> u16 {
    let any = random.below(0x1_0000) as u16;
    random.pick(&[PATH, PATH, SECOND_PATH, BLOCKS[0], BLOCKS[1], 0, 1, 0xFFFF, any, any | 0xFFC0, any & 0xFF])
}

fn byte(random: &mut Random) -> u8 {
    let any = random.byte();
    random.pick(&[0, 0, 1, 5, 6, 0x10, 0x16, 0xFF, any & 7, any])
}

fn stir_memory(bench: &mut Bench, random: &mut Random) {
    let mut memory = bench.memory();
    match random.below(8) {
        0..=2 => memory.write_text(random.pick(&[PATH, SECOND_PATH]), text(random).as_bytes()),
        3 => memory
            .write(BLOCKS[0], random.pick(&[b"\0A          \0", b"\0???????????\0", b"\0CON        \0"])),
        4 => memory.set_byte(random.pick(&BLOCKS) + random.below(43) as u16, byte(random)),
        5 => memory.set_byte(word(random), random.byte()),
        6 => {
            let mut keys = text(random).into_bytes();
            keys.truncate(30);
            keys.extend([random.pick(&[b'\r', b'\r', 0x03, 0x08, 0x09, 0x1E, 0x1F]), random.byte()]);
            memory.write(bios::KEYBUF.start, &keys);
            memory.set(bios::PUTPNT, [bios::KEYBUF.start + keys.len() as u16, bios::KEYBUF.start]);
        }
        _ => memory.write(BLOCKS[0] + 0x11, random.pick(&[b"B          ", b"????????BAT"])),
    }
}

fn damage_state(bench: &mut Bench, random: &mut Random) {
    bench.dos.visit_state(&mut |_, section| match random.below(16) {
        0 => section.fill_with(|| random.byte()),
        1 => section.fill(byte(random)),
        2..=7 => (0..8).for_each(|_| section[random.below(section.len())] = byte(random)),
        _ => {}
    });
}

/// The boot sector's figures, the FAT, and the first directories.
fn damage_disk(bench: &mut Bench, random: &mut Random) {
    let number = random.pick(&[0, 1, 1, 1, 5, 5, 5, 12, 14, 25]);
    if let Ok(mut sector) = bench.drive.read_sector(number).copied() {
        sector[random.below(if number < 2 { 36 } else { 160 })] = byte(random);
        _ = bench.drive.write_sector(number, &sector);
    }
    bench.drive.insert((random.below(30) != 0).then_some(0));
}

#[test]
fn random_requests_neither_panic_nor_take_long() {
    let mut successes = BTreeSet::new();
    let nowhere = tempfile::tempdir().unwrap().path().join("A.COM");
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let mut bench = match seed % 5 {
            0 => Bench::new(Media::from_folder(&nowhere, &[0xC9; 3000]).unwrap().media),
            _ => Bench::with_blank_disk(360),
        };
        bench.ram.fill_with(|| random.byte());
        bench.call_on_paths(0x44, 0x10, "D", "");
        for _ in 0..1500 {
            stir_memory(&mut bench, random);
            if seed & 1 != 0 && random.below(40) == 0 {
                damage_state(&mut bench, random);
            }
            if seed & 2 != 0 && random.below(30) == 0 {
                damage_disk(&mut bench, random);
            }
            let [f, a, b] = [(); 3].map(|()| byte(random));
            let [de, hl, ix, iy, sp] = [(); 5].map(|()| word(random));
            let c = random.below(0x74) as u8;
            bench.memory().set(kernel::FRAME, Registers { f, a, c, b, de, hl, ix, iy, sp });
            let first = if random.below(12) == 0 { random.below(15) as u8 } else { request::FUNCTION };
            for request in [first].into_iter().chain([request::RESUME; 12]) {
                let start = Instant::now();
                let has_returned = bench.serve(request);
                assert!(start.elapsed() < LONGEST_REQUEST, "seed {seed}, request {first}, function {c:02X}h");
                if has_returned {
                    if first == request::FUNCTION && bench.dos.system.last_error == 0 {
                        successes.insert(c);
                    }
                    break;
                }
            }
        }
    }
    let never: Vec<_> = (0x0F..=0x17).chain(0x40..=0x70).filter(|it| !successes.contains(it)).collect();
    assert!(never.is_empty(), "these never got past their checks: {never:02X?}");
}

/// Each file takes a search of the whole directory, which can have 65,535 entries.
#[test]
fn a_pattern_changes_one_file_in_a_request() {
    let mut bench = Bench::with_blank_disk(360);
    for name in ["A1", "A2", "A3"] {
        let made = bench.call_on_paths(0x44, 0, name, "");
        bench.call(Registers { c: 0x45, ..made });
    }
    bench.memory().write(PATH, b"\0A?         \0\0\0\0\0B?         ");
    bench.memory().set(kernel::FRAME, Registers { c: 0x17, de: PATH, ..Registers::zeroed() });
    for (request, initials) in
        [(request::FUNCTION, b"BAA"), (request::RESUME, b"BBA"), (request::RESUME, b"BBB")]
    {
        bench.serve(request);
        let root = bench.drive.read_sector(5).unwrap();
        assert_eq!(&[root[0], root[32], root[64]], initials);
    }
}
