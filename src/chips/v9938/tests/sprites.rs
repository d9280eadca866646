//! Both sprite modes.

use super::*;

/// Bits of a colour byte.
const EC: u8 = 0x80;
const CC: u8 = 0x40;
const IC: u8 = 0x20;
/// Bits of S0.
const OVERFLOW: u8 = 0x40;
const COLLISION: u8 = 0x20;

/// Sprites of mode 2, each an X and a colour byte, that are four pixels of line 10.
fn row_of(screen: Screen, sprites: &[(u8, u8)]) -> Rig {
    let mut rig = Rig::new(screen);
    rig.set(8, SPRITES_ON);
    rig.poke(SPRITE_PATTERNS, &[0xF0]);
    for (number, &(x, colour)) in sprites.iter().enumerate() {
        rig.poke(SPRITE_ATTRIBUTES + 4 * number, &[9, x, 0, 0xFF, 0xD8]);
        rig.poke(SPRITE_COLOURS + 16 * number, &[colour; 16]);
    }
    rig
}

/// The first pixels of line 10, as hexadecimal digits, with a dot for the backdrop.
fn shown(sprites: &[(u8, u8)]) -> String {
    let inks: [u8; 10] = row_of(SCREEN_5, sprites).frame().inks(0, 10);
    inks.map(|ink| if ink == BACKDROP { ".".into() } else { format!("{ink:X}") }).concat()
}

fn collision_place(rig: &mut Rig) -> [u8; 4] {
    let [x, x_high, y_high, y] = [3, 4, 6, 5].map(|number| rig.status(number));
    [x, x_high, y, y_high]
}

#[test]
fn sprites_have_four_sizes_and_a_colour_for_each_line() {
    for (r1, size, zoom) in [(0, 8, 1), (1, 16, 2), (2, 16, 1), (3, 32, 2)] {
        let mut rig = row_of(SCREEN_4, &[(20, 8)]);
        rig.set(1, 0x40 | r1);
        rig.poke(SPRITE_PATTERNS, &[0xFF; 32]);
        rig.poke(SPRITE_COLOURS + 3, &[2]);
        let shot = rig.frame();
        let (most, line_3) = (shot.find(8), shot.find(2));
        assert_eq!((most[0], most[most.len() - 1]), ((20, 10), (19 + size, 9 + size)));
        assert_eq!((line_3[0], line_3.len()), ((20, 10 + 3 * zoom), size * zoom));
        assert_eq!(most.len() + line_3.len(), size * size);
    }
}

#[test]
fn a_big_sprite_is_four_patterns_from_a_multiple_of_four() {
    let mut rig = row_of(SCREEN_5, &[(20, 8)]);
    rig.set(1, 0x42);
    rig.poke(SPRITE_ATTRIBUTES + 2, &[7]);
    for quarter in 0..4 {
        rig.poke(SPRITE_PATTERNS + 32 + 8 * quarter, &[0x80 >> quarter]);
    }
    assert_eq!(rig.frame().find(8), [(20, 10), (30, 10), (21, 18), (31, 18)]);
}

#[test]
fn the_lower_number_is_in_front_and_ec_moves_32_left() {
    assert_eq!(shown(&[(2, 8), (4, 2)]), "..888822..");
    assert_eq!(shown(&[(30, EC | 8), (38, EC | 2)]), "88....2222");
    assert_eq!(row_of(SCREEN_5, &[(254, 8)]).frame().find(8), [(254, 10), (255, 10)]);
}

#[test]
fn cc_ors_colours_within_its_group() {
    assert_eq!(shown(&[(0, 8), (2, CC | 2)]), "88AA22....");
    assert_eq!(shown(&[(0, 8), (2, CC | 2), (3, CC | 1)]), "88AB331...");
    assert_eq!(shown(&[(0, 8), (2, 1), (3, CC | 2)]), "8888332...");
    assert_eq!(shown(&[(0, 8), (4, CC | 2), (6, 1)]), "8888222211");
    assert_eq!(shown(&[(0, 0), (2, CC | 2)]), "..2222....");
}

#[test]
fn cc_with_nothing_before_it_is_invisible_yet_counts() {
    assert_eq!(shown(&[(0, CC | 8), (2, CC | 1), (4, 2)]), "....2222..");
    assert_eq!(shown(&[&[(0, CC | 8); 8][..], &[(4, 2)]].concat()), "..........");
}

#[test]
fn colour_0_is_drawn_and_collides_only_with_tp() {
    for (r8, ink, flag) in [(SPRITES_ON, 8, 0), (SPRITES_ON | TP, 0, COLLISION)] {
        for screen in [SCREEN_1, SCREEN_5] {
            let mut rig = row_of(screen, &[(5, 0), (5, 8)]);
            rig.poke(MODE_1_ATTRIBUTES, &[9, 5, 0, 0, 9, 5, 0, 8, 0xD0]);
            rig.set(8, r8);
            assert_eq!((rig.frame().ink(5, 10), rig.status(0) & COLLISION), (ink, flag));
        }
    }
}

#[test]
fn a_ninth_sprite_is_dropped_and_named() {
    let sprites: Vec<_> = (0..10).map(|number| (10 * number, 8)).collect();
    let mut rig = row_of(SCREEN_5, &sprites[..8]);
    assert_eq!((rig.frame().find(8).len(), rig.status(0) & OVERFLOW), (8 * 4, 0));
    let mut rig = row_of(SCREEN_5, &sprites);
    rig.poke(SPRITE_ATTRIBUTES, &[100]);
    let shot = rig.frame();
    assert_eq!(([80, 90].map(|x| shot.ink(x, 10)), rig.status(0)), ([8, BACKDROP], 0x80 | OVERFLOW | 9));
    rig.chip.draws_every_sprite = true;
    assert_eq!((rig.frame().ink(90, 10), rig.status(0)), (8, 0x80 | OVERFLOW | 9));
}

#[test]
fn mode_1_has_four_a_line_and_its_colour_in_the_attributes() {
    for screen in [SCREEN_1, SCREEN_2, SCREEN_3] {
        let mut rig = row_of(screen, &[]);
        let sprites =
            [[9, 0, 0, 0x68], [9, 42, 0, 0x88], [9, 20, 0, 8], [9, 30, 0, 8], [9, 40, 0, 8], [0xD0; 4]];
        rig.poke(MODE_1_ATTRIBUTES, sprites.as_flattened());
        let shot = rig.frame();
        assert_eq!([0, 10, 20, 30, 40].map(|x| shot.ink(x, 10)), [8, 8, 8, 8, BACKDROP]);
        assert_eq!(rig.status(0), 0x80 | OVERFLOW | 4);
    }
}

#[test]
fn d8h_ends_the_list_and_d0h_does_not() {
    for (y, pixels) in [(0xD0, 4), (0xD8, 0)] {
        let mut rig = row_of(SCREEN_5, &[(0, 2), (0, 8)]);
        rig.poke(SPRITE_ATTRIBUTES, &[y]);
        assert_eq!(rig.frame().find(8).len(), pixels);
    }
}

#[test]
fn r5s_low_bits_mask_the_index() {
    let mut rig = row_of(SCREEN_5, &[(0, 8); 9]);
    rig.poke(SPRITE_ATTRIBUTES + 4 * 8, &[19]);
    rig.poke(SPRITE_COLOURS + 16 * 8, &[2]);
    assert_eq!(rig.frame().ink(0, 20), 2);
    rig.set(5, 0xEE);
    assert_eq!(rig.frame().ink(0, 20), 8);
    // Without bit 2 the attributes are the colours.
    rig.set(5, 0xEB);
    rig.poke(SPRITE_COLOURS, &[9, 50, 0, 0, 0xD8]);
    assert_eq!(rig.frame().find(9)[0], (50, 10));
}

#[test]
fn sprites_collide_unless_cc_ic_or_off_the_screen() {
    for (sprites, flag) in [
        ([(5, 8), (8, 2)], COLLISION),
        ([(5, 8), (9, 2)], 0),
        ([(5, 8), (8, CC | 2)], 0),
        ([(5, IC | 8), (8, 2)], 0),
        ([(5, 8), (8, IC | 2)], 0),
        ([(28, EC | 8), (28, EC | 2)], 0),
        ([(29, EC | 8), (29, EC | 2)], COLLISION),
        ([(255, 8), (255, 2)], COLLISION),
    ] {
        let mut rig = row_of(SCREEN_5, &sprites);
        rig.set(25, MSK);
        rig.frame();
        assert_eq!([0; 2].map(|_| rig.status(0) & COLLISION), [flag, 0], "{sprites:?}");
    }
}

#[test]
fn the_topmost_then_leftmost_collision_gives_s3_to_s6() {
    let mut rig = row_of(SCREEN_5, &[(252, 8), (253, 8), (246, 8), (248, 8), (0, 8), (0, 8)]);
    [4, 5].into_iter().for_each(|number| rig.poke(SPRITE_ATTRIBUTES + 4 * number, &[50]));
    rig.frame();
    assert_eq!(collision_place(&mut rig), [(248 + 12 - 256) as u8, 0xFF, 9 + 8, 0xFC]);
    // Reading S5 has cleared them, and no other is looked for until S0 is read.
    rig.frame();
    assert_eq!(collision_place(&mut rig), [0, 0xFE, 0, 0xFC]);
    rig.go_to(Z + 30, 0);
    rig.status(0);
    rig.frame();
    assert_eq!(collision_place(&mut rig), [12, 0xFE, 50 + 8, 0xFC]);
}

#[test]
fn sprites_take_each_modes_pixels_and_colours() {
    let mut rig = row_of(SCREEN_6, &[(1, 0b1110)]);
    rig.set(7, 0b0101);
    assert_eq!(rig.frame().inks(1, 10), [1, 3, 2, 3, 2, 3, 2, 3, 2, 1]);
    assert_eq!(row_of(SCREEN_7, &[(1, 8)]).frame().find(8), (2..10).map(|x| (x, 10)).collect::<Vec<_>>());

    let fixed = [
        0x000, 0x002, 0x300, 0x302, 0x030, 0x032, 0x330, 0x332, 0x742, 0x007, 0x700, 0x707, 0x070, 0x077,
        0x770, 0x777,
    ];
    let mut rig = row_of(SCREEN_8, &[(1, 8)]);
    rig.set(8, SPRITES_ON | TP);
    rig.poke(10 * 256 + 1, &[0x55]);
    for (colour, digits) in (0..).zip(fixed) {
        rig.poke(SPRITE_COLOURS, &[colour]);
        assert_eq!(rig.frame().0[10][1], rgb(digits));
    }
}

#[test]
fn with_yjk_sprites_use_the_palette_and_come_later_with_the_picture() {
    let mut rig = row_of(SCREEN_8, &[(1, 8)]);
    rig.set(25, YJK);
    assert_eq!(rig.frame().find(8)[0], (1, 10));
    rig.chip.screen.border = Border::Full;
    rig.chip.forget_drawn();
    assert_eq!(rig.frame().find(8)[0].0, 13 + 4 + 1);
}

#[test]
fn sprites_follow_r23_but_not_r26_and_r27_and_msk_hides_them() {
    let mut rig = row_of(SCREEN_5, &[(5, 8)]);
    rig.set_all(&[(23, 250), (26, 3), (27, 7)]);
    assert_eq!(rig.frame().find(8), [5, 6, 7, 8].map(|x| (x, 16)));
    rig.set(25, MSK);
    assert_eq!(rig.frame().find(8), [(8, 16)]);
}

#[test]
fn there_are_none_in_text_in_other_modes_or_when_switched_off() {
    for (screen, register) in [
        (TEXT_40, (8, SPRITES_ON)),
        (TEXT_80, (8, SPRITES_ON)),
        ([0x0C, 0, 0, 0, 0], (8, SPRITES_ON)),
        (SCREEN_5, (8, SPRITES_OFF)),
        (SCREEN_5, (1, 0)),
    ] {
        let mut rig = row_of(screen, &[(20, 8), (20, 8)]);
        rig.poke(MODE_1_ATTRIBUTES, &[9, 20, 0, 8, 9, 20, 0, 8, 0xD0]);
        rig.set_all(&[register]);
        assert_eq!((rig.frame().find(8).len(), rig.status(0) & COLLISION), (0, 0));
    }
}

#[test]
fn a_change_shows_a_line_late() {
    let mut rig = row_of(SCREEN_5, &[(200, 8)]);
    rig.poke(SPRITE_PATTERNS, &[0x80; 3]);
    rig.go_to(Z + 11, 60);
    rig.poke(SPRITE_ATTRIBUTES + 1, &[210]);
    assert_eq!(rig.frame().find(8), [(200, 10), (200, 11), (210, 12)]);
}
