//! Times libretro cores on the same programs, in alternating runs.
//!
//!     frame_time CORE... [ROM...] [OPTION=VALUE...] [system=FOLDER] [frames=N] [--hour]
//!
//! The first core is compared with the fastest of the others. Without ROMs it uses the demos.
//! `--hour` plays an hour with a state saved every frame, and prints resident memory as it goes.

#[path = "../tests/frontend/mod.rs"]
mod frontend;

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use frontend::{Core, Host, scripted_pad};

const ROUNDS: usize = 5;
/// Marks a measuring process's result among whatever its core prints.
const FIGURES: &str = "figures: ";
const DEMOS: [&str; 2] = ["assets/demo/sega.bin", "assets/demo/msx.bin"];

/// Microseconds for the mean frame, the 99th percentile, a frame whose picture is not wanted, and a
/// save and load; then the state's size and the peak resident memory, in KiB.
type Figures = [f64; 6];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let (flags, rest): (Vec<&str>, Vec<&str>) =
        arguments.iter().map(String::as_str).partition(|argument| argument.starts_with("--"));
    let (files, settings): (Vec<&str>, Vec<&str>) =
        rest.into_iter().partition(|argument| Path::new(argument).exists() || !argument.contains('='));
    let (cores, roms): (Vec<&str>, Vec<&str>) =
        files.iter().partition(|file| file.ends_with(std::env::consts::DLL_SUFFIX));
    let roms = if roms.is_empty() { DEMOS.into() } else { roms };
    if let Some(missing) = files.iter().find(|file| !Path::new(file).is_file()) {
        eprintln!("{missing} is not a file: name cores and ROMs by their paths");
        return ExitCode::FAILURE;
    }
    match (&flags[..], cores.first()) {
        (_, None) => println!("no core was named: use make bench"),
        (["--once"], Some(core)) => {
            println!(
                "\n{FIGURES}{}",
                measure(core, roms[0], &settings).map(|figure| figure.to_string()).join(" ")
            )
        }
        (["--hour"], Some(core)) => roms.iter().for_each(|rom| play_an_hour(core, rom, &settings)),
        _ => compare(&cores, &roms, &settings),
    }
    ExitCode::SUCCESS
}

fn name(path: &str) -> String {
    Path::new(path).file_name().unwrap_or_default().to_string_lossy().replace("_libretro.so", "")
}

/// Other work on the machine only ever adds time, so the best round counts.
fn compare(cores: &[&str], roms: &[&str], settings: &[&str]) {
    println!(
        "{:<24} {:<16} {:>8} {:>8} {:>8} {:>9} {:>9} {:>9}",
        "program", "core", "mean µs", "p99 µs", "unseen", "save+load", "state KiB", "peak KiB"
    );
    let mut ratios = Vec::new();
    for rom in roms {
        let mut best: Vec<Option<Figures>> = vec![None; cores.len()];
        for (index, core) in (0..ROUNDS).flat_map(|_| cores.iter().enumerate()) {
            if let Some(new) = in_own_process(core, rom, settings) {
                best[index] = Some(std::array::from_fn(|figure| {
                    best[index].map_or(new[figure], |old| old[figure].min(new[figure]))
                }));
            }
        }
        for (core, figures) in cores.iter().zip(&best) {
            let row = |[mean, p99, unseen, state_time, state, peak]: Figures| {
                format!("{mean:8.1} {p99:8.1} {unseen:8.1} {state_time:9.1} {state:9.1} {peak:9.0}")
            };
            println!(
                "{:<24} {:<16} {}",
                name(rom),
                name(core),
                figures.map_or("does not run it".into(), row)
            );
        }
        if let (Some(own), Some(peer)) =
            (best[0], best[1..].iter().flatten().min_by(|a, b| a[0].total_cmp(&b[0])))
        {
            println!(
                "{:<24} {:<16} {:7.2}x {:7.2}x {:7.2}x {:8.2}x",
                "",
                "ratio to fastest",
                peer[0] / own[0],
                peer[1] / own[1],
                peer[2] / own[2],
                peer[3] / own[3]
            );
            ratios.push(peer[0] / own[0]);
        }
    }
    if let Some(lowest) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "{} is {mean:.2}x as fast as the fastest other core (geometric mean); lowest {lowest:.2}x",
            name(cores[0])
        );
    }
}

fn in_own_process(core: &str, rom: &str, settings: &[&str]) -> Option<Figures> {
    let output = Command::new(std::env::current_exe().ok()?)
        .args(["--once", core, rom])
        .args(settings)
        .output()
        .ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines()
        .find_map(|line| line.strip_prefix(FIGURES))?
        .split(' ')
        .map_while(|figure| figure.parse().ok())
        .collect::<Vec<f64>>()
        .try_into()
        .ok()
}

fn start(core: &str, rom: &str, settings: &BTreeMap<&str, &str>) -> Core {
    let system_folder = CString::new(*settings.get("system").unwrap_or(&".")).ok();
    let mut core = Core::open(
        core.as_ref(),
        Host { keeps_nothing: true, system_folder, ..Host::with_options(settings.clone()) },
    );
    // Other cores go by the file's ending.
    let path = if rom == DEMOS[0] { "demo.sms" } else { rom };
    assert!(core.load(Some(path.as_bytes()), Some(&std::fs::read(rom).unwrap())), "the core refused {rom}");
    core.av_info();
    core.plug(0, 1);
    core
}

fn pairs<'a>(settings: &[&'a str]) -> BTreeMap<&'a str, &'a str> {
    settings.iter().filter_map(|setting| setting.split_once('=')).collect()
}

fn microseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e6
}

fn measure(core: &str, rom: &str, settings: &[&str]) -> Figures {
    let settings = pairs(settings);
    let frames: usize = settings.get("frames").and_then(|frames| frames.parse().ok()).unwrap_or(3000).max(1);
    let mut core = start(core, rom, &settings);
    let time_frames = |core: &mut Core| -> Vec<f64> {
        let time_frame = |frame| {
            core.host.pads[0] = scripted_pad(frame);
            microseconds(|| core.run(1))
        };
        (0..frames).map(time_frame).collect()
    };
    let mut seen = time_frames(&mut core);
    seen.sort_by(f64::total_cmp);
    let peak = memory_kib("VmHWM:");
    let mut state = core.save();
    let round_trips =
        microseconds(|| (0..100).for_each(|_| assert!(core.save_into(&mut state) && core.restore(&state))));
    core.reset();
    core.host.unwanted = 1;
    let mean = |times: &[f64]| times.iter().sum::<f64>() / frames as f64;
    [
        mean(&seen),
        seen[frames * 99 / 100],
        mean(&time_frames(&mut core)),
        round_trips / 100.0,
        state.len() as f64 / 1024.0,
        peak,
    ]
}

fn memory_kib(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.trim().strip_suffix(" kB")?.parse().ok())
        .unwrap_or(f64::NAN)
}

fn play_an_hour(core: &str, rom: &str, settings: &[&str]) {
    const MINUTE: usize = 3600;
    let mut core = start(core, rom, &pairs(settings));
    let mut state = core.save();
    for frame in 1..=60 * MINUTE {
        core.host.pads[0] = scripted_pad(frame);
        core.run(1);
        assert!(core.save_into(&mut state) && (frame % 60 != 0 || core.restore(&state)));
        if frame % (15 * MINUTE) == 0 || frame == MINUTE {
            println!("{}: {} KiB resident after {} min", name(rom), memory_kib("VmRSS:"), frame / MINUTE);
        }
    }
}
