//! The card, from the MSX's side.

use crate::support::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_program_detects_the_card_and_times_a_frame_with_a_35_cycle_loop() {
    let rom = msx_program(
        "in a,(49h) | inc a | ld a,0 | jr z,absent | inc a | absent: report
         in a,(2Bh) | report | in a,(8Ah) | report | in a,(0BFh) | report
         in a,(CONTROL) | call frame | call frame | ld a,l | report | ld a,h | report | jr $
         frame: ld hl,0 | counting: inc hl | in a,(CONTROL) | or a | jp p,counting | ret",
    );
    for (region, turns) in [("ntsc", 1707), ("pal", 2039)] {
        let results = start("timer.rom", &rom, &[("franky_region", region)]).after(6).results(6);
        assert_eq!(results[..4], [1, 0xFF, 0xFF, 0xFF]);
        assert!(u16::from_le_bytes([results[4], results[5]]).abs_diff(turns) <= 2, "{results:?}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn line_interrupts_arrive_through_h_keyi_beside_the_msxs_own() {
    let rom = msx_program(
        "poke 0FD9Ah,0C3h | ld hl,hook | ld (0FD9Bh),hl | ld hl,0C100h | ld (0C000h),hl | ld hl,0 | ld (0FC9Eh),hl
         register 10,59 | wait: in a,(48h) | cp 230 | jr nz,wait | in a,(CONTROL) | register 0,14h | ei | jr $
         hook: in a,(48h) | ld b,a | in a,(CONTROL) | ld hl,(0C000h) | ld (hl),b | inc hl | ld (0C000h),hl | ret",
    );
    let mut core = start("lines.rom", &rom, &[]).after(11);
    let lines: Vec<_> = core.results(12).into_iter().filter(|&line| line < 190).collect();
    assert_eq!(lines[..6], [59, 119, 179, 59, 119, 179]);
    let jiffy = core.memory(RETRO_MEMORY_SYSTEM_RAM)[0x3C9E];
    assert!((10..=11).contains(&jiffy), "{jiffy}");
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_psg_plays_440_hz_on_the_msxs_clock_in_both_regions() {
    let rom = msx_program("send 49h,8Eh | send 48h,0Fh | send 49h,90h");
    for region in ["ntsc", "pal"] {
        assert_pitch(&start("a.rom", &rom, &[("franky_region", region)]).after(60).host.sound, 440.40);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_no_sync_bit_holds_the_v_counter_where_sync_starts() {
    let rom = msx_program("register 0,1 | ld b,70 | djnz $ | in a,(48h) | report");
    assert_eq!(
        ["ntsc", "pal"]
            .map(|region| start("a.rom", &rom, &[("franky_region", region)]).after(2).results(1)[0]),
        [0xD5, 0xBA]
    );
}

const MSX_BLUE: u32 = 0x5455ED;
const CARD_RED: u32 = 0xFF0000;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_automatic_screen_goes_to_the_card_for_good_and_l3_flips_it() {
    let rom = msx_program(
        "ei | ld b,5 | wait: halt | djnz wait | register 7,9 | register 1,40h | halt | halt | register 1,0",
    );
    let mut core = start("a.rom", &rom, &[]).after(3);
    assert_eq!(core.host.pixel(200, 150), MSX_BLUE);
    core.run(20);
    assert_eq!(core.host.pixel(200, 150), CARD_RED);
    core.tap(L3);
    assert_eq!(core.host.pixel(200, 150), MSX_BLUE);
    core.tap(L3);
    core.set_option("franky_screen", "both");
    core.run(1);
    assert_eq!(
        (core.host.size, core.host.pixel(200, 150), core.host.pixel(456, 150)),
        ((512, 192), MSX_BLUE, CARD_RED)
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_reroute_moves_the_bios_or_the_ports_too_and_interrupts_go_on() {
    // Red through the BIOS, then green through the port; then it counts its own frame interrupts.
    let rom = msx_program(
        "ld a,(7) | report | ld bc,0907h | call 47h | ei | rept 4 | halt | endm | di | send 99h,3 | send 99h,87h | send 99h,0E0h | send 99h,81h
         poke 0FD9Fh,0C3h | ld hl,hook | ld (0FDA0h),hl | ei | jr $ | hook: ld hl,0C101h | inc (hl) | ret",
    );
    for (reroute, port, colours) in
        [("off", 0x98, [0, 0]), ("bios", 0x88, [CARD_RED; 2]), ("all", 0x88, [CARD_RED, 0x00FF00])]
    {
        let mut core = start(
            "a.rom",
            &rom,
            &[("franky_reroute", reroute), ("franky_screen", "franky"), ("franky_border", "full")],
        )
        .after(2);
        let first = core.host.pixel(0, 0);
        core.run(8);
        let before = core.results(2)[1];
        core.run(20);
        assert_eq!(
            ([first, core.host.pixel(0, 0)], core.results(2)),
            (colours, vec![port, before + 20]),
            "{reroute}"
        );
    }
}
