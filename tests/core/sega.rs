//! Sega content on the direct machine.

use crate::support::*;

#[test]
#[ignore = "needs the package pasmo"]
fn both_pads_are_read_at_their_ports_and_mirrors_without_opposite_directions() {
    let rom = sega_program(
        "again: ld iy,0C100h | irp port,0DCh,0DDh,0C0h,0F2h | in a,(port) | cpl | report | endm | jr again",
        "",
    );
    let mut core = start("a.sms", &rom, &[]);
    for (pads, [first, second]) in
        [([UP | B, DOWN | RIGHT | A], [0x91, 0x0A]), ([UP | DOWN | LEFT | A, LEFT | RIGHT | B], [0x24, 0x04])]
    {
        core.host.pads = pads;
        core.run(1);
        assert_eq!(core.results(4), [first, second, first, first]);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn start_is_one_nmi_for_each_press() {
    let mut core = start("a.sms", &sega_program("", "pause: inc (iy+0) | ret"), &[]);
    for pads in [[START, 0], [START, 0], [0, 0], [0, START]] {
        core.host.pads = pads;
        core.run(3);
    }
    assert_eq!(core.results(1), [2]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_pad_read_in_the_frame_interrupt_shows_in_the_same_frame() {
    let rom = sega_program(
        "register 0,4 | register 1,60h | ei",
        "interrupt: send CONTROL,0 | send CONTROL,0C0h | in a,(0DCh) | cpl | out (0BEh),a | ret",
    );
    let mut core = start("a.sms", &rom, &[]).after(3);
    for (pad, colour) in [(UP, 0x550000), (0, 0), (B, 0x000055)] {
        core.host.pads[0] = pad;
        core.run(1);
        assert_eq!([core.host.pixel(100, 20), core.host.pixel(100, 191)], [colour; 2]);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn port_3f_answers_the_region_test_and_latches_the_h_counter() {
    let mut rom = sega_program(
        "irp value,0F5h,55h | send 3Fh,value | in a,(0DDh) | and 0C0h | report | endm
         send 3Fh,0FFh | in a,(7Fh) | ld b,a | send 3Fh,55h | in a,(7Fh) | sub b | report | send 3Fh,0FFh | in a,(7Fh) | sub b | report",
        "",
    );
    let results = start("a.sms", &rom, &[]).after(1).results(4);
    // The two latches are 95 cycles apart, which is 71 counts; 85 more where the count jumps.
    assert!(results[..3] == [0xC0, 0, 0] && [71, 72, 156, 157].contains(&results[3]), "{results:?}");
    rom[0x7FF0..].copy_from_slice(b"TMR SEGA\0\0\0\0\0\0\0\x3C");
    assert_eq!(start("a.sms", &rom, &[]).after(1).results(2), [0, 0]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn port_3e_turns_pads_ram_and_cartridge_off() {
    let rom = sega_program(
        "ld a,(0C000h) | report | send 3Eh,0AFh | in a,(0DCh) | report | send 3Eh,0BBh | ld hl,(0C000h) | send 3Eh,0ABh | ld a,l | report
         ld hl,in_ram | ld de,0C800h | ld bc,20 | ldir | call 0C800h | ld a,l | report",
        "in_ram: send 3Eh,0EBh | ld hl,(0) | send 3Eh,0ABh | ret",
    );
    let mut core = start("a.sms", &rom, &[]);
    core.host.pads[0] = B;
    assert_eq!(core.after(1).results(4), [0xAB, 0xFF, 0xFF, 0xFF]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn ram_repeats_every_8_kib_or_on_a_plain_sg1000_every_1() {
    let rom = sega_program(
        "poke 0C010h,7 | ld a,(0E010h) | report | ld a,(0C410h) | report | poke 0FFFFh,5 | ld a,(0DFFFh) | report",
        "",
    );
    assert_eq!(start("a.sms", &rom, &[]).after(1).results(3), [7, 0, 5]);
    assert_eq!(start("a.sg", &rom, &[("franky_mapper", "sg-1000")]).after(1).results(3), [7, 7, 5]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_psg_follows_the_consoles_clock() {
    let rom = sega_program("send 7Fh,8Eh | send 40h,0Fh | send 7Fh,90h", "");
    for (name, hertz) in [("a.sms", 440.40), ("a (Europe).sms", 436.38)] {
        assert_pitch(&start(name, &rom, &[]).after(60).host.sound, hertz);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn port_f2_is_read_back_and_chooses_what_is_heard() {
    for (fm, control, read_back, hertz) in
        [("on", 0, 0, 218.48), ("on", 1, 1, 439.99), ("on", 2, 2, 0.0), ("off", 1, 0xFF, 218.48)]
    {
        let body = format!(
            "send 3Eh,0AFh | send 0F2h,{control} | in a,(0F2h) | report | send 7Fh,80h | send 7Fh,20h | send 7Fh,90h"
        );
        let mut core = start(
            "a.sms",
            &sega_program(&format!("{body} | {}", fm_note("0F0h", "0F1h")), ""),
            &[("franky_fm", fm)],
        )
        .after(60);
        assert_eq!(core.results(1), [read_back]);
        assert_pitch(&core.host.sound, hertz);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn fm_is_found_with_the_pads_on_as_on_a_japanese_console_and_leaves_them_alone() {
    let body = "irp control,2,1 | send 0F2h,control | irp port,0F2h,0DCh,0C0h,0F0h | in a,(port) | report | endm | endm";
    let mut core = start("a.sms", &sega_program(body, ""), &[]);
    core.host.pads[0] = DOWN;
    assert_eq!(core.after(1).results(8), [2, 0xFD, 0xFD, 0xFD, 1, 0xFD, 0xFD, 0xFD]);
}

/// Counts its starts in battery RAM, in both banks.
pub fn saving_program() -> Vec<u8> {
    with_banks(
        sega_program(
            "ld hl,8001h | irp control,8,12 | poke 0FFFCh,control | ld a,(hl) | report | inc (hl) | endm | poke 0FFFCh,0",
            "",
        ),
        4,
    )
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_battery_stays_in_place_through_reset_options_and_failed_loads() {
    let mut core = start("a.sms", &saving_program(), &[]);
    let address = core.memory_address(RETRO_MEMORY_SAVE_RAM);
    // As a short file leaves it.
    core.memory(RETRO_MEMORY_SAVE_RAM)[..2].copy_from_slice(&[1, 40]);
    core.run(1);
    assert_eq!(core.results(2), [40, 0xFF]);
    let state = core.save();
    core.reset();
    core.set_option("franky_region", "pal");
    core.run(1);
    assert!(!core.restore(&state[..state.len() - 1]));
    assert_eq!(core.memory_address(RETRO_MEMORY_SAVE_RAM), address);
    let battery = core.memory(RETRO_MEMORY_SAVE_RAM);
    assert_eq!((battery.len(), battery[1], battery[0x4001]), (0x8000, 42, 1));
}

#[test]
fn a_battery_that_is_never_written_has_no_size_after_the_first_frame() {
    let mut core = start("a.sms", SEGA_DEMO, &[]);
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM).len(), 0x8000);
    assert_eq!(core.after(1).memory(RETRO_MEMORY_SAVE_RAM).len(), 0);
}

#[test]
#[ignore = "needs the package pasmo"]
fn cheats_apply_as_typed_and_are_undone() {
    let body = "again: ld iy,0C100h | irp bank,2,3 | poke 0FFFFh,bank | ld a,(8123h) | report | ld a,(8124h) | report | endm
                ld a,(0C050h) | report | poke 0C050h,0 | ld b,0 | wait: in a,(CONTROL) | rlca | jr nc,wait | jr again";
    let mut core = start("a.sms", &with_banks(sega_program(body, ""), 4), &[]);
    // 3 xor BAh, rotated left by 2, is E6h.
    core.set_cheats(&["3a1 237 e66 + 00c0-5063", "nonsense", "551-247"]);
    core.assert_told(&["nonsense"]);
    core.run(3);
    assert_eq!(core.results(5), [2, 0x55, 0x3A, 0x55, 0x63]);
    core.set_cheats(&[]);
    assert_eq!(core.after(3).results(5), [2, 2, 3, 3, 0]);
}
