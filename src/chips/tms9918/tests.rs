use super::*;

const RED: u32 = 0xFC5554;
const BLUE: u32 = 0x5455ED;
const WHITE: u32 = 0xFFFFFF;
const GREEN: u32 = 0x21C842;

/// Names at 1800h, colours at 2000h, patterns at 0, sprites at 1B00h and 3800h; white on green.
fn chip(r0: u8, r1: u8, writes: &[(usize, &[u8])]) -> Tms9918 {
    let mut chip = Tms9918::new(Region::Ntsc);
    let (r3, r4) = if r0 & 2 != 0 { (0xFF, 3) } else { (0x80, 0) };
    (0..)
        .zip([r0, 0x40 | r1, 6, r3, r4, 0x36, 7, 0xF2])
        .for_each(|(number, value)| set(&mut chip, number, value));
    for (address, bytes) in [&[(0x1B00, &[0xD0][..])], writes].concat() {
        [address as u8, 0x40 | (address >> 8) as u8].into_iter().for_each(|byte| chip.write_control(0, byte));
        bytes.iter().for_each(|&byte| chip.write_data(0, byte));
    }
    chip
}

fn set(chip: &mut Tms9918, number: u8, value: u8) {
    [value, 0x80 | number].into_iter().for_each(|byte| chip.write_control(0, byte));
}

/// Clears the frame flag on the way, as an interrupt handler would.
fn frame(chip: &mut Tms9918) -> Vec<Vec<u32>> {
    chip.read_status(1000);
    chip.end_frame(LINE * 262, false);
    chip.picture().rows().map(<[u32]>::to_vec).collect()
}

#[test]
fn graphic_1_colours_eight_patterns_at_a_time_and_0_is_the_backdrop() {
    let picture = frame(&mut chip(
        0,
        0,
        &[(0x1821, &[9, 16]), (9 * 8 + 2, &[0x80]), (16 * 8 + 2, &[0x80]), (0x2001, &[0x84, 0x0F])],
    ));
    assert_eq!([8, 9, 16, 17].map(|x| picture[10][x]), [RED, BLUE, GREEN, WHITE]);
}

#[test]
fn graphic_2_has_three_banks_that_registers_3_and_4_can_mask() {
    let writes: [(usize, &[u8]); 5] =
        [(0x1900, &[9]), (0x848, &[0x80]), (0x2848, &[0x84]), (0x048, &[0x40]), (0x2048, &[0xF4])];
    let mut chip = chip(2, 0, &writes);
    assert_eq!(frame(&mut chip)[64][..2], [RED, BLUE]);
    set(&mut chip, 4, 0);
    assert_eq!(frame(&mut chip)[64][..2], [BLUE, RED]);
    set(&mut chip, 3, 0x9F);
    assert_eq!(frame(&mut chip)[64][..2], [BLUE, WHITE]);
    // The colour mask reaches the patterns too: name 9 becomes name 1.
    set(&mut chip, 3, 0x9E);
    assert_eq!(frame(&mut chip)[64][..2], [GREEN, GREEN]);
}

#[test]
fn multicolour_has_blocks_of_four_by_four() {
    let picture = frame(&mut chip(0, 0x08, &[(0x1820, &[1]), (8 + 2, &[0x84, 0xF8])]));
    assert_eq!([picture[8][3], picture[11][4], picture[12][0], picture[15][7]], [RED, BLUE, WHITE, RED]);
}

#[test]
fn text_has_40_cells_of_six_pixels_and_no_sprites() {
    let writes: [(usize, &[u8]); 4] =
        [(0x1800 + 40, &[1]), (0x1800 + 79, &[1]), (8, &[0x87]), (0x1B00, &[7, 100, 0, 8])];
    let white = |r1| -> Vec<usize> {
        let picture = frame(&mut chip(0, r1, &[&writes[..], &[(0x3800, &[0xFF])]].concat()));
        (0..256).filter(|&x| picture[8][x] != GREEN).collect()
    };
    assert_eq!(white(0x10), [6, 11, 240, 245]);
    assert_eq!(white(0x18), (6..246).filter(|x| x % 6 < 4).collect::<Vec<_>>());
}

#[test]
fn sprites_come_in_four_sizes_and_the_early_clock_moves_them_32_left() {
    for (r1, size) in [(0, 8), (1, 16), (2, 16), (3, 32)] {
        let picture = frame(&mut chip(0, r1, &[(0x1B00, &[9, 52, 0, 0x88, 0xD0]), (0x3800, &[0xFF; 32])]));
        let red: Vec<_> = (0..192 * 256).filter(|at| picture[at / 256][at % 256] == RED).collect();
        assert_eq!(
            (red.len(), red[0], red[red.len() - 1]),
            (size * size, 10 * 256 + 20, (9 + size) * 256 + 19 + size)
        );
    }
}

#[test]
fn a_fifth_sprite_is_dropped_and_named_in_the_status() {
    let sprites = [
        [100, 0, 0, 8],
        [9, 10, 0, 8],
        [9, 20, 0, 8],
        [9, 30, 0, 0],
        [9, 40, 0, 8],
        [9, 50, 0, 8],
        [0xD0; 4],
    ];
    let mut chip = chip(0, 0, &[(0x1B00, sprites.as_flattened()), (0x3800, &[0x80])]);
    assert_eq!([10, 30, 40, 50].map(|x| frame(&mut chip)[10][x]), [RED, GREEN, RED, GREEN]);
    assert_eq!(chip.read_status(0), 0x45);
    chip.draws_every_sprite = true;
    assert_eq!((frame(&mut chip)[10][50], chip.read_status(0)), (RED, 0x45));
}

#[test]
fn sprites_of_any_colour_collide_on_the_screen_only() {
    for (x, colours, status) in [(10, [0, 0], 0x22), (10, [8, 4], 0x22), (10, [0x88, 0x84], 0x02)] {
        let mut chip =
            chip(0, 0, &[(0x1B00, &[9, x, 0, colours[0], 9, x, 0, colours[1], 0xD0]), (0x3800, &[0x80])]);
        let pixel = frame(&mut chip)[10][10];
        assert_eq!((chip.read_status(0), pixel), (status, if colours == [8, 4] { RED } else { GREEN }));
    }
}

#[test]
fn the_interrupt_follows_flag_and_enable() {
    let mut chip = chip(0, 0, &[]);
    chip.end_frame(1000, false);
    assert_eq!(chip.interrupt_time(), NEVER);
    set(&mut chip, 1, 0x20);
    assert_eq!((chip.interrupt_time(), chip.read_status(0) & 0x80), (0, 0x80));
    assert_eq!(chip.interrupt_time(), 262 * LINE - 1000 + LINE_BEGINS + INTERRUPT_SETUP);
}

#[test]
fn registers_8_and_up_fold_onto_0_to_7_and_the_border_shows_the_backdrop() {
    let mut chip = chip(0, 0, &[]);
    set(&mut chip, 15, 0x08);
    chip.screen.border = Border::Full;
    let picture = frame(&mut chip);
    assert_eq!((picture.len(), picture[0].len(), picture[0][0], picture[242][283]), (243, 284, RED, RED));
}
