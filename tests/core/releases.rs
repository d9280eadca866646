//! What users stored with a release has to open whole in every later one. The files in
//! `tests/fixtures` are never changed: a new format gets a new folder.

use std::io::Read;

use crate::support::*;

fn fixture(name: &str) -> Vec<u8> {
    let mut bytes = std::fs::read(project().join("tests/fixtures/v1").join(name)).unwrap();
    if name.ends_with(".gz") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    }
    bytes
}

/// The stem of the stored files, the program, its options, and where it counts frames in system RAM.
/// Each state and battery file was stored when the count was 100.
type Kind = (&'static str, &'static str, Pairs<'static>, usize);

const SEGA_KINDS: [Kind; 2] = [("sms", "sega.sms", &[], 0x100), ("sg", "sega.sg", &[], 0x100)];
const MSX_KINDS: [Kind; 4] = [
    ("converted", "sega.sms", &[("franky_sega_loader", "converter")], 0x100),
    ("cartridge", "converted.rom.gz", &[], 0x4100),
    ("koei", "msx.rom", &[("franky_mapper", "koei8")], 0x100),
    ("scc", "msx.rom", &[("franky_mapper", "konami-scc")], 0x100),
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
    assert!((pitch(&core.host.sound) - 440.4).abs() < 0.2 || program == "msx.rom", "{stem}");
    if matches!(stem, "sg" | "scc") {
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
        ("scc", "msx.rom", "a [ASCII16].rom"),
        ("koei", "msx.rom", "a [NEO-8].rom"),
        ("sms", "sega.sms", "a.sms"),
    ] {
        let other = if stem == "sms" { "sega-plain" } else { "auto" };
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
    for stem in ["scc", "koei"] {
        let [mut msx1, mut core] =
            ["a.mx1", "a.mx2"].map(|name| start(name, &fixture("msx.rom"), &[]).after(5));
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
        let mut fresh = start("a.mx2", &fixture("msx.rom"), &[]);
        assert!(fresh.restore(&adopted) && fresh.play(60..90) == played, "{stem}");
        assert!(core.host.rate_changes.is_empty() && core.host.messages.is_empty(), "{stem}");
    }
}
