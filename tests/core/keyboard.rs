//! Keys and joysticks on the MSX.

use crate::support::*;

/// Reports the eleven rows and then both joysticks, for ever.
fn scanner(options: Pairs) -> Core {
    let rom = msx_program(
        "again: ld iy,0C100h | ld b,0 | row: ld a,b | out (0AAh),a | in a,(0A9h) | cpl | report | inc b | ld a,b | cp 11 | jr nz,row
         irp select,8Fh,0CFh | send 0A0h,15 | send 0A1h,select | send 0A0h,14 | in a,(0A2h) | cpl | report | endm | jr again",
    );
    start("keys.rom", &rom, options)
}

/// Row and bit of each line that is low.
fn pressed(core: &mut Core) -> Vec<(usize, u8)> {
    core.run(1);
    let rows = core.results(13);
    (0..13)
        .flat_map(|row| (0..8).map(move |bit| (row, bit)))
        .filter(|&(row, bit)| rows[row] >> bit & 1 != 0)
        .collect()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn every_key_of_the_matrix_has_a_key_on_the_frontends_keyboard() {
    // From bit 7 down, as the matrix is printed; libretro's key codes.
    let letters = |text: &[u8; 8]| text.map(u32::from);
    let matrix = [
        letters(b"76543210"),
        letters(b";][\\=-98"),
        [98, 97, 305, 47, 46, 44, 96, 39],
        letters(b"jihgfedc"),
        letters(b"rqponmlk"),
        letters(b"zyxwvuts"),
        [284, 283, 282, 307, 301, 308, 306, 304],
        [13, 279, 8, 280, 9, 27, 286, 285],
        [275, 274, 273, 276, 127, 277, 278, 32],
        [260, 259, 258, 257, 256, 267, 270, 268],
        [266, 281, 269, 265, 264, 263, 262, 261],
    ];
    let mut core = scanner(&[]);
    core.plug(2, RETRO_DEVICE_KEYBOARD);
    for (row, keys) in matrix.into_iter().enumerate() {
        for (bit, key) in (0..8).rev().zip(keys) {
            core.host.keys = [key].into();
            assert_eq!(pressed(&mut core), [(row, bit)], "key {key}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn pads_spare_buttons_and_the_keyboard_work_together() {
    let mut core = scanner(&[("franky_key_y", "m")]);
    (core.host.pads, core.host.keys) = ([UP | B | X | Y | START, RIGHT | A | UP | DOWN], [98].into());
    assert_eq!(pressed(&mut core), [(2, 7), (4, 2), (6, 5), (8, 0), (11, 0), (11, 4), (12, 3), (12, 5)]);
    (core.host.pads, core.host.keys) = ([LEFT | B, A], [].into());
    core.plug(0, 0x101);
    core.plug(1, RETRO_DEVICE_NONE);
    assert_eq!(pressed(&mut core), [(8, 0), (8, 4)]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_key_that_retroarch_also_sends_as_a_button_types_only_itself() {
    let mut core = scanner(&[]);
    let mut hold = |pads, key: u8| {
        (core.host.pads, core.host.keys) = (pads, [key.into()].into());
        pressed(&mut core)
    };
    let (l, r) = (1 << RETRO_DEVICE_ID_JOYPAD_L, 1 << RETRO_DEVICE_ID_JOYPAD_R);
    let binds =
        [(b'\r', START, (7, 7)), (b'a', Y, (2, 6)), (b's', X, (5, 0)), (b'q', l, (4, 6)), (b'w', r, (5, 4))];
    for (key, button, line) in binds {
        assert_eq!(hold([button, 0], key), [line], "key {key}");
    }
    assert_eq!(hold([0, START], b'\r'), [(6, 5), (7, 7)], "the second pad has no binds");
    assert_eq!(hold([B, 0], b'z'), [(5, 7), (11, 4)], "a trigger is no second key");

    core.plug(0, 0x101);
    (core.host.pads, core.host.keys) = ([B | A, 0], [b'z'.into(), b'x'.into()].into());
    assert_eq!(pressed(&mut core), [(5, 5), (5, 7)]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn enter_as_start_pauses_a_converted_program() {
    let rom = sega_program("register 1,20h | ei", "interrupt: ret | pause: poke 0C100h,42 | ret");
    let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(150);
    assert_eq!(core.results(1), [0]);
    (core.host.pads[0], core.host.keys) = (START, [13].into());
    assert_eq!(core.after(10).results(1), [42]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_on_screen_keyboard_types_through_the_bios_and_lives_in_the_state() {
    let rom =
        msx_program("ld hl,0C100h | again: ei | push hl | call 9Fh | pop hl | ld (hl),a | inc hl | jr again");
    // C-BIOS first scans the keys at its 256th interrupt.
    let mut core = start("typing.rom", &rom, &[]).after(150);
    let closed = core.host.pixels.clone();
    let typing = |core: &mut Core, buttons: &[u16]| {
        buttons.iter().for_each(|&button| core.tap(button));
        core.run(8);
    };
    typing(&mut core, &[SELECT, B]);
    assert!(core.host.pixels != closed);
    typing(&mut core, &[DOWN, RIGHT, RIGHT, B]);
    typing(&mut core, &[DOWN, A]);

    let mut peer = start("typing.rom", &rom, &[]);
    assert!(peer.restore(&core.save()));
    typing(&mut peer, &[B]);
    typing(&mut peer, &[LEFT, LEFT, B]);
    typing(&mut peer, &[SELECT, B]);
    assert_eq!(peer.results(5), b"1wA\r\0");
    assert!(peer.host.pixels == closed);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_pad_reaches_every_main_key_on_screen_and_no_joystick_meanwhile() {
    let mut core = scanner(&[]);
    let mut reached = std::collections::BTreeSet::new();
    core.tap(SELECT);
    for _ in 0..6 {
        for _ in 0..14 {
            core.host.pads[0] = B;
            reached.extend(pressed(&mut core));
            [0, RIGHT].into_iter().for_each(|button| core.tap(button));
        }
        core.tap(DOWN);
    }
    assert_eq!(reached, (0..9).flat_map(|row| (0..8).map(move |bit| (row, bit))).collect());
}

#[test]
#[cfg(unix)]
fn make_run_lets_retroarch_detect_game_focus() {
    use std::fs;

    let tree = tempfile::tempdir().unwrap();
    let files = [
        ("scripts/run", include_str!("../../scripts/run")),
        ("dist/franky_libretro.so", ""),
        ("info/franky_libretro.info", ""),
        // RetroArch saves all its settings on exit, so the new one has to override them.
        ("dist/retroarch/retroarch.cfg", "input_auto_game_focus = \"0\"\n"),
    ];
    for (name, text) in files {
        let path = tree.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    // In place of starting RetroArch, this prints the settings that would override the saved ones.
    let stand_in = r#"exec() { while [ "$1" != --appendconfig ]; do shift; done; cat "$2"; exit; }; . "$0""#;
    let output = std::process::Command::new("bash")
        .args(["-c", stand_in])
        .arg(tree.path().join("scripts/run"))
        .env("DISPLAY", "unused")
        .env_remove("ROM")
        .output()
        .unwrap();
    let settings = String::from_utf8(output.stdout).unwrap();
    assert!(settings.lines().any(|line| line == "input_auto_game_focus = \"2\""), "{settings}");
}
