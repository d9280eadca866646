//! Core options, geometry and rates.

use crate::support::*;

#[test]
fn every_version_of_the_options_offers_the_same_keys_and_values() {
    let offered = [0, 1, 2].map(|options_version| {
        Core::open(&library(), Host { options_version, ..Host::default() }).host.offered.clone()
    });
    assert!(offered[0] == offered[1] && offered[0] == offered[2]);
    let expected = "vdp auto 315-5124 315-5246; region auto ntsc pal; border off top-bottom full signal; left_column show hide; \
        aspect tv 4:3 square; screen auto franky msx both; tms_palette auto sega tms9918; sprite_limit on off; artifacts off on; \
        psg_clipping off on; psg_decay off on; fm on off; ram auto 64 128 256 512 1024 2048 4096; ram_slot 3 3-2; \
        sega_loader direct converter; reroute off bios all; bios auto built-in system; fast_boot on off; \
        messages auto frontend picture; system auto msx master-system sg-1000 sc-3000; console auto export japan; \
        machine auto msx1 msx2 msx2+ turbo-r";
    for (key, values) in expected.split("; ").map(|option| option.split_once(' ').unwrap()) {
        assert_eq!(offered[0][&format!("franky_{key}")].join(" "), values);
    }
    let manual = include_str!("../../docs/options.md");
    assert!(
        offered[0].keys().all(|key| manual.contains(key))
            && offered[0]["franky_mapper"].iter().all(|mapper| manual.contains(mapper))
    );
    assert_eq!((offered[0].len(), offered[0]["franky_key_start"].len()), (38, 90));
}

#[test]
#[ignore = "needs the package cbios"]
fn a_warning_is_written_into_the_picture_for_a_while_and_leaves_the_state_alone() {
    let [mut plain, mut captioned] = ["frontend", "picture"]
        .map(|place| start("a.sms", SEGA_DEMO, &[("franky_messages", place), ("franky_mapper", "ascii8")]));
    // The warning about the mapper takes two lines of text.
    for (frames, lines) in [(100, 25), (400, 0)] {
        [&mut plain, &mut captioned].into_iter().for_each(|core| core.run(frames));
        let rows = plain.host.pixels.chunks(256).zip(captioned.host.pixels.chunks(256));
        assert_eq!(rows.filter(|(plain, captioned)| plain != captioned).count(), lines);
        assert!(plain.save() == captioned.save());
    }
}

#[test]
fn options_that_do_not_apply_are_hidden() {
    let mut core = start("a.sms", SEGA_DEMO, &[]);
    let hidden = |core: &Core| {
        ["franky_ram", "franky_key_x", "franky_sega_loader", "franky_vdp"]
            .map(|key| core.host.hidden.contains(key))
    };
    assert_eq!(hidden(&core), [true, true, false, false]);
    core.set_option("franky_sega_loader", "converter");
    core.run(1);
    assert_eq!(hidden(&core), [false, true, false, false]);
}

#[test]
fn geometry_and_aspect_follow_the_options_without_a_restart() {
    let mut core = start("a.sms", SEGA_DEMO, &[]).after(100);
    core.host.geometries.clear();
    let steps = [
        ("franky_left_column", "hide", (248, 192), 248.0 / 192.0 * 8.0 / 7.0),
        ("franky_border", "top-bottom", (248, 243), 248.0 / 243.0 * 8.0 / 7.0),
        ("franky_border", "full", (284, 243), 284.0 / 243.0 * 8.0 / 7.0),
        ("franky_aspect", "4:3", (284, 243), 4.0 / 3.0),
        ("franky_border", "signal", (342, 262), 4.0 / 3.0),
        ("franky_aspect", "square", (342, 262), 342.0 / 262.0),
    ];
    for (key, value, size, aspect) in steps {
        core.set_option(key, value);
        core.run(3);
        let [geometry] = std::mem::take(&mut core.host.geometries)[..] else { panic!("{key}: one change") };
        assert_eq!(
            (core.host.size, (geometry.base_width as usize, geometry.base_height as usize)),
            (size, size)
        );
        assert!(
            (geometry.aspect_ratio - aspect).abs() < 1e-4
                && geometry.max_width >= 684
                && geometry.max_height >= 313
        );
    }
    assert!(core.host.rate_changes.is_empty());
}

#[test]
fn the_rates_are_true_and_sound_does_not_drift() {
    let mut core = start("a.sms", SEGA_DEMO, &[]).after(100);
    for (region, code, fps, pixel_shape) in
        [("ntsc", RETRO_REGION_NTSC, 59.9227, 1.1429), ("pal", RETRO_REGION_PAL, 49.7015, 1.3862)]
    {
        core.set_option("franky_region", region);
        core.run(1);
        let info = core.av_info();
        assert!(
            (info.timing.fps - fps).abs() < 1e-4
                && (info.geometry.aspect_ratio * 0.75 - pixel_shape).abs() < 1e-4
        );
        (core.host.sound, core.host.unwanted) = (Vec::new(), 3);
        core.run(20_000);
        assert!(
            (core.host.sound.len() as f64 - 20_000.0 * info.timing.sample_rate / info.timing.fps).abs() < 2.0
        );
        assert_eq!(core.region(), code);
    }
    assert_eq!(core.host.rate_changes.len(), 1);
}

#[test]
#[ignore = "needs the package cbios"]
fn a_pal_msx_keeps_its_clock() {
    assert!(
        (start("a.rom", MSX_DEMO, &[("franky_region", "pal")]).av_info().timing.fps - 50.1590).abs() < 1e-4
    );
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_tms_palette_is_the_original_for_sg1000_content() {
    let rom = sega_program("register 0,0 | register 7,4", "");
    let cases = [
        ("a.sg", "auto", 0x5455ED),
        ("a.sms", "auto", 0x000055),
        ("a.sg", "sega", 0x000055),
        ("a.sms", "tms9918", 0x5455ED),
    ];
    for (name, palette, colour) in cases {
        assert_eq!(start(name, &rom, &[("franky_tms_palette", palette)]).after(2).host.pixel(0, 0), colour);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn with_artifacts_240_lines_roll_on_ntsc_only() {
    let rom = sega_program(
        "send CONTROL,1 | send CONTROL,0C0h | send 0BEh,3 | send CONTROL,0 | send CONTROL,40h | send 0BEh,0FFh | register 9,0 | register 1,48h",
        "",
    );
    for (region, artifacts, rolls) in [("ntsc", "off", false), ("pal", "on", false), ("ntsc", "on", true)] {
        let mut core =
            start("a.sms", &rom, &[("franky_region", region), ("franky_artifacts", artifacts)]).after(5);
        let before = core.host.pixels.clone();
        core.run(1);
        assert_eq!((core.host.size, core.host.pixels != before), ((256, 240), rolls));
    }
}

#[test]
fn sound_options_apply_at_once() {
    let usual = start("a.sms", SEGA_DEMO, &[]).after(100).play(0..30)[1];
    for key in ["franky_psg_clipping", "franky_psg_decay"] {
        let mut core = start("a.sms", SEGA_DEMO, &[]).after(100);
        core.set_option(key, "on");
        assert_ne!(core.play(0..30)[1], usual, "{key}");
    }
}
