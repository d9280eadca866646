use proptest::prelude::*;
use proptest::test_runner::Config;

use super::*;
use crate::machine::input::{Device, Hand};
use crate::testing::seeded;

const MSX2_MODES: &[u8] = include_bytes!("../../assets/msx2/modes.bin");

fn input_at(frame: usize) -> Input {
    let walk = [0x80, 0x20, 0x40, 0x10, 0][frame / 50 % 5];
    Input {
        pads: [walk | if frame % 150 > 140 { [1, 0x100][frame / 150 % 2] } else { 0 }, 0],
        ..Input::default()
    }
}

fn state(emulator: &mut Emulator) -> Vec<u8> {
    let mut state = vec![0; emulator.state_size()];
    emulator.save_state(&mut state).unwrap();
    state
}

fn assert_fast_is_plain(load: impl Fn() -> Emulator, frames: usize, name: &str) {
    assert_fast_is_plain_with([None; 2], load, frames, name);
}

fn with_devices(devices: [Option<Device>; 2], frame: usize) -> Input {
    Input {
        hands: devices.map(|device| Hand { device, mouse: [3, -200], ..Hand::default() }),
        ..input_at(frame)
    }
}

fn assert_fast_is_plain_with(
    devices: [Option<Device>; 2],
    load: impl Fn() -> Emulator,
    frames: usize,
    name: &str,
) {
    let (mut fast, mut plain) = (load(), load());
    either!(&mut plain.machine, machine => machine.set_shortcuts(false));
    for frame in 0..frames {
        fast.run_frame(&with_devices(devices, frame));
        plain.run_frame(&with_devices(devices, frame));
        assert!(fast.picture().rows().eq(plain.picture().rows()), "{name}: picture of frame {frame}");
        assert!(fast.samples() == plain.samples(), "{name}: sound of frame {frame}");
        assert!(state(&mut fast) == state(&mut plain), "{name}: state after frame {frame}");
    }
}

fn options(pairs: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    pairs.iter().for_each(|(key, value)| options.set(key, value).unwrap());
    options
}

#[test]
fn fast_paths_change_nothing_in_the_demos() {
    let sega = include_bytes!("../../assets/demo/sega.bin");
    let both = options(&[("franky_screen", "both"), ("franky_border", "full"), ("franky_region", "pal")]);
    assert_fast_is_plain(|| Emulator::demo(&both).unwrap(), 250, "MSX");
    assert_fast_is_plain(|| Emulator::load(sega, None, &Options::default()).unwrap(), 250, "Sega");
}

#[test]
#[ignore = "needs the package cbios"]
fn fast_paths_change_nothing_on_an_msx2_plus() {
    assert_fast_is_plain(
        || Emulator::load(MSX2_MODES, None, &options(EVERYTHING_SHOWN)).unwrap(),
        120,
        "modes",
    );
    let rerouted =
        options(&[("franky_machine", "msx2+"), ("franky_reroute", "all"), ("franky_screen", "both")]);
    assert_fast_is_plain(|| Emulator::demo(&rerouted).unwrap(), 120, "demo");
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_programs_run_the_same_on_fast_and_plain_paths() {
    let folder = std::env::var_os("ROMS").expect("ROMS names a folder");
    let mut programs = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let file = std::fs::read(&path).unwrap();
        let other_way = options(&[
            ("franky_sega_loader", "converter"),
            ("franky_reroute", "all"),
            ("franky_screen", "franky"),
        ]);
        for options in [Options::default(), other_way] {
            assert_fast_is_plain(
                || Emulator::load(&file, Some(&path), &options).unwrap(),
                1500,
                &path.to_string_lossy(),
            );
        }
        programs += 1;
    }
    assert!(programs > 0);
}

fn devices() -> impl Strategy<Value = [Option<Device>; 2]> {
    use Device::*;
    prop::array::uniform2(prop::sample::select(
        [Pad, Phaser, Paddle, SportsPad, Mouse, Arkanoid].map(Some).to_vec(),
    ))
}

/// Random code that mostly talks to the chips.
fn busy_code(ports: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    let port = prop::sample::select(ports);
    let piece = prop_oneof![
        6 => (any::<u8>(), port.clone()).prop_map(|(value, port)| vec![0x3E, value, 0xD3, port]),
        3 => (any::<u8>(), 0x80..0x8Bu8, port.clone()).prop_map(|(value, number, port)| vec![0x3E, value, 0xD3, port, 0x3E, number, 0xD3, port]),
        2 => (port.clone(), any::<u8>()).prop_map(|(port, mask)| vec![0xDB, port, 0xE6, mask | 0x80, 0x28, 0xFA]),
        1 => port.prop_map(|port| vec![0x0E, port, 0xED, 0xB3]),
        1 => prop::collection::vec(any::<u8>(), 1..3),
    ];
    prop::collection::vec(piece, 1..80).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn fast_paths_change_nothing_in_random_sega_code(code in busy_code(&[0xBF, 0xBF, 0xBE, 0x7E, 0x7F, 0x3F, 0xF0, 0xF1, 0xF2])) {
        let rom = [&[0xF3], &code[..], &[0xC7]].concat();
        assert_fast_is_plain(|| Emulator::load(&rom, Some("random.sms".as_ref()), &Options::default()).unwrap(), 8, "random");
    }

    #[test]
    #[ignore = "needs the package cbios"]
    fn fast_paths_change_nothing_in_random_msx_code(code in busy_code(&[0x99, 0x99, 0x98, 0x89, 0x88, 0x48, 0xA0, 0xA1, 0x7C, 0x7D, 0xAA])) {
        let rom = [b"AB\x10\x40\0\0\0\0\0\0\0\0\0\0\0\0", &code[..], &[0xC3, 0x10, 0x40]].concat();
        assert_fast_is_plain(|| Emulator::load(&rom, None, &options(&[("franky_screen", "both")])).unwrap(), 8, "random");
    }

    #[test]
    fn nor_with_other_controllers_and_speeds(
        code in busy_code(&[0xDC, 0xDD, 0xDD, 0x7F, 0x7E, 0x3F, 0xBF]),
        devices in devices(),
        speed in prop::sample::select(&["100", "125", "400"][..]),
    ) {
        let rom = [&[0xF3], &code[..], &[0xC7]].concat();
        let options = options(&[("franky_overclock", speed)]);
        assert_fast_is_plain_with(devices, || Emulator::load(&rom, Some("a.sms".as_ref()), &options).unwrap(), 8, "random");
    }

    #[test]
    #[ignore = "needs the package cbios"]
    fn a_damaged_controller_does_no_harm(is_sega: bool, devices in devices(), bytes in any::<[[u8; 32]; 3]>()) {
        let code = [0x3E, 15, 0xD3, 0xA0, 0xED, 0x5F, 0xD3, 0xA1, 0xD3, 0x3F, 0xDB, 0xDD, 0x3E, 14, 0xD3, 0xA0, 0xDB, 0xA2, 0x18, 0xEC];
        let (rom, name) = if is_sega { (code.to_vec(), "a.sms") } else { ([&b"AB\x10\x40"[..], &[0; 12], &code].concat(), "a.rom") };
        let mut emulator = Emulator::load(&rom, Some(name.as_ref()), &Options::default()).unwrap();
        let mut state = state(&mut emulator);
        let start = state.windows(4).rposition(|tag| tag == b"PORT").unwrap() + 8;
        for (socket, (device, bytes)) in state[start..].chunks_mut(36).zip(devices.into_iter().zip(bytes)) {
            socket[..32].copy_from_slice(&bytes);
            socket[35] = device.unwrap() as u8;
        }
        emulator.load_state(&state).unwrap();
        for frame in 0..3 {
            assert!(emulator.picture().height >= 192);
            emulator.run_frame(&with_devices(devices, frame));
        }
    }

    #[test]
    fn a_damaged_state_is_refused_whole_or_runs(is_sega: bool, damage in damage()) {
        let options = options(EVERYTHING_SHOWN);
        let sega = include_bytes!("../../assets/demo/sega.bin");
        let mut emulator = if is_sega { Emulator::load(sega, None, &options) } else { Emulator::demo(&options) }.unwrap();
        assert_survives(&mut emulator, &damage);
    }
}

/// Starts commands, and waits for them or for the vertical blank as MSX2 programs do.
fn waiting_code() -> impl Strategy<Value = Vec<u8>> {
    let set = |number: u8, value: u8| vec![0x3E, value, 0xD3, 0x99, 0x3E, 0x80 | number, 0xD3, 0x99];
    let tests: [&[u8]; 6] = [&[0x1F], &[0x0F], &[0xE6, 0x01], &[0xE6, 0x40], &[0xCB, 0x77], &[0xE6, 0x21]];
    let wait = (prop::sample::select(tests.to_vec()), any::<[bool; 2]>()).prop_map(
        move |(test, [restores, is_open])| {
            let jump = if test.len() == 1 { 0x38 } else { 0x20 };
            let restore = if restores { set(15, 0) } else { vec![] };
            let ei = if restores && is_open { vec![0xFB] } else { vec![] };
            let turn = [vec![0xF3], set(15, 2), vec![0xDB, 0x99], test.into(), restore, ei].concat();
            [&turn[..], &[jump, (turn.len() as u8 + 2).wrapping_neg()]].concat()
        },
    );
    let command = (any::<[u8; 3]>(), 1..40u8, 8..16u8).prop_map(move |([x, y, width], height, command)| {
        let registers = [(36, x), (38, y), (40, width), (42, height), (44, x), (46, command << 4)];
        [vec![0xF3], registers.map(|(number, value)| set(number, value)).concat()].concat()
    });
    let piece = prop_oneof![command, wait, Just(vec![0x01, 0x98, 0x30, 0xED, 0xB3])];
    prop::collection::vec(piece, 2..20).prop_map(move |pieces| [set(0, 6), pieces.concat()].concat())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    #[ignore = "needs the package cbios"]
    fn nor_on_the_r800(code in prop_oneof![waiting_code(), busy_code(&[0x99, 0x98, 0x48, 0x89, 0xE6, 0xA4, 0xA9])], is_in_ram: bool) {
        // CHGCPU, and a copy of the code to C000h.
        let start = [0x3E, 0x02, 0xCD, 0x80, 0x01, 0x21, 0x23, 0x40, 0x11, 0x00, 0xC0, 0x01, 0x00, 0x10, 0xED, 0xB0];
        let jump = if is_in_ram { [0xC3, 0x00, 0xC0] } else { [0xC3, 0x23, 0x40] };
        let rom = [b"AB\x10\x40\0\0\0\0\0\0\0\0\0\0\0\0", &start[..], &jump, &code, &jump].concat();
        assert_fast_is_plain(|| Emulator::load(&rom, None, &options(&[("franky_machine", "turbo-r")])).unwrap(), 8, "R800");
    }

    #[test]
    #[ignore = "needs the package cbios"]
    fn fast_paths_change_nothing_in_waits_for_the_v9938(code in waiting_code(), is_fast: bool) {
        let options = options(&[("franky_overclock", if is_fast { "150" } else { "100" })]);
        let rom = [b"AB\x10\x40\0\0\0\0\0\0\0\0\0\0\0\0", &code[..], &[0xC3, 0x10, 0x40]].concat();
        assert_fast_is_plain(|| Emulator::load(&rom, Some("a.mx2".as_ref()), &options).unwrap(), 12, "waits");
    }
}

const EVERYTHING_SHOWN: &[(&str, &str)] = &[("franky_screen", "both"), ("franky_border", "signal")];

fn damage() -> impl Strategy<Value = Vec<(prop::sample::Index, u8)>> {
    prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..40)
}

fn assert_survives(emulator: &mut Emulator, damage: &[(prop::sample::Index, u8)]) {
    let good = state(emulator);
    // Nearly all of a state is memory, where any value is fine, so the damage is aimed at the rest.
    let (mut small, mut at) = (Vec::new(), crate::state::HEADER_SIZE);
    while at < good.len() {
        let length = u32::from_le_bytes(*good[at + 4..].first_chunk().unwrap()) as usize;
        small.extend((at + 8..at + 8 + length).filter(|_| length < 1024));
        at += 8 + length;
    }
    let mut damaged = good.clone();
    damage.iter().for_each(|(index, value)| damaged[*index.get(&small)] = *value);
    if emulator.load_state(&damaged).is_err() {
        assert!(state(emulator) == good);
    }
    for frame in 0..4 {
        emulator.run_frame(&input_at(frame));
        assert!(emulator.samples().len() < 2048 && emulator.picture().height >= 192);
    }
    let later = state(emulator);
    emulator.load_state(&later).unwrap();
    emulator.load_state(&good).unwrap();
    assert!(state(emulator) == good);
}

/// The first program ends every frame in the middle of a command.
#[test]
#[ignore = "needs the package cbios"]
fn a_damaged_state_of_an_msx2_plus_or_a_turbo_r_is_refused_whole_or_runs() {
    let two_cpus = include_bytes!("../../assets/turbo_r/two_cpus.bin");
    for (rom, machine, cases) in [(MSX2_MODES, "msx2+", 1500), (two_cpus, "turbo-r", 500)] {
        let options = options(&[EVERYTHING_SHOWN, &[("franky_machine", machine)]].concat());
        let mut emulator = Emulator::load(rom, None, &options).unwrap();
        (0..100).for_each(|frame| emulator.run_frame(&input_at(frame)));
        let emulator = std::cell::RefCell::new(emulator);
        proptest!(Config { max_shrink_iters: 0, ..seeded(cases) }, |(damage in damage())| {
            assert_survives(&mut emulator.borrow_mut(), &damage);
        });
    }
}
