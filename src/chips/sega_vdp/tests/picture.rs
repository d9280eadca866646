use super::timing::HEIGHTS;
use super::*;
use crate::output::Border;

#[test]
fn only_the_older_chip_has_a_brighter_dark_blue() {
    for (mut rig, colour) in each_chip().zip([0x555567, 0x555555]) {
        rig.write(0xC000, &[0x15, 0x2A]);
        rig.name(1, 0, 1);
        assert_eq!([0, 8].map(|x| rig.frame()[0][x]), [colour, 0xAAAAAA]);
    }
}

#[test]
fn a_name_flips_its_tile_and_picks_its_palette() {
    for mut rig in each_chip() {
        rig.vram(0x101 * 32, &[0x80, 0, 0, 0]);
        rig.write(0xC011, &[0x30]);
        (0..).zip([0x101, 0x301, 0x501, 0x901]).for_each(|(column, name)| rig.name(column, 0, name));
        let picture = rig.frame();
        assert_eq!(
            (places(&picture[0], RED), places(&picture[7], RED), places(&picture[0], BLUE)),
            (vec![0, 15], vec![16], vec![24])
        );
    }
}

#[test]
fn x_scroll_wraps_whole_tiles_and_leaves_entry_0_in_the_fine_gap() {
    for mut rig in each_chip() {
        (0..3).for_each(|row| {
            [(30, 2), (31, 1)].into_iter().for_each(|(column, name)| rig.name(column, row, name))
        });
        rig.set(&[(8, 11), (0, 0x44)]);
        let picture = rig.frame();
        assert_eq!((places(&picture[15], RED), places(&picture[16], RED)), (span(248..256), span(3..11)));
        assert_eq!((picture[16][0], places(&picture[16], GREEN)), (BLACK, span(251..256)));
    }
}

#[test]
fn y_scroll_wraps_at_224_and_the_lock_holds_the_last_eight_columns() {
    for mut rig in each_chip() {
        (0..32).for_each(|column| rig.name(column, 0, 1));
        rig.set(&[(9, 200), (8, 3), (0, 0x84)]);
        let picture = rig.frame();
        assert_eq!((places(&picture[0], RED), places(&picture[24], RED)), (span(195..256), span(3..195)));
    }
}

#[test]
fn the_blanked_left_column_shows_the_backdrop_over_sprites_and_can_be_cropped() {
    for mut rig in each_chip() {
        rig.sprites(&[[9, 4, 1]]);
        assert_eq!(rig.vdp.picture(true).width, 256);
        rig.set(&[(0, 0x24)]);
        let row = &rig.frame()[10];
        assert_eq!(
            (places(row, WHITE), places(row, RED), rig.vdp.picture(true).width),
            (span(0..8), span(8..12), 248)
        );
    }
}

#[test]
fn the_lowest_sprite_wins_and_a_priority_tiles_colours_cover_it() {
    for mut rig in each_chip() {
        rig.sprites(&[
            [0xFF, 4, 1],
            [0xFF, 8, 2],
            [0xFF, 20, 1],
            [0xFF, 252, 2],
            [0xD0, 0, 0],
            [0xFF, 100, 1],
        ]);
        [(0, 0x1000), (3, 0x1003), (1, 3)].into_iter().for_each(|(column, name)| rig.name(column, 0, name));
        let row = &rig.frame()[0];
        assert_eq!(places(row, RED), [span(4..12), span(20..24)].concat());
        assert_eq!(places(row, GREEN), [span(12..16), span(252..256)].concat());
    }
}

#[test]
fn a_ninth_sprite_is_drawn_only_with_the_limit_off() {
    for mut rig in each_chip() {
        rig.sprites(&(0..9).map(|n| [9, 8 * n, 1]).collect::<Vec<_>>());
        assert_eq!(places(&rig.frame()[10], RED), span(0..64));
        rig.vdp.set_look(VdpLook { every_sprite: true, ..VdpLook::default() });
        assert_eq!(places(&rig.frame()[10], RED), span(0..72));
    }
}

#[test]
fn the_older_chip_widens_only_the_first_n_minus_4_zoomed_sprites() {
    for count in [1, 4, 6, 8] {
        for mut rig in each_chip() {
            rig.set(&[(1, 0x41)]);
            rig.sprites(&(0..count).map(|n| [9, 20 * n, 1]).collect::<Vec<_>>());
            let wide =
                usize::from(if rig.vdp.revision == Sega5124 { count.saturating_sub(4) } else { count });
            let expected: Vec<_> = (0..count.into())
                .flat_map(|n: usize| 20 * n..20 * n + if n < wide { 16 } else { 8 })
                .collect();
            assert_eq!(places(&rig.frame()[25], RED), expected);
        }
    }
}

#[test]
fn registers_2_to_6_mask_addresses_on_the_older_chip_only() {
    type Case = ((u8, u8), fn(&mut Rig), (usize, usize), [Rgb; 2]);
    let cases: [Case; 5] = [
        ((2, 0xFE), |rig| rig.name(0, 0, 1), (128, 0), [RED, BLACK]),
        ((3, 0xFE), |rig| rig.name(0, 0, 3), (0, 0), [RED, BLUE]),
        (
            (4, 0xFE),
            |rig| (rig.name(0, 0, 65), rig.vram(65 * 32, &[0, 0, 0xFF, 0]), rig.write(0xC004, &[0x0C])).0,
            (0, 0),
            [BLACK, GREEN],
        ),
        ((5, 0xFE), |rig| rig.vram(SPRITES, &[9, 0xD0]), (10, 9), [GREEN, BLACK]),
        ((6, 0xF8), |rig| rig.sprites(&[[9, 0, 0xC1]]), (10, 0), [RED, BLACK]),
    ];
    for (register, prepare, (y, x), colours) in cases {
        for (mut rig, colour) in each_chip().zip(colours) {
            rig.set(&[register]);
            rig.vram(0x10 * 32, &[0, 0xFF, 0, 0]);
            prepare(&mut rig);
            if register.0 == 5 {
                // The tile is then read from the second Y, D0h.
                rig.vram(0xD0 * 32, &[0, 0xFF, 0, 0]);
            }
            assert_eq!(rig.frame()[y][x], colour, "register {}", register.0);
        }
    }
}

#[test]
fn all_sixteen_mode_bit_settings_give_the_documented_mode() {
    use Mode::{Four, InvalidText as Text};
    let older = [Four, Text, Four, Text, Four, Text, Four, Text].map(|mode| (mode, 192));
    let newer = [
        (Four, 192),
        (Text, 192),
        (Four, 192),
        (Four, 224),
        (Four, 192),
        (Text, 192),
        (Four, 240),
        (Four, 192),
    ];
    for bits in 0..16u8 {
        for (mut rig, modes) in each_chip().zip([older, newer]) {
            rig.set(&[(0, bits >> 1 & 4 | bits & 2), (1, 0x40 | (bits & 4) << 1 | (bits & 1) << 4)]);
            let expected = if bits < 8 { (Mode::Tms, 192) } else { modes[usize::from(bits - 8)] };
            assert_eq!((rig.vdp.mode, rig.frame().len()), expected, "{bits:04b}");
        }
    }
}

#[test]
fn the_eight_tms_modes_draw_with_fixed_colours() {
    // Name 1 at the left of line 64. Its pattern is C0h in the first bank and 30h in the second.
    let (dark_blue, magenta, white, red) = (0x0000FF, 0xFF00FF, WHITE, 0xAA0000);
    let expected: [(usize, [Rgb; 2]); 8] = [
        (0, [red, magenta]),
        (6, [white, dark_blue]),
        (0, [magenta, red]),
        (6, [dark_blue, white]),
        (0, [0x005500, 0x005500]),
        (6, [white, white]),
        (0, [GREEN, GREEN]),
        (6, [white, white]),
    ];
    for (bits, (x, colours)) in (0..8u8).zip(expected) {
        for mut rig in each_chip() {
            let (r3, r4) = if bits & 2 != 0 { (0xFF, 3) } else { (0x80, 0) };
            rig.set(&[
                (0, bits & 2),
                (1, 0x40 | (bits & 4) << 1 | (bits & 1) << 4),
                (2, 6),
                (3, r3),
                (4, r4),
                (5, 0x7E),
                (7, 0xF5),
            ]);
            let writes = [(0x1900, 1), (0x1940, 1), (8, 0xC0), (0x808, 0x30), (0x2000, 0x8D), (0x2808, 0x8D)];
            writes.into_iter().for_each(|(address, byte)| rig.vram(address, &[byte]));
            let row = &rig.frame()[64];
            assert_eq!([row[x], row[x + 2]], colours, "{bits:03b}");
        }
    }
}

#[test]
fn invalid_text_has_40_narrow_cells_that_a_fine_scroll_of_6_empties() {
    for mut rig in each_chip() {
        rig.set(&[(1, 0x50)]);
        rig.name(0, 0, 1);
        rig.sprites(&[[0xFF, 100, 2]]);
        let row = &rig.frame()[0];
        assert_eq!((places(row, RED), places(row, BLACK)), (span(6..30), span(30..246)));
        rig.set(&[(8, 6)]);
        assert_eq!(places(&rig.frame()[0], WHITE), span(0..256));
    }
}

#[test]
fn tall_modes_move_the_names_wrap_at_256_and_have_no_sprite_terminator() {
    for (height, registers) in &HEIGHTS[1..] {
        let mut rig = Rig::new(Sega5246, Region::Pal);
        rig.set(registers);
        rig.set(&[(9, 40)]);
        rig.vram(0x3700, &[1, 0]);
        rig.sprites(&[[0xD0, 100, 2]]);
        let picture = rig.frame();
        assert_eq!((picture.len(), picture[216][0], picture[0xD1][100]), (usize::from(*height), RED, GREEN));
    }
}

#[test]
fn without_sync_the_picture_turns_grey_and_fades_out() {
    for mut rig in each_chip() {
        rig.name(0, 0, 2);
        rig.set(&[(0, 0x05)]);
        let [_, red, green, blue] = rig.frame()[0][0].to_be_bytes();
        assert!(red > 100 && red == green && green == blue);
        (0..130).for_each(|_| drop(rig.frame()));
        assert_eq!((rig.frame()[0][0], rig.status()), (BLACK, 0x80));
    }
}

#[test]
fn borders_have_the_documented_sizes_at_every_height() {
    let tops = [[27, 11, 3], [54, 38, 30]];
    for (region, tops, (bordered, lines)) in
        [(Region::Ntsc, tops[0], (243, 262)), (Region::Pal, tops[1], (294, 313))]
    {
        for ((height, registers), top) in HEIGHTS.into_iter().zip(tops) {
            let sizes = [
                (Border::TopBottom, 256, bordered, 0, top),
                (Border::Full, 284, bordered, 13, top),
                (Border::Signal, 342, lines, 63, top + 16),
            ];
            for (border, width, rows, left, top) in sizes {
                let mut rig = Rig::new(Sega5246, region);
                rig.vdp.screen.border = border;
                rig.set(&registers);
                rig.vram(SPRITES, &[0xF0; 64]);
                rig.write(0xC000, &[0x03]);
                let picture = rig.frame();
                assert_eq!((picture[0].len(), picture.len()), (width, rows));
                assert_eq!(
                    (0..rows).filter(|&y| picture[y].contains(&RED)).collect::<Vec<_>>(),
                    span(top..top + usize::from(height))
                );
                assert_eq!(places(&picture[top], RED), span(left..left + 256));
                let has_borders = (region, height) != (Region::Ntsc, 240);
                assert_eq!(picture[top - 1][width / 2] == WHITE, has_borders);
                assert!(
                    border == Border::Signal
                        || !has_borders
                        || picture[rows - 1].iter().all(|&pixel| pixel == WHITE)
                );
            }
        }
    }
}

#[test]
fn the_whole_signal_has_sync_burst_and_blanking_in_their_places() {
    for mut rig in each_chip() {
        rig.vdp.screen.border = Border::Signal;
        let picture = rig.frame();
        let (sync, blank, burst) = (picture[20][0], picture[20][45], picture[20][30]);
        assert!(sync < blank && burst >> 16 > burst >> 8 & 0xFF && burst & 0xFF == 0);
        assert_eq!(
            [sync, burst, WHITE].map(|colour| places(&picture[20], colour)),
            [span(0..26), span(28..42), span(50..334)]
        );
        assert_eq!(
            [1, 3, 4].map(|row| places(&picture[row], sync)),
            [span(0..342), span(0..28), span(0..26)]
        );
        assert_eq!([15, 259].map(|row| places(&picture[row], blank)), [span(26..342), span(26..342)]);
    }
}

#[test]
fn a_backdrop_change_in_the_border_shows_eight_dots_later_on_its_line() {
    for mut rig in each_chip() {
        rig.vdp.screen.border = Border::Full;
        rig.go_to(240, 100).set(&[(7, 1)]);
        let picture = rig.frame();
        assert_eq!(
            [4, 5, 6].map(|row| places(&picture[row], RED)),
            [vec![], span(150 + 8 - 50..284), span(0..284)]
        );
    }
}
