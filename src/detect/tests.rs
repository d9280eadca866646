use proptest::prelude::*;

use super::*;
use crate::cartridge::{Console, Controller, Placement};
use crate::cpu::KIB;
use crate::testing::{banked_rom as rom, seeded};
use crate::time::Region;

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
    super::recognise(file, Some(Path::new(name)), Overrides::default()).unwrap()
}

#[test]
fn plain_roms_lie_where_their_header_points() {
    let once = |page| Placement::Once { page };
    let repeated = |page, kib: usize| Placement::Repeated { page, size: kib * KIB };
    let cases = [
        (8, 0, [0x4010, 0], repeated(0, 8)),
        (16, 0, [0x8010, 0], repeated(0, 16)),
        (16, 0, [0, 0x8010], once(2)),
        (32, 0, [0x4010, 0], repeated(1, 32)),
        (32, 0, [0x0010, 0], repeated(0, 32)),
        (32, 0x4000, [0x4010, 0], repeated(0, 32)),
        (48, 0x4000, [0x4010, 0], once(0)),
        (48, 0, [0x4010, 0], once(1)),
        (64, 0x4000, [0x4010, 0], once(0)),
    ];
    for (kib, offset, [init, text], expected) in cases {
        let mut file = rom(kib, &[]);
        file[offset..offset + 10].copy_from_slice(bytemuck::cast_slice(&[0x4241u16, init, 0, 0, text]));
        file[offset + 16..offset + 18].copy_from_slice(&stores(&[]));
        let content = recognise(&file, "game.rom");
        assert_eq!((content.mapper.value, content.placement), (Mapper::Plain, expected), "{kib} KiB");
    }
    let mut signed = msx_rom(32, b"ROM_32P1");
    signed[3] = 0x00;
    assert_eq!(recognise(&signed, "game.rom").placement, repeated(1, 32));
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
fn small_sega_roms_have_no_mapper_and_stray_stores_do_not_outvote_a_real_switch() {
    assert_eq!(recognise(&rom(48, &stores(&[0xFFFE])), "a.sms").mapper.value, Mapper::SegaPlain);
    let switching = |bank: u8| [&[0x3E, bank][..], &stores(&[0xFFFF, 2, 3])].concat();
    let mapper = |bank| recognise(&rom(128, &switching(bank)), "a.sms").mapper.value;
    assert_eq!([mapper(3), mapper(2)], [Mapper::Sega, Mapper::KoreanMsx]);
}

#[test]
fn msx_mappers_are_told_from_their_stores() {
    let selecting = |bank: u8, addresses: &[u16]| [&[0x3E, bank][..], &stores(addresses)].concat();
    let through_pointer = vec![0x11, 0x00, 0x70, 0x3E, 0x02, 0x12, 0x18, 0xFE];
    let bitmap = [0x32, 0x00, 0x80, 0x00, 0x32, 0x00, 0xA0, 0x00].repeat(50);
    let cases = [
        (128, selecting(1, &[0x6000, 0x8000, 0xA000]), Mapper::Konami),
        (128, selecting(0, &[0x5000, 0x7000, 0x9000, 0xB000]), Mapper::KonamiScc),
        (128, selecting(0, &[0x6000, 0x6800, 0x7000, 0x7800]), Mapper::Ascii8),
        (128, selecting(0, &[0x6000, 0x7000]), Mapper::Ascii16),
        (128, selecting(1, &[0x7000, 0x7800]), Mapper::Ascii8),
        (128, [selecting(1, &[0x77FF]), bitmap].concat(), Mapper::Ascii16),
        (64, selecting(1, &[0x6000, 0x8000, 0xA000]), Mapper::Konami),
        (48, selecting(2, &[0x7000]), Mapper::Ascii16),
        (64, through_pointer, Mapper::Ascii16),
        (48, stores(&[]), Mapper::Plain),
        (128, selecting(0x10, &[0x7800, 0x6800, 0x7000]), Mapper::Ascii8Sram),
        (256, selecting(0x22, &[0x7800, 0x6800, 0x7000]), Mapper::Koei32),
        (128, selecting(0x10, &[0x7000]), Mapper::Ascii16Sram),
    ];
    for (kib, code, mapper) in cases {
        assert_eq!(recognise(&msx_rom(kib, &code), "game.rom").mapper.value, mapper, "{code:02X?}");
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn where_the_stores_fit_several_mappers_the_one_that_runs_wins() {
    // Each puts bank 5 in one window and jumps there. Every other bank is a row of RST 38h.
    for (register, window, mapper) in [(0x70, 0x60, Mapper::KonamiScc), (0x60, 0x60, Mapper::Konami)] {
        let mut file = msx_rom(128, &[0x3E, 5, 0x32, 0x00, register, 0xC3, 0x00, window]);
        file[0x2000..].fill(0xFF);
        file[5 * 0x2000..][..2].copy_from_slice(&[0x18, 0xFE]);
        file[128 * KIB - 1] = 1;
        assert_eq!(recognise(&file, "game.rom").mapper.value, mapper);
    }
}

#[test]
fn each_kind_of_evidence_beats_those_after_it() {
    let by_code = msx_rom(128, &[&[0; 8][..], &[0x3E, 0], &stores(&[0x6000, 0x7000])].concat());
    let mut signed = by_code.clone();
    signed[16..24].copy_from_slice(b"ROM_NEO8");
    let listed = with_checksum(signed.clone(), 0x8279_19E4);
    let mapper = |file: &[u8], name: &str, mapper| {
        let overrides = Overrides { generation: None, system: None, mapper };
        super::recognise(file, Some(Path::new(name)), overrides).unwrap().mapper.value
    };
    assert_eq!(mapper(&listed, "a [KonamiSCC].rom", Some(Mapper::Ascii8)), Mapper::Ascii8);
    assert_eq!(mapper(&listed, "a [KonamiSCC].rom", None), Mapper::RType);
    assert_eq!(mapper(&signed, "a [KonamiSCC].rom", None), Mapper::Neo8);
    assert_eq!(mapper(&by_code, "a [KonamiSCC].rom", None), Mapper::KonamiScc);
    assert_eq!(mapper(&by_code, "a (ascii 8).rom", None), Mapper::Ascii8);
    assert_eq!(mapper(&by_code, "a (1986)(Konami).rom", None), Mapper::Ascii16);
}

#[test]
fn signatures_are_found_after_either_header() {
    let mut in_page_1 = rom(128, &[]);
    in_page_1[0x4000..0x4018].copy_from_slice(&msx_rom(8, b"ROM_NE16")[..0x18]);
    let cases = [
        (in_page_1, Mapper::Neo16),
        (msx_rom(128, b"ASCII16X"), Mapper::Ascii16X),
        (msx_rom(128, b"ROM_KON5"), Mapper::KonamiScc),
        (msx_rom(64, b"ROM_64P0"), Mapper::Plain),
        (
            msx_rom(264, &[&stores(&[0x8000, 0xA000]), &b"SMS2ROM MSX Rom Loader"[..]].concat()),
            Mapper::Ascii8,
        ),
    ];
    for (file, mapper) in cases {
        let found = recognise(&file, "game.rom").mapper;
        assert_eq!((found.value, found.is_guess), (mapper, false));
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
    assert_eq!(title(0x89B7_9E77).console.value, Console::Japan);
    assert_eq!(title(0xFBE5_CFBB).controller, Some(Controller::Phaser));
    assert_eq!(title(0x08BF_3DE3).ram_at_power_on, 0xF0);
    assert_eq!(
        (title(0x4EAD_5098).system.value, title(0x4EAD_5098).mapper.value),
        (System::Msx, Mapper::Koei32)
    );
    assert!(title(0xA841_C0B7).doubts[0].contains("hardware that Franky lacks"));
}

#[test]
fn tags_in_the_name_choose_the_region() {
    let pal = [
        "Game (Europe).sms",
        "game (E) [!].SMS",
        "Game (Europe, Brazil) (En).sms",
        "x (USA).zip#Game [PAL].sms",
        "Game (1992)(Sega)(GB).sms",
        "Game (1992)(Sega)(BR-EU)(en).sms",
        "Game (1986)(Dinamic)(ES).sms",
        "Game (G) [!].sms",
    ];
    let ntsc = [
        "Game (USA, Europe).sms",
        "Europe.sms",
        "Game (Japan).sms",
        "(Europe)/game.sms",
        "Game (En,Fr,De).sms",
        "Game (1990)(Sega)(EU-US).sms",
        "Game (1990)(Sega)(es)[a][f].sms",
        "Game (UE) [!].sms",
    ];
    let region = |name| recognise(&rom(32, &[]), name).region.value;
    assert_eq!((pal.map(region), ntsc.map(region)), ([Region::Pal; 8], [Region::Ntsc; 8]));
}

#[test]
fn the_console_is_japanese_for_what_was_sold_only_there_or_in_korea() {
    let console = |market: u8, name| recognise(&with_sega_header(rom(32, &[]), market), name).console.value;
    for name in ["a (Japan).sms", "a (J) [!].sms", "a (1987)(Sega)(JP).sms", "a (Korea) (Unl).sms"] {
        assert_eq!(console(0x4C, name), Console::Japan, "{name}");
    }
    for name in ["a (Japan, USA).sms", "a (JUE).sms", "a (World).sms"] {
        assert_eq!(console(0x3C, name), Console::Export, "{name}");
    }
    assert_eq!([0x3C, 0x4C].map(|market| console(market, "a [NTSC].sms")), [Console::Japan, Console::Export]);
}

#[test]
fn a_sega_game_that_starts_with_ab_is_still_one() {
    let file = rom(128, b"AB\xF3\xAF\xD3\xBF\x18\xFE");
    assert_eq!(["a.sms", "a.bin"].map(|name| recognise(&file, name).system.value), [System::Sms; 2]);
}

#[test]
fn a_doubt_is_a_warning_and_the_option_ends_it() {
    let game_gear = with_sega_header(rom(32, &[0xDB, 0x00, 0x18, 0xFE]), 0x6C);
    assert!(recognise(&game_gear, "a.sms").doubts[0].contains("Game Gear"));
    let recognise_as = |system| {
        super::recognise(
            &game_gear,
            Some(Path::new("a.gg")),
            Overrides { generation: None, system, mapper: None },
        )
    };
    assert_eq!(recognise_as(None).err(), Some(ContentError::GameGear));
    assert!(recognise_as(Some(System::Sms)).unwrap().doubts.is_empty());
}

#[test]
fn only_a_store_that_may_turn_cartridge_ram_on_is_a_sign_of_saving() {
    let may_save = |code: &[u8]| recognise(&rom(64, &[&[0xF3, 0x00], code].concat()), "a.sms").may_save;
    assert!(may_save(&[0x3E, 0x08, 0x32, 0xFC, 0xFF]) && may_save(&[0x21, 0xFC, 0xFF, 0x36, 0x0C]));
    assert!(!may_save(&[0x3E, 0x80, 0x32, 0xFC, 0xFF]) && !may_save(&[0xAF, 0x32, 0xFC, 0xFF]));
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
        assert_eq!((doubled.identity(), doubled.system.value), (clean.identity(), clean.system.value));
    }
}

#[test]
fn what_is_no_cartridge_is_refused_by_its_kind() {
    let disk = [b"\xEB\xFE\x90MSX_01  \x00\x02", &[0xE5; 2000][..]].concat();
    let cases: [(&[u8], _); 7] = [
        (&[], ContentError::Empty),
        (&vec![1; SIZE_LIMIT + 1], ContentError::TooLarge),
        (b"PK\x03\x04\x14\0", ContentError::Archive("zip")),
        (b"\x89PNG\r\n", ContentError::NoRom("a picture")),
        ("<html>404 – not found</html>\n".as_bytes(), ContentError::NoRom("text")),
        (&disk, ContentError::NoCartridge("a disk image")),
        (b"\x1F\xA6\xDE\xBA\xCC\x13\x7D\x74\xD0", ContentError::NoCartridge("a tape image")),
    ];
    for (file, error) in cases {
        assert_eq!(
            super::recognise(file, Some(Path::new("game.rom")), Overrides::default()).err(),
            Some(error)
        );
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
        if let Ok(content) = super::recognise(&file, None, Overrides::default()) {
            prop_assert!(content.rom.starts_with(&bytes));
        }
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn the_machine_goes_by_the_order_of_evidence_and_then_by_signs() {
    use Generation::{Msx1, Msx2Plus};
    let idle = [0x18, 0xFE];
    let never_run = |code: &[u8]| [&idle, code].concat();
    let cases = [
        (idle.to_vec(), "a.rom", Msx1),
        (idle.to_vec(), "a.mx2", Msx2Plus),
        (idle.to_vec(), "a (MSX2+).mx1", Msx2Plus),
        (never_run(&[0x3E, 5, 0xCD, 0x5F, 0x00]), "a.rom", Msx2Plus),
        (never_run(&[0x3E, 5, 0xCD, 0x5F, 0x00]), "a.mx1", Msx1),
        (never_run(&[0x3E, 2, 0xCD, 0x5F, 0x00]), "a.rom", Msx1),
        (never_run(&[0x3E, 0x91, 0xD3, 0x99]), "a.rom", Msx2Plus),
        (never_run(&[0x3E, 80, 0x32, 0xAE, 0xF3]), "a.rom", Msx2Plus),
        (never_run(&[0x3E, 80, 0xCD, 0x17, 0x40, 0x32, 0xB0, 0xF3]), "a.rom", Msx2Plus),
        (never_run(&[0x3E, 40, 0x32, 0xAE, 0xF3]), "a.rom", Msx1),
        // Register 0 gets M4 through port C, which no pattern shows.
        (vec![0x01, 0x99, 0x80, 0x3E, 6, 0xED, 0x79, 0xED, 0x41, 0x18, 0xFE], "a.rom", Msx2Plus),
    ];
    for (code, name, generation) in cases {
        assert_eq!(recognise(&msx_rom(16, &code), name).generation.value, generation, "{name} {code:x?}");
    }
    // Wizardry
    let known = recognise(&with_checksum(msx_rom(256, &idle), 0x08A5_CA60), "a.mx1");
    assert_eq!(known.generation, Finding::known(Msx2Plus, KNOWN_TITLE));
}

#[test]
#[ignore = "needs the package cbios"]
fn a_game_that_reads_its_rom_through_the_stack_has_not_crashed() {
    let code = [0xF3, 0x3E, 2, 0x32, 0x00, 0x70, 0x31, 0x00, 0x50, 0xE1, 0x18, 0xFA];
    assert_eq!(recognise(&msx_rom(64, &code), "a.rom").mapper.value, Mapper::Ascii16);
}
