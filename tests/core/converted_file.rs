//! What other emulators and flash tools make of a converted cartridge.

use franky_libretro::{Conversion, Method, inspect};

use crate::support::*;

/// The rule that openMSX and blueMSX share for a ROM over 64 KB that they do not know.
fn guessed_mapper(rom: &[u8]) -> &'static str {
    let votes = |registers: &[u16]| {
        let stores = rom.windows(3).filter(|code| code[0] == 0x32);
        stores.filter(|code| registers.contains(&u16::from_le_bytes([code[1], code[2]]))).count()
    };
    let candidates = [
        ("ascii8", votes(&[0x6000, 0x6800, 0x7000, 0x7800]).saturating_sub(1)),
        ("konami-scc", votes(&[0x5000, 0x7000, 0x9000, 0xB000])),
        ("konami", votes(&[0x4000, 0x6000, 0x8000, 0xA000])),
        ("ascii16", votes(&[0x6000, 0x7000, 0x77FF])),
    ];
    candidates.into_iter().max_by_key(|&(_, votes)| votes).unwrap().0
}

/// A program that does nothing, and whose last bytes look like so many stores to a register.
fn with_stores(kib: usize, register: u16, count: usize) -> Conversion {
    let [low, high] = register.to_le_bytes();
    let mut rom = vec![0xF3, 0x18, 0xFE];
    rom.resize((kib << 10) - 3 * count, 1);
    rom.extend([0x32, low, high].repeat(count));
    franky_libretro::convert(&rom, Some("a.sms".as_ref()), Method::Table).unwrap()
}

fn warns(conversion: &Conversion) -> bool {
    conversion.problems().iter().any(|problem| problem.contains("choose ASCII8"))
}

#[test]
fn a_cartridge_names_ascii8_and_outvotes_its_program() {
    for (kib, register, count, size) in [
        (8, 0x8000, 0, 128),
        (32, 0x8000, 40, 128),
        (48, 0x77FF, 5000, 128),
        (112, 0x9000, 100, 128),
        (112, 0x9000, 5000, 256),
    ] {
        let conversion = with_stores(kib, register, count);
        let rom = conversion.cartridge();
        assert_eq!((&rom[0x10..0x20], rom.len() >> 10), (&b"ROM_ASC8FRANKY01"[..], size));
        assert_eq!((guessed_mapper(rom), warns(&conversion)), ("ascii8", false), "{register:X}");
    }
}

#[test]
fn the_report_says_when_there_is_no_room_to_outvote_the_program() {
    let conversion = with_stores(2032, 0xA000, 5000);
    assert_eq!(guessed_mapper(conversion.cartridge()), "konami");
    assert!(warns(&conversion));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_small_cartridge_with_a_battery_keeps_it_despite_signature_and_padding() {
    let rom = sega_program("poke 0FFFCh,8 | poke 8001h,77", "");
    let conversion = franky_libretro::convert(&rom, Some("a.sms".as_ref()), Method::Trace).unwrap();
    assert_eq!(inspect(conversion.cartridge(), None).unwrap().mapper.value, "koei32");
    assert_eq!(start("a.rom", conversion.cartridge(), &[]).after(100).memory(RETRO_MEMORY_SAVE_RAM)[1], 77);
}
