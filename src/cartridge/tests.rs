use super::*;
use crate::cpu::{Area, Memory};
use crate::testing::banked_rom as rom;

/// A mapper, the size of its ROM, the writes to it, and what is then to be seen.
type Case<'a> = (Mapper, usize, &'a [(u16, u8)], &'a str);

/// What each 8 KiB of the address space shows: a ROM bank's number, R and an offset in RAM, or a dash.
fn windows(memory: &Memory, count: u16) -> String {
    let window = |index: u16| match memory.locate(index * 0x2000 + 0x1C00) {
        (Area::Rom, offset) => (offset / 0x2000).to_string(),
        (Area::CartridgeRam, offset) => format!("R{:X}", offset & !0x3FF),
        _ => "-".into(),
    };
    (0..count).map(window).collect::<Vec<_>>().join(" ")
}

fn sega_cartridge(mapper: Mapper, kib: usize, writes: &[(u16, u8)]) -> (SegaCartridge, Memory) {
    let mut memory = Memory::new();
    let mut cartridge = SegaCartridge::new(mapper, &mut memory, &rom(kib, &[]));
    for &(address, value) in writes {
        cartridge.write(address, value);
    }
    cartridge.map(&mut memory);
    (cartridge, memory)
}

#[test]
fn sega_mappers_map_as_documented() {
    let cases: &[Case] = &[
        (Mapper::Sega, 128, &[], "0 1 2 3 4 5"),
        (Mapper::Sega, 128, &[(0xFFFD, 3), (0xFFFE, 0x84), (0xFFFF, 13)], "6 7 8 9 10 11"),
        (Mapper::Sega, 80, &[(0xFFFE, 4), (0xFFFF, 5)], "0 1 8 9 0 1"),
        (Mapper::Sega, 32, &[], "0 1 2 3 0 1"),
        (Mapper::Sega, 128, &[(0xFFFC, 0x08)], "0 1 2 3 R1C00 R3C00"),
        (Mapper::Sega, 128, &[(0xFFFC, 0x0C)], "0 1 2 3 R5C00 R7C00"),
        (Mapper::Codemasters, 128, &[], "0 1 2 3 0 1"),
        (Mapper::Codemasters, 128, &[(0, 2), (0x4000, 0x83), (0x8000, 4), (0xFFFF, 7)], "4 5 6 7 8 R1C00"),
        (Mapper::Korean, 128, &[(0xA000, 5), (0xFFFE, 7)], "0 1 2 3 10 11"),
        (Mapper::KoreanMsx, 128, &[], "0 1 0 0 0 0"),
        (Mapper::KoreanMsx, 128, &[(0, 4), (1, 5), (2, 6), (3, 7)], "0 1 6 7 4 5"),
        (Mapper::KoreanNemesis, 128, &[(0, 4)], "15 1 0 0 4 0"),
        (Mapper::Janggun, 512, &[(0x4000, 9), (0x6000, 8), (0x8000, 7), (0xA000, 6)], "0 1 9 8 7 6"),
        (Mapper::Janggun, 512, &[(0xFFFE, 0x45), (0xFFFF, 6)], "0 1 10 11 12 13"),
        (Mapper::SegaPlain, 48, &[(0xFFFD, 1), (0xFFFE, 0), (0xFFFF, 0)], "0 1 2 3 4 5"),
        (Mapper::SegaPlain, 32, &[(0xFFFC, 0x08)], "0 1 2 3 R1C00 R3C00"),
        (
            Mapper::FourPak,
            1024,
            &[(0x3FFE, 0x11), (0x7FFF, 5), (0xBFFF, 3), (0xFFFF, 9)],
            "34 35 10 11 38 39",
        ),
        (Mapper::HiCom, 256, &[(0xFFFF, 3), (0xFFFE, 1)], "12 13 14 15 12 13"),
        (Mapper::Multi0000, 512, &[(0x00FF, 4), (0x0100, 5), (0x0234, 6), (0x0300, 7)], "0 6 5 7 4 6"),
        (Mapper::Multi2000, 1024, &[(0x2000, 0x3B)], "0 1 36 37 38 39"),
        (Mapper::MultiFff5, 1024, &[(0xFFF5, 2), (0xFFFE, 0x13), (0xBFEF, 5)], "8 9 14 15 18 19"),
        (Mapper::MultiFff5, 1024, &[(0xBFE5, 0x10), (0xFFFE, 1), (0xFFFF, 0x13)], "64 65 66 67 102 103"),
        (Mapper::ScBasic, 32, &[], "0 1 2 3 R1C00 R3C00"),
        (Mapper::Sg1000, 48, &[(0xFFFF, 0)], "0 1 2 3 4 5"),
        (Mapper::SgOthello, 32, &[], "0 1 2 3 R2400 R2400"),
        (Mapper::SgCastle, 32, &[], "0 1 2 3 R3C00 R3C00"),
        (Mapper::Taiwan2000, 48, &[], "0 R1C00 2 3 4 5"),
    ];
    for &(mapper, kib, writes, expected) in cases {
        let (_, memory) = sega_cartridge(mapper, kib, writes);
        assert_eq!(windows(&memory, 6), expected, "{mapper:?} {writes:X?}");
    }
}

#[test]
fn segas_mapper_keeps_the_first_kib_and_janggun_reverses_bits() {
    let read = |mapper, write, addresses: [u16; 2]| {
        let (cartridge, memory) = sega_cartridge(mapper, 512, &[write]);
        addresses.map(|address| memory.read(address).unwrap_or_else(|| cartridge.read(&memory, address)))
    };
    assert_eq!(read(Mapper::Sega, (0xFFFD, 3), [0x03FF, 0x0400]), [0x80, 0x86]);
    assert_eq!(read(Mapper::Janggun, (0xFFFF, 0x43), [0x4000, 0x8000]), [0x82, 0x61]);
}

#[test]
fn a_small_sega_rom_repeats() {
    let (_, memory) = sega_cartridge(Mapper::Sg1000, 8, &[]);
    assert_eq!([0x0000, 0x2000, 0xA000].map(|address| memory.peek(address)), [0x80; 3]);
}

/// Added to a port in a list of writes.
const PORT: u16 = 0xC100;

fn msx_windows(mapper: Mapper, placement: Placement, rom: &[u8], writes: &[(u16, u8)]) -> Memory {
    let mut memory = Memory::new();
    let mut cartridge = MsxCartridge::new(mapper, placement, &mut memory, rom);
    for &(address, value) in writes {
        match address.checked_sub(PORT) {
            Some(port) if port < 0x100 => cartridge.write_port(port as u8, value),
            _ => cartridge.write(&mut memory, address, value),
        };
    }
    for page in 0..4 {
        cartridge.map_page(&mut memory, page);
    }
    memory
}

#[test]
fn msx_mappers_map_as_documented() {
    let cases: &[Case] = &[
        (Mapper::Konami, 128, &[], "0 1 0 1 2 3 2 3"),
        (Mapper::Konami, 128, &[(0x4000, 9), (0x7FFF, 4), (0x8000, 5), (0xB123, 22)], "0 4 0 4 5 6 5 6"),
        (
            Mapper::KonamiScc,
            128,
            &[(0x5000, 4), (0x77FF, 5), (0x9000, 6), (0xB000, 7), (0x7800, 9)],
            "6 7 4 5 6 7 4 5",
        ),
        (Mapper::Ascii8, 128, &[], "- - 0 0 0 0 - -"),
        (Mapper::Ascii8, 128, &[(0x6000, 4), (0x6FFF, 5), (0x7000, 6), (0x7800, 23)], "- - 4 5 6 7 - -"),
        (Mapper::Ascii8, 272, &[(0x7000, 33), (0x7800, 40)], "- - 0 0 33 - - -"),
        (Mapper::Ascii16, 128, &[(0x6000, 2), (0x77FF, 11), (0x6800, 7)], "- - 4 5 6 7 - -"),
        (Mapper::Ascii8Sram, 128, &[(0x7000, 0x10), (0x7800, 0x23)], "- - 0 0 R1C00 3 - -"),
        (Mapper::Ascii8Sram2, 256, &[(0x7800, 0x20)], "- - 0 0 0 R400 - -"),
        (Mapper::Wizardry, 128, &[(0x7000, 0x11), (0x7800, 0x80)], "- - 0 0 1 R1C00 - -"),
        (Mapper::Koei8, 128, &[(0x7800, 0x13)], "- - 0 0 0 R1C00 - -"),
        (Mapper::Koei32, 128, &[(0x6000, 0x11), (0x7800, 0x13)], "- - R3C00 0 0 R7C00 - -"),
        (Mapper::Ascii16Sram, 128, &[(0x7000, 0x10)], "- - 0 1 R400 R400 - -"),
        (Mapper::Ascii16Sram8, 128, &[(0x7000, 0x10)], "- - 0 1 R1C00 R1C00 - -"),
        (Mapper::Ascii16Sram, 128, &[(0x7000, 0x11)], "- - 0 1 2 3 - -"),
        (Mapper::Generic8, 128, &[], "- - 0 1 2 3 - -"),
        (Mapper::Generic8, 128, &[(0x4123, 7), (0xBFFF, 9)], "- - 7 1 2 9 - -"),
        (Mapper::Generic16, 128, &[], "- - 0 1 2 3 - -"),
        (Mapper::Generic16, 128, &[(0x7FFF, 3), (0x8000, 5)], "- - 6 7 10 11 - -"),
        (Mapper::Namco, 16, &[], "- - 0 0 1 1 - -"),
        (Mapper::Matra, 256, &[(0xBA00, 10), (0x5000, 2), (0xA000, 5), (0x7000, 9)], "- - 10 9 10 13 - -"),
        (Mapper::Zemina80, 512, &[(0x4000, 9), (0x4003, 20), (0x4004, 1)], "- - 9 1 2 20 - -"),
        (Mapper::Zemina126, 512, &[(0x4000, 9), (0x4001, 20)], "- - 18 19 40 41 - -"),
        (Mapper::Zemina90, 512, &[(PORT + 0x77, 0x45)], "- - 10 11 10 11 - -"),
        (Mapper::Zemina90, 512, &[(PORT + 0x77, 0x85)], "- - 8 9 10 11 - -"),
        (Mapper::Zemina90, 512, &[(PORT + 0x77, 0xC5)], "- - 10 11 11 10 - -"),
        (Mapper::AlAlamiah, 512, &[(PORT, 1), (PORT + 7, 0x22), (PORT, 3)], "8 9 10 11 8 9 10 11"),
        (Mapper::Ascii16X, 8192, &[(0x2100, 2), (0xF000, 3), (0x4000, 9)], "6 7 516 517 6 7 516 517"),
        (Mapper::Neo8, 4096, &[], "0 0 0 0 0 0 - -"),
        (Mapper::Neo8, 4096, &[(0x1000, 1), (0x5800, 2), (0x7801, 1), (0xB800, 3)], "1 2 0 0 0 259 - -"),
        (Mapper::Neo16, 8192, &[(0x5000, 1), (0x6800, 9), (0x7000, 2), (0xF001, 1)], "2 3 0 1 516 517 - -"),
        (Mapper::RType, 384, &[(0x7000, 0x1B)], "- - 46 47 38 39 - -"),
        (Mapper::RType, 256, &[(0x4000, 0x0B)], "- - 30 31 22 23 - -"),
        (Mapper::CrossBlaim, 64, &[(0x4045, 3), (0xC000, 4)], "- - 0 1 2 3 - -"),
        (Mapper::CrossBlaim, 64, &[(0x4045, 7)], "- - 0 1 6 7 - -"),
        (Mapper::HarryFox, 64, &[(0x6FFF, 1), (0x7FFF, 0xFE)], "- - 4 5 2 3 - -"),
        (Mapper::SuperSwangi, 64, &[(0x8000, 6)], "- - 0 1 6 7 - -"),
        (Mapper::Synthesizer, 32, &[(0x4000, 6)], "- - 0 1 2 3 - -"),
        (
            Mapper::GameMaster2,
            128,
            &[(0x6000, 0x25), (0x8000, 0x10), (0xA000, 0x30)],
            "- - 0 5 RC00 R1C00 - -",
        ),
    ];
    for &(mapper, kib, writes, expected) in cases {
        let memory = msx_windows(mapper, Placement::Once { page: 1 }, &rom(kib, &[]), writes);
        assert_eq!(windows(&memory, 8), expected, "{mapper:?} {writes:X?}");
    }
}

/// The writes that unlock the flash chip and give it a command, through page 1.
fn flash_command(command: u8) -> [(u16, u8); 3] {
    [(0x4AAA, 0xAA), (0x4555, 0x55), (0x4AAA, command)]
}

#[test]
fn flash_is_programmed_by_clearing_bits_and_erased_by_the_sector() {
    let program = |address, value| [&flash_command(0xA0)[..], &[(address, value)]].concat();
    let erase = |address| [&flash_command(0x80)[..], &flash_command(0)[..2], &[(address, 0x30)]].concat();
    let bank = |number| vec![(0x7000, number)];
    let seen = |writes: &[Vec<(u16, u8)>]| {
        let memory =
            msx_windows(Mapper::Ascii16X, Placement::Once { page: 1 }, &rom(256, &[]), &writes.concat());
        [0x8000, 0x8001, 0xA000].map(|address| memory.peek(address))
    };
    assert_eq!(seen(&[bank(5), vec![(0x8000, 0)]]), [0x8A, 0x8A, 0x8B]);
    assert_eq!(seen(&[bank(5), program(0x8000, 0x0F)]), [0x0A, 0x8A, 0x8B]);
    assert_eq!(seen(&[bank(1), erase(0x8000)]), [0xFF, 0xFF, 0x83]);
    assert_eq!(
        seen(&[bank(5), program(0x8000, 0), bank(7), erase(0x8000), bank(5), program(0x8001, 0x55)]),
        [0xFF, 0x55, 0xFF]
    );
    assert_eq!(seen(&[bank(7), erase(0x8000), bank(8)]), [0x90, 0x90, 0x91]);
    // The chip is larger than the file.
    assert_eq!(seen(&[bank(200), program(0x8001, 0x42)]), [0xFF, 0x42, 0xFF]);
}

#[test]
fn a_plain_rom_repeats_where_it_lacks_address_lines() {
    let cases = [
        (8, Placement::Repeated { page: 0, size: 0x2000 }, "0 0 0 0 0 0 0 0"),
        (32, Placement::Repeated { page: 1, size: 0x8000 }, "2 3 0 1 2 3 0 1"),
        (16, Placement::Once { page: 2 }, "- - - - 0 1 - -"),
        (48, Placement::Once { page: 1 }, "- - 0 1 2 3 4 5"),
    ];
    for (kib, placement, expected) in cases {
        assert_eq!(windows(&msx_windows(Mapper::Plain, placement, &rom(kib, &[]), &[]), 8), expected);
    }
}

#[test]
fn only_koeis_battery_ram_is_writable_below_8000h() {
    for (mapper, writable) in
        [(Mapper::Ascii8Sram, [false, false, true]), (Mapper::Koei8, [true, false, true])]
    {
        let writes = [(0x6000, 0x10), (0x6800, 0x10), (0x7000, 0x10)];
        let mut memory = msx_windows(mapper, Placement::Once { page: 1 }, &rom(128, &[]), &writes);
        assert_eq!([0x4000, 0x6000, 0x8000].map(|address| memory.writable(address).is_some()), writable);
    }
}
