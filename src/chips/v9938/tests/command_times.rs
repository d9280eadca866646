//! Access slots, and the speed of the commands against a Sony HB-F1XD, as bengalack's vdpcmdx measured it.

use super::super::slots;
use super::*;

const COMMANDS: [u8; 5] = [HMMV, YMMM, HMMM, LMMV, LMMM];

/// R1 and R8.
const WITH_SPRITES: [u8; 2] = [0x40, SPRITES_ON];
const WITHOUT_SPRITES: [u8; 2] = [0x40, SPRITES_OFF];
const DISPLAY_OFF: [u8; 2] = [0x00, SPRITES_ON];

/// An `OUT (n),A` on an MSX.
const OUT: Time = 12;

fn rig_at(line: u32, [r1, r8]: [u8; 2]) -> Rig {
    let mut rig = Rig::new(SCREEN_8);
    rig.poke(0x1_0000, &[1; 0x2000]);
    rig.set_all(&[(1, r1), (8, r8)]);
    rig.go_to(line, 0);
    rig
}

/// The units that a command does in some lines.
fn units(command: u8, display: [u8; 2], (first, lines): (u32, u32), cpu_is_busy: bool) -> f64 {
    let mut rig = rig_at(first, display);
    rig.aim(0x8000, true);
    rig.start(command, Job { from: (0, 256), size: (256, 32), colour: 1, ..Job::default() });
    for _ in 0..lines * LINE / OUT {
        if cpu_is_busy {
            rig.write(&[0]);
        }
        rig.wait(OUT);
    }
    rig.set(46, 0);
    rig.peek(0, 0x2000).into_iter().map(f64::from).sum()
}

#[track_caller]
fn assert_column(display: [u8; 2], lines: (u32, u32), cpu_is_busy: bool, real: [f64; 5]) {
    let ours = COMMANDS.map(|command| units(command, display, lines, cpu_is_busy));
    println!("{ours:?}, and really {real:?}");
    for (ours, real) in ours.into_iter().zip(real) {
        // With a busy CPU, real machines differ by so much.
        let tolerance = if cpu_is_busy { 250.0 } else { 0.02 * real };
        assert!((ours - real).abs() <= tolerance, "{ours}, and really {real}");
    }
}

#[test]
fn block_commands_are_within_2_percent_of_a_real_machine() {
    assert_column(WITH_SPRITES, (Z, 192), false, [4005.0, 2111.0, 1916.0, 1908.0, 1339.0]);
    assert_column(WITHOUT_SPRITES, (Z, 192), false, [4195.0, 3799.0, 2673.0, 2106.0, 1971.0]);
    assert_column(DISPLAY_OFF, (Z, 192), false, [5313.0, 3996.0, 2854.0, 2668.0, 2003.0]);
}

#[test]
fn the_vertical_border_has_the_speed_of_display_off() {
    assert_column(WITH_SPRITES, (Z + 192, 70), false, [1940.0, 1446.0, 1039.0, 972.0, 729.0]);
}

#[test]
fn a_busy_cpu_takes_slots_from_a_command() {
    assert_column(DISPLAY_OFF, (Z, 192), true, [5139.0, 3618.0, 2853.0, 2604.0, 2002.0]);
    assert_column(WITH_SPRITES, (Z, 192), true, [1935.0, 1165.0, 1156.0, 969.0, 771.0]);
}

fn cycles_of(command: u8, job: Job, display: [u8; 2]) -> f64 {
    let mut rig = rig_at(Z, display);
    let start = rig.now;
    rig.start(command, job);
    rig.when(|rig| !rig.has(CE));
    f64::from(rig.now - start)
}

#[test]
fn a_line_takes_its_time_for_each_pixel_and_short_step() {
    let line = |short| Job { size: (255, short), ..Job::default() };
    for (display, expected) in [(WITH_SPRITES, 22.8), (WITHOUT_SPRITES, 20.7), (DISPLAY_OFF, 19.0)] {
        let [straight, diagonal] = [0, 255].map(|short| cycles_of(DRAW_LINE, line(short), display) / 256.0);
        println!("{straight:.2} cycles a pixel, and {diagonal:.2} on a diagonal");
        assert!((straight / expected - 1.0).abs() <= 0.02);
        assert!(diagonal >= f64::from(88 + 24 + 32) / 6.0 * 255.0 / 256.0);
    }
}

#[test]
fn srch_takes_88_ticks_a_pixel() {
    let cycles = cycles_of(SRCH, Job { colour: 9, ..Job::default() }, DISPLAY_OFF);
    assert!((88.0..92.0).contains(&(cycles * 6.0 / 255.0)), "{cycles}");
}

#[test]
fn each_state_has_its_number_of_slots() {
    let count = |slots: &slots::Slots| (0..1368).filter(|&tick| slots.first_from(tick) == tick).count();
    let all = [&slots::DISPLAY_OFF, &slots::SPRITES_OFF, &slots::SPRITES_ON, &slots::TILES, &slots::TEXT];
    assert_eq!(all.map(count), [154, 88, 31, 31, 47]);
}
