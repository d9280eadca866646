//! SCREEN 5 to 12.

use super::*;

#[test]
fn screen_5_has_four_pages_of_128_bytes_a_line() {
    let mut rig = Rig::new(SCREEN_5);
    for page in 0..4 {
        rig.poke(page * 0x8000 + 191 * 128 + 127 - page, &[0x82]);
    }
    for page in 0..4 {
        rig.set(2, 0x1F | (page as u8) << 5);
        let shot = rig.frame();
        assert_eq!([shot.find(8), shot.find(2)], [[(254 - 2 * page, 191)], [(255 - 2 * page, 191)]]);
    }
}

#[test]
fn screen_6_has_two_bits_a_pixel_and_a_backdrop_for_even_and_odd_ones() {
    let mut rig = Rig::new(SCREEN_6);
    rig.set_all(&[(2, 0x5F), (7, 0b1110)]);
    rig.poke(0x1_0000 + 128 + 126, &[0b01_10_11_01]);
    let shot = rig.frame();
    assert_eq!((shot.size(), shot.inks(504, 1)), ((512, 192), [1, 2, 3, 1, 3, 2, 3, 2]));
    rig.set(8, SPRITES_OFF | TP);
    assert_eq!(rig.frame().inks(508, 1), [0; 4]);
    rig.set(1, 0);
    assert_eq!(rig.frame().inks(504, 1), [3, 2, 3, 2]);
}

#[test]
fn screen_7_has_two_pages_of_256_bytes_a_line() {
    let mut rig = Rig::new(SCREEN_7);
    rig.poke(256 + 254, &[0x12, 0x30]);
    rig.poke(0x1_0000 + 256 + 254, &[0x56, 0x78]);
    for (r2, inks) in [(0x1F, [1, 2, 3, BACKDROP]), (0x3F, [5, 6, 7, 8]), (0x5F, [1, 2, 3, BACKDROP])] {
        rig.set(2, r2);
        assert_eq!(rig.frame().inks(508, 1), inks);
    }
}

#[test]
fn r2s_low_bits_mask_the_line() {
    for (screen, pitch) in [(SCREEN_5, 128), (SCREEN_7, 256)] {
        let mut rig = Rig::new(screen);
        rig.poke(3 * pitch, &[0x80]);
        rig.set(2, 0x0E);
        assert_eq!(rig.frame().find(8), [3, 11, 131, 139].map(|y| (0, y)));
    }
}

fn screen_8_colour(byte: u8) -> Rgb {
    let byte = u16::from(byte);
    rgb((byte >> 2 & 7) << 8 | (byte >> 5) << 4 | [0, 2, 4, 7][usize::from(byte & 3)])
}

#[test]
fn screen_8_has_256_fixed_colours_and_r7_is_one_of_them() {
    let mut rig = Rig::new(SCREEN_8);
    let bytes: Vec<u8> = (0..=255).collect();
    rig.poke(0x1_0100, &bytes);
    rig.set(2, 0x3F);
    assert_eq!(rig.frame().0[1], bytes.into_iter().map(screen_8_colour).collect::<Vec<_>>());
    rig.set_all(&[(1, 0), (7, 0xA6)]);
    assert_eq!(rig.frame().0[1][0], screen_8_colour(0xA6));
}

fn yjk_bytes(ys: [i32; 4], j: i32, k: i32) -> [u8; 4] {
    std::array::from_fn(|pixel| (ys[pixel] << 3 | [k, k >> 3, j, j >> 3][pixel] & 7) as u8)
}

fn yjk_colour(y: i32, j: i32, k: i32) -> Rgb {
    fine_rgb([y + j, y + k, (5 * y - 2 * j - k + 2).div_euclid(4)].map(|level| level.clamp(0, 31)))
}

#[test]
fn screen_12_gives_every_y_j_and_k_its_colour() {
    let mut rig = Rig::new(SCREEN_8);
    rig.set(25, YJK);
    for first in (0..32).step_by(4) {
        let ys = [0, 1, 2, 3].map(|step| first + step);
        let pairs = || (-32..32).flat_map(|j| (-32..32).map(move |k| (j, k)));
        rig.poke(0, &pairs().flat_map(|(j, k)| yjk_bytes(ys, j, k)).collect::<Vec<_>>());
        let expected: Vec<_> = pairs().flat_map(|(j, k)| ys.map(|y| yjk_colour(y, j, k))).collect();
        assert!(rig.frame().0[..64].concat() == expected, "Y from {first}");
    }
}

#[test]
fn yae_shows_the_palette_where_bit_3_is_set_and_the_low_bits_still_count() {
    for screen in [SCREEN_7, SCREEN_8] {
        let mut rig = Rig::new(screen);
        rig.set(25, YJK | YAE);
        rig.poke(0, &yjk_bytes([8 << 1 | 1, 20, 1, 6], -11, 13));
        let shot = rig.frame();
        assert_eq!((shot.size().0, shot.ink(0, 0), shot.ink(2, 0)), (256, 8, BACKDROP));
        assert_eq!([shot.0[0][1], shot.0[0][3]], [20, 6].map(|y| yjk_colour(y, -11, 13)));
    }
}

#[test]
fn yae_alone_does_nothing_and_nor_does_yjk_on_a_v9938() {
    for (version, r25) in [(Version::V9958, YAE), (Version::V9938, YJK)] {
        let mut rig = Rig::of(version, SCREEN_8);
        rig.poke(0, &[0x8B]);
        let before = rig.frame();
        rig.set(25, r25);
        assert!(rig.frame() == before);
    }
}

#[test]
fn yjk_comes_four_pixels_later_in_a_border_from_the_palette() {
    let mut rig = Rig::new(SCREEN_8);
    rig.chip.screen.border = Border::Full;
    rig.set(25, YJK);
    let shot = rig.frame();
    let picture: Vec<_> = (0..284).filter(|&x| shot.ink(x, 100) != BACKDROP).collect();
    assert_eq!(picture, (13 + 4..13 + 4 + 256).collect::<Vec<_>>());
}

/// The first pixel is 2 on the even page, and 3 on the odd one, which is selected.
fn two_pages(screen: Screen) -> Rig {
    let mut rig = Rig::new(screen);
    let (page, pitch) = if screen == SCREEN_7 { (0x1_0000, 256) } else { (0x8000, 128) };
    for line in 0..192 {
        rig.poke(line * pitch, &[0x20]);
        rig.poke(page + line * pitch, &[0x30]);
    }
    rig.set(2, 0x3F);
    rig
}

#[test]
fn the_even_page_shows_while_blink_is_on() {
    for screen in [SCREEN_5, SCREEN_7] {
        let mut rig = two_pages(screen);
        rig.go_to(1, 0);
        rig.set(13, 0x11);
        let pages: Vec<_> = (0..21).map(|_| rig.frame().ink(0, 0)).collect();
        assert_eq!(pages, [&[2; 10][..], &[3; 10], &[2]].concat());
    }
}

#[test]
fn r1_bit_2_makes_blink_count_lines() {
    let mut rig = two_pages(SCREEN_5);
    rig.set(1, 0x44);
    rig.go_to(Z, 0);
    rig.set(13, 0x12);
    let shot = rig.frame();
    assert!((0..192).all(|y| shot.ink(0, y) == if y % 30 < 10 { 2 } else { 3 }));
}

#[test]
fn eo_shows_the_even_page_while_the_field_bit_is_0() {
    let mut rig = two_pages(SCREEN_5);
    rig.set(9, EO);
    let mut fields = [0; 2].map(|_| (rig.frame().ink(0, 0), rig.has(FIELD)));
    fields.sort();
    assert_eq!(fields, [(2, false), (3, true)]);
    rig.set(2, 0x1F);
    assert_eq!([0; 2].map(|_| rig.frame().ink(0, 0)), [2, 2]);
}

#[test]
fn interlace_with_eo_gives_the_even_page_the_even_lines() {
    let mut rig = two_pages(SCREEN_7);
    rig.set(9, INTERLACE | EO);
    for _ in 0..3 {
        let shot = rig.frame();
        assert_eq!(shot.size(), (512, 384));
        assert!((0..384).all(|y| shot.ink(0, y) == [2, 3][y % 2]));
    }
    rig.set(9, INTERLACE | LN);
    let shot = rig.frame();
    assert_eq!((shot.size(), shot.ink(0, 0) == 3 || shot.ink(0, 1) == 3), ((512, 424), true));
}

#[test]
fn interlace_draws_the_field_with_bit_1_lower() {
    let mut rig = two_pages(SCREEN_5);
    rig.set(9, INTERLACE);
    for _ in 0..4 {
        rig.go_to(1, 0);
        let r2 = if rig.has(FIELD) { 0x1F } else { 0x3F };
        rig.set(2, r2);
        rig.frame();
    }
    let shot = Shot::of(&rig.chip);
    assert!((0..384).all(|y| shot.ink(0, y) == [3, 2][y % 2]));
}

#[test]
fn r26_scrolls_left_by_eights_and_r27_right_by_ones_in_every_bitmap_mode() {
    for (screen, r25, pitch, scale) in [
        (SCREEN_5, 0, 128, 1),
        (SCREEN_6, 0, 128, 2),
        (SCREEN_7, 0, 256, 2),
        (SCREEN_8, 0, 256, 1),
        (SCREEN_8, YJK, 256, 1),
    ] {
        let mut rig = Rig::new(screen);
        rig.set(25, r25);
        rig.poke(0, &(0..pitch).map(|x| (x * 37 + 11) as u8).collect::<Vec<_>>());
        let mut expected = rig.frame().0.swap_remove(0);
        expected.rotate_left((8 * 5 - 3) * scale);
        rig.set_all(&[(26, 32 + 5), (27, 3)]);
        let scrolled = rig.frame().0.swap_remove(0);
        rig.set(1, 0);
        expected[..3 * scale].copy_from_slice(&rig.frame().0[0][..3 * scale]);
        assert_eq!(scrolled, expected);
    }
}

#[test]
fn sp2_lays_the_two_pages_side_by_side() {
    for (screen, scale) in [(SCREEN_5, 1), (SCREEN_7, 2)] {
        let mut rig = two_pages(screen);
        rig.set(25, SP2);
        for (r2, r26, x, ink) in
            [(0x3F, 0, 0, 2), (0x3F, 1, 248, 3), (0x3F, 32, 0, 3), (0x3F, 33, 248, 2), (0x1F, 1, 248, 2)]
        {
            rig.set_all(&[(2, r2), (26, r26)]);
            assert_eq!(rig.frame().ink(x * scale, 0), ink);
        }
    }
}

#[test]
fn msk_makes_the_left_eight_pixels_border() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0, &[0x88; 128]);
    rig.set_all(&[(25, MSK), (27, 5)]);
    assert_eq!(rig.frame().find(8), (8..256).map(|x| (x, 0)).collect::<Vec<_>>());
}

#[test]
fn r23_scrolls_through_256_lines() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(255 * 128, &[0x80]);
    rig.poke(1, &[0x80]);
    rig.set(23, 200);
    assert_eq!(rig.frame().find(8), [(0, 55), (2, 56)]);
}

#[test]
fn a_change_of_any_one_byte_shows_in_the_next_frame() {
    for (screen, page, pitch) in [(SCREEN_5, 0x8000, 128), (SCREEN_8, 0x1_0000, 256)] {
        let mut rig = Rig::new(screen);
        rig.set_all(&[(2, 0x3F), (25, SP2)]);
        // Half of each page shows.
        for (r26, left_page, right_page) in [(16, 0, page), (48, page, 0)] {
            rig.set(26, r26);
            for address in [left_page + pitch - 2, left_page + pitch - 1, right_page, right_page + 1] {
                let before = rig.frame();
                rig.poke(address, &[0x88]);
                assert!(rig.frame() != before, "{address:X}");
            }
        }
    }
}
