//! Games, demos and tests on cartridges.

use std::collections::{BTreeSet, HashMap};

use franky_libretro::Method;

use super::pictures::Image;
use super::*;

/// Frames by which a picture or a note may miss its mark.
const SLACK: usize = 6;
/// A still has to come within so many frames.
const PATIENCE: usize = 2400;
const RIGHT_KEY: u32 = 275;

fn of_systems(systems: &[&str]) -> impl Iterator<Item = Value> {
    cartridges().filter(|program| systems.contains(&text(&program["system"])))
}

fn with_stills(systems: &[&str]) -> impl Iterator<Item = Value> {
    of_systems(systems).filter(|program| program["stills"].is_array())
}

fn name_of(program: &Value, host: &Host) -> String {
    let image = Image::of(host);
    if matches!(text(&program["system"]), "sms" | "franky") {
        image.colour_name()
    } else {
        image.shape_name()
    }
}

/// Each with its frame.
fn marks(table: &Value) -> Vec<(usize, &Value)> {
    table.as_object().into_iter().flatten().map(|(frame, value)| (frame.parse().unwrap(), value)).collect()
}

fn missed_mark(program: &Value) -> Option<String> {
    let (mut pictures, notes) = (marks(&program["pictures"]), marks(&program["notes"]));
    let last = pictures.iter().chain(&notes).map(|mark| mark.0).max().unwrap();
    let mut core = start_cartridge(program, &[]);
    let mut starts = Vec::new();
    for frame in 0..last + SLACK + 15 {
        starts.push(core.host.sound.len());
        core.host.pads[0] = scripted_pad(frame);
        core.run(1);
        pictures
            .retain(|&(mark, name)| mark.abs_diff(frame) > SLACK || *name != name_of(program, &core.host));
    }
    let is_heard = |mark: usize, hertz: &Value| {
        let mut starts = starts[mark - SLACK..=mark + SLACK].iter();
        starts.any(|&start| notes::is_near(notes::loudest(&core.host.sound[start..]), hertz))
    };
    let notes: Vec<_> = notes.into_iter().filter(|&(mark, hertz)| !is_heard(mark, hertz)).collect();
    (pictures.len() + notes.len() > 0)
        .then(|| format!("it misses the pictures {pictures:?} and notes {notes:?}"))
}

/// All but `spare` of the stills have to show. An MSX2's count at once, and others after ten frames.
fn missed_stills(program: &Value, options: Pairs, spare: usize) -> Option<String> {
    let mut missing: BTreeSet<_> = items(&program["stills"]).map(text).collect();
    let (is_msx1, is_msx2) = (program["system"] == "msx", program["system"] == "msx2");
    let line = |value: &Value| value.as_i64().unwrap();
    let skipped: Vec<_> = items(&program["skip"]).map(|ends| line(&ends[0])..=line(&ends[1])).collect();
    let mut core = start_cartridge(program, options);
    let mut frames_shown = HashMap::new();
    for frame in 0..PATIENCE {
        core.host.pads[0] = if is_msx1 || is_msx2 { 0 } else { scripted_pad(frame) };
        core.host.keys =
            (program["tap"] == true && frame % 120 >= 117).then_some(RIGHT_KEY).into_iter().collect();
        core.run(1);
        let frames =
            frames_shown.entry(crc32fast::hash(bytemuck::cast_slice(&core.host.pixels))).or_insert(0);
        *frames += 1;
        let names = match (is_msx2, *frames) {
            (true, 1) => Image::of(&core.host).rank_names(&skipped),
            (false, 10) => vec![name_of(program, &core.host)],
            _ => continue,
        };
        missing.retain(|still| !names.iter().any(|name| name == still));
        if missing.len() <= spare {
            return None;
        }
    }
    Some(format!("it never shows {missing:?}"))
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_sega_programs_show_and_play_what_peers_do_at_the_same_frames() {
    let timed =
        cartridges().filter(|program| program["pictures"].is_object() || program["notes"].is_object());
    assert_all_match(timed, 58, missed_mark);
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_msx1_programs_show_every_still_also_when_rerouted() {
    let options = [("franky_machine", "msx1"), ("franky_reroute", "all"), ("franky_screen", "franky")];
    for options in [&options[..1], &options] {
        assert_all_match(with_stills(&["msx"]), 36, |program| missed_stills(program, options, 0));
    }
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_msx2_programs_show_every_still() {
    assert_all_match(with_stills(&["msx2"]), 35, |program| missed_stills(program, &[], 0));
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_program_for_the_card_shows_its_screen() {
    assert_all_match(with_stills(&["franky"]), 1, |program| missed_stills(program, &[], 0));
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_converted_programs_show_half_of_their_stills() {
    assert_all_match(with_stills(&["sms", "sg"]), 47, |program| {
        missed_stills(program, &[("franky_sega_loader", "converter")], items(&program["stills"]).count() / 2)
    });
}

/// The reference of a verdict is the original program, and no other emulator.
#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_verdicts_are_good_for_90_of_110_programs() {
    let (good, others): (Vec<_>, Vec<_>) = of_systems(&["sms", "sg"]).partition(|program| {
        let (file, name) = (read(&folder("ROMS"), program), text(&program["name"]));
        franky_libretro::convert(&file, Some(name.as_ref()), Method::Trace).unwrap().verify().is_good()
    });
    let others: Vec<_> = others.iter().map(|program| text(&program["name"])).collect();
    assert_eq!((good.len(), others.len()), (90, 20), "not good: {others:?}");
}
