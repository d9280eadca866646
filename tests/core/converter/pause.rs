//! Pause, on a machine that has no NMI.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn f1_is_pause_whether_or_not_the_interrupt_handler_reads_the_pad() {
    for handler in ["interrupt: ret", "interrupt: in a,(0DCh) | ret"] {
        let rom = sega_program("register 1,20h | ei", &format!("{handler} | pause: inc (iy+0) | ret"));
        let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
        for (keys, pad) in [(&[282][..], 0), (&[282], 0), (&[], 0), (&[], START)] {
            (core.host.keys, core.host.pads[0]) = (keys.iter().copied().collect(), pad);
            core.run(3);
        }
        assert_eq!(core.results(1), [2]);
    }
}

/// The program counts frames of play at C100h, and Pause flips C101h.
#[track_caller]
fn assert_pauses_and_plays_at_full_pace(body: &str, routines: &str) {
    let rom = sega_program(body, routines);
    let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
    for frames_of_play in [100, 0, 100, 0, 100] {
        let before = core.results(1)[0];
        core.run(100);
        assert_eq!(core.results(1)[0].wrapping_sub(before), frames_of_play, "{body}");
        for pad in [START, 0] {
            core.host.pads[0] = pad;
            core.run(3);
        }
    }
}

const FLIP: &str = "pause: ld a,(0C101h) | cpl | ld (0C101h),a | ret";
const PLAY: &str = "in a,(0DCh) | inc (iy+0)";
const AWAIT_FRAME: &str = "in a,(CONTROL) | rla | jr nc,$-3";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_game_that_stops_reading_the_pad_comes_back_from_pause() {
    let skip = "ld a,(0C101h) | or a | jr nz,again";
    let games = [
        format!("register 1,20h | ei | again: halt | {skip}"),
        format!("register 1,20h | ei | again: halt | ld b,60 | djnz $ | in a,(7Eh) | {skip}"),
        format!("again: {AWAIT_FRAME} | {skip}"),
        format!("again: {AWAIT_FRAME} | ld hl,0C101h | still: bit 0,(hl) | jr nz,still"),
        format!("again: {AWAIT_FRAME} | ld a,(0C101h) | or a | jr z,play | halt | play:"),
    ];
    for game in games {
        assert_pauses_and_plays_at_full_pace(&format!("{game} | {PLAY} | jr again"), FLIP);
    }
    let waits_in_handler =
        "pause: ld a,(0C101h) | cpl | ld (0C101h),a | still: ld a,(0C101h) | or a | jr nz,still | ret";
    assert_pauses_and_plays_at_full_pace(
        &format!("again: {AWAIT_FRAME} | {PLAY} | jr again"),
        waits_in_handler,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn no_poll_overruns_the_line_that_a_program_waits_for_after_its_interrupt() {
    let body =
        "register 1,20h | ei | again: halt | rept 10 | nop | endm | in a,(7Eh) | cp 0C1h | jr nz,again";
    let body = format!("{body} | ld b,60 | djnz $ | ld a,(0C101h) | or a | jr nz,again | {PLAY} | jr again");
    assert_pauses_and_plays_at_full_pace(&body, FLIP);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn pause_does_nothing_to_a_program_that_it_would_crash() {
    // Its start runs through 0066h, and counts how often it does.
    let rom = assemble(
        "di | ld sp,0DFF0h | ds 66h-$ | ld hl,0C100h | inc (hl) | again: in a,(0DCh) | jr again | ds 8000h-$",
    );
    let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
    core.tap(START);
    assert_eq!(core.results(1), [1]);
    assert!(convert("a.sms", &rom, Method::Trace).verify().is_good());
}
