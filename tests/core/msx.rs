//! The computer around the card.

use std::ffi::CString;

use crate::support::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_mapper_wraps_at_its_size_and_reads_back_in_both_ram_slots() {
    let rom = msx_program(
        "send 0FEh,2 | poke 8000h,22h | in a,(0FEh) | report | send 0FEh,10 | ld a,(8000h) | report
         in a,(0A8h) | report | ld a,(0FCC4h) | report | poke 0FFFFh,0A0h | ld a,(0FFFFh) | report
         poke 0FFFFh,90h | ld a,(8000h) | report",
    );
    let cases: [(Pairs, _); 3] = [
        (&[], [0xFA, 0x22, 0xF4, 0x00, 0xA0, 0x22]),
        (&[("franky_ram", "4096")], [0x02, 0x00, 0xF4, 0x00, 0xA0, 0x00]),
        (&[("franky_ram", "64"), ("franky_ram_slot", "3-2")], [0xFE, 0x22, 0xF4, 0x80, 0x5F, 0xFF]),
    ];
    for (options, expected) in cases {
        assert_eq!(start("a.rom", &rom, options).after(1).results(6), expected, "{options:?}");
    }
}

const PAGE_2_TO_CARTRIDGE: &str = "send 0A8h,0D4h";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_forced_mapper_overrides_the_guess_and_survives_a_reset() {
    let rom = with_banks(
        msx_program(&format!("{PAGE_2_TO_CARTRIDGE} | poke 6000h,0 | poke 7000h,6 | ld a,(8000h) | report")),
        8,
    );
    for (mapper, bank) in [("auto", 6), ("ascii8", 3)] {
        let mut core = start("a.rom", &rom, &[("franky_mapper", mapper)]).after(1);
        assert!(core.host.log[0].contains(if bank == 6 {
            "mapper ascii16 (a guess"
        } else {
            "mapper ascii8 (because franky_mapper"
        }));
        core.set_option("franky_mapper", "konami");
        core.run(1);
        core.reset();
        assert_eq!(core.after(1).results(1), [bank]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn no_cartridge_code_runs_before_the_battery_is_there() {
    let rom = with_banks(
        msx_program(&format!(
            "{PAGE_2_TO_CARTRIDGE} | poke 7800h,10h | ld (6800h),a | ld (7000h),a | ld hl,8005h | ld a,(hl) | report | inc (hl)"
        )),
        8,
    );
    let mut core = start("a.rom", &rom, &[]);
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM), [0xFF; 0x2000]);
    core.memory(RETRO_MEMORY_SAVE_RAM)[5] = 41;
    core.run(1);
    assert_eq!((core.results(1)[0], core.memory(RETRO_MEMORY_SAVE_RAM)[5]), (41, 42));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn without_fast_boot_the_logo_comes_first() {
    let mut core = start("a.rom", &msx_program("ld a,1 | report"), &[("franky_fast_boot", "off")]).after(100);
    assert_ne!(core.results(1), [1]);
    assert_eq!(core.after(100).results(1), [1]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn every_sound_source_is_heard_at_its_pitch() {
    let scc = format!(
        "{PAGE_2_TO_CARTRIDGE} | poke 9000h,3Fh | ld hl,9800h | wave: ld a,l | rlca | rlca | rlca | ld (hl),a | inc l | bit 5,l | jr z,wave
         poke 9880h,253 | poke 988Fh,1"
    );
    // 2 × (14 × 250 + 34) cycles a period.
    let click = "ld c,0Fh | again: ld a,c | out (0ABh),a | xor 1 | ld c,a | ld b,249 | djnz $ | jr again";
    let cases = [
        ("send 0A0h,0 | send 0A1h,254 | send 0A0h,7 | send 0A1h,0BEh | send 0A0h,8 | send 0A1h,15", 440.40),
        (&scc, 440.40),
        (&fm_note("7Ch", "7Dh"), 439.99),
        (click, 3_579_545.0 / (2.0 * (14.0 * 249.0 - 5.0 + 51.0))),
    ];
    for (body, hertz) in cases {
        assert_pitch(
            &start("a.rom", &with_banks(msx_program(body), 8), &[("franky_mapper", "konami-scc")])
                .after(60)
                .host
                .sound,
            hertz,
        );
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn msx_music_is_found_by_its_signature_only_while_fm_is_on() {
    let rom = msx_program(&format!(
        "ld hl,4018h | next: ld a,2 | call 0Ch | report | inc l | bit 5,l | jr z,next | {}",
        fm_note("7Ch", "7Dh")
    ));
    assert_eq!(start("a.rom", &rom, &[]).after(1).results(8), b"APRLOPLL");
    let mut core = start("a.rom", &rom, &[("franky_fm", "off")]).after(10);
    assert_eq!((core.results(8), pitch(&core.host.sound)), (vec![0xFF; 8], 0.0));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_bios_says_50_hz_only_on_pal() {
    let rom = msx_program("ld a,(2Bh) | and 80h | report");
    assert_eq!(
        ["ntsc", "pal"]
            .map(|region| start("a.rom", &rom, &[("franky_region", region)]).after(1).results(1)[0]),
        [0, 0x80]
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_system_bios_is_found_in_any_case_and_a_bad_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().to_str().unwrap();
    let rom = msx_program("ld a,(7FFFh-4000h) | report");
    let load = |bios| {
        start_on(
            Host { system_folder: CString::new(name).ok(), ..Host::with_options([("franky_bios", bios)]) },
            "a.rom",
            &rom,
        )
    };
    load("system").assert_told(&["MSX.ROM", name]);
    std::fs::write(folder.path().join("Msx.Rom"), [0; 100]).unwrap();
    load("system").assert_told(&["Msx.Rom", name, "100 bytes"]);

    let bios = assemble("org 0 | send 0A8h,0F4h | ld hl,(4002h) | jp (hl) | ds 8000h-$,42");
    std::fs::write(folder.path().join("Msx.Rom"), bios).unwrap();
    let mut core = load("system").after(1);
    assert_eq!(core.results(1), [42]);
    // A state brings its BIOS with it, where that is to be had.
    let (state, mut peer) = (core.save(), load("built-in"));
    assert!(peer.restore(&state) && peer.save() == state);
    let mut stranger = start("a.rom", &rom, &[]);
    assert!(!stranger.restore(&state));
    stranger.assert_told(&["franky_bios"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_basic_cartridge_is_refused_and_msx2_video_is_noticed_once() {
    let mut core = Core::open(&library(), Host::default());
    assert!(!core.load(Some(b"a.rom"), Some(b"AB\0\0\0\0\0\0\x10\x80\0\0\0\0\0\0\0\x19\x80\x0A\0")));
    core.assert_told(&["BASIC", "franky_bios"]);
    start(
        "a.rom",
        &msx_program("again: send 99h,6 | send 99h,80h | jr again"),
        &[("franky_machine", "msx1")],
    )
    .after(10)
    .assert_told(&["MSX1", "franky_machine", "msx2+"]);
    assert!(start("a.rom", MSX_DEMO, &[]).after(10).host.messages.is_empty());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_joystick_pulls_nothing_low_while_its_own_pin_8_is_high() {
    let reads = [0x0F, 0x1F, 0x2F, 0x4F, 0x5F, 0x6F].map(|control| {
        format!("send 0A0h,15 | send 0A1h,{control} | send 0A0h,14 | in a,(0A2h) | and 3Fh | report")
    });
    let mut core = start("a.rom", &msx_program(&reads.join("|")), &[]);
    core.host.pads[..2].copy_from_slice(&[RIGHT, UP]);
    assert_eq!(core.after(2).results(6), [0x37, 0x3F, 0x37, 0x3E, 0x3E, 0x3F]);
}
