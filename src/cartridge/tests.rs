use proptest::prelude::*;

use super::*;
use crate::cpu::{Area, Memory};
use crate::testing::seeded;

/// A mapper, the size of its ROM, the writes to it, and what is then to be seen.
type Case<'a> = (Mapper, usize, &'a [(u16, u8)], &'a str);

/// Each 8 KiB bank is filled with 80h plus its number, after `code`.
fn rom(kib: usize, code: &[u8]) -> Vec<u8> {
    let mut rom: Vec<u8> =
        (0..kib * KIB).map(|offset| 0x80u8.wrapping_add((offset / (8 * KIB)) as u8)).collect();
    rom[..code.len()].copy_from_slice(code);
    rom
}

/// `LD (address),A` for each, and then a loop.
fn stores(addresses: &[u16]) -> Vec<u8> {
    addresses
        .iter()
        .flat_map(|address| [0x32, *address as u8, (address >> 8) as u8])
        .chain([0x18, 0xFE])
        .collect()
}

fn msx_rom(kib: usize, code: &[u8]) -> Vec<u8> {
    rom(kib, &[b"AB\x10\x40\0\0\0\0\0\0\0\0\0\0\0\0", code].concat())
}

fn with_sega_header(mut rom: Vec<u8>, last: u8) -> Vec<u8> {
    let sum = rom[..0x7FF0].iter().fold(0u16, |sum, &byte| sum.wrapping_add(byte.into()));
    rom[0x7FF0..0x8000]
        .copy_from_slice(&[b"TMR SEGA\0\0", &sum.to_le_bytes()[..], &[0, 0, 0, last]].concat());
    rom
}

fn recognise(file: &[u8], name: &str) -> Content {
    Content::recognise(file, Some(Path::new(name))).unwrap()
}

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
fn only_koeis_battery_ram_is_writable_below_8000h() {
    for (mapper, writable) in
        [(Mapper::Ascii8Sram, [false, false, true]), (Mapper::Koei8, [true, false, true])]
    {
        let writes = [(0x6000, 0x10), (0x6800, 0x10), (0x7000, 0x10)];
        let mut memory = msx_windows(mapper, Placement::Once { page: 1 }, &rom(128, &[]), &writes);
        assert_eq!([0x4000, 0x6000, 0x8000].map(|address| memory.writable(address).is_some()), writable);
    }
}

#[test]
fn plain_roms_lie_where_their_header_points() {
    let cases = [
        (8, 0, [0x4010, 0], "0 0 0 0 0 0 0 0"),
        (16, 0, [0x8010, 0], "0 1 0 1 0 1 0 1"),
        (16, 0, [0, 0x8010], "- - - - 0 1 - -"),
        (32, 0, [0x4010, 0], "2 3 0 1 2 3 0 1"),
        (32, 0, [0x0010, 0], "0 1 2 3 0 1 2 3"),
        (32, 0x4000, [0x4010, 0], "0 1 2 3 0 1 2 3"),
        (48, 0x4000, [0x4010, 0], "0 1 2 3 4 5 - -"),
        (48, 0, [0x4010, 0], "- - 0 1 2 3 4 5"),
        (64, 0x4000, [0x4010, 0], "0 1 2 3 4 5 6 7"),
    ];
    for (kib, offset, [init, text], expected) in cases {
        let mut file = rom(kib, &[]);
        file[offset..offset + 10].copy_from_slice(bytemuck::cast_slice(&[0x4241u16, init, 0, 0, text]));
        let content = recognise(&file, "game.rom");
        let memory = msx_windows(content.mapper.value, content.placement(), &content.rom, &[]);
        assert_eq!(windows(&memory, 8), expected, "{kib} KiB, header at {offset:X}");
    }
}

#[test]
fn sega_mappers_are_told_from_the_code() {
    let mut codemasters = rom(256, &[0x18, 0xFE]);
    codemasters[0x7FE6..0x7FEA].copy_from_slice(&[0x34, 0x12, 0xCC, 0xED]);
    let mut nemesis = rom(128, &[0; 16]);
    nemesis[120 * KIB] = 0xF3;
    // Stores in data, where no code leads, count for nothing.
    let decoy = [stores(&[0xFFFF]), stores(&[1, 2, 3, 0x6000, 0x8000])].concat();
    let cases = [
        (rom(128, &decoy), "a.sms", Mapper::Sega),
        (rom(128, &stores(&[0xFFFC, 0xFFFF, 0x8000, 0xA000, 0xA000])), "a.sms", Mapper::Sega),
        (codemasters, "a.sms", Mapper::Codemasters),
        (rom(256, &stores(&[0x8000, 0x4000])), "a.sms", Mapper::Codemasters),
        (rom(256, &stores(&[0xA000])), "a.sms", Mapper::Korean),
        (rom(128, &stores(&[0, 1, 2, 3])), "a.sms", Mapper::KoreanMsx),
        (nemesis, "a.sms", Mapper::KoreanNemesis),
        (rom(512, &stores(&[0xFFFE, 0xFFFF, 0x6000, 0xA000])), "a.sms", Mapper::Janggun),
        (rom(32, &stores(&[0xC000])), "a.sg", Mapper::TaiwanC000),
        (rom(32, &stores(&[0x8010])), "a.sg", Mapper::SgCastle),
        (rom(48, &stores(&[0x2010])), "a.sg", Mapper::Taiwan2000),
    ];
    for (file, name, mapper) in cases {
        assert_eq!(recognise(&file, name).mapper.value, mapper);
    }
}

#[test]
fn msx_mappers_are_told_from_their_stores_and_signatures() {
    let selecting = |bank: u8, addresses: &[u16]| [&[0x3E, bank][..], &stores(addresses)].concat();
    let cases = [
        (128, stores(&[0x6000, 0x8000, 0xA000]), Mapper::Konami),
        (128, stores(&[0x5000, 0x7000, 0x9000, 0xB000]), Mapper::KonamiScc),
        (128, stores(&[0x6000, 0x6800, 0x7000, 0x7800]), Mapper::Ascii8),
        (128, stores(&[0x6000, 0x7000]), Mapper::Ascii16),
        (128, stores(&[0x7000, 0x7000]), Mapper::Ascii16),
        (128, stores(&[0x7000, 0x7800, 0x7800]), Mapper::Ascii8),
        (64, stores(&[0x6000, 0x8000, 0xA000]), Mapper::Konami),
        (64, vec![], Mapper::Plain),
        (128, selecting(0x10, &[0x7800, 0x6800, 0x7000]), Mapper::Ascii8Sram),
        (256, selecting(0x22, &[0x7800, 0x6800, 0x7000]), Mapper::Koei32),
        (128, selecting(0x10, &[0x7000, 0x6000]), Mapper::Ascii16Sram),
        (264, [&stores(&[0x8000, 0xA000]), &b"SMS2ROM MSX Rom Loader"[..]].concat(), Mapper::Ascii8),
        (128, b"ROM_KON5".into(), Mapper::KonamiScc),
    ];
    for (kib, code, mapper) in cases {
        assert_eq!(recognise(&msx_rom(kib, &code), "game.rom").mapper.value, mapper, "{code:02X?}");
    }
}

/// Sets the last four bytes so that the CRC-32 is `wanted`, by running the CRC backwards.
fn with_checksum(mut rom: Vec<u8>, wanted: u32) -> Vec<u8> {
    let end = rom.len() - 4;
    let before =
        (0..32).fold(!wanted, |crc, _| if crc >> 31 != 0 { (crc ^ 0xEDB8_8320) << 1 | 1 } else { crc << 1 });
    let patch = before ^ !crc32fast::hash(&rom[..end]);
    rom[end..].copy_from_slice(&patch.to_le_bytes());
    rom
}

#[test]
fn known_titles_get_their_chip_region_and_mapper() {
    let title = |checksum| recognise(&with_checksum(rom(256, &[]), checksum), "game (USA).sms");
    assert_eq!(
        [title(0x3275_9751), title(1)].map(|content| content.revision.value),
        [Revision::Sega5124, Revision::Sega5246]
    );
    assert_eq!(title(0xA109_A6FE).region.value, Region::Pal);
    assert_eq!(title(0x89B7_9E77).mapper, Finding::known(Mapper::Korean, "it is a known title"));
}

#[test]
fn tags_in_the_name_choose_the_region() {
    let pal = [
        "Game (Europe).sms",
        "game (E) [!].SMS",
        "Game (Europe, Brazil) (En).sms",
        "x (USA).zip#Game [PAL].sms",
    ];
    let ntsc =
        ["Game (USA, Europe).sms", "Europe.sms", "Game (Japan).sms", "(Europe)/game.sms", "Game (En,Fr).sms"];
    let region = |name| recognise(&rom(32, &[]), name).region.value;
    assert_eq!((pal.map(region), ntsc.map(region)), ([Region::Pal; 4], [Region::Ntsc; 5]));
}

#[test]
fn the_bytes_beat_the_ending() {
    let (sega, msx) = (with_sega_header(rom(32, &stores(&[0xFFFF])), 0x4C), msx_rom(32, &[]));
    let headerless = rom(32, &[0xD3, 0xBF, 0xDB, 0x7E, 0x18, 0xFE]);
    for name in ["a.sms", "a.ROM", "a.bin", "a.sg", "a.mx1", "a"] {
        assert_eq!(
            [&sega, &msx].map(|file| recognise(file, name).system.value),
            [System::Sms, System::Msx],
            "{name}"
        );
    }
    assert_eq!(recognise(&headerless, "a.rom").system.value, System::Sms);
    assert_eq!(recognise(&rom(32, &[0xD3, 0xBF, 0x18, 0xFE]), "a.bin").system.value, System::Sg1000);
}

#[test]
fn copier_headers_overdumps_and_padding_are_dropped() {
    let start = [0xF3, 0xD3, 0xBF, 0xDB, 0x7E, 0x18, 0xFE];
    for clean in [
        with_sega_header(rom(32, &start), 0x4C),
        rom(32, &start),
        rom(128, &start),
        msx_rom(16, &[]),
        msx_rom(32, &[]),
    ] {
        let copier = [&[2, 0, 0, 0, 0, 0, 0, 0, 0xAA, 0xBB, 6][..], &[0; 501]].concat();
        let padded = |byte, length| [clean.clone(), vec![byte; length]].concat();
        for file in [
            [&copier, &clean[..]].concat(),
            clean.repeat(2),
            clean.repeat(4),
            padded(0xFF, 512),
            padded(0, 100),
            padded(0x1A, 1),
        ] {
            assert!(recognise(&file, "game.bin").rom == clean, "{} bytes from {}", file.len(), clean.len());
        }
        let (doubled, clean) =
            (recognise(&padded(0xFF, clean.len()), "game.bin"), recognise(&clean, "game.bin"));
        assert_eq!((doubled.identity(), doubled.mapper.value), (clean.identity(), clean.mapper.value));
    }
}

#[test]
fn what_is_no_cartridge_is_refused_by_its_kind() {
    let disk = [b"\xEB\xFE\x90MSX_01  \x00\x02", &[0xE5; 2000][..]].concat();
    let game_gear = with_sega_header(rom(32, &[0xDB, 0x00, 0x18, 0xFE]), 0x6C);
    let cases: [(&[u8], _); 8] = [
        (&[], ContentError::Empty),
        (&vec![1; SIZE_LIMIT + 1], ContentError::TooLarge),
        (b"PK\x03\x04\x14\0", ContentError::Archive("zip")),
        (b"\x89PNG\r\n", ContentError::NoRom("a picture")),
        ("<html>404 – not found</html>\n".as_bytes(), ContentError::NoRom("text")),
        (&disk, ContentError::NoCartridge("disk")),
        (b"\x1F\xA6\xDE\xBA\xCC\x13\x7D\x74\xD0", ContentError::NoCartridge("tape")),
        (&game_gear, ContentError::GameGear),
    ];
    for (file, error) in cases {
        assert_eq!(Content::recognise(file, Some(Path::new("game.rom"))).err(), Some(error));
    }
    assert_eq!(
        recognise(&with_sega_header(rom(32, &[0x18, 0xFE]), 0x7C), "homebrew.sms").system.value,
        System::Sms
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn cleaning_keeps_every_byte_that_is_not_blank_or_repeated(bytes in prop::collection::vec(any::<u8>(), 1..200), length in 1..70_000usize) {
        let mut file = bytes.clone();
        file.resize(length.max(bytes.len()), 0xFF);
        if let Ok(content) = Content::recognise(&file, None) {
            prop_assert!(content.rom.starts_with(&bytes));
        }
    }
}
