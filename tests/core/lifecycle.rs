//! Frontends that call in any order, and files as people keep them.

use crate::support::*;

#[test]
fn with_no_game_loaded_every_call_gives_nothing() {
    let mut core = Core::open(&library(), Host::default());
    core.run(1);
    core.reset();
    core.set_cheats(&["00C0-0000"]);
    [(0, u32::MAX), (15, 1), (u32::MAX, 0)].into_iter().for_each(|(port, device)| core.plug(port, device));
    assert!(!core.pass_nulls() && !core.save_into(&mut [0; 100]) && !core.restore(&[0; 100]));
    assert_eq!(
        (core.state_size(), core.region(), core.memory_address(RETRO_MEMORY_SAVE_RAM)),
        (0, 0, std::ptr::null_mut())
    );
}

#[test]
fn loading_again_and_starting_again_begin_afresh() {
    let mut core = start("a.sms", SEGA_DEMO, &[]);
    let first = core.play(0..120);
    core.set_cheats(&["00C2-8420"]);
    core.unload();
    assert!(core.load(None, None));
    core.plug(0, RETRO_DEVICE_NONE);
    core.run(5);
    core.deinit();
    core.init();
    assert!(core.load(None, Some(SEGA_DEMO)));
    assert_eq!(core.play(0..120), first);
    assert_eq!((core.host.polls, core.host.pictures), (245, 245));
}

#[test]
fn null_and_short_buffers_are_refused_and_long_ones_accepted() {
    let mut core = start("a.sms", SEGA_DEMO, &[]);
    let state = core.save();
    assert!(!core.pass_nulls() && !core.save_into(&mut vec![0; state.len() - 1]));
    let mut long = vec![0xAA; state.len() + 9];
    assert!(core.save_into(&mut long[1..]) && core.restore(&long[1..]));
    assert!(long[1..] == [&state[..], &[0; 8]].concat());
}

#[test]
fn a_frontend_that_refuses_everything_gets_15_bit_pictures_and_the_same_game() {
    let (mut usual, mut bare) = (
        start("a.sms", SEGA_DEMO, &[]),
        start_on(Host { refuses_everything: true, ..Host::default() }, "a.sms", SEGA_DEMO),
    );
    assert_eq!(usual.play(550..700)[1..], bare.play(550..700)[1..]);
    let narrow = |pixel: &u32| (pixel >> 19) << 10 | (pixel >> 11 & 31) << 5 | pixel >> 3 & 31;
    assert!(usual.host.pixels.iter().map(narrow).eq(bare.host.pixels.iter().copied()));
}

#[test]
fn any_name_and_any_wrapping_of_a_file_plays_like_the_clean_one() {
    let clean = start("game.sms", SEGA_DEMO, &[]).play(0..100);
    let names: [&[u8]; 6] = [
        b"GAME.SMS",
        b"game.bin",
        b"game.rom",
        "v1.2 é 100%s%n.sms".as_bytes(),
        b"\xFF\xFE.sms",
        b"pack.zip#dir/Game.SMS",
    ];
    let files = [[&[0; 512], SEGA_DEMO].concat(), SEGA_DEMO.repeat(2), [SEGA_DEMO, &[0xFF; 700]].concat()];
    let cases = names
        .into_iter()
        .map(|name| (name, SEGA_DEMO))
        .chain(files.iter().map(|file| (&b"game.sms"[..], &file[..])));
    for (name, file) in cases {
        let mut core = Core::open(&library(), Host::default());
        assert!(core.load(Some(name), Some(file)));
        assert_eq!(core.play(0..100), clean, "{}", String::from_utf8_lossy(name));
    }
}

#[test]
fn a_path_without_data_is_read_and_a_missing_one_is_named_as_text() {
    let mut core = Core::open(&library(), Host::default());
    assert!(core.load(Some(project().join("assets/demo/sega.bin").as_os_str().as_encoded_bytes()), None));
    assert!(!core.load(Some(b"gone%s%n.sms"), None));
    assert!(core.host.log.last().unwrap().contains("gone%s%n.sms"));
    core.assert_told(&["gone%s%n.sms"]);
}

#[test]
fn what_is_no_rom_is_refused_with_its_cause() {
    let mut core = Core::open(&library(), Host::default());
    let cases: [(&str, &[u8], &str); 5] = [
        ("a.sms", &[], "empty"),
        ("a.sms", &vec![0; (64 << 20) + 1], "64 MiB"),
        ("a.rom", b"Please read me first.\r\n", "text"),
        ("a.dsk", &[0xEB; 4000], "disk"),
        ("a.gg", &[0xF3; 4000], "Game Gear"),
    ];
    for (name, file, cause) in cases {
        assert!(!core.load(Some(name.as_bytes()), Some(file)));
        core.assert_told(&[cause]);
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn any_other_bytes_run() {
    let noise = |seed: u32, length: u32| {
        (0..length)
            .map(|n| {
                ((n ^ seed).wrapping_mul(0x9E37_79B9).rotate_left(13).wrapping_mul(0x85EB_CA6B) >> 24) as u8
            })
            .collect()
    };
    let mut files: Vec<Vec<u8>> = [0x00, 0xDD, 0xED, 0xFF, 0xCB].map(|byte| vec![byte; 0x10000]).into();
    files.extend([1, 3, 513, 0x4001, 100_000, 8 << 20].map(|length| noise(length, length)));
    let mut core = Core::open(&library(), Host::default());
    for file in files {
        let msx = [b"AB\x04\x40", &file[..file.len().min(0x40_0000)]].concat();
        for (name, file) in [("a.sms", &file), ("a.sg", &file), ("a.rom", &msx)] {
            if core.load(Some(name.as_bytes()), Some(file)) {
                core.run(20);
            } else {
                assert!(file.len() < 10, "{name} of {} bytes: {:?}", file.len(), core.host.messages);
            }
        }
    }
    assert!(!core.host.messages.iter().any(|message| message.contains("fault")), "{:?}", core.host.messages);
}

#[test]
#[ignore = "needs the package cbios"]
fn memory_is_laid_out_as_achievements_expect() {
    let sg = [&SEGA_DEMO[..0x7FF0], &[0xFF; 16]].concat();
    type Case<'a> = (&'a str, &'a [u8], &'a str, usize, &'a [(usize, usize)]);
    let cases: [Case; 4] = [
        ("a.sms", SEGA_DEMO, "direct", 0x2000, &[(0xC000, 0x2000), (0x10000, 0x8000)]),
        ("a.sms", SEGA_DEMO, "converter", 0x2000, &[(0xC000, 0x2000), (0x10000, 0x8000)]),
        ("a.sg", &sg, "direct", 0x6000, &[(0xC000, 0x2000), (0x2000, 0x2000), (0x8000, 0x2000)]),
        ("a.rom", MSX_DEMO, "direct", 0x20000, &[(0x10000, 0x10000), (0x20000, 0x10000)]),
    ];
    for (name, rom, loader, ram_size, blocks) in cases {
        let mut core = start(name, rom, &[("franky_sega_loader", loader)]).after(150);
        assert_eq!(
            core.host.memory_map.iter().map(|&(start, length, _)| (start, length)).collect::<Vec<_>>(),
            blocks
        );
        assert_eq!(core.memory_address(RETRO_MEMORY_SYSTEM_RAM).cast_const(), core.host.memory_map[0].2);
        assert_eq!(core.memory(RETRO_MEMORY_VIDEO_RAM).len(), 0x4000);
        // The demo keeps its ship's place at C283h.
        let ram = core.memory(RETRO_MEMORY_SYSTEM_RAM);
        assert_eq!((ram.len(), &ram[0x283..0x285]), (ram_size, &[80, 104][..]), "{name} {loader}");
        assert!([(0, 0), (0, 3), (1, 8)].iter().all(|button| core.host.labelled_buttons.contains(button)));
    }
}
