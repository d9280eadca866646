//! The four ports, the registers behind them, and the RAM's layout.

use super::*;

#[test]
fn the_address_carries_into_r14_only_with_m4_or_m5() {
    for (screen, next) in [(SCREEN_2, 0x4000), (TEXT_40, 0x4000), (SCREEN_4, 0x8000), (SCREEN_6, 0x8000)] {
        let mut rig = Rig::new(screen);
        rig.poke(0x7FFF, &[1, 2]);
        assert_eq!([rig.peek(0x7FFF, 2), rig.peek(next, 1)].concat(), [1, 2, 2]);
    }
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0x1_FFFF, &[1, 2]);
    assert_eq!(rig.peek(0, 1), [2]);
}

#[test]
fn one_buffer_serves_both_directions() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0x100, &[1, 2, 3, 4]);
    rig.aim(0x100, false);
    rig.write(&[9]);
    assert_eq!([0; 2].map(|_| rig.chip.read_data(rig.now)), [9, 3]);
    assert_eq!(rig.peek(0x100, 4), [1, 9, 3, 4]);
}

#[test]
fn a_first_byte_a_register_write_and_code_11_leave_the_address_alone() {
    let mut rig = Rig::new(SCREEN_5);
    rig.aim(0x1234, true);
    rig.control(&[0x08, 0x87, 0x09, 0xC7, 0x55]);
    rig.write(&[7]);
    assert_eq!(rig.peek(0x1234, 1), [7]);
    assert_eq!(rig.frame().ink(0, 0), 8);
}

#[test]
fn any_read_and_a_data_write_restart_the_pair() {
    let accesses: [fn(&mut Rig); 3] = [
        |rig| rig.write(&[0]),
        |rig| _ = rig.chip.read_data(rig.now),
        |rig| _ = rig.chip.read_status(rig.now),
    ];
    for access in accesses {
        let mut rig = Rig::new(SCREEN_5);
        rig.control(&[0x03]);
        access(&mut rig);
        rig.set(7, 8);
        assert_eq!(rig.frame().ink(0, 0), 8);
    }
}

#[test]
fn the_palette_starts_with_the_usual_colours() {
    let mut rig = Rig::at_power_on(Version::V9958);
    for (entry, digits) in (0..).zip(RESET_PALETTE) {
        rig.set(7, entry);
        assert_eq!(rig.frame().0[0][0], rgb(digits));
    }
}

#[test]
fn a_palette_entry_changes_on_its_second_byte_and_r16_steps() {
    let mut rig = Rig::new(SCREEN_5);
    rig.set(8, SPRITES_OFF | TP);
    rig.poke(0, &[0xF0]);
    rig.set(16, 15);
    rig.chip.write_palette(rig.now, 0x9A);
    assert_eq!(rig.frame().inks(0, 0), [15, 0]);
    [0xFB, 0x45, 0x06].into_iter().for_each(|byte| rig.chip.write_palette(rig.now, byte));
    assert_eq!(rig.frame().0[0][..2], [rgb(0x132), rgb(0x465)]);
}

#[test]
fn r16_drops_a_first_palette_byte_and_the_latch_is_shared() {
    let mut rig = Rig::new(SCREEN_5);
    rig.chip.write_palette(rig.now, 0x77);
    rig.set_palette(BACKDROP, 0x246);
    assert_eq!(rig.frame().0[0][0], rgb(0x246));

    rig.set(16, BACKDROP);
    rig.chip.write_palette(rig.now, 0x77);
    rig.set(19, 0x12);
    rig.chip.write_palette(rig.now, 0x03);
    assert_eq!(rig.frame().0[0][0], rgb(0x132));
}

#[test]
fn the_v9938_has_eight_even_levels() {
    let mut rig = Rig::of(Version::V9938, SCREEN_5);
    for level in 0..8 {
        rig.set_palette(BACKDROP, level * 0x111);
        assert_eq!(rig.frame().0[0][0], (f64::from(level) * 255.0 / 7.0).round() as u32 * 0x01_0101);
    }
}

#[test]
fn indirect_writes_step_modulo_64_unless_bit_7_holds_them() {
    let backdrop = |pointer: u8, bytes: &[u8]| {
        let mut rig = Rig::new(SCREEN_5);
        rig.set(17, pointer);
        bytes.iter().for_each(|&byte| rig.chip.write_indirect(rig.now, byte));
        rig.frame().ink(0, 0)
    };
    assert_eq!(backdrop(6, &[2, 3]), 3);
    assert_eq!(backdrop(0x87, &[2, 3, 5]), 5);
    assert_eq!(backdrop(63, &[0, 0x06, 0x40, 0x1F, 0, 0, 0, 0, 9]), 9);
}

#[test]
fn an_indirect_write_lands_in_the_latch() {
    let mut rig = Rig::new(SCREEN_5);
    rig.set(17, 19);
    rig.control(&[2]);
    rig.chip.write_indirect(rig.now, 9);
    rig.control(&[0x87]);
    assert_eq!(rig.frame().ink(0, 0), 9);
}

#[test]
fn registers_that_do_not_exist_change_nothing() {
    for (version, absent) in [(Version::V9938, 24..32), (Version::V9958, 28..32)] {
        let mut rig = Rig::of(version, SCREEN_7);
        rig.poke(0, &[0x89]);
        let before = rig.frame();
        absent.chain([24]).chain(47..64).for_each(|number| rig.set(number, 0xFF));
        assert!(rig.frame() == before && !rig.has(CE));
    }
}

#[test]
fn screens_7_and_8_interleave_the_banks() {
    for screen in [SCREEN_7, SCREEN_8] {
        let mut rig = Rig::new(screen);
        rig.poke(0x1_2344, &[1, 2, 3, 4]);
        rig.select(SCREEN_5);
        assert_eq!([rig.peek(0x91A2, 2), rig.peek(0x1_91A2, 2)], [[1, 3], [2, 4]]);
    }
}

#[test]
fn the_cpu_finds_no_expansion_ram() {
    let mut rig = Rig::new(SCREEN_5);
    rig.poke(0, &[1]);
    rig.set(45, 0x40);
    rig.poke(0, &[2]);
    assert_eq!(rig.peek(0, 1), [0xFF]);
    rig.set(45, 0);
    assert_eq!(rig.peek(0, 1), [1]);
}

#[test]
fn addressing_for_16_kbit_chips_scatters_32_kib() {
    for address in [0, 1, 0x3F, 0x40, 0x80, 0x1234, 0x7FFF] {
        let cell = 1 + 2 * (address & 0x7F) + 4 * (address & 0x7FC0);
        let mut rig = Rig::new(SCREEN_5);
        rig.poke(cell, &[1]);
        rig.poke(cell - 1, &[3]);
        rig.set(8, 0x02);
        assert_eq!(rig.peek(address, 1), [1]);
        rig.poke(address, &[2]);
        rig.set(8, SPRITES_OFF);
        assert_eq!(rig.peek(cell - 1, 2), [3, 2]);
    }
}

/// Whether any of many writes, so many cycles apart in the picture, is lost.
fn loses_writes(screen: Screen, registers: &[(u8, u8)], gap: Time) -> bool {
    let mut rig = Rig::new(screen);
    rig.set_all(registers);
    rig.frame();
    rig.chip.refit(Version::V9958, true);
    rig.go_to(Z, 0);
    rig.aim(0, true);
    for count in 0..1000 {
        rig.write(&[1]);
        // The pauses bring the writes to every phase of the line.
        rig.wait(gap + Time::from(count % 7 == 0));
    }
    rig.chip.address() != 1000
}

#[test]
fn writes_are_safe_at_the_known_distances() {
    let sprites = [(8, SPRITES_ON)];
    assert!(!loses_writes(SCREEN_5, &sprites, 15) && loses_writes(SCREEN_5, &sprites, 12));
    assert!(!loses_writes(SCREEN_2, &[], 15) && loses_writes(SCREEN_2, &[], 12));
    assert!(!loses_writes(TEXT_40, &[], 20) && loses_writes(TEXT_40, &[], 15));
    assert!(!loses_writes(SCREEN_5, &[], 12));
    assert!(!loses_writes(SCREEN_5, &[(8, SPRITES_ON), (1, 0)], 12));
}

#[test]
fn a_write_that_comes_too_soon_replaces_the_one_before() {
    let mut rig = Rig::new(SCREEN_5);
    rig.frame();
    rig.chip.refit(Version::V9958, true);
    rig.poke(0x3FFF, &[1, 2]);
    rig.wait(15);
    rig.write(&[3]);
    rig.wait(15);
    assert_eq!(rig.peek(0x3FFF, 3), [2, 3, 0]);
}
