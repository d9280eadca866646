//! Text, and SCREEN 1 to 4.

use super::*;

#[test]
fn screen_1_colours_eight_patterns_at_a_time_and_its_tables_reach_all_ram() {
    let mut rig = Rig::new(SCREEN_1);
    rig.set_all(&[(2, 0x7F), (10, 5), (3, 0x81), (4, 0x21)]);
    rig.poke(0x1_FC21, &[9, 16]);
    rig.poke(0x1_0800 + 9 * 8 + 2, &[0x80]);
    rig.poke(0x1_0800 + 16 * 8 + 2, &[0x80]);
    rig.poke(0x1_6041, &[0x82, 0x0F]);
    let shot = rig.frame();
    assert_eq!([shot.inks(8, 10), shot.inks(16, 10)], [[8, 2], [BACKDROP, 15]]);
    rig.set(8, SPRITES_OFF | TP);
    assert_eq!(rig.frame().inks(16, 10), [0, 15]);
}

#[test]
fn screens_2_and_4_have_blocks_that_r3_and_r4_mask_apart() {
    for screen in [SCREEN_2, SCREEN_4] {
        let mut rig = Rig::new(screen);
        for (address, byte) in
            [(0x1900, 9), (0x848, 0x80), (0x48, 0x40), (0x2848, 0x82), (0x2048, 0xF3), (0x2008, 0x56)]
        {
            rig.poke(address, &[byte]);
        }
        for (number, value, inks) in [(4, 3, [8, 2]), (4, 0, [2, 8]), (3, 0x9F, [3, 15]), (3, 0x9E, [6, 5])] {
            rig.set(number, value);
            assert_eq!(rig.frame().inks(0, 64), inks);
        }
    }
}

#[test]
fn scrolling_reaches_32_rows_of_names_and_a_fourth_block() {
    let mut rig = Rig::new(SCREEN_2);
    rig.set(2, 0x10);
    rig.poke(0x4000 + 31 * 32 + 1, &[2]);
    rig.poke(0x1800 + 2 * 8 + 7, &[0x80]);
    rig.poke(0x3800 + 2 * 8 + 7, &[0x80]);
    rig.set(23, 250);
    assert_eq!(rig.frame().find(8), [(8, 5)]);
}

#[test]
fn screen_3_has_blocks_of_four_by_four() {
    let mut rig = Rig::new(SCREEN_3);
    rig.poke(0x1820, &[1]);
    rig.poke(8 + 2, &[0x82, 0xF3]);
    let shot = rig.frame();
    assert_eq!([8, 11, 12, 15].map(|y| shot.inks(3, y)), [[8, 2], [8, 2], [15, 3], [15, 3]]);
}

#[test]
fn text_has_40_cells_of_six_pixels_from_pixel_9() {
    let mut rig = Rig::new(TEXT_40);
    rig.poke(0x1800 + 40, &[1]);
    rig.poke(0x1800 + 79, &[1]);
    rig.poke(8, &[0x87]);
    assert_eq!(rig.frame().find(15), [9, 14, 243, 248].map(|x| (x, 8)));
}

#[test]
fn the_index_of_40_columns_starts_at_c00h_and_has_12_bits() {
    let mut rig = Rig::new(TEXT_40);
    rig.set_all(&[(2, 0x07), (9, LN)]);
    rig.poke(8, &[0x80]);
    rig.poke(0x1FFF, &[1]);
    rig.poke(0x1000, &[1]);
    assert_eq!(rig.frame().find(15), [23, 24].map(|column| (9 + 6 * column, 200)));
}

#[test]
fn text_has_80_cells_in_26_and_a_half_rows_and_r2_masks_them() {
    let mut rig = Rig::new(TEXT_80);
    rig.set(9, LN);
    rig.poke(8 + 3, &[0x87, 0x80]);
    rig.poke(0x1000 + 26 * 80 + 79, &[1]);
    let shot = rig.frame();
    assert_eq!((shot.size(), shot.find(15)), ((512, 212), vec![(492, 211), (497, 211)]));

    rig.poke(0x1000 + 32, &[1]);
    rig.set(2, 0x05);
    assert_eq!(rig.frame().find(15), [(210, 3), (215, 3), (210, 4), (18, 211), (23, 211)]);
}

#[test]
fn text_scrolls_only_within_its_cells_and_ignores_r26() {
    let mut rig = Rig::new(TEXT_40);
    rig.poke(0x1800 + 40, &[1]);
    rig.poke(8, &[0x80]);
    rig.set_all(&[(23, 19), (26, 5)]);
    assert_eq!(rig.frame().find(15), [(9, 13)]);
    rig.set(27, 2);
    assert_eq!(rig.frame().find(15), [(11, 13)]);
}

/// Every cell has its left pixel set, and cell 9 of row 1 is marked.
fn blinking_text() -> Rig {
    let mut rig = Rig::new(TEXT_80);
    rig.poke(0, &[0x80; 8]);
    rig.poke(0x2000 + 11, &[0x40]);
    rig.set(12, 0x82);
    rig
}

#[test]
fn marked_cells_take_r12s_colours_while_blink_is_on() {
    let mut rig = blinking_text();
    let cells = |rig: &mut Rig| {
        let shot = rig.frame();
        [8, 9, 10].map(|column| shot.inks(18 + 6 * column, 8))
    };
    assert_eq!(cells(&mut rig), [[15, BACKDROP]; 3]);
    rig.set(13, 0x10);
    assert_eq!(cells(&mut rig), [[15, BACKDROP], [8, 2], [15, BACKDROP]]);
    rig.set(12, 0x02);
    assert_eq!(cells(&mut rig)[1], [2, 2]);
}

#[test]
fn blink_times_are_tens_of_frames_and_a_write_restarts_them() {
    let mut rig = blinking_text();
    let mut runs = |times: u8, frames: usize| -> Vec<(bool, usize)> {
        rig.go_to(1, 0);
        rig.set(13, times);
        let states: Vec<bool> = (0..frames).map(|_| rig.frame().ink(72, 8) == 8).collect();
        states.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
    };
    assert_eq!(runs(0x12, 45), [(true, 10), (false, 20), (true, 10), (false, 5)]);
    assert_eq!(runs(0x12, 11), [(true, 10), (false, 1)]);
    assert_eq!(runs(0x01, 25), [(false, 25)]);
    assert_eq!(runs(0x10, 25), [(true, 25)]);
}

#[test]
fn other_modes_are_all_colour_15() {
    for (r0, r1) in [(0x02, 0x10), (0x00, 0x18), (0x02, 0x08), (0x0C, 0x00), (0x06, 0x10)] {
        assert_eq!(Rig::new([r0, r1, 0, 0, 0]).frame().find(15).len(), 256 * 192);
    }
}

#[test]
fn tiles_scroll_sideways_and_over_two_tables() {
    let mut rig = Rig::new(SCREEN_1);
    rig.poke(8, &[0x80]);
    rig.poke(0x2000, &[0x80]);
    rig.poke(0x1800, &[1]);
    rig.poke(0x9801, &[1]);
    rig.set_all(&[(26, 2), (27, 3)]);
    assert_eq!(rig.frame().find(8), [(243, 0)]);
    rig.set_all(&[(2, 0x26), (25, SP2)]);
    assert_eq!(rig.frame().find(8), [(251, 0)]);
}

/// Changes a byte as the beam is at pixel 128 of line 8. Returns whether each end of that line changes.
fn ends_changed(mut rig: Rig, address: usize, bytes: &[u8]) -> [bool; 2] {
    let before = rig.frame();
    rig.go_to(Z + 8, 258 + 4 * 128);
    rig.poke(address, bytes);
    let after = rig.frame();
    let quarter = before.size().0 / 4;
    [0, 3].map(|part| before.0[8][part * quarter..][..quarter] != after.0[8][part * quarter..][..quarter])
}

#[test]
fn names_patterns_and_colours_change_under_the_beam() {
    for (screen, address, length) in [
        (SCREEN_1, 0x1820, 32),
        (SCREEN_1, 0, 1),
        (SCREEN_1, 0x2000, 1),
        (SCREEN_2, 0x2000, 1),
        (SCREEN_3, 2, 1),
        (TEXT_40, 0x1828, 40),
        (TEXT_80, 0x1050, 80),
        (TEXT_80, 0, 1),
    ] {
        let mut rig = Rig::new(screen);
        rig.poke(0, &[0xF0; 8]);
        rig.poke(0x2000, &[0x82]);
        assert_eq!(ends_changed(rig, address, &vec![0x31; length]), [false, true], "{screen:?} {address:X}");
    }
}

#[test]
fn blink_marks_change_under_the_beam() {
    let mut rig = blinking_text();
    rig.set(13, 0x10);
    assert_eq!(ends_changed(rig, 0x2000 + 10, &[0xFF; 10]), [false, true]);
}
