//! The MSX2 and MSX2+ as a program finds them, their ROMs, and the card in them.

use tempfile::TempDir;

use crate::support::*;

fn start_as(machine: &str, rom: &[u8], options: Pairs) -> Core {
    start("a.rom", rom, &[&[("franky_machine", machine)], options].concat())
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_slots_are_those_of_c_bios_own_machines() {
    let rom = msx_program(
        "peek macro slot,address | ld a,slot | ld hl,address | call 0Ch | report | endm
         in a,(0A8h) | report | ld a,(0FFFFh) | cpl | report
         irp address,0FCC1h,0FCC2h,0FCC3h,0FCC4h,0FAF8h | ld a,(address) | report | endm
         peek 83h,0 | peek 83h,1 | peek 87h,401Ch | peek 2,401Ch | peek 8Fh,0",
    );
    for machine in ["msx2", "msx2+"] {
        let expected = [0xF4, 0xA0, 0, 0, 0, 0x80, 0x83, b'C', b'D', b'O', 0xFF, 0xFF];
        assert_eq!(start_as(machine, &rom, &[]).after(2).results(12), expected, "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_bios_and_the_video_chip_tell_the_generation() {
    let rom = msx_program("ld a,(2Dh) | report | or a | jr z,$ | v9938 15,1 | in a,(99h) | and 3Eh | report");
    assert_eq!(
        MACHINES.map(|machine| start_as(machine, &rom, &[]).after(1).results(2)),
        [[0, 0], [1, 0], [2, 4]]
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_mapper_has_512_kb_unless_the_option_says_otherwise() {
    // Each segment gets its number from the top down, so those that exist keep theirs.
    let rom = msx_program(
        "ld hl,8200h | xor a | mark: dec a | out (0FEh),a | ld (hl),a | jr nz,mark
         count: inc a | out (0FEh),a | cp (hl) | jr z,count | report | send 0FEh,2 | in a,(0FEh) | report",
    );
    for (machine, ram, expected) in
        [("msx2", "auto", [32, 0xE2]), ("msx2+", "auto", [32, 0xE2]), ("msx2+", "64", [4, 0xFE])]
    {
        assert_eq!(start_as(machine, &rom, &[("franky_ram", ram)]).after(2).results(2), expected);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_bios_sets_the_video_chip_to_the_regions_rate() {
    let rom = msx_program(
        "ld a,5 | call 5Fh | ld a,(2Bh) | and 80h | ld (0C100h),a | ld a,(0FFE8h) | and 2 | ld (0C101h),a",
    );
    for machine in ["msx2", "msx2+"] {
        for (region, expected, fps) in [("ntsc", [0, 0], 59.9227), ("pal", [0x80, 2], 50.1590)] {
            let mut core = start_as(machine, &rom, &[("franky_region", region)]).after(60);
            core.host.sound.clear();
            core.run(100);
            assert_eq!(core.results(2), expected, "{machine} {region}");
            assert!((core.av_info().timing.fps - fps).abs() < 1e-4 && core.host.rate_changes.is_empty());
            assert!((core.host.sound.len() as f64 - 100.0 * 48_000.0 / fps).abs() < 2.0);
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn fast_boot_skips_the_logo_and_leaves_the_machine_as_a_slow_one_does() {
    let rom = msx_program("ld a,r | report | in a,(48h) | report | ld a,(0FC9Eh) | report | ld a,1 | report");
    for machine in ["msx2", "msx2+"] {
        let mut slow = start_as(machine, &rom, &[("franky_fast_boot", "off")]).after(180);
        assert!(
            slow.results(4)[3] == 0 && slow.host.pixels.iter().any(|&pixel| pixel != slow.host.pixels[0])
        );
        let fast = start_as(machine, &rom, &[]).after(1).memory(RETRO_MEMORY_SYSTEM_RAM).to_vec();
        assert!(fast[0x103] == 1 && fast == slow.after(60).memory(RETRO_MEMORY_SYSTEM_RAM), "{machine}");
    }
}

const CLOCK: &str = "clock macro number,value | send 0B4h,number | send 0B5h,value | endm
    read_block macro mode | clock 13,mode | rept 13,number | send 0B4h,number | in a,(0B5h) | report | endm | endm";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_clocks_registers_have_only_their_own_bits() {
    let rom = msx_program(&format!(
        "{CLOCK} | send 0B4h,13 | in a,(0B5h) | report
         fill macro block | clock 13,block | rept 13,number | clock number,0FFh | endm | read_block block | endm
         fill 0 | fill 1 | fill 2 | fill 3 | clock 15,1 | read_block 1"
    ));
    let expected = ["8", "F7F7F37F3F1FF", "00F7F37F30130", "FFFFFFFFFFFFF", "FFFFFFFFFFFFF", "0000000000130"];
    let expected: Vec<_> =
        expected.concat().chars().map(|bits| 0xF0 | bits.to_digit(16).unwrap() as u8).collect();
    for machine in ["msx2", "msx2+"] {
        assert_eq!(start_as(machine, &rom, &[]).after(2).results(66), expected, "{machine}");
    }
    assert_eq!(start_as("msx1", &rom, &[]).after(2).results(66), [0xFF; 66]);
}

/// Times are written as year − 1980, month and day; weekday; time; years since a leap year.
fn clock_after(frames: usize, time: &str, has_24_hours: bool, mode: u8) -> String {
    let digits: Vec<_> = time.chars().filter(char::is_ascii_digit).rev().collect();
    let writes: Vec<_> =
        digits[1..].iter().enumerate().map(|(n, digit)| format!("clock {n},{digit}")).collect();
    let rom = msx_program(&format!(
        "{CLOCK} | clock 13,1 | clock 10,{} | clock 11,{} | clock 13,0 | {} | clock 15,2
         again: ld iy,0C100h | read_block {mode} | read_block {mode}+1 | jp again",
        u8::from(has_24_hours),
        digits[0],
        writes.join("|")
    ));
    let results = start_as("msx2", &rom, &[]).after(frames).results(26);
    let mut digits =
        results[..13].iter().rev().chain([&results[24]]).map(|digit| char::from(b'0' + digit % 16));
    time.chars().map(|sign| if sign.is_ascii_digit() { digits.next().unwrap() } else { sign }).collect()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_clock_counts_emulated_seconds_while_it_runs() {
    let start = "20-01-01 6 00:00:00 0";
    for (frames, mode, seconds) in
        [(58, 8, "00"), (62, 8, "01"), (3530, 8, "58"), (3540, 8, "59"), (200, 0, "00")]
    {
        assert_eq!(clock_after(frames, start, true, mode), format!("20-01-01 6 00:00:{seconds} 0"));
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_clock_carries_through_the_calendar() {
    for (has_24_hours, before, after) in [
        (true, "05-06-09 2 09:59:59 1", "05-06-09 2 10:00:00 1"),
        (true, "05-04-30 6 23:59:59 1", "05-05-01 0 00:00:00 1"),
        (true, "05-07-30 2 23:59:59 1", "05-07-31 3 00:00:00 1"),
        (true, "05-02-28 4 23:59:59 1", "05-03-01 5 00:00:00 1"),
        (true, "04-02-28 2 23:59:59 0", "04-02-29 3 00:00:00 0"),
        (true, "04-02-29 3 23:59:59 0", "04-03-01 4 00:00:00 0"),
        (true, "19-12-31 5 23:59:59 3", "20-01-01 6 00:00:00 0"),
        (true, "99-12-31 0 23:59:59 3", "00-01-01 1 00:00:00 0"),
        (false, "05-06-09 2 11:59:59 1", "05-06-09 2 20:00:00 1"),
        (false, "05-06-09 2 31:59:59 1", "05-06-10 3 00:00:00 1"),
    ] {
        assert_eq!(clock_after(70, before, has_24_hours, 8), after);
    }
}

/// Each is a ROM of its name's size, filled with a mark. A main ROM starts the cartridge at once.
fn folder_with(files: &[(&str, u8)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for &(name, mark) in files {
        let start = "org 0 | send 0A8h,0F4h | poke 0FFFFh,0A0h | ld hl,(4002h) | jp (hl)";
        let rom = match name.to_uppercase().contains("EXT") {
            true => vec![mark; 0x4000],
            false => assemble(&format!("{start} | ds 8000h-$,{mark}")),
        };
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, rom).unwrap();
    }
    folder
}

const MSX2_ROMS: [(&str, u8); 2] = [("MSX2.ROM", 20), ("MSX2EXT.ROM", 21)];
const MSX2_PLUS_ROMS: [(&str, u8); 2] = [("MSX2P.ROM", 30), ("MSX2PEXT.ROM", 31)];
const OWN_ROMS: (&str, &str) = ("franky_bios", "system");
const TELL_ROMS: &str = "ld a,(2000h) | report | send 0A8h,0F7h | ld a,(2000h) | report | send 0A8h,0F4h";
/// It is never run, and makes `auto` take an MSX2+.
const SIGN_OF_MSX2: &str = "jr $ | ld a,5 | call 5Fh";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn only_the_msx2_plus_has_port_f4() {
    let rom =
        msx_program("in a,(0F4h) | report | irp value,0,80h | send 0F4h,value | in a,(0F4h) | report | endm");
    let folder = folder_with(&[MSX2_ROMS, MSX2_PLUS_ROMS].concat());
    let found = ["msx2", "msx2+"]
        .map(|machine| start_in(&folder, &rom, &[OWN_ROMS, ("franky_machine", machine)]).after(1).results(3));
    assert_eq!(found, [[0xFF; 3], [0xFF, 0x7F, 0xFF]]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_kanji_rom_gives_a_glyphs_32_bytes_over_and_over() {
    // Glyph ABCh of the first level, then glyph 041h of the second.
    let rom = msx_program(
        "send 0D8h,3Ch | send 0D9h,2Ah | send 0DAh,1 | send 0DBh,1
         rept 34 | in a,(0D9h) | report | endm | rept 2 | in a,(0DBh) | report | endm",
    );
    let font: Vec<u8> = (0..256 << 10).map(|offset| (offset % 251) as u8).collect();
    let (first, second) = (&font[32 * 0xABC..][..32], &font[(128 << 10) + 32 * 0x41..][..2]);
    let folder = tempfile::tempdir().unwrap();
    let load = |machine| start_in(&folder, &rom, &[("franky_machine", machine)]).after(1);
    let mut without = load("msx2+");
    assert!(without.results(36) == [0xFF; 36] && without.host.messages.is_empty());
    for (machine, kib, second) in [("msx2", 128, &[0xFF; 2][..]), ("msx2+", 256, second)] {
        std::fs::write(folder.path().join("kanji.rom"), &font[..kib << 10]).unwrap();
        assert_eq!(load(machine).results(36), [first, &first[..2], second].concat());
    }
    assert_eq!(load("msx1").results(36), [0xFF; 36]);
    std::fs::write(folder.path().join("kanji.rom"), &font[..1000]).unwrap();
    load("msx2").assert_told(&["kanji.rom", "1000 bytes"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_kanji_driver_lies_behind_the_sub_rom_of_the_users_msx2_plus() {
    let rom = msx_program("poke 0FFFFh,80h | ld a,(0BFFFh) | report");
    let folder = folder_with(&[&MSX2_ROMS[..], &MSX2_PLUS_ROMS, &[("MSXKANJI.rom", 7)]].concat());
    for (machine, bios, byte) in
        [("msx2+", "system", 7), ("msx2+", "built-in", 0xFF), ("msx2", "system", 0xFF)]
    {
        let options = [("franky_machine", machine), ("franky_bios", bios)];
        assert_eq!(start_in(&folder, &rom, &options).after(1).results(1), [byte], "{machine} {bios}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_users_roms_are_found_where_fmsx_and_bluemsx_keep_them_in_any_case() {
    let rom = msx_program(TELL_ROMS);
    for (machine, main, sub) in [
        ("msx2", "MSX2.ROM", "MSX2EXT.ROM"),
        ("msx2+", "msx2p.rom", "Msx2pExt.Rom"),
        ("msx2", "Machines/Shared Roms/MSX2.rom", "Machines/Shared Roms/MSX2EXT.rom"),
        ("msx2+", "MSX2P.ROM", "machines/SHARED ROMS/msx2pext.ROM"),
    ] {
        let folder = folder_with(&[(main, 1), (sub, 2)]);
        let mut core = start_in(&folder, &rom, &[OWN_ROMS, ("franky_machine", machine)]).after(1);
        assert!(core.results(2) == [1, 2] && core.host.messages.is_empty(), "{main}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_missing_or_cut_rom_is_named_and_c_bios_stands_in() {
    let rom = msx_program("ld a,(2Dh) | report");
    for (machine, generation, roms) in [("msx2", 1, MSX2_ROMS), ("msx2+", 2, MSX2_PLUS_ROMS)] {
        for (name, _) in roms {
            let folder = folder_with(&roms);
            let load = || start_in(&folder, &rom, &[OWN_ROMS, ("franky_machine", machine)]).after(1);
            std::fs::write(folder.path().join(name), [0; 5000]).unwrap();
            load().assert_told(&[name, "5000 bytes", "C-BIOS"]);
            std::fs::remove_file(folder.path().join(name)).unwrap();
            let mut core = load();
            core.assert_told(&[name, folder.path().to_str().unwrap(), "C-BIOS"]);
            assert_eq!(core.results(1), [generation]);
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_automatic_machine_names_the_fault_in_the_set_of_roms_that_the_user_has_begun() {
    let rom = msx_program(&format!("{TELL_ROMS} | {SIGN_OF_MSX2}"));
    start_in(&folder_with(&[]), &rom, &[OWN_ROMS]).assert_told(&["MSX2P.ROM", "C-BIOS"]);
    start_in(&folder_with(&MSX2_ROMS[..1]), &rom, &[OWN_ROMS]).assert_told(&["MSX2EXT.ROM", "C-BIOS"]);

    let folder = folder_with(&MSX2_ROMS);
    let mut core = start_in(&folder, &rom, &[OWN_ROMS]).after(1);
    assert!(core.results(2) == [20, 21] && core.host.messages.is_empty());
    let calls_basic_late = msx_program(&format!(
        "ld b,200 | ei | wait: halt | djnz wait | ld ix,4601h | call 159h | {SIGN_OF_MSX2}"
    ));
    start_in(&folder, &calls_basic_late, &[]).after(210).assert_told(&["BASIC", "your MSX2.ROM"]);
    std::fs::write(folder.path().join("MSX2P.ROM"), [0; 5000]).unwrap();
    start_in(&folder, &rom, &[OWN_ROMS]).assert_told(&["MSX2P.ROM", "5000 bytes", "MSX2.ROM is used"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_basic_cartridge_takes_whichever_roms_there_are() {
    let calls_basic = "ld a,(2000h) | report | ld a,(2000h) | ld b,a | ld a,(2001h) | cp b | jr z,$ | ld ix,4601h | call 159h";
    let [plain, with_sign] = ["", SIGN_OF_MSX2].map(|sign| msx_program(&format!("{calls_basic} | {sign}")));
    let msx1 = [("MSX.ROM", 10)];
    for (files, marks) in [
        (msx1.to_vec(), [10, 10]),
        (MSX2_ROMS.to_vec(), [20, 20]),
        (MSX2_PLUS_ROMS.to_vec(), [30, 30]),
        ([&msx1[..], &MSX2_ROMS].concat(), [10, 20]),
        ([&msx1[..], &MSX2_ROMS, &MSX2_PLUS_ROMS].concat(), [10, 30]),
    ] {
        for (rom, mark) in [&plain, &with_sign].into_iter().zip(marks) {
            let mut core = start_in(&folder_with(&files), rom, &[]).after(2);
            assert_eq!((core.results(1)[0], &core.host.messages[..]), (mark, &[][..]), "{files:?}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_program_that_asks_an_msx1_for_more_brings_one_message() {
    for request in [
        "v9938 0,6",
        "v9938 9,80h",
        "v9938 46,0C0h",
        "send 9Ah,0",
        "send 9Bh,0",
        "ld a,4 | call 5Fh",
        "ld a,8 | call 5Fh",
        "ld ix,0141h | call 15Fh",
        "ld hl,0 | call 171h",
    ] {
        let rom = msx_program(&format!("again: {request} | jr again"));
        start_as("msx1", &rom, &[]).after(10).assert_told(&["franky_machine", "msx2+"]);
        assert!(start_as("msx2+", &rom, &[]).after(10).host.messages.is_empty(), "{request}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_plain_msx1_program_gets_an_msx1_and_no_message() {
    let rom = msx_program(
        "rept 4,mode | ld a,mode | call 5Fh | ld a,(0FCAFh) | ld (0C100h+mode),a | endm | ld a,(2Dh) | ld (0C104h),a
         di | v9938 15,1 | in a,(99h) | v9938 15,0 | v9938 14,0",
    );
    let mut core = start("a.rom", &rom, &[]).after(120);
    assert_eq!((core.results(5), &core.host.messages[..]), (vec![0, 1, 2, 3, 0], &[][..]));
}

#[test]
#[ignore = "needs the package cbios"]
fn the_demo_and_its_conversion_play_on_each_machine() {
    // Above its split the demo stands still.
    let title = |core: &Core| core.host.pixels[..64 * 256].to_vec();
    for (name, rom) in [("a.rom", MSX_DEMO), ("a.sms", SEGA_DEMO)] {
        let expected = title(&start(name, rom, &[]).after(200));
        for (machine, reroute) in
            MACHINES.into_iter().flat_map(|machine| [(machine, "off"), (machine, "all")])
        {
            let options = [
                ("franky_machine", machine),
                ("franky_reroute", reroute),
                ("franky_sega_loader", "converter"),
            ];
            let mut core = start(name, rom, &options).after(200);
            let before = core.host.pixels.clone();
            core.run(16);
            assert!(title(&core) == expected && core.host.pixels != before, "{name} {machine} {reroute}");
            assert!(core.host.sound.iter().any(|&sample| sample > 2000) && core.host.messages.is_empty());
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_converted_game_finds_fm_in_its_sub_slot_and_its_ram_is_where_cheats_look() {
    let rom = sega_program(
        &format!(
            "send 0F2h,1 | {} | again: ld a,(0C200h) | ld (0C100h),a | jr again",
            fm_note("0F0h", "0F1h")
        ),
        "",
    );
    for machine in ["msx2", "msx2+"] {
        let mut core =
            start("a.sms", &rom, &[("franky_machine", machine), ("franky_sega_loader", "converter")]);
        core.set_cheats(&["C200:5A"]);
        core.run(160);
        assert_eq!(core.results(1), [0x5A]);
        assert_pitch(&core.host.sound, 439.99);
    }
}

/// The Sega chip's colours 9 and 3, which the V9938's palette lacks.
const CARD_RED: u32 = 0xFF0000;
const CARD_GREEN: u32 = 0x00FF00;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_reroute_copies_the_bios_or_the_ports_too_and_interrupts_go_on() {
    let rom = msx_program(
        "ld bc,0907h | call 47h | ei | rept 4 | halt | endm | di | v9938 7,3
         ld hl,1234h | ld a,77 | call 4Dh | ld hl,1234h | call 4Ah | di | report
         poke 0FD9Fh,0C3h | ld hl,hook | ld (0FDA0h),hl | ei | jr $ | hook: ld hl,0C101h | inc (hl) | ret",
    );
    for machine in ["msx2", "msx2+"] {
        for reroute in ["off", "bios", "all"] {
            let options =
                [("franky_reroute", reroute), ("franky_screen", "franky"), ("franky_border", "full")];
            let mut core = start_as(machine, &rom, &options).after(2);
            let first = core.host.pixel(0, 0);
            core.run(8);
            let before = core.results(2)[1];
            core.run(20);
            let colours = match reroute {
                "off" => [0, 0],
                "bios" => [CARD_RED; 2],
                _ => [CARD_RED, CARD_GREEN],
            };
            let found = ([first, core.host.pixel(0, 0)], core.results(2));
            assert_eq!(found, (colours, vec![77, before + 20]), "{machine} {reroute}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_reroute_follows_registers_that_are_set_indirectly() {
    let rom = msx_program("ld bc,0711h | call 47h | send 9Bh,9");
    let options = [("franky_reroute", "bios"), ("franky_border", "full")];
    assert_eq!(start_as("msx2", &rom, &options).after(3).host.pixel(0, 0), CARD_RED);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_reroute_shows_the_card_only_in_the_modes_that_it_has() {
    let rom = msx_program(
        "poke 0F3E9h,3 | poke 0F3EAh,9 | poke 0F3EBh,9 | call text | ld a,7 | call 5Fh | call wait | call text | jr $
         text: ld a,1 | call 5Fh | ld a,'H' | call 0A2h | ld hl,2009h | ld a,39h | call 4Dh
         wait: send 0A0h,14 | in a,(0A2h) | rra | jr c,wait | held: in a,(0A2h) | rra | jr nc,held | ret",
    );
    for reroute in ["bios", "all"] {
        let mut core = start_as("msx2+", &rom, &[("franky_reroute", reroute)]);
        for is_text in [true, false, true] {
            core.run(60);
            let colours = [CARD_RED, CARD_GREEN].map(|colour| core.host.pixels.contains(&colour));
            assert_eq!(
                (core.host.size.0, colours),
                (if is_text { 256 } else { 512 }, [is_text; 2]),
                "{reroute}"
            );
            core.tap(UP);
        }
    }
}
