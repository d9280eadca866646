//! Guns, paddles, trackballs and mice, each through a program that speaks its protocol.

use crate::support::*;

const GUN: u32 = RETRO_DEVICE_LIGHTGUN;
const MOUSE: u32 = RETRO_DEVICE_MOUSE;
const STICK: u32 = RETRO_DEVICE_ANALOG;
const TOUCH: u32 = RETRO_DEVICE_POINTER;

fn plugged(mut core: Core, port: u32, name: &str) -> Core {
    let id = core.host.devices[name];
    core.plug(port, id);
    core
}

impl Core {
    fn set_axes(&mut self, port: u32, class: u32, first: u32, values: &[i16]) {
        self.host.axes.extend((first..).zip(values).map(|(id, &value)| ((port, class, id), value)));
    }

    /// The frontend's numbers for the middle of a pixel of the last picture.
    fn place_of(&self, x: usize, y: usize) -> [i16; 2] {
        let (width, height) = self.host.size;
        [(x, width), (y, height)]
            .map(|(pixel, size)| ((2 * pixel + 1) * 0x7FFF / size) as i32 - 0x7FFF)
            .map(|it| it as i16)
    }

    fn shoot_at(&mut self, port: u32, x: usize, y: usize) {
        self.set_axes(port, GUN, RETRO_DEVICE_ID_LIGHTGUN_SCREEN_X, &self.place_of(x, y));
    }

    fn move_mouse(&mut self, port: u32, steps: [i16; 2]) {
        self.set_axes(port, MOUSE, 0, &steps);
        self.run(1);
        self.set_axes(port, MOUSE, 0, &[0, 0]);
    }

    /// Lets a program that waits at `await` go on once.
    fn ask(&mut self, count: usize) -> Vec<u8> {
        self.memory(RETRO_MEMORY_SYSTEM_RAM)[0x80] = 1;
        self.run(2);
        self.results(count)
    }
}

/// Runs `body` each time that the test asks.
fn on_request(body: &str) -> String {
    format!("await: ld iy,0C100h | ld a,(0C080h) | dec a | jr nz,await | ld (0C080h),a | {body} | jp await")
}

/// The border is black and the picture blue. Reports the first and last lit lines, the H count and the pads.
fn gun_program(th: u8) -> Vec<u8> {
    let body = format!(
        "register 0,26h | register 1,40h | register 2,0FFh | send CONTROL,0 | send CONTROL,0C0h | send 0BEh,30h
         again: ld iy,0C100h | ld de,0
         blank: in a,(7Eh) | cp 0F0h | jr nz,blank | top: in a,(7Eh) | or a | jr nz,top
         look: in a,(0DDh) | and {th} | in a,(7Eh) | jr nz,dark | ld e,a | inc d | dec d | jr nz,dark | ld d,a
         dark: cp 0C0h | jr nz,look
         ld a,d | report | ld a,e | report | in a,(7Fh) | report | in a,(0DCh) | report | in a,(0DDh) | report | jr again"
    );
    sega_program(&body, "")
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_phaser_lights_eleven_lines_and_latches_the_h_counter_on_either_port() {
    for (port, th, pads) in [(0, 0x40, [0xEF, 0xFF]), (1, 0x80, [0xFF, 0xFB])] {
        let mut core =
            plugged(start("a.sms", &gun_program(th), &[]), port, "Light Phaser (mouse or gun)").after(2);
        core.shoot_at(port, 163, 122);
        core.set_axes(port, GUN, RETRO_DEVICE_ID_LIGHTGUN_TRIGGER, &[1]);
        core.run(3);
        assert_eq!(core.results(5), [117, 127, 163 / 2 + 20, pads[0], pads[1]]);
        core.set_axes(port, GUN, RETRO_DEVICE_ID_LIGHTGUN_IS_OFFSCREEN, &[1]);
        assert_eq!(core.after(3).results(2), [0, 0]);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_latch_needs_no_read_of_th() {
    let rom = sega_program("again: in a,(7Fh) | ld (0C100h),a | jr again", "");
    let mut core = plugged(start("a.sms", &rom, &[]), 0, "Light Phaser (mouse or gun)").after(1);
    core.shoot_at(0, 40, 50);
    assert_eq!(core.after(2).results(1), [40]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn aim_is_right_under_every_border_crop_and_standard() {
    for (border, left, top) in
        [("off", -8, [0, 0]), ("top-bottom", -8, [27, 54]), ("full", 13, [27, 54]), ("signal", 63, [43, 70])]
    {
        for (region, top) in ["ntsc", "pal"].into_iter().zip(top) {
            let options =
                [("franky_border", border), ("franky_region", region), ("franky_left_column", "hide")];
            let mut core =
                plugged(start("a.sms", &gun_program(0x40), &options), 0, "Light Phaser (touch screen)")
                    .after(2);
            for (x, y) in [(10usize, 8), (250, 180)] {
                let [across, down] = core.place_of(x.wrapping_add_signed(left), y + top);
                core.set_axes(0, TOUCH, 0, &[across, down, 1]);
                core.run(3);
                assert_eq!(
                    core.results(4),
                    [y as u8 - 5, y as u8 + 5, x as u8 / 2 + 20, 0xEF],
                    "{border} {region}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn stick_and_pad_aim_with_a_crosshair_and_the_place_is_in_the_state() {
    const WHITE: u32 = 0xFFFFFF;
    let open = |options| {
        plugged(start("a.sms", &gun_program(0x40), options), 0, "Light Phaser (stick or pad)").after(3)
    };
    let mut core = open(&[]);
    assert_eq!((core.results(3), core.host.pixel(128, 96)), (vec![91, 101, 84], WHITE));
    core.set_axes(0, STICK, 0, &[0x7FFF, 0]);
    core.run(5);
    core.set_axes(0, STICK, 0, &[0, 0]);
    core.tap(UP);
    let state = core.save();
    for (option, is_drawn) in [(&[][..], true), (&[("franky_crosshair", "off")], false)] {
        let mut other = open(option);
        assert!(other.restore(&state));
        other.run(3);
        assert_eq!((other.results(3), other.host.pixel(158, 95) == WHITE), (vec![90, 100, 99], is_drawn));
    }
    for (choice, is_drawn) in [("auto", false), ("on", true)] {
        core.set_option("franky_crosshair", choice);
        core = plugged(core, 0, "Light Phaser (mouse or gun)");
        core.shoot_at(0, 30, 40);
        core.run(1);
        assert_eq!(core.host.pixel(30, 40) == WHITE, is_drawn);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_paddle_runs_free_or_follows_th() {
    let japanese = "lower: in a,(0DCh) | bit 5,a | jr nz,lower | report | upper: in a,(0DCh) | bit 5,a | jr z,upper | report";
    let export = "send 3Fh,0DDh | in a,(0DCh) | report | send 3Fh,0FDh | in a,(0DCh) | report";
    for body in [japanese, export] {
        let rom = sega_program(&on_request(body), "");
        let mut core = plugged(start("a.sms", &rom, &[]), 0, "Paddle (mouse)").after(1);
        core.move_mouse(0, [0x25, 9]);
        assert_eq!(core.ask(2), [0xD5, 0xFA]);
        core.set_axes(0, MOUSE, RETRO_DEVICE_ID_MOUSE_LEFT, &[1]);
        for (stick, halves) in [(-0x8000, [0xC0, 0xE0]), (0x7FFF, [0xCF, 0xEF]), (0, [0xC0, 0xE8])] {
            core.set_axes(0, STICK, 0, &[stick]);
            assert_eq!(core.ask(2), halves);
        }
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn devkitsms_would_find_the_paddle_in_port_2() {
    let body = "ld bc,0 | count: in a,(0DDh) | and 8 | jr nz,high_now | inc c | high_now: djnz count | ld a,c | report";
    let rom = sega_program(&on_request(body), "");
    let lows = plugged(start("a.sms", &rom, &[]), 1, "Paddle (stick or pad)").after(1).ask(1)[0];
    assert!((96..160).contains(&lows), "{lows}");
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_export_sports_pad_sends_its_steps_by_the_edges_of_th() {
    let round = "rept 2 | send 3Fh,0DDh | in a,(0DCh) | report | send 3Fh,0FDh | in a,(0DCh) | report | endm";
    // The first round is broken off, and ends by the pause after it.
    let rom = sega_program(&format!("send 3Fh,0DDh | send 3Fh,0FDh | {}", on_request(round)), "");
    let mut core = plugged(start("a.sms", &rom, &[]), 0, "Sports Pad (mouse)").after(1);
    core.move_mouse(0, [3, -0x12]);
    assert_eq!(core.ask(4), [0xFF, 0xFD, 0xF1, 0xF2]);
    core.host.pads[0] = A;
    assert_eq!(core.ask(4), [0xD0; 4]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_japanese_sports_pad_runs_through_five_phases() {
    let phase = |name: &str, marks: u8| {
        format!("{name}: in a,(0DCh) | ld b,a | and 30h | cp {marks} | jr nz,{name} | ld a,b | report")
    };
    let body = [phase("buttons", 0x30), phase("x1", 0), phase("x2", 0x10), phase("y1", 0), phase("y2", 0x10)];
    let rom = sega_program(&on_request(&body.join("|")), "");
    let mut core =
        plugged(start("a.sms", &rom, &[("franky_console", "japan")]), 0, "Sports Pad (mouse)").after(1);
    core.move_mouse(0, [0x134, -2]);
    core.host.pads[0] = B;
    assert_eq!(core.ask(5), [0xFE, 0xC3, 0xD4, 0xCF, 0xDE]);
}

/// Gives the last four bytes the values that bring the ROM to a CRC-32.
fn with_checksum(mut rom: Vec<u8>, checksum: u32) -> Vec<u8> {
    rom.truncate(rom.len() - 4);
    let undo_bit = |crc: u32, _| if crc >> 31 != 0 { (crc ^ 0xEDB8_8320) << 1 | 1 } else { crc << 1 };
    let last = (0..32).fold(!checksum, undo_bit) ^ !crc32fast::hash(&rom);
    [rom, last.to_le_bytes().into()].concat()
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_known_game_gets_its_device_while_the_port_is_left_alone() {
    const GANGSTER_TOWN: u32 = 0x5FC7_4D2A;
    let mut core = start("a.sms", &with_checksum(gun_program(0x80), GANGSTER_TOWN), &[]).after(3);
    core.assert_told(&["Light Phaser"]);
    assert_eq!(core.results(2), [91, 101]);
    core.plug(0, RETRO_DEVICE_NONE);
    core.shoot_at(1, 100, 50);
    core.run(3);
    assert_eq!(core.results(3), [45, 55, 50 + 16]);
    assert_eq!(plugged(core, 1, "Pad, whatever the game").after(3).results(2), [0, 0]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn select_is_the_master_systems_reset_button() {
    for (name, pressed) in [("a.sms", 0xEF), ("a.sg", 0xFF)] {
        let mut core = start(name, &sega_program(&on_request("in a,(0DDh) | report"), ""), &[]).after(1);
        assert_eq!(core.ask(1), [0xFF]);
        core.host.pads[0] = SELECT;
        assert_eq!(core.ask(1), [pressed]);
    }
}

/// Writes register 15 of the PSG, and reports register 14.
const STROBE: &str =
    "strobe macro pins | send 0A0h,15 | send 0A1h,pins | send 0A0h,14 | in a,(0A2h) | report | endm";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_msx_mouse_caps_its_steps_keeps_the_rest_and_gives_0_in_a_second_round() {
    for (port, high, low) in [(0, 0x1F, 0x0F), (1, 0x6F, 0x4F)] {
        let rom = msx_program(&format!(
            "{STROBE} | {}",
            on_request(&format!("rept 4 | strobe {high} | strobe {low} | endm"))
        ));
        let mut core = plugged(start("a.rom", &rom, &[]), port, "Mouse").after(2);
        core.move_mouse(port, [130, -0x12]);
        assert_eq!(core.ask(8), [0xF8, 0xF1, 0xF1, 0xF2, 0xF0, 0xF0, 0xF0, 0xF0]);
        core.set_axes(port, MOUSE, RETRO_DEVICE_ID_MOUSE_RIGHT, &[1]);
        assert_eq!(core.ask(4), [0xDF, 0xDD, 0xD0, 0xD0]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn gtpad_reads_a_mouse_that_the_pad_moves() {
    for (machine, port) in MACHINES.into_iter().zip([0, 1, 0]) {
        let body = format!("irp number,12,13,14,15 | ld a,number+{} | call 0DBh | report | endm", 4 * port);
        let core = start("a.rom", &msx_program(&on_request(&body)), &[("franky_machine", machine)]);
        let mut core = plugged(core, port, "Mouse (stick or pad)").after(2);
        core.host.pads[port as usize] = RIGHT | UP;
        core.run(5);
        core.host.pads = [0; 2];
        assert_eq!(core.ask(4), [0xFF, 5, -5i8 as u8, 0]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_arkanoid_paddle_shifts_out_nine_bits() {
    let body = "send 0A0h,15 | send 0A1h,0Fh | strobe 1Fh | rept 8 | send 0A0h,15 | send 0A1h,1Eh | strobe 1Fh | endm";
    let rom = msx_program(&format!("{STROBE} | {}", on_request(body)));
    let mut core = plugged(start("a.rom", &rom, &[]), 0, "Arkanoid paddle (mouse)").after(2);
    let place =
        |core: &mut Core| core.ask(9).iter().fold(0, |place, lines| place << 1 | u16::from(lines & 1));
    assert_eq!(place(&mut core), 236);
    for (steps, wanted) in [(-500, 55), (7, 62), (500, 325)] {
        core.move_mouse(0, [steps, 0]);
        assert_eq!(place(&mut core), wanted);
    }
    assert_eq!(core.ask(1)[0] & 2, 2);
    core.host.pads[0] = B;
    assert_eq!(core.ask(1)[0] & 2, 0);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_sc3000_has_its_keys_in_seven_rows_and_the_pads_in_the_eighth() {
    let body = "in a,(0DEh) | report | send 0DFh,92h | ld b,0
        row: ld a,b | out (0DEh),a | in a,(0DCh) | cpl | report | in a,(0DDh) | cpl | report | inc b | bit 3,b | jr z,row";
    let rom = sega_program(&on_request(body), "pause: poke 0C120h,1 | ret");
    let mut core = start("a.sc", &rom, &[]).after(1);
    core.host.keys.extend([
        retro_key_RETROK_q,
        retro_key_RETROK_9,
        retro_key_RETROK_RETURN,
        retro_key_RETROK_LSHIFT,
    ]);
    core.host.pads[0] = START | LEFT;
    assert_eq!(core.ask(17), [7, 0x02, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0x40, 0, 0, 8, 0x04, 0]);
    assert_eq!(core.results(0x21)[0x20], 0, "Return is no reset");

    // The on-screen keyboard opens on 1.
    core.host.keys.clear();
    core.tap(SELECT);
    core.host.pads[0] = B;
    assert_eq!(core.ask(17)[1..], [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    core.tap(START);
    assert_eq!(core.results(0x21)[0x20], 1);
}
