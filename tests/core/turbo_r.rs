//! The turbo R: its R800, the S1990, DRAM mode, the timer, the PCM and REROUTE.COM.

use franky_libretro::{Emulator, Input, Options};

use crate::support::*;

const TURBO_R: Pairs = &[("franky_machine", "turbo-r")];
pub const TWO_CPUS: &[u8] = include_bytes!("../../assets/turbo_r/two_cpus.bin");
const NAMES: &str = "CHGCPU equ 180h | GETCPU equ 183h | PCMPLY equ 186h
    cpu macro mode | ld a,mode | call CHGCPU | di | endm
    pair macro which | push which | pop hl | ld a,l | report | ld a,h | report | endm
    s1990 macro number | send 0E4h,number | in a,(0E5h) | report | endm";

fn program(body: &str) -> Vec<u8> {
    msx_program(&format!("{NAMES} | {body}"))
}

fn results(body: &str, count: usize) -> Vec<u8> {
    start("a.rom", &program(body), TURBO_R).after(90).results(count)
}

fn words(body: &str, count: usize) -> Vec<u16> {
    bytemuck::pod_collect_to_vec(&results(body, 2 * count))
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_cartridge_starts_on_the_z80_and_the_bios_changes_the_mode() {
    let body = "ld a,(2Dh) | report | s1990 6 | irp mode,81h,2,80h | cpu mode | s1990 6 | call GETCPU | report
        ld a,(0FCB1h) | and 80h | report | endm | irp number,13,14,15,7 | s1990 number | endm | in a,(0E4h) | report";
    assert_eq!(
        results(body, 16),
        [3, 0x60, 0x40, 1, 0x80, 0, 2, 0x80, 0x60, 0, 0, 0x03, 0x2F, 0x8B, 0xFF, 7]
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn chgcpu_hands_every_register_over() {
    let body = "ld a,77h | ld i,a | ld bc,0102h | ld de,0304h | ld hl,0506h | exx | ld bc,1112h | ld de,1314h | ld hl,1516h | ld ix,1718h
        cpu 1 | cpu 0 | cpu 2 | pair hl | pair de | pair bc | pair ix | exx | pair hl | pair de | pair bc | ld a,i | report | report";
    assert_eq!(words(body, 8), [0x1516, 0x1314, 0x1112, 0x1718, 0x0506, 0x0304, 0x0102, 0x7777]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_r800_multiplies_and_the_z80_does_not() {
    let body = "irp mode,1,0 | cpu mode
        ld hl,200*256+0BEh | push hl | pop af | ld b,123 | db 0EDh,0C1h | push af | pair hl | pop hl | pair hl
        ld hl,0FEDCh | ld bc,0BA98h | ld de,1 | db 0EDh,0C3h | pair hl | pair de | endm";
    assert_eq!(words(body, 8), [0x6018, 0xC83B, 0x2AA0, 0xB9C3, 0xC8BE, 0xC8BE, 0xFEDC, 1]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_r800_has_its_own_flags_and_undocumented_opcodes() {
    for (before, code, after) in [
        (0x0000, "add a,28h", 0x2800),
        (0x0028, "xor a", 0x006C),
        (0x0028, "ex af,af' | xor a | ex af,af'", 0x0028),
        (0x0084, "bit 0,a", 0x00D4),
        (0x8000, "bit 7,a", 0x8010),
        (0x0001, "ccf", 0x0000),
        (0x0010, "ccf", 0x0011),
        (0x0095, "ld bc,0100h | outi", 0x00D7),
        (0x4100, "db 0CBh,37h", 0x8284),
        (0x0000, "ld ix,0C000h | ld (ix+0),80h | db 0DDh,0CBh,0,36h | ld a,(ix+0)", 0x8045),
        (0x0500, "db 0DDh | inc a", 0x0500),
        (0x0000, "ld ix,1234h | db 0DDh | ld a,h", 0x1200),
    ] {
        let body = format!("cpu 1 | ld hl,{before} | push hl | pop af | {code} | pair af");
        assert_eq!(words(&body, 1), [after], "{code}");
    }
}

/// The timer's ticks for a piece of code, which may run from RAM.
fn ticks(mode: u8, is_in_ram: bool, code: &str) -> f64 {
    let entry = if is_in_ram { "0C200h" } else { "timed" };
    let body = format!(
        "ld hl,timed | ld de,0C200h | ld bc,80h | ldir | cpu {mode} | ld bc,4096 | ld hl,0D000h | ld de,0D000h | call {entry} | pair hl | jr $
         timed: out (0E6h),a | again: {code} | in a,(0E6h) | ld l,a | in a,(0E7h) | ld h,a | ret"
    );
    words(&body, 1)[0].into()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn loops_take_what_they_take_in_openmsx() {
    let count = "dec bc | ld a,b | or c | jr nz,again";
    for (is_in_ram, code, on_z80, on_r800) in [
        (true, count, 8780.0, 1009.0),
        (false, count, 8780.0, 3493.0),
        (true, "ldir", 6733.0, 1169.0),
        (true, &format!("in a,(98h) | {count}"), 12291.0, 9069.0),
        (true, &format!("in a,(88h) | {count}"), 12291.0, 2672.0),
    ] {
        for (mode, wanted) in [(0, on_z80), (1, on_r800)] {
            let taken = ticks(mode, is_in_ram, code);
            assert!((taken / wanted - 1.0).abs() < 0.01, "{code} in mode {mode}: {taken}");
        }
    }
}

/// Each has its clocks, and one more for the page break after it where it touches data.
#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn instructions_take_the_clocks_of_the_table() {
    for (code, clocks) in [
        ("add hl,de", 1),
        ("sbc hl,de", 2),
        ("ld de,0", 3),
        ("ld a,(hl)", 4),
        ("push de | pop de", 11),
        ("ld (0D000h),hl", 7),
        ("inc (hl)", 7),
        ("ld a,(ix+0)", 7),
        ("set 0,(hl)", 8),
        ("db 0EDh,0D1h", 14),
        ("ld a,(4000h)", 8),
    ] {
        let taken =
            ticks(1, true, &format!("ld ix,0D000h | turn: {code} | dec bc | ld a,b | or c | jr nz,turn"));
        // The loop itself takes 6 clocks and 1,009 ticks.
        assert!((taken * 6.0 / 1009.0 - 6.0 - f64::from(clocks)).abs() < 0.2, "{code}: {taken}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_timer_counts_34138_in_eight_frames() {
    let body = "ei | halt | out (0E6h),a | ld b,8 | wait: halt | djnz wait | in a,(0E6h) | report | in a,(0E7h) | report";
    let counted = words(body, 1)[0];
    assert!(counted.abs_diff(34_138) < 34_138 / 200, "{counted}");
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn dram_mode_runs_from_the_mirror_and_locks_it() {
    let body = "show macro | ld a,(7) | report | endm
        send 0FEh,0FCh | ld a,(8007h) | report | poke 8007h,88h | show
        cpu 2 | show | poke 8007h,55h | poke 7,55h | ld a,(8007h) | report
        cpu 0 | show | send 0E4h,6 | send 0E5h,20h | show";
    assert_eq!(results(body, 6), [0x98, 0x98, 0x88, 0x88, 0x98, 0x88]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn pcmply_plays_at_its_four_rates_on_either_cpu_and_from_video_ram() {
    let square = "ld hl,8000h | fill: ld a,l | and 8 | jr z,store | ld a,0C0h | store: or 20h | ld (hl),a | out (98h),a | inc hl | bit 6,h | jr z,fill";
    for (mode, choice, steps) in [(0, 0, 1.0), (1, 1, 2.0), (0, 2, 3.0), (1, 3, 4.0), (0, 0x80, 1.0)] {
        let start_at = if choice < 0x80 { "ld hl,8000h" } else { "ld de,1 | ld hl,4000h" };
        let body = format!(
            "v9938 0,6 | v9938 14,5 | send 99h,0 | send 99h,40h | {square} | cpu {mode} | {start_at} | ld bc,4000h | ld a,{choice} | call PCMPLY"
        );
        let mut core = start("a.rom", &program(&body), TURBO_R).after(25);
        core.host.sound.clear();
        core.run(50);
        assert_pitch(&core.host.sound, 3_579_545.0 / 228.0 / 16.0 / steps);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn port_a5_mutes_the_machine() {
    let tone = "send 0A0h,0 | send 0A1h,254 | send 0A0h,7 | send 0A1h,0BEh | send 0A0h,8 | send 0A1h,15";
    for (control, hertz) in [(0, 0.0), (2, 440.40)] {
        assert_pitch(
            &start("a.rom", &program(&format!("{tone} | send 0A5h,{control}")), TURBO_R).after(60).host.sound,
            hertz,
        );
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_pause_key_toggles_and_stops_the_machine_if_it_may() {
    for (lamps, stops) in [(0, false), (2, true)] {
        let body = format!(
            "send 0A7h,{lamps} | again: in a,(0A7h) | ld (0C100h),a | inc hl | ld (0C101h),hl | jr again"
        );
        let mut core = start("a.rom", &program(&body), TURBO_R).after(3);
        for is_paused in [true, false] {
            core.host.keys.insert(retro_key_RETROK_PAUSE);
            core.run(2);
            core.host.keys.clear();
            let before = core.results(3);
            core.run(1);
            assert_eq!(core.results(3) == before, is_paused && stops);
            assert_eq!(before[0], u8::from(is_paused && !stops));
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_state_goes_on_alike_whichever_cpu_runs() {
    for options in [TURBO_R, &[TURBO_R[0], ("franky_overclock", "125")]] {
        let mut core = start("a.rom", TWO_CPUS, options);
        for frame in 0..12 {
            let mut other = start("a.rom", TWO_CPUS, TURBO_R).after(frame % 3);
            assert!(other.restore(&core.save()));
            assert_eq!(other.play(0..3), core.play(0..3));
        }
    }
}

fn dos(command: &str, options: Pairs) -> Emulator {
    let mut all = Options::default();
    options.iter().for_each(|(key, value)| all.set(key, value).unwrap());
    let mut emulator = Emulator::load(command.as_bytes(), Some("/nowhere/a.bat".as_ref()), &all).unwrap();
    emulator.watch_for_hazards();
    (0..400).for_each(|_| emulator.run_frame(&Input::default()));
    emulator
}

fn lit_pixels(emulator: &mut Emulator) -> Vec<bool> {
    let picture = emulator.picture();
    picture.rows().flatten().map(|&pixel| pixel != picture.pixels[0]).collect()
}

#[test]
#[ignore = "needs the package cbios"]
fn after_reroute_the_card_shows_what_the_msx_would_have() {
    let text = "help\nhelp\necho The end";
    let mut on_card = dos(
        &format!("mode 80\nreroute\ncls\n{text}"),
        &[TURBO_R[0], ("franky_artifacts", "on"), ("franky_screen", "franky")],
    );
    let mut on_msx = dos(text, TURBO_R);
    assert_eq!(on_card.hazards().count(), 0);
    // The two chips start their text at other places in the line.
    let [on_card, on_msx] = [&mut on_card, &mut on_msx].map(lit_pixels);
    let from_first =
        |pixels: &[bool]| pixels[pixels.iter().position(|&lit| lit).unwrap()..][..256 * 190].to_vec();
    assert!(from_first(&on_card) == from_first(&on_msx));
}

#[test]
#[ignore = "needs the package cbios"]
fn on_another_machine_reroute_says_why_it_cannot() {
    let mut emulator = dos("reroute.com", &[]);
    assert!(emulator.screen_text().unwrap().contains("needs a turbo R"));
    assert_eq!(emulator.exit_code(), Some(1));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn writes_to_the_card_that_suit_the_z80_are_too_fast_on_the_r800() {
    for (mode, warnings) in [(0, 0), (1, 1)] {
        let rom = program(&format!(
            "register 0,4 | register 1,40h | cpu {mode} | again: out (88h),a | nop | nop | jr again"
        ));
        let mut options = Options::default();
        options.set("franky_machine", "turbo-r").unwrap();
        let mut emulator = Emulator::load(&rom, None, &options).unwrap();
        emulator.watch_for_hazards();
        (0..5).for_each(|_| emulator.run_frame(&Input::default()));
        assert_eq!(emulator.hazards().filter(|hazard| hazard.problem.contains("R800")).count(), warnings);
        assert_eq!(emulator.hazards().count(), warnings);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn port_f4_starts_low_and_bit_5_stays_set() {
    let body =
        "in a,(0F4h) | and 7Fh | report | irp value,0FFh,0 | send 0F4h,value | in a,(0F4h) | report | endm";
    assert_eq!(results(body, 3), [0, 0xA0, 0x20]);
}
