//! Where the picture lies, and what changes under the beam.

use super::*;

/// With the full border, the first line and the first pixel of picture that are shown.
const FIRST_LINE: usize = 16;
const LEFT: usize = 13;

/// SCREEN 5, with page 0 all colour 8.
fn filled() -> Rig {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0, &[0x88; 0x8000]);
    rig
}

/// The first and last pixel of picture.
fn corners(rig: &mut Rig) -> [(usize, usize); 2] {
    rig.chip.screen.border = Border::Full;
    rig.frame();
    let pixels = rig.frame().find(8);
    [pixels[0], pixels[pixels.len() - 1]].map(|(x, y)| (x, y + FIRST_LINE))
}

#[test]
fn the_picture_starts_on_line_z() {
    for (r9, top, height) in [(0, 42, 192), (LN, 32, 212), (PAL, 69, 192), (PAL | LN, 59, 212)] {
        let mut rig = filled();
        rig.set(9, r9);
        assert_eq!(rig.frame().size(), (256, height));
        assert_eq!(corners(&mut rig), [(LEFT, top), (LEFT + 255, top + height - 1)]);
    }
}

#[test]
fn r18_moves_the_picture_and_leaves_nothing_behind() {
    let mut rig = filled();
    for (r18, left, top) in [(0x88, 21, 50), (0x77, 6, 35), (0xF1, 12, 43), (0x1F, 14, 41), (0, 13, 42)] {
        rig.set(18, r18);
        assert_eq!(corners(&mut rig), [(left, top), (left + 255, top + 191)]);
    }
}

#[test]
fn a_picture_that_moves_up_has_border_below_it_at_once() {
    let mut rig = filled();
    rig.frame();
    rig.set(18, 0x70);
    assert_eq!(rig.frame().find(8).len(), 256 * (192 - 7));
}

#[test]
fn ln_fixes_z_when_the_picture_starts() {
    let mut rig = filled();
    rig.go_to(20, 0);
    rig.set(9, LN);
    assert_eq!(rig.when(|rig| !rig.has(VR)), moment(31, 202));
    rig.go_to(100, 0);
    rig.set(9, 0);
    assert_eq!(rig.when(|rig| rig.has(VR)), moment(32 + 192, 202));
}

#[test]
fn overscan_fills_both_borders_and_has_no_frame_flag() {
    let mut rig = Rig::new(SCREEN_5);
    rig.chip.screen.border = Border::Full;
    for line in 0..256 {
        rig.poke(128 * line, &[line as u8]);
    }
    rig.set_all(&[(9, LN), (23, 7), (8, SPRITES_ON | TP)]);
    rig.poke(SPRITE_ATTRIBUTES, &[229, 100, 0, 0, 0xD8]);
    rig.poke(SPRITE_COLOURS, &[9]);
    rig.poke(SPRITE_PATTERNS, &[0x80]);
    rig.go_to(0, 0);
    rig.status(0);
    for _ in 0..2 {
        rig.go_to(32 + 200, 0);
        rig.set(9, 0);
        rig.go_to(32 + 220, 0);
        rig.set(9, LN);
        assert!(!rig.has(VR) && rig.status(0) & 0x80 == 0);
    }
    rig.go_to(32 + 200, 0);
    rig.set(9, 0);
    let shot = rig.frame();
    for row in 0..shot.size().1 {
        let line = (row + FIRST_LINE + 256 - 32 + 7) as u8;
        assert_eq!(shot.inks(LEFT, row), [line >> 4, line & 15], "row {row}");
    }
    assert_eq!(shot.ink(LEFT + 100, 32 + 230 - 7 - FIRST_LINE), 9);
}

/// The first pixel that differs, after a change as the beam is at a tick of picture line 50.
fn first_change(mut rig: Rig, tick: u32, change: impl FnOnce(&mut Rig)) -> (usize, usize) {
    let before = rig.frame().0.concat();
    rig.go_to(Z + 50, tick);
    change(&mut rig);
    let first =
        rig.frame().0.concat().iter().zip(before).position(|(&after, before)| after != before).unwrap();
    (first % 256, first / 256)
}

#[test]
fn colours_tables_scrolls_and_ram_change_in_mid_line() {
    let tick = 258 + 4 * 120;
    let blank = || Rig::new(SCREEN_5);
    assert_eq!(first_change(filled(), tick, |rig| rig.set_palette(8, 0x070)), (120, 50));
    assert_eq!(first_change(blank(), tick, |rig| rig.set(7, 2)), (120, 50));
    assert_eq!(first_change(blank(), tick, |rig| rig.set(8, SPRITES_OFF | TP)), (120, 50));
    assert_eq!(first_change(filled(), tick, |rig| rig.set(2, 0x3F)), (120, 50));
    assert_eq!(first_change(blank(), tick, |rig| rig.poke(50 * 128, &[0x88; 128])), (120, 50));
    assert_eq!(first_change(Rig::new(SCREEN_8), tick, |rig| rig.poke(50 * 256, &[0x88; 256])), (120, 50));
    for number in [23, 26, 27] {
        let mut rig = blank();
        rig.poke(0, &(0..0x8000).map(|at| (((at + at / 128) % 7 + 1) * 0x11 + 8) as u8).collect::<Vec<_>>());
        assert_eq!(first_change(rig, tick, |rig| rig.set(number, 1)), (120, 50), "R{number}");
    }
}

#[test]
fn mode_display_and_horizontal_adjust_wait_for_tick_144() {
    for (number, value) in [(0, 0x0C), (1, 0), (18, 0x0F)] {
        for (tick, line) in [(138, 50), (150, 51), (700, 51)] {
            assert_eq!(first_change(filled(), tick, |rig| rig.set(number, value)), (0, line), "R{number}");
        }
    }
}

#[test]
fn one_wide_line_makes_the_whole_picture_wide() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0, &[0x80]);
    rig.poke(100 * 128, &[0xC0]);
    rig.set(7, 0);
    for first in [8, 9] {
        rig.poke(0, &[first << 4]);
        rig.go_to(Z + 100, 0);
        rig.select(SCREEN_6);
        rig.select(SCREEN_5);
        let shot = rig.frame();
        assert_eq!(
            (shot.size(), shot.inks(0, 0), shot.inks(0, 100)),
            ((512, 192), [first, first, 0], [3, 0, 0])
        );
    }
    assert_eq!(rig.frame().size(), (256, 192));
}
