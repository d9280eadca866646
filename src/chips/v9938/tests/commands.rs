//! What the commands do.

use super::*;

/// Bits of R45.
const MAJ: u8 = 0x01;
const EQ: u8 = 0x02;
const DIX: u8 = 0x04;
const DIY: u8 = 0x08;

/// Each with its bits a pixel and bytes a line.
const BITMAPS: [(Screen, usize, usize); 4] =
    [(SCREEN_5, 4, 128), (SCREEN_6, 2, 128), (SCREEN_7, 4, 256), (SCREEN_8, 8, 256)];

fn job(to: (u16, u16), size: (u16, u16), argument: u8) -> Job {
    Job { to, size, colour: 0xFF, argument, ..Job::default() }
}

/// The pixels of SCREEN 8 that are not 0, row by row.
fn marks(rig: &mut Rig) -> Vec<(usize, usize)> {
    let bytes = rig.peek(0, 0x2_0000);
    (0..bytes.len()).filter(|&at| bytes[at] != 0).map(|at| (at % 256, at / 256)).collect()
}

fn drawn(command: u8, job: Job) -> Vec<(usize, usize)> {
    let mut rig = Rig::new(SCREEN_8);
    rig.run(command, job);
    marks(&mut rig)
}

#[test]
fn pset_and_point_reach_the_last_page_of_every_mode() {
    for (screen, bits, pitch) in BITMAPS {
        let mut rig = Rig::new(screen);
        let place = ((pitch * 8 / bits - 1) as u16, (0x2_0000 / pitch - 1) as u16);
        let colour = (0xB6 & ((1 << bits) - 1)) as u8;
        rig.run(PSET, Job { to: place, colour: 0xB6, ..Job::default() });
        rig.run(PSET, Job { to: (0, 1), colour: 0xB6, ..Job::default() });
        assert_eq!([rig.peek(0x1_FFFF, 1), rig.peek(pitch, 1)], [[colour], [colour << (8 - bits)]]);
        rig.run(POINT, Job { from: place, ..Job::default() });
        assert_eq!(rig.status(7), colour);
        rig.run(POINT, Job { from: (place.0 - 1, place.1), colour: 0xFF, ..Job::default() });
        assert_eq!(rig.status(7), 0);
    }
}

#[test]
fn five_commands_have_the_logical_operations() {
    let with_source_5 = [0x5, 0x4, 0xD, 0x9, 0xA, 0xC, 0xC, 0xC];
    let with_source_0 = [0x0, 0x0, 0xC, 0xC, 0xF, 0xC, 0xC, 0xC];
    let mut rig = Rig::new(SCREEN_5);
    for command in [PSET, DRAW_LINE, LMMV, LMMM, LMMC] {
        for (source, results) in [(5, [with_source_5; 2]), (0, [with_source_0, [0xC; 8]])] {
            for (operation, result) in (0..).zip(results.concat()) {
                rig.poke(0, &[0xCC, source << 4]);
                let size = if command == DRAW_LINE { (0, 0) } else { (1, 1) };
                rig.run(
                    command | operation,
                    Job { from: (2, 0), to: (1, 0), size, colour: 0xF0 | source, argument: 0 },
                );
                assert_eq!(rig.peek(0, 1), [0xC0 | result], "{:X}", command | operation);
            }
        }
    }
}

#[test]
fn byte_commands_drop_the_bits_within_a_byte_and_have_no_operation() {
    for (screen, bits, pitch) in BITMAPS {
        let x = |bytes: usize| ((bytes + 1) * 8 / bits - 1) as u16;
        let mut rig = Rig::new(screen);
        rig.poke(0, &[1, 2, 3, 4, 5]);
        rig.run(HMMM | 1, Job { from: (x(2), 0), ..job((x(1), 1), (x(2), 1), 0) });
        rig.run(HMMV | 1, Job { colour: 0x1B, ..job((x(1), 2), (x(2), 1), 0) });
        assert_eq!([rig.peek(pitch, 4), rig.peek(2 * pitch, 4)], [[0, 3, 4, 0], [0, 0x1B, 0x1B, 0]]);
    }
}

#[test]
fn blocks_go_in_four_directions() {
    for command in [LMMV, HMMV] {
        for (argument, x, y) in [(0, 10, 20), (DIX, 9, 20), (DIY, 10, 19), (DIX | DIY, 9, 19)] {
            assert_eq!(
                drawn(command, job((10, 20), (2, 2), argument)),
                [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
            );
        }
    }
}

#[test]
fn blocks_end_at_the_sides_and_the_top_but_wrap_at_the_bottom() {
    for command in [LMMV, HMMV] {
        assert_eq!(drawn(command, job((254, 5), (9, 1), 0)), [(254, 5), (255, 5)]);
        assert_eq!(drawn(command, job((1, 5), (9, 1), DIX)), [(0, 5), (1, 5)]);
        assert_eq!(drawn(command, job((300, 5), (9, 2), 0)), [(44, 5), (44, 6)]);
        assert_eq!(drawn(command, job((7, 1), (1, 9), DIY)), [(7, 0), (7, 1)]);
        assert_eq!(drawn(command, job((7, 1023), (1, 2), 0)), [(7, 0), (7, 511)]);
    }
}

#[test]
fn a_size_of_0_is_a_whole_line_or_1024_of_them() {
    for (screen, _, pitch) in BITMAPS {
        let mut rig = Rig::new(screen);
        rig.run(LMMV, job((0, 0), (0, 1), 0));
        assert_eq!(rig.peek(0, pitch + 1), [vec![0xFF; pitch], vec![0]].concat());
    }
    let mut rig = Rig::new(SCREEN_5);
    rig.run(LMMV | 3, job((0, 9), (2, 0), 0));
    assert!(rig.peek(0, 0x2_0000).chunks(128).all(|line| line[..2] == [0xFF, 0]));
}

#[test]
fn a_copy_ends_where_its_source_meets_an_edge() {
    for command in [LMMM, HMMM] {
        let mut rig = Rig::new(SCREEN_8);
        rig.poke(254, &[1, 2, 3, 4]);
        rig.poke(0x1_FFFE, &[5, 6]);
        rig.run(command, Job { from: (254, 0), ..job((0, 10), (9, 9), DIY) });
        assert_eq!([rig.peek(10 * 256, 3), rig.peek(9 * 256, 3)], [[1, 2, 0], [0; 3]]);
    }
}

#[test]
fn an_overlapping_copy_goes_unit_by_unit() {
    for command in [LMMM, HMMM] {
        let mut rig = Rig::new(SCREEN_8);
        rig.poke(0, &[1, 2, 3, 4, 5, 6, 7, 8]);
        rig.run(command, job((2, 0), (5, 1), 0));
        assert_eq!(rig.peek(0, 8), [1, 2, 1, 2, 1, 2, 1, 8]);
    }
}

#[test]
fn ymmm_copies_from_dx_to_the_edge() {
    for (argument, bytes) in [(0, 100..128), (DIX, 0..101)] {
        let mut rig = Rig::new(SCREEN_5);
        let line: Vec<u8> = (1..=128).collect();
        rig.poke(3 * 128, &line);
        rig.run(YMMM, Job { from: (50, 3), ..job((201, 700), (4, 1), argument) });
        let mut expected = [0; 128];
        expected[bytes.clone()].copy_from_slice(&line[bytes]);
        assert_eq!(rig.peek(700 * 128, 128), expected);
    }
}

#[test]
fn a_line_has_nx_plus_1_pixels_in_eight_directions() {
    // E goes 2, 0, 3, 1, 4.
    let steps = [(0, 0), (1, 0), (2, 1), (3, 1), (4, 2), (5, 2)];
    for argument in [0, DIX, DIY, DIX | DIY].into_iter().flat_map(|way| [way, way | MAJ]) {
        let along = |step: usize, bit: u8| if argument & bit != 0 { 50 - step } else { 50 + step };
        let mut expected = steps
            .map(|(long, short)| if argument & MAJ != 0 { (short, long) } else { (long, short) })
            .map(|(x, y)| (along(x, DIX), along(y, DIY)));
        expected.sort_by_key(|&(x, y)| (y, x));
        assert_eq!(drawn(DRAW_LINE, job((50, 50), (5, 2), argument)), expected);
    }
}

#[test]
fn a_line_ends_at_the_sides_and_the_top() {
    assert_eq!(drawn(DRAW_LINE, job((254, 5), (9, 0), 0)), [(254, 5), (255, 5)]);
    assert_eq!(drawn(DRAW_LINE, job((1, 5), (9, 9), DIX | MAJ)), [(1, 5), (0, 6)]);
    assert_eq!(drawn(DRAW_LINE, job((5, 1), (9, 0), DIY | MAJ)), [(5, 0), (5, 1)]);
    assert_eq!(drawn(DRAW_LINE, job((5, 1), (9, 9), DIY)), [(6, 0), (5, 1)]);
}

#[test]
fn a_line_that_is_long_in_x_ends_before_y_steps() {
    for (argument, y) in [(0, 12), (MAJ, 13)] {
        let mut rig = Rig::new(SCREEN_8);
        rig.run(DRAW_LINE | 5, job((20, 10), (2, 2), argument));
        rig.set(46, PSET);
        rig.finish();
        assert_eq!(marks(&mut rig), [(20, y)]);
    }
}

#[test]
fn srch_finds_a_colour_or_another_and_s9_clears_bd() {
    let mut rig = Rig::new(SCREEN_7);
    rig.poke(3 * 256 + 150, &[0x05, 0x55, 0x60]);
    for (x, colour, argument, found) in [
        (0, 0xF5, 0, Some(301)),
        (511, 5, DIX, Some(303)),
        (302, 5, 0, Some(302)),
        (301, 5, EQ, Some(304)),
        (511, 0, EQ | DIX, Some(304)),
        (304, 5, 0, None),
        (300, 5, DIX, None),
    ] {
        rig.run(SRCH, Job { from: (x, 3), colour, argument, ..Job::default() });
        let was_found = rig.has(BD);
        let place = u16::from_le_bytes([rig.status(8), rig.status(9)]);
        assert_eq!(was_found.then_some(place), found.map(|x| 0xFE00 | x));
        assert!(!rig.has(BD));
    }
}

#[test]
fn lmmc_and_hmmc_take_a_unit_for_each_write_of_r44() {
    for (command, width, rows) in
        [(LMMC, 2, [[0x01, 0x20], [0x03, 0x40]]), (HMMC, 4, [[0x51, 0x62], [0x73, 0x84]])]
    {
        let mut rig = Rig::new(SCREEN_5);
        rig.start(command, Job { colour: 0x51, ..job((1, 0), (width, 2), 0) });
        for unit in [0x62, 0x73, 0x84] {
            rig.wait(1000);
            assert_eq!(rig.status(2) & (TR | CE), TR | CE);
            rig.set(44, unit);
        }
        rig.wait(30);
        assert_eq!(rig.status(2) & (TR | CE), TR);
        rig.set(44, 0xFF);
        assert!(!rig.has(TR));
        assert_eq!([rig.peek(0, 2), rig.peek(128, 2)], rows);
    }
}

#[test]
fn a_transfer_waits_for_its_first_unit_if_r44_has_been_used() {
    let mut rig = Rig::new(SCREEN_8);
    rig.run(HMMC, job((0, 0), (1, 1), 0));
    rig.set_all(&[(42, 1), (46, HMMC)]);
    rig.wait(1000);
    assert!(rig.has(CE));
    rig.set(44, 7);
    rig.finish();
    assert_eq!(rig.peek(256, 1), [7]);
}

#[test]
fn lmcm_gives_a_pixel_for_each_read_of_s7() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0, &[0x12, 0x34]);
    rig.poke(128, &[0x56, 0x78]);
    rig.start(LMCM, Job { from: (2, 1), ..job((0, 0), (9, 2), DIX | DIY) });
    for pixel in [7, 6, 5, 3, 2, 1] {
        rig.wait(30);
        assert!(rig.has(TR));
        assert_eq!(rig.status(7), pixel);
    }
    assert_eq!(rig.status(2) & (TR | CE), 0);
}

#[test]
fn sy_and_dy_step_on_and_sx_dx_and_nx_are_kept() {
    for command in [LMMM, HMMM, YMMM] {
        let mut rig = Rig::new(SCREEN_8);
        (0..4).for_each(|y| rig.poke(256 * y + 254, &[y as u8 + 1; 2]));
        rig.run(command, Job { from: (254, 0), ..job((254, 10), (2, 2), 0) });
        rig.set_all(&[(42, 1), (46, command)]);
        rig.finish();
        assert_eq!([10, 11, 12, 13].map(|y| rig.peek(256 * y + 254, 2)), [[1; 2], [2; 2], [3; 2], [0; 2]]);
    }
}

#[test]
fn ny_counts_down_to_0_unless_cut_short() {
    for (y, rows_left) in [(1, 3), (9, 512)] {
        let mut rig = Rig::new(SCREEN_8);
        rig.run(HMMV, Job { colour: 0, ..job((0, y), (1, 5), DIY) });
        rig.set_all(&[(38, 0), (39, 0), (44, 1), (45, 0), (46, HMMV)]);
        rig.finish();
        assert_eq!(marks(&mut rig).len(), rows_left);
    }
}

#[test]
fn registers_act_at_once_and_r46_drops_a_running_command() {
    for stop in [0x00, 0x10, 0x20, 0x30] {
        let mut rig = Rig::new(SCREEN_8);
        rig.start(HMMV, Job { colour: 1, ..job((0, 0), (0, 1), 0) });
        rig.wait(LINE);
        rig.set(44, 2);
        rig.wait(LINE);
        rig.set(46, stop);
        assert!(!rig.has(CE));
        rig.wait(20 * LINE);
        let mut line = rig.peek(0, 256);
        line.dedup();
        assert_eq!(line, [1, 2, 0]);
    }
}

#[test]
fn other_modes_have_commands_only_with_r25_bit_6() {
    for (version, r25, byte) in
        [(Version::V9958, 0, 0), (Version::V9938, 0x40, 0), (Version::V9958, 0x40, 0xFF)]
    {
        let mut rig = Rig::of(version, SCREEN_4);
        rig.set(25, r25);
        rig.start(LMMV, job((5, 3), (2, 1), 0));
        assert_eq!(rig.has(CE), byte != 0);
        rig.finish();
        assert_eq!(rig.peek(3 * 256 + 4, 4), [0, byte, byte, 0]);
    }
}

#[test]
fn expansion_ram_reads_ffh_and_loses_writes() {
    for command in [LMMM, HMMM] {
        for (argument, byte) in [(0x10, 0xFF), (0x20, 2), (0x40, 1)] {
            let mut rig = Rig::new(SCREEN_8);
            rig.poke(0, &[1, 2]);
            rig.run(command, job((1, 0), (1, 1), argument));
            rig.set(45, 0);
            assert_eq!(rig.peek(1, 1), [byte]);
        }
    }
}

#[test]
fn a_pixel_of_expansion_ram_is_ffh_in_s7() {
    for command in [POINT, LMCM] {
        let mut rig = Rig::new(SCREEN_6);
        rig.run(command, Job { colour: 0, ..job((0, 0), (1, 1), 0x10) });
        assert_eq!(rig.status(7), 0xFF);
    }
}
