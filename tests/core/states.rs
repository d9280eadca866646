//! Save states, under the rules that netplay, run-ahead and rewind need.

use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// Plays all of the MSX's sound chips by the joystick, and changes the card's height now and then.
fn orchestra() -> Vec<u8> {
    let body = format!(
        "send 0A8h,0D4h | poke 9000h,3Fh | poke 988Fh,3 | {} | send 7Ch,0Eh | send 7Dh,3Fh | send 49h,0E4h | send 49h,0F2h | register 0,6
         again: ei | halt | di | send 0A0h,14 | in a,(0A2h) | add a,e | ld e,a | ld (9880h),a | ld d,98h | res 7,e | ld (de),a
         send 7Ch,10h | ld a,e | out (7Dh),a | send 7Ch,0Eh | ld a,e | out (7Dh),a | out (98h),a | out (88h),a
         ld a,e | and 7 | add a,6 | out (0A0h),a | ld a,e | out (0A1h),a | and 10h | or 40h | out (CONTROL),a | send CONTROL,81h | jr again",
        fm_note("7Ch", "7Dh")
    );
    with_banks(msx_program(&body), 8)
}

const EVERYTHING_SHOWN: Pairs = &[
    ("franky_screen", "both"),
    ("franky_border", "signal"),
    ("franky_mapper", "konami-scc"),
    ("franky_psg_decay", "on"),
];

fn contents() -> [(&'static str, Vec<u8>, Pairs<'static>); 8] {
    [
        ("a.sms", SEGA_DEMO.into(), &[("franky_artifacts", "on"), ("franky_border", "full")]),
        ("a.sg", SEGA_DEMO.into(), &[("franky_region", "pal")]),
        ("a.sms", SEGA_DEMO.into(), &[("franky_sega_loader", "converter")]),
        ("a.rom", MSX_DEMO.into(), &[("franky_ram_slot", "3-2")]),
        ("a.rom", orchestra(), EVERYTHING_SHOWN),
        ("a.mx2", orchestra(), EVERYTHING_SHOWN),
        ("a.rom", MSX_DEMO.into(), &[("franky_machine", "msx2"), ("franky_reroute", "all")]),
        ("a.rom", MSX2_MODES.into(), &[("franky_border", "full")]),
    ]
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_state_goes_on_bit_for_bit_in_another_process() {
    let folder = tempfile::tempdir().unwrap();
    for (name, rom, options) in contents() {
        let mut core = start(name, &rom, options);
        core.play(0..640);
        std::fs::write(folder.path().join(name), &rom).unwrap();
        std::fs::write(folder.path().join("state"), core.save()).unwrap();
        let [pictures, sound, state] = core.play(640..800);
        assert!(rom == MSX2_MODES || core.host.sound.iter().any(|&sample| sample > 500));

        let play = std::env::current_exe().unwrap().with_file_name("../examples/play");
        let options = options.iter().map(|(key, value)| format!("{key}={value}"));
        let output = Command::new(play)
            .current_dir(&folder)
            .arg(library())
            .args([name, "640", "800", "load=state"])
            .args(options)
            .output();
        let printed = String::from_utf8(output.expect("cargo test builds the example").stdout).unwrap();
        assert_eq!(
            printed.trim(),
            format!("pictures {pictures:08X}, sound {sound:08X}, state {state:08X}"),
            "{name}"
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(0x5246), failure_persistence: None, ..Config::default() })]

    #[test]
    #[ignore = "needs the packages pasmo and cbios"]
    fn running_ahead_and_coming_back_leaves_no_trace(
        content in 0..8usize,
        frames in prop::collection::vec((any::<u16>(), 0..4i32, prop::collection::vec((any::<u16>(), 0..4i32), 0..3)), 100..200),
    ) {
        let (name, rom, options) = &contents()[content];
        let [mut straight, mut wandering] = [(); 2].map(|()| start(name, rom, options).after(60));
        for (pad, unwanted, ahead) in frames {
            let state = wandering.save();
            for &(pad, unwanted) in &ahead {
                (wandering.host.pads[0], wandering.host.unwanted) = (pad, unwanted);
                wandering.run(1);
            }
            prop_assert!(ahead.is_empty() || wandering.restore(&state));
            wandering.host.unwanted = unwanted;
            for core in [&mut straight, &mut wandering] {
                (core.host.pads[0], core.host.sound) = (pad, Vec::new());
                core.run(1);
            }
            prop_assert!(straight.save() == wandering.save() && straight.host.sound == wandering.host.sound);
            prop_assert!(unwanted & 1 != 0 || straight.host.pixels == wandering.host.pixels);
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_guest_with_other_options_takes_the_hosts_machine_and_keeps_it() {
    let others = [
        ("franky_vdp", "315-5124"),
        ("franky_region", "pal"),
        ("franky_artifacts", "on"),
        ("franky_psg_clipping", "on"),
        ("franky_fm", "off"),
        ("franky_mapper", "ascii16"),
        ("franky_ram_slot", "3-2"),
        ("franky_reroute", "all"),
        ("franky_fast_boot", "off"),
        ("franky_sprite_limit", "off"),
        ("franky_screen", "msx"),
    ];
    let rom = orchestra();
    let (mut host, mut guest) =
        (start("a.rom", &rom, EVERYTHING_SHOWN).after(30), start("a.rom", &rom, &others));
    assert!(guest.state_size() == host.state_size() && guest.restore(&host.save()));
    guest.set_option("franky_border", "full");
    assert_eq!(host.play(600..700)[1..], guest.play(600..700)[1..]);
    [&mut host, &mut guest].into_iter().for_each(Core::reset);
    assert_eq!(host.play(600..650)[1..], guest.play(600..650)[1..]);
    assert_eq!((guest.region(), guest.host.rate_changes.len()), (RETRO_REGION_NTSC, 1));
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_that_cannot_fit_is_refused_by_name_and_changes_nothing() {
    let mut core = start("a.sms", SEGA_DEMO, &[("franky_sega_loader", "converter")]).after(5);
    let own = core.save();
    let newer = [&own[..8], &[99], &own[9..]].concat();
    let cases = [
        (start("a.sms", SEGA_DEMO, &[]).save(), "franky_sega_loader = direct"),
        (
            start("a.sms", SEGA_DEMO, &[("franky_sega_loader", "converter"), ("franky_ram", "512")]).save(),
            "franky_ram to 512",
        ),
        (
            start("a.sms", SEGA_DEMO, &[("franky_sega_loader", "converter"), ("franky_machine", "msx2")])
                .save(),
            "franky_machine = msx2:",
        ),
        (start("a.rom", MSX_DEMO, &[]).save(), "another kind of machine"),
        (newer, "newer"),
        (own[..1000].into(), "damaged"),
        (vec![0; own.len()], "not a Franky"),
    ];
    for (state, cause) in cases {
        assert!(!core.restore(&state) && !core.restore(&state) && core.save() == own);
        core.assert_told(&[cause]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_missing_or_shorter_section_is_as_at_power_on_and_an_unknown_one_is_skipped() {
    let rom = orchestra();
    let whole = Sections::of(&start("a.rom", &rom, EVERYTHING_SHOWN).after(30).save());
    let mut older = whole.clone();
    older.remove(b"OPLL");
    // The SCC's section is cut after its counters, before its waves.
    older.get_mut(b"SCC ").truncate(24);
    older.insert(b"NEW?", vec![1, 2, 3]);
    older.get_mut(b"PSG ").extend([4, 5]);

    let mut core = start("a.rom", &rom, EVERYTHING_SHOWN).after(77);
    assert!(core.restore(&older.state()) && core.host.messages.is_empty());

    let mut silent = Sections::of(&start("a.rom", &rom, &[("franky_fast_boot", "off")]).save());
    let mut expected = whole.clone();
    *expected.get_mut(b"OPLL") = silent.get_mut(b"OPLL").clone();
    expected.get_mut(b"SCC ")[24..].copy_from_slice(&silent.get_mut(b"SCC ")[24..]);
    assert!(expected != whole && Sections::of(&core.save()) == expected);

    older.remove(b"Z80 ");
    assert!(!core.restore(&older.state()));
    core.assert_told(&["damaged"]);
}

#[test]
fn a_state_of_other_content_loads_with_one_warning() {
    let patched = [&SEGA_DEMO[..0x7000], &[1], &SEGA_DEMO[0x7001..]].concat();
    let (state, mut core) = (start("a.sms", &patched, &[]).after(5).save(), start("a.sms", SEGA_DEMO, &[]));
    assert!(core.restore(&state) && core.restore(&state));
    core.assert_told(&["other content"]);
}

#[test]
#[ignore = "needs the package cbios"]
fn states_are_small() {
    assert!(
        start("a.sms", SEGA_DEMO, &[]).state_size() <= 64 << 10
            && start("a.rom", MSX_DEMO, &[]).state_size() <= 200 << 10
            && start("a.rom", MSX2_MODES, &[]).state_size() <= 700 << 10
    );
}
