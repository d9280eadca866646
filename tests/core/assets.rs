//! The project's own Z80 programs, and the files that describe the core.

use std::collections::BTreeSet;

use crate::support::*;

#[test]
#[ignore = "needs the package pasmo"]
fn the_committed_bytes_are_what_their_sources_assemble_to() {
    for name in [
        "bios/mends",
        "bios/turbo_r",
        "reroute/reroute",
        "turbo_r/two_cpus",
        "bios/tape",
        "demo/msx",
        "disk/driver",
        "dos/kernel",
        "dos/rom",
        "demo/sega",
        "chips/chips",
        "converter/dos_loader",
        "converter/loader",
        "converter/runtime",
        "converter/starter",
        "msx2/modes",
        "music/music",
    ] {
        let path = project().join("assets").join(name);
        assert!(
            assemble_file(&path.with_extension("asm")) == std::fs::read(path.with_extension("bin")).unwrap(),
            "{name}: run make assets"
        );
    }
}

fn demo(options: Pairs) -> Core {
    let mut core = Core::open(&library(), Host::with_options(options.iter().copied()));
    assert!(core.load(None, None));
    core.after(120)
}

#[test]
fn the_demo_scrolls_below_its_split_plays_a_tune_and_follows_the_pad() {
    let (mut idle, mut steered) = (demo(&[]), demo(&[]));
    let before = idle.host.pixels.clone();
    steered.host.pads[0] = DOWN;
    [&mut idle, &mut steered].into_iter().for_each(|core| core.run(16));
    let same = |lines: std::ops::Range<usize>, other: &[u32]| {
        idle.host.pixels[lines.start * 256..lines.end * 256] == other[lines.start * 256..lines.end * 256]
    };
    assert_eq!(
        [0..64, 104..128, 128..176, 176..192].map(|lines| same(lines, &before)),
        [true, false, false, true]
    );
    assert!(!same(104..128, &steered.host.pixels) && same(0..64, &steered.host.pixels));
    assert!(idle.host.sound.iter().any(|&sample| sample > 2000));
}

#[test]
fn the_demo_names_the_chip_and_the_tv_standard() {
    let status = |options| {
        let core = demo(options);
        [0..128, 128..256].map(|half| {
            (184..192)
                .flat_map(|y| half.clone().map(move |x| (x, y)))
                .map(|(x, y)| core.host.pixel(x, y) != 0)
                .collect::<Vec<_>>()
        })
    };
    let (usual, older, pal) =
        (status(&[]), status(&[("franky_vdp", "315-5124")]), status(&[("franky_region", "pal")]));
    assert_eq!(
        [0, 1].map(|half| (usual[half] == older[half], usual[half] == pal[half])),
        [(false, true), (true, false)]
    );
}

#[test]
#[ignore = "needs the package cbios"]
fn the_msx2_program_shows_four_modes_at_once() {
    let mut core = start("modes.bin", MSX2_MODES, &[]).after(100);
    assert_eq!(core.host.size, (512, 212));
    let before = core.host.pixels.clone();
    let band = |number: usize| 512 * 54 * number..512 * (54 * number + 50);
    let colours = [0, 1, 2, 3].map(|number| BTreeSet::from_iter(&before[band(number)]).len());
    assert!(colours[..2] == [16, 16] && colours[2] > 200 && colours[3] > 1000, "{colours:?}");
    let is_fine = |number| before[band(number)].chunks(2).any(|pair| pair[0] != pair[1]);
    assert_eq!([0, 1, 2, 3].map(is_fine), [false, true, false, false]);
    core.run(1);
    assert!((0..4).all(|number| core.host.pixels[band(number)] != before[band(number)]));
}

#[test]
fn the_info_file_matches_the_core() {
    let info = include_str!("../../info/franky_libretro.info");
    let value = |key: &str| {
        let quoted = info.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(" = "));
        quoted.unwrap().trim_matches('"')
    };
    let mut core = demo(&[]);
    assert_eq!(core.system_info(), ["corename", "display_version", "supported_extensions"].map(value));
    let abilities = [
        ("savestate", core.state_size() > 0),
        ("input_descriptors", !core.host.labelled_buttons.is_empty()),
        ("memory_descriptors", !core.host.memory_map.is_empty()),
        ("core_options", !core.host.offered.is_empty()),
    ];
    for (key, has_it) in abilities {
        assert_eq!(value(key), has_it.to_string(), "{key}");
    }
    assert_eq!(value("savestate_features"), "deterministic");
    let count = value("firmware_count").parse().unwrap();
    assert_eq!(info.matches("_path = ").count(), count);
    for number in 0..count {
        assert!(include_str!("../../docs/content.md").contains(value(&format!("firmware{number}_path"))));
    }
}
