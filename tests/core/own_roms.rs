//! Disks on the user's own ROMs, for which small programs stand in.

use std::ffi::CString;

use tempfile::TempDir;

use crate::support::*;

const SYSTEM: Pairs = &[("franky_bios", "system")];
const MAIN_AND_DISK: [&str; 3] = ["MSX2.ROM", "MSX2EXT.ROM", "DISK.ROM"];

/// `pages` shows RAM in page 3, and the disk ROM of an MSX2 in pages 1 and 2.
const ROUTINES: &str = "
    pages: send 0A8h,0FCh | poke 0FFFFh,0BCh | jp main
    result: ld (iy+0),b | inc iy | report | sbc a,a | report | ret
    status: ld a,(7FF8h) | and 0FDh | report | ret
    take: ld de,0 | next: ld a,(7FFFh) | add a,a | jp p,taken | jr c,next
        ld a,(7FFBh) | ld (hl),a | inc hl | inc de | jr next
    taken: ld a,d | report | ld a,e | report | jr status
    give: ld a,(7FFFh) | add a,a | jp p,status | ld a,c | ld (7FFBh),a | jr give
    repeat: ld a,c | ld (7FFBh),a | djnz repeat | ret";

/// A system folder whose BIOS runs `body`. The driver of its DISK.ROM would halt.
fn folder_with(names: &[&str], body: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        let rom = match *name {
            "MSX.ROM" | "MSX2.ROM" => assemble(&format!(
                "org 0 | di | jp pages | ds 100h-$ | {ROUTINES}
                 main: ld sp,0F000h | ld iy,0C100h | {body} | jr $ | ds 8000h-$"
            )),
            "MSXDOS2.ROM" => {
                (0..0x10000).map(|at| if at == 0x94 { 0x60 } else { (at >> 14) as u8 }).collect()
            }
            _ => vec![0x76; 0x4000],
        };
        std::fs::write(folder.path().join(name), rom).unwrap();
    }
    folder
}

/// 720 KB. From sector 100 on, each is filled with the low byte of its number.
fn disk_with(files: &[(&str, &str)]) -> Vec<u8> {
    let mut disk: Vec<u8> = (0..1440).flat_map(|it| [if it < 100 { 0 } else { it as u8 }; 512]).collect();
    disk[512..524].copy_from_slice(b"\xF9\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF");
    for (number, (name, text)) in files.iter().enumerate() {
        let entry = &mut disk[7 * 512 + 32 * number..];
        entry[..11].copy_from_slice(name.as_bytes());
        (entry[26], entry[28]) = (2 + number as u8, text.len() as u8);
        disk[(14 + 2 * number) * 512..][..text.len()].copy_from_slice(text.as_bytes());
    }
    disk
}

pub fn host_in(folder: &TempDir, options: Pairs) -> Host {
    let system_folder = CString::new(folder.path().to_str().unwrap()).ok();
    Host { system_folder, ..Host::with_options(options.iter().copied()) }
}

fn boot(folder: &TempDir, files: &[(&str, &str)], options: Pairs) -> Core {
    let options = [options, &[("franky_fast_boot", "off")]].concat();
    start_on(host_in(folder, &options), "a.dsk", &disk_with(files))
}

fn results_of(body: &str, count: usize) -> Vec<u8> {
    boot(&folder_with(&MAIN_AND_DISK, body), &[], SYSTEM).after(66).results(count)
}

fn has_section(core: &mut Core, tag: &[u8; 4]) -> bool {
    core.save().windows(4).any(|bytes| bytes == tag)
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_drivers_entries_are_served() {
    let body = "
        xor a | ld b,2 | ld de,200 | ld hl,0D000h | call 4010h | call result | ld a,(0D3FFh) | report
        xor a | scf | ld b,1 | ld de,300 | ld hl,0D200h | call 4010h | call result
        xor a | ld b,1 | ld de,300 | ld hl,0D000h | call 4010h | ld a,(0D000h) | report
        xor a | ld b,3 | ld de,1439 | ld hl,0D000h | call 4010h | call result
        ld a,1 | ld b,1 | call 4010h | call result
        xor a | ld hl,0D000h | call 4013h | call result
        xor a | ld hl,0D000h | call 4016h | ld a,(0D001h) | report | ld a,(0D00Ch) | report
        call 401Fh | ld a,1 | ld d,0 | call 401Ch | sbc a,a | report
        xor a | ld b,1 | ld de,200 | ld hl,0D000h | call 4010h | ld a,(0D000h) | report";
    let expected: [&[u8]; 8] =
        [&[0, 0, 0, 201], &[0, 0, 0], &[201], &[2, 8, 0xFF], &[1, 2, 0xFF], &[1, 0, 0], &[0xF9, 14], &[0, 0]];
    assert_eq!(results_of(body, 21), expected.concat());
}

#[test]
#[ignore = "needs the package pasmo"]
fn an_msx1_has_the_disk_rom_in_slot_1() {
    let body =
        "send 0A8h,0C4h | xor a | ld b,1 | ld de,123 | ld hl,0D000h | call 4010h | ld a,(0D000h) | report";
    let mut core = boot(&folder_with(&["MSX.ROM", "DISK.ROM"], body), &[("AUTOEXECBAS", "")], &[]).after(2);
    assert_eq!(core.results(1), [123]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_controller_moves_its_head_and_shows_the_index_hole() {
    let body = "
        call status | poke 7FFDh,80h | poke 7FF8h,08h | ld a,(0BFFFh) | report | call status | ld a,(7FFFh) | report
        poke 7FFBh,10 | poke 7FF8h,14h | call status
        poke 7FF8h,50h | poke 7FF8h,30h | poke 7FF8h,70h | ld a,(0BFF9h) | report
        poke 7FF8h,44h | call status
        poke 7FF8h,0D8h | call status | ld a,(7FFFh) | report | poke 7FF8h,0D0h | ld a,(7FFFh) | report
        dark: ld a,(7FF8h) | and 2 | jr nz,dark | lit: ld a,(7FF8h) | and 2 | jr z,lit | inc (iy+0) | jr dark";
    // The 66 frames are five turns and a half.
    assert_eq!(results_of(body, 11), [0x84, 0xBF, 0x24, 0xFF, 0x20, 11, 0x30, 0, 0xBF, 0xFF, 5]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_controller_reads_and_writes_sectors_and_ids() {
    let body = "
        poke 7FFDh,80h | poke 7FF8h,0C0h | ld hl,0D000h | call take | ld a,(0D004h) | report | ld a,(0D005h) | report
        poke 7FFBh,10 | poke 7FF8h,10h | poke 7FFCh,1
        poke 7FFAh,3 | poke 7FF8h,80h | ld hl,0D000h | call take | ld a,(0D1FFh) | report
        poke 7FFAh,9 | poke 7FF8h,0A0h | ld c,77 | call give
        poke 7FFAh,8 | poke 7FF8h,90h | ld hl,0D000h | call take | ld a,(0D000h) | report | ld a,(0D3FFh) | report
        poke 7FFAh,1 | poke 7FF8h,80h | ld a,(7FF8h) | report | poke 7FF8h,0D0h | ld a,(7FF8h) | report
        poke 7FF8h,80h | busy: ld a,(7FF8h) | rra | jr c,busy | call status
        poke 7FFDh,81h | poke 7FF8h,80h | call status";
    // CA6Fh is the well-known CRC of track 0, side 0, sector 1. Track 10's second side starts at sector 189.
    let expected: [&[u8]; 5] =
        [&[0, 6, 0, 0xCA, 0x6F], &[2, 0, 0, 191], &[0], &[4, 0, 0x10, 196, 77], &[3, 0, 4, 0x80]];
    assert_eq!(results_of(body, 19), expected.concat());
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_loop_that_drops_the_bytes_of_a_sector_is_not_taken_for_idle() {
    let body = "
        poke 7FFDh,80h | ld b,20 | again: poke 7FFAh,1 | poke 7FF8h,90h
        drop: ld a,(7FFBh) | ld a,(7FF8h) | and 1 | jr nz,drop | inc (iy+0) | djnz again";
    // 20 tracks at 49 cycles a byte take 76 frames.
    assert_eq!(boot(&folder_with(&MAIN_AND_DISK, body), &[], SYSTEM).after(78).results(1), [20]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_controller_formats_a_track() {
    let format = |size: u8| {
        let bytes = |count: u8, value: u8| format!("ld b,{count} | ld c,{value} | call repeat");
        let id = [0xFE, 10, 0, 2, size, 0xF7].map(|value| bytes(1, value)).join("|");
        let [gap, sync, half] = [bytes(80, 0x4E), bytes(3, 0xF5), bytes(0, 0xE5)];
        let [mark, end] = [bytes(1, 0xFB), bytes(1, 0xF7)];
        let body = format!(
            "poke 7FFDh,80h | poke 7FFBh,10 | poke 7FF8h,10h | poke 7FF8h,0F0h
             {gap} | {sync} | {id} | {gap} | {sync} | {mark} | {half} | {half} | {end} | ld c,4Eh | call give
             xor a | ld b,1 | ld de,181 | ld hl,0D000h | call 4010h | ld a,(0D1FFh) | report"
        );
        results_of(&body, 2)
    };
    assert_eq!([format(2), format(1)], [[0, 0xE5], [0x20, 181]]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn msxdos2_rom_has_banks_if_there_is_ram_for_it() {
    let body = "send 0A8h,0C8h | ld a,(5000h) | report | poke 6000h,3 | poke 7FFEh,1 | ld a,(5000h) | report";
    let folder = folder_with(&[&MAIN_AND_DISK[..], &["MSXDOS2.ROM"]].concat(), body);
    let banks = |ram| {
        boot(&folder, &[], &[SYSTEM[0], ("franky_ram", ram), ("franky_slot_2", "none")]).after(2).results(2)
    };
    assert_eq!([banks("128"), banks("64")], [[0, 3], [0xFF, 0xFF]]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_disk_and_the_option_choose_the_system() {
    let folder = folder_with(&MAIN_AND_DISK, "nop");
    let dos1 = |batch| [("MSXDOS  SYS", ""), ("COMMAND COM", ""), ("AUTOEXECBAT", batch)];
    let cases: [(Pairs, [bool; 3]); 8] = [
        (&[("AUTOEXECBAS", "")], [true, true, false]),
        (&[("GAME    BAS", "")], [true, true, false]),
        (&[("GAME    BAS", ""), ("GAME    COM", "")], [false, true, false]),
        (&dos1("rem\r\n basic game.bas"), [true, true, false]),
        (&dos1("basicx"), [false, true, false]),
        (&[("AUTOEXECBAT", "game")], [false; 3]),
        (&[("MSXDOS2 SYS", ""), ("COMMAND2COM", "")], [false; 3]),
        (&[], [false, true, false]),
    ];
    for (files, expected) in cases {
        let takes_disk_rom = |bios| has_section(&mut boot(&folder, files, &[("franky_bios", bios)]), b"DROM");
        assert_eq!(["auto", "system", "built-in"].map(takes_disk_rom), expected, "{files:?}");
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_message_names_just_what_is_missing() {
    let told = |folder: &TempDir, options, words: &[&str]| {
        boot(folder, &[("AUTOEXECBAS", "")], options).after(300).assert_told(words);
    };
    told(&folder_with(&[], ""), &[], &["BASIC", "own MSX2.ROM, MSX2EXT.ROM and DISK.ROM in"]);
    told(&folder_with(&["MSX.ROM"], "nop"), &[], &["own DISK.ROM in"]);
    told(&folder_with(&["MSX2.ROM", "DISK.ROM"], "nop"), &[], &["own MSX2EXT.ROM in"]);
    let folder = folder_with(&MAIN_AND_DISK, "nop");
    told(&folder, &[("franky_bios", "built-in")], &["set franky_bios to system"]);
    std::fs::write(folder.path().join("DISK.ROM"), [0; 100]).unwrap();
    told(&folder, &[], &["DISK.ROM has 100 bytes"]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_two_systems_share_a_save_and_refuse_each_others_states() {
    let body = "xor a | ld b,1 | ld de,300 | ld hl,0D000h | call 4010h | ld a,(0D000h) | report
                poke 0D000h,99 | xor a | scf | ld b,1 | call 4010h";
    let folder = folder_with(&MAIN_AND_DISK, body);
    let (mut makers, mut ours) = (boot(&folder, &[], SYSTEM).after(2), boot(&folder, &[], &[]));
    assert_eq!(makers.results(1), [300_u16 as u8]);
    ours.memory(RETRO_MEMORY_SAVE_RAM).copy_from_slice(makers.memory(RETRO_MEMORY_SAVE_RAM));
    ours.run(2);
    let mut again = boot(&folder, &[], SYSTEM);
    again.memory(RETRO_MEMORY_SAVE_RAM).copy_from_slice(ours.memory(RETRO_MEMORY_SAVE_RAM));
    assert_eq!(again.after(2).results(1), [99]);

    let [of_makers, of_ours] = [makers.save(), ours.save()];
    assert!(!ours.restore(&of_makers) && !makers.restore(&of_ours) && makers.restore(&of_makers));
    ours.assert_told(&["franky_bios = system"]);
    makers.assert_told(&["franky_bios = built-in"]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn no_state_of_the_controller_stops_the_core() {
    let body = "again: ld a,(7FFBh) | ld (7FFBh),a | ld a,(7FF8h) | inc (iy+0) | jr again";
    let mut core = boot(&folder_with(&MAIN_AND_DISK, body), &[], SYSTEM).after(1);
    let mut state = Sections::of(&core.save());
    for filler in 0..=255 {
        state.get_mut(b"FDC ").fill(filler);
        state.get_mut(b"FDC ")[23] |= 1;
        state.get_mut(b"DROM")[1] = 0x80;
        assert!(core.restore(&state.state()));
        core.run(1);
    }
    assert_eq!(core.host.messages, [""; 0]);
}
