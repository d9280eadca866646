//! What users stored with a release has to open whole in every later one. The files in
//! `tests/fixtures` are never changed: a new format gets a new folder.

use std::io::Read;

use crate::converted_dos::save_after;
use crate::disks::{count, open};
use crate::second_slot::{SECOND_SAVE_RAM, TWO_CARTRIDGES};
use crate::support::*;

fn fixture(name: &str) -> Vec<u8> {
    let mut bytes = std::fs::read(project().join("tests/fixtures").join(name)).unwrap();
    if name.ends_with(".gz") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    }
    bytes
}

/// The stem of the stored files, the program, its options, and where it counts frames in system RAM.
/// Each state and battery file was stored when the count was 100.
type Kind = (&'static str, &'static str, Pairs<'static>, usize);

const SEGA_KINDS: [Kind; 2] = [("v1/sms", "v1/sega.sms", &[], 0x100), ("v1/sg", "v1/sega.sg", &[], 0x100)];
const MSX_KINDS: [Kind; 4] = [
    ("v1/converted", "v1/sega.sms", &[("franky_sega_loader", "converter")], 0x100),
    ("v1/cartridge", "v1/converted.rom.gz", &[], 0x4100),
    ("v1/koei", "v1/msx.rom", &[("franky_mapper", "koei8")], 0x100),
    ("v1/scc", "v1/msx.rom", &[("franky_mapper", "konami-scc")], 0x100),
];

fn assert_plays_on((stem, program, options, counter): Kind) {
    let load = || start(program.trim_end_matches(".gz"), &fixture(program), options);
    let mut core = load();
    assert!(core.restore(&fixture(&format!("{stem}.state.gz"))), "{stem}: {:?}", core.host.messages);
    assert_eq!(core.memory(RETRO_MEMORY_SYSTEM_RAM)[counter], 100, "{stem}");
    core.set_option("franky_border", "full");
    core.run(59);
    let before = core.host.pixel(0, 0);
    core.run(1);
    assert_eq!(core.memory(RETRO_MEMORY_SYSTEM_RAM)[counter], 160, "{stem}");
    assert!(
        core.host.pixel(0, 0) != before && core.host.sound[..100].iter().any(|sample| sample.abs() > 200),
        "{stem}"
    );
    assert!((pitch(&core.host.sound) - 440.4).abs() < 0.2 || program == "v1/msx.rom", "{stem}");
    if matches!(&stem[3..], "sg" | "scc") {
        return;
    }

    // Battery RAM starts at FFh, so its count is one behind.
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM)[0], 159, "{stem}");
    let mut core = load();
    core.memory(RETRO_MEMORY_SAVE_RAM).copy_from_slice(&fixture(&format!("{stem}.srm.gz")));
    core.run(100);
    let frames = core.memory(RETRO_MEMORY_SYSTEM_RAM)[counter];
    assert!(frames > 0 && core.memory(RETRO_MEMORY_SAVE_RAM)[0] == 99 + frames, "{stem}");
}

#[test]
fn sega_states_and_saves_of_format_1_play_on() {
    SEGA_KINDS.into_iter().for_each(assert_plays_on);
}

#[test]
#[ignore = "needs the package cbios"]
fn msx_states_saves_and_cartridges_of_format_1_play_on() {
    MSX_KINDS.into_iter().for_each(assert_plays_on);
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_of_format_1_brings_its_mapper_where_another_is_found_today() {
    for (stem, program, name) in [
        ("v1/scc", "v1/msx.rom", "a [ASCII16].rom"),
        ("v1/koei", "v1/msx.rom", "a [NEO-8].rom"),
        ("v1/sms", "v1/sega.sms", "a.sms"),
    ] {
        let other = if stem == "v1/sms" { "sega-plain" } else { "auto" };
        let mut core = start(name, &fixture(program), &[("franky_mapper", other)]);
        assert!(core.restore(&fixture(&format!("{stem}.state.gz"))), "{stem}: {:?}", core.host.messages);
        assert_eq!(core.after(60).memory(RETRO_MEMORY_SYSTEM_RAM)[0x100], 160, "{stem}");
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_of_format_1_brings_its_msx1_where_an_msx2_plus_is_chosen_today() {
    let layout = |core: &mut Core| {
        let memories = [RETRO_MEMORY_SYSTEM_RAM, RETRO_MEMORY_VIDEO_RAM];
        (core.state_size(), memories.map(|kind| (core.memory_address(kind), core.memory(kind).len())))
    };
    for stem in ["v1/scc", "v1/koei"] {
        let [mut msx1, mut core] =
            ["a.mx1", "a.mx2"].map(|name| start(name, &fixture("v1/msx.rom"), &[]).after(5));
        let (own, before) = (core.save(), layout(&mut core));
        assert_eq!(before.1.map(|(_, size)| size), [512 << 10, 128 << 10]);
        let old = fixture(&format!("{stem}.state.gz"));
        assert!(msx1.restore(&old) && core.restore(&old) && core.host.messages.is_empty(), "{stem}");
        assert_eq!(core.play(0..60)[..2], msx1.play(0..60)[..2], "{stem}");
        assert_eq!((core.results(1)[0], layout(&mut core)), (160, before), "{stem}");

        let adopted = core.save();
        let played = core.play(60..90);
        assert!(core.restore(&own) && core.save() == own, "{stem}");
        assert!(core.restore(&adopted) && core.play(60..90) == played, "{stem}");
        let mut fresh = start("a.mx2", &fixture("v1/msx.rom"), &[]);
        assert!(fresh.restore(&adopted) && fresh.play(60..90) == played, "{stem}");
        assert!(core.host.rate_changes.is_empty() && core.host.messages.is_empty(), "{stem}");
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn sega_states_saves_and_cartridges_of_format_2_play_on() {
    let kinds: [Kind; 4] = [
        ("v2/sms", "v1/sega.sms", &[], 0x100),
        ("v2/sg", "v1/sega.sg", &[], 0x100),
        ("v2/converted", "v1/sega.sms", &[("franky_sega_loader", "converter")], 0x100),
        ("v2/cartridge", "v2/converted.rom.gz", &[], 0x4100),
    ];
    kinds.into_iter().for_each(assert_plays_on);
}

/// A folder with these files of format 2, unpacked.
fn folder_of(names: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        let path = folder.path().join(name.trim_end_matches(".gz"));
        std::fs::write(path, fixture(&format!("v2/{name}"))).unwrap();
    }
    folder
}

/// `marks` are what machine.rom finds in the video RAM and the clock, and its product of 6 and 7.
#[track_caller]
fn assert_machine_plays_on(core: &mut Core, stem: &str, battery: u32, marks: [u8; 3]) {
    assert!(core.restore(&fixture(&format!("v2/{stem}.state.gz"))), "{stem}: {:?}", core.host.messages);
    core.memory(RETRO_MEMORY_SYSTEM_RAM)[0x101..0x104].fill(0);
    core.run(60);
    assert_eq!((core.results(1)[0], core.memory(battery)[0]), (160, 159), "{stem}");
    assert_eq!(core.results(4)[1..], marks, "{stem}");
    assert_pitch(&core.host.sound, 440.4);
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_of_format_2_plays_on_for_each_machine_and_each_device_in_slot_2() {
    let rom = fixture("v2/machine.rom.gz");
    for (machine, device, marks) in [
        ("msx1", "none", [0; 3]),
        ("msx2", "none", [0x5A, 9, 0]),
        ("msx2+", "none", [0x5A, 9, 0]),
        ("turbo-r", "none", [0x5A, 9, 42]),
        ("msx1", "scc", [0; 3]),
        ("msx1", "scc+", [0; 3]),
        ("msx1", "fm-pac", [0; 3]),
        ("msx1", "mmm", [0; 3]),
    ] {
        // The FM-PAC keeps a file beside the content.
        let folder = tempfile::tempdir().unwrap();
        let options = [("franky_machine", machine), ("franky_slot_2", device)];
        let mut core = start(folder.path().join("a.rom").to_str().unwrap(), &rom, &options);
        let stem = if device == "none" { machine } else { device };
        assert_machine_plays_on(&mut core, stem, RETRO_MEMORY_SAVE_RAM, marks);
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn a_second_cartridges_state_and_save_of_format_2_play_on() {
    let (first, second) = (fixture("v2/first.rom"), fixture("v2/machine.rom.gz"));
    let load = || {
        let mut core = Core::open(&library(), Host::default());
        assert!(core.load_special(TWO_CARTRIDGES, &[(c"a.rom", &first), (c"b.rom", &second)]));
        core
    };
    assert_machine_plays_on(&mut load(), "second", SECOND_SAVE_RAM, [0; 3]);

    let mut core = load();
    core.memory(SECOND_SAVE_RAM).copy_from_slice(&fixture("v2/second.srm.gz"));
    core.run(100);
    let frames = core.results(1)[0];
    assert!(frames > 0 && core.memory(SECOND_SAVE_RAM)[0] == 99 + frames);
}

#[test]
#[ignore = "needs the package cbios"]
fn a_written_disk_and_folder_of_format_2_count_on_from_their_saves_and_states() {
    // Each was stored at the prompt, after the program's third run.
    for (stem, content) in [("disk", "count.dsk.gz"), ("folder", "count.com")] {
        let folder = folder_of(&[content]);
        let path = folder.path().join(content.trim_end_matches(".gz"));
        let mut core = open(&path, &fixture(&format!("v2/{stem}.srm.gz")));
        assert_eq!((count(&mut core), &core.host.messages), (4, &vec![]), "{stem}");

        let mut core = open(&path, &[]);
        assert!(core.restore(&fixture(&format!("v2/{stem}.state.gz"))), "{stem}: {:?}", core.host.messages);
        b"count\r".iter().for_each(|&key| core.chord(&[key.into()]));
        assert_eq!(count(&mut core), 4, "{stem}");
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn a_converted_dos_program_of_format_2_goes_on_from_its_save() {
    let folder = folder_of(&["game.com", "game.dat.gz", "game.sav.gz"]);
    let mut core = open(&folder.path().join("game.com"), &[]);
    core.play_and_leave();
    assert!(core.file_on_disk("GAME.SAV") == save_after(&[], 2));
}
