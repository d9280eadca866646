//! MSX-DOS programs and disks, with no system files. Their references ran under the makers' DOS.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::pictures::Image;
use super::*;

/// A text or a picture has to come within so many frames.
const PATIENCE: usize = 3600;
const NOTES_A_SECOND: usize = 20;

/// C-BIOS's letters, 6 and 8 pixels wide, as a byte for each column.
static LETTERS: LazyLock<HashMap<Vec<u8>, char>> = LazyLock::new(|| {
    let folder = PathBuf::from(option_env!("CBIOS_DIR").unwrap_or("/usr/share/cbios"));
    let bios = std::fs::read(folder.join("cbios_main_msx2.rom")).unwrap();
    let font = &bios[usize::from(u16::from_le_bytes([bios[4], bios[5]]))..];
    let glyph = |code: u8, width| {
        (0..width).map(|x| column(|y| font[8 * usize::from(code) + y] << x & 0x80 != 0)).collect()
    };
    (b'!'..=b'~').rev().flat_map(|code| [6, 8].map(|width| (glyph(code, width), code.into()))).collect()
});

fn column(is_set: impl Fn(usize) -> bool) -> u8 {
    (0..8).fold(0, |bits, y| bits << 1 | u8::from(is_set(y)))
}

/// The picture's letters without spaces, for each size and place that their cells could have.
fn readings(host: &Host) -> Vec<String> {
    let mut counts = HashMap::new();
    host.pixels.iter().step_by(7).for_each(|pixel| *counts.entry(pixel).or_insert(0) += 1);
    let paper = *counts.into_iter().max_by_key(|&(pixel, count)| (count, pixel)).unwrap().0;
    let mut readings = Vec::new();
    for step in 1..=host.size.0 / 256 {
        let strip = |row: usize| {
            (0..host.size.0).step_by(step).map(|x| column(|y| host.pixel(x, 8 * row + y) != paper)).collect()
        };
        let strips: Vec<Vec<u8>> = (0..host.size.1 / 8).map(strip).collect();
        for (width, left) in [6, 8].into_iter().flat_map(|width| (0..width).map(move |left| (width, left))) {
            let cells = strips.iter().flat_map(|strip| strip[left..].chunks_exact(width));
            readings.push(cells.filter_map(|cell| LETTERS.get(cell)).collect());
        }
    }
    readings
}

fn comes(core: &mut Core, every: usize, mut is_there: impl FnMut(&Host) -> bool) -> bool {
    (0..PATIENCE / every).any(|_| {
        core.run(every);
        is_there(&core.host)
    })
}

fn prints(core: &mut Core, texts: &Value) -> bool {
    let mut missing: Vec<_> = items(texts).map(|line| text(line).replace(' ', "")).collect();
    comes(core, 15, |host| {
        let readings = readings(host);
        missing.retain(|line| !readings.iter().any(|reading| reading.contains(line)));
        missing.is_empty()
    })
}

/// Whether 80 % of the tune's `[seconds, hertz]` are heard within 30 s, at one of the paces.
fn plays(core: &mut Core, tune: &Value, paces: &[f64]) -> bool {
    core.host.sound.clear();
    core.run(1800);
    let starts = (0..core.host.sound.len()).step_by(notes::RATE / NOTES_A_SECOND);
    let heard: Vec<_> = starts.map(|start| notes::loudest(&core.host.sound[start..])).collect();
    let fits = |start: usize, pace: f64| {
        let is_heard = |note: &&Value| {
            let place = start + (note[0].as_f64().unwrap() * pace * NOTES_A_SECOND as f64).round() as usize;
            let mut near = heard.iter().take(place + 2).skip(place.saturating_sub(1));
            near.any(|&hertz| notes::is_near(hertz, &note[1]))
        };
        5 * items(tune).filter(is_heard).count() >= 4 * items(tune).count()
    };
    paces.iter().any(|&pace| (0..heard.len()).any(|start| fits(start, pace)))
}

fn key(name: &str) -> u32 {
    match name.as_bytes() {
        b"return" => 13,
        b"space" => 32,
        &[b'f', digit] => 281 + u32::from(digit - b'0'),
        &[letter] => letter.into(),
        _ => panic!("no key is called {name}"),
    }
}

fn takes_step(core: &mut Core, kind: &str, value: &Value) -> bool {
    let is_listed = |name: String| items(value).any(|still| *still == name);
    match kind {
        "text" => return prints(core, value),
        "still" => return comes(core, 5, |host| is_listed(Image::of(host).shape_name())),
        "card_still" => return comes(core, 5, |host| is_listed(Image::of(host).colour_name())),
        "notes" => return plays(core, value, &[1.0]),
        // They follow the frames, and were recorded at 50 Hz.
        "frame_notes" => return plays(core, value, &[1.0, 50.16 / 59.92]),
        "keys" => items(value).for_each(|chord| core.chord(&Vec::from_iter(text(chord).split('+').map(key)))),
        "wait" => core.run(value.as_u64().unwrap() as usize),
        _ => panic!("no step is called {kind}"),
    }
    true
}

#[test]
#[ignore = "needs a folder of other people's programs, named by DOS_PROGRAMS"]
fn outside_dos_programs_print_show_and_play_what_they_do_under_the_makers_dos() {
    assert_all_match(listed(include_str!("dos.jsonl")), 22, |program| {
        let home = folder("DOS_PROGRAMS").join(text(&program["name"]));
        items(&program["files"]).for_each(|file| drop(read(&home, file)));
        let content = home.join(text(&program["content"]));
        let options = [PEERS_OPTIONS, &[("franky_region", "ntsc"), ("franky_fm", "on")]].concat();
        let mut core = start(content.to_str().unwrap(), &std::fs::read(&content).unwrap(), &options);
        let failed = items(&program["steps"]).find(|step| !takes_step(&mut core, text(&step[0]), &step[1]));
        failed.map(|step| format!("it fails at {step}"))
    });
}
