//! The status registers and interrupts in time.

use super::*;

/// R0 of SCREEN 5, with the line interrupt on.
const WITH_IE1: u8 = 0x16;

fn has_fh(rig: &mut Rig) -> bool {
    rig.status(1) & 1 != 0
}

fn interrupts(rig: &mut Rig) -> bool {
    rig.chip.run_until(rig.now);
    rig.chip.interrupt_time() <= rig.now
}

/// Where the chip says that INT will fall, as `Rig::when` gives it.
fn promised(rig: &mut Rig) -> (u32, u32) {
    let time = rig.chip.interrupt_time() - INTERRUPT_SETUP;
    rig.wait(time - rig.now);
    rig.when(|_| true)
}

#[test]
fn fixed_bits_name_the_chip() {
    for (version, s1) in [(Version::V9938, 0), (Version::V9958, 4)] {
        let mut rig = Rig::of(version, SCREEN_5);
        assert_eq!((rig.status(1), rig.status(2) & 0x9D), (s1, 0x0C));
        assert_eq!([4, 6, 9].map(|number| rig.status(number)), [0xFE, 0xFC, 0xFE]);
        assert!((10..16).all(|number| rig.status(number) == 0xFF));
    }
}

#[test]
fn vr_and_the_frame_flag_keep_to_tick_202() {
    for (r9, r18, top, height) in [
        (0, 0, 42, 192),
        (LN, 0, 32, 212),
        (PAL, 0, 69, 192),
        (PAL | LN, 0, 59, 212),
        (0, 0x70, 35, 192),
        (LN, 0x80, 40, 212),
    ] {
        let mut rig = Rig::new(SCREEN_5);
        rig.set_all(&[(9, r9), (18, r18)]);
        assert_eq!(rig.when(|rig| !rig.has(VR)), moment(top - 1, 202));
        assert_eq!(rig.when(|rig| rig.has(VR)), moment(top + height, 202));
        assert_eq!([0; 2].map(|_| rig.status(0) & 0x80), [0x80, 0]);
        assert_eq!(rig.when(|rig| rig.status(0) & 0x80 != 0), moment(top + height, 202));
    }
}

#[test]
fn hr_lasts_312_ticks_from_the_right_border_and_404_in_text() {
    for (screen, r18, start, length) in [
        (SCREEN_5, 0, 1282, 312),
        (TEXT_40, 0, 1254, 404),
        (TEXT_80, 0, 1254, 404),
        (SCREEN_1, 0x07, 1282 - 28, 312),
        (SCREEN_1, 0x08, 1282 + 32, 312),
    ] {
        let mut rig = Rig::new(screen);
        rig.set(18, r18);
        for line in [5, 100] {
            rig.go_to(line, 600);
            assert_eq!(rig.when(|rig| rig.has(HR)), moment(line, start));
            assert_eq!(rig.when(|rig| !rig.has(HR)), moment(line, start + length));
        }
    }
}

#[test]
fn the_field_bit_flips_and_50_or_60_hz_is_taken_as_the_field_starts() {
    let mut rig = Rig::new(SCREEN_5);
    rig.go_to(0, 0);
    for (r9, lines, region) in [
        (PAL, 262, Region::Pal),
        (PAL | INTERLACE, 313, Region::Pal),
        (0, 313, Region::Ntsc),
        (0, 262, Region::Ntsc),
    ] {
        let (start, field) = (rig.now, rig.has(FIELD));
        rig.wait(1);
        rig.set(9, r9);
        rig.when(|rig| rig.has(FIELD) != field);
        assert_eq!((rig.now - start, rig.chip.region()), (lines * LINE, region));
    }
}

#[test]
fn the_frame_interrupt_follows_flag_and_enable() {
    let mut rig = Rig::new(SCREEN_5);
    assert_eq!(rig.chip.interrupt_time(), NEVER);
    rig.set(1, 0x60);
    assert_eq!(promised(&mut rig), moment(Z + 192, 202));
    rig.wait(1000);
    assert!(interrupts(&mut rig));
    rig.set(1, 0x40);
    assert!(!interrupts(&mut rig));
    rig.set(1, 0x60);
    rig.status(1);
    assert!(interrupts(&mut rig));
    rig.status(0);
    assert!(!interrupts(&mut rig));
}

#[test]
fn the_line_interrupt_comes_at_the_right_border_of_its_scrolled_line() {
    for (r19, r23, r18, line, tick) in [
        (0, 0, 0, Z, 1282),
        (100, 30, 0, Z + 70, 1282),
        (10, 200, 0, Z + 66, 1282),
        (100, 0, 0x78, Z + 93, 1314),
        (219, 0, 0, 261, 1282),
        (220, 0, 0, 0, 1282),
        (234, 0, 0, 14, 1282),
    ] {
        let mut rig = Rig::new(SCREEN_5);
        rig.set_all(&[(19, r19), (23, r23), (18, r18)]);
        rig.wait(LINE);
        rig.set(0, WITH_IE1);
        assert_eq!(rig.when(interrupts), moment(line, tick));
        assert_eq!([0; 2].map(|_| has_fh(&mut rig)), [true, false]);
        assert_eq!(promised(&mut rig), moment(line, tick));
    }
}

#[test]
fn a_line_beyond_14_of_the_next_field_never_matches() {
    let mut rig = Rig::new(SCREEN_5);
    rig.set_all(&[(19, 235), (0, WITH_IE1)]);
    rig.wait(3 * 262 * LINE);
    assert_eq!((has_fh(&mut rig), rig.chip.interrupt_time()), (false, NEVER));
    rig.set(9, PAL);
    assert_eq!(rig.when(has_fh), moment(69 + 235, 1282));
}

#[test]
fn with_ie1_fh_holds_int_until_s1_is_read_or_ie1_cleared() {
    let releases: [fn(&mut Rig); 2] =
        [|rig| _ = rig.status(1), |rig| rig.set_all(&[(0, 0x06), (0, WITH_IE1)])];
    for release in releases {
        let mut rig = Rig::new(SCREEN_5);
        rig.set_all(&[(19, 10), (0, WITH_IE1)]);
        rig.go_to(Z + 100, 0);
        rig.status(0);
        assert!(interrupts(&mut rig));
        release(&mut rig);
        assert!(!interrupts(&mut rig) && !has_fh(&mut rig));
    }
}

#[test]
fn without_ie1_fh_lasts_288_ticks_and_316_in_text() {
    for (screen, start, length) in [(SCREEN_5, 1282, 288), (TEXT_40, 1254, 316)] {
        let mut rig = Rig::new(screen);
        rig.set(19, 10);
        assert_eq!(rig.when(has_fh), moment(Z + 10, start));
        assert!(!interrupts(&mut rig));
        assert_eq!(rig.when(|rig| !has_fh(rig)), moment(Z + 10, start + length));
        rig.set(0, screen[0] | 0x10);
        assert!(!interrupts(&mut rig) && !has_fh(&mut rig));
    }
}

#[test]
fn without_ie1_fh_of_the_last_line_lasts_into_the_next_field() {
    let mut rig = Rig::new(SCREEN_5);
    rig.set(19, 219);
    assert_eq!(rig.when(has_fh), moment(261, 1282));
    assert_eq!(rig.when(|rig| !has_fh(rig)), moment(0, 1282 + 288 - 1368));
}

#[test]
fn no_frame_interrupt_is_promised_for_a_line_that_the_field_lacks() {
    let mut rig = Rig::new(SCREEN_5);
    rig.set_all(&[(18, 0x80), (1, 0x60)]);
    rig.go_to(100, 0);
    // Z is 50, so 212 lines end on line 262.
    rig.set(9, LN);
    assert_eq!(promised(&mut rig), moment(40 + 212, 202));
}

#[test]
fn the_promised_line_interrupt_allows_for_what_is_taken_at_tick_144() {
    for (tick_of_write, r19, tick) in [(100, 50, 1314), (600, 50, 1282), (600, 51, 1314)] {
        let mut rig = Rig::new(SCREEN_5);
        rig.go_to(Z + 50, tick_of_write);
        rig.set_all(&[(19, r19), (0, WITH_IE1), (18, 0x08)]);
        assert_eq!(promised(&mut rig), moment(Z + u32::from(r19), tick));
    }
}
