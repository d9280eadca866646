//! What is shown of a program that drives the 3-D glasses.

use crate::support::*;

const LEFT_EYE: u32 = 0x00FF00;
const RIGHT_EYE: u32 = 0x0000FF;

/// Shows green and blue in turn, and with `shutter` tells the glasses.
fn flickering(shutter: &str) -> Vec<u8> {
    sega_program(
        "register 1,20h | ei",
        &format!(
            "interrupt: inc b | ld a,b | and 1 | {shutter} | ld c,0Ch | jr nz,paint | ld c,30h
             paint: send CONTROL,10h | send CONTROL,0C0h | ld a,c | out (0BEh),a | ret"
        ),
    )
}

/// The first and last pixels of two frames.
fn corners(rom: &[u8], choice: &str) -> [[u32; 2]; 2] {
    let mut core = start("a.sms", rom, &[("franky_glasses", choice)]).after(10);
    let mut seen = [(); 2].map(|()| {
        core.run(1);
        [core.host.pixels[0], core.host.pixels[core.host.pixels.len() - 1]]
    });
    seen.sort();
    seen
}

#[test]
#[ignore = "needs the package pasmo"]
fn each_choice_is_steady_but_both() {
    let rom = flickering("ld (0FFFBh),a");
    assert_eq!(corners(&rom, "left"), [[LEFT_EYE; 2]; 2]);
    assert_eq!(corners(&rom, "right"), [[RIGHT_EYE; 2]; 2]);
    assert_eq!(corners(&rom, "both"), [[RIGHT_EYE; 2], [LEFT_EYE; 2]]);
    assert_eq!(corners(&rom, "side-by-side"), [[LEFT_EYE, RIGHT_EYE]; 2]);
    // Green is 59 % as bright as white.
    assert_eq!(corners(&rom, "anaglyph"), [[0x9500FF; 2]; 2]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_program_that_does_not_swap_the_eyes_is_left_alone() {
    for shutter in ["nop", "ld (0DFFBh),a", "ld hl,0FFF8h | ld (hl),1"] {
        assert_eq!(corners(&flickering(shutter), "side-by-side"), [[RIGHT_EYE; 2], [LEFT_EYE; 2]]);
    }
}
