//! Ports, pads and the light phaser.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ports_in_c_are_changed_where_they_are_loaded_or_translated_at_run_time() {
    let loaded = "ld l,0BFh | ld c,l | xor a | out (c),a | ld a,40h | out (c),a | dec c | push bc | ld c,0 | pop bc | ld hl,bytes | ld b,3 | otir";
    let conversion = assert_reports(&format!("{loaded} | {READ_VRAM_0}"), "bytes: db 1,2,3", &[1, 2, 3]);
    assert!(conversion.changes().all(|(what, _)| !what.contains("run time")));
    let computed = "ld a,(port) | cpl | ld c,a | ld de,4000h | out (c),e | out (c),d | inc c | ld hl,bytes | ld b,3 | otir
                    dec c | out (c),e | out (c),e | inc c | ld hl,0C100h | ini | inc iy | in h,(c) | ld a,h | report | in a,(c) | report | ld a,c | report";
    assert_reports(computed, "port: db 42h | bytes: db 4,5,6", &[4, 5, 6, 0xBE]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_v_counter_and_the_status_are_read() {
    assert_reports(
        "wait: in a,(7Eh) | cp 99 | jr nz,wait | report | register 1,20h | ei | halt | di",
        "interrupt: and 80h | report | ret",
        &[99, 0x80],
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_light_phasers_loop_sees_every_line() {
    let body = "ld b,0 | ld c,10 | start: in a,(7Eh) | cp c | jr nz,start
                again: in a,(0DDh) | and 40h | jr nz,dark | in a,(7Fh)
                dark: in a,(7Eh) | cp c | jr z,again | ld c,a | inc b | cp 110 | jr c,again | ld a,b | report";
    assert_reports_with("a.sms", &sega_program(body, ""), [0; 2], &[100]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ports_3e_and_3f_and_fm_detection_answer_as_on_a_console() {
    let body = "ld a,(0C000h) | report | irp value,0F5h,55h | send 3Fh,value | in a,(0DDh) | and 0C0h | report | endm
                send 3Eh,0AFh | send 0F2h,1 | scf | in a,(0F2h) | adc a,0 | report | send 3Eh,0ABh";
    let conversion =
        assert_reports(&format!("{body} | {}", fm_note("0F0h", "0F1h")), "", &[0xAB, 0xC0, 0, 2]);
    assert_pitch(&start("a.rom", conversion.cartridge(), &[]).after(300).host.sound, 439.99);
    let mut without = start("a.rom", conversion.cartridge(), &[("franky_fm", "off")]).after(LOADING_FRAMES);
    assert_eq!(results(&mut without, &[0; 0x20000], 4)[3], 0);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn both_pads_and_the_cursor_keys_are_read() {
    let rom = sega_program(
        "again: ld iy,0C100h | in a,(0DCh) | cpl | report | ld c,0DDh | in a,(c) | cpl | report | jr again",
        "",
    );
    let conversion = assert_reports_with("a.sms", &rom, [LEFT | A, UP | RIGHT | B], &[0x64, 0x06]);
    let mut core = start("a.rom", conversion.cartridge(), &[]).after(LOADING_FRAMES);
    for (key, lines) in [(273, 1), (274, 2), (276, 4), (275, 8), (32, 16), (308, 32)] {
        core.host.keys = [key].into();
        core.run(1);
        assert_eq!(results(&mut core, &rom, 2), [lines, 0], "key {key}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_light_phasers_loop_that_misses_lines_still_comes_to_its_end() {
    // Each frame starts the loop at the same moment, so a steady pace misses the same lines for ever.
    for delay in 8..16 {
        let body = format!(
            "register 1,20h | ei | again: halt | top: in a,(7Eh) | or a | jr nz,top
             look: call light | ld b,{delay} | djnz $ | in a,(7Eh) | cp 100 | jr c,look | jr nz,again | inc (iy+0) | jr again"
        );
        let rom = sega_program(&body, "ds 1000h-$ | light: in a,(0DDh) | cp 0BFh | ret");
        let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
        let before = core.results(1)[0];
        core.run(100);
        assert!(core.results(1)[0].wrapping_sub(before) >= 10, "delay {delay}");
    }
}
