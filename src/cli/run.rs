//! `franky run`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use franky_libretro::{Emulator, Options};

use crate::files;
use crate::outputs::{Drafts, Names};
use crate::script::Script;
use crate::{Failure, complain, progress_bar, say};

/// Ten minutes.
const LONGEST_WAIT: u32 = 36_000;

/// Runs a cartridge, a disk or an MSX-DOS program without a frontend, and reports what would go wrong on the real card.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  franky run --frames 300 --png demo.png
  franky run game.rom --frames 900 --input \"120 key:space; 200-400 right b\" --wav game.wav
  franky run game.rom --frames 600 --option franky_vdp=315-5124 --strict
  franky run game.rom --frames 600 --sheet sheet.png --trace ports.txt --vgm music.vgm
  franky run TESTS.COM --exit-code --text -- /V DATA.BIN

A script has one entry a line, or entries between semicolons: a frame (held for six) or a range,
then what is held. Buttons: up down left right b a x y l r l2 r2 l3 start select; 2:b is pad 2's;
key:space is a key of the MSX. # starts a comment.")]
pub struct Arguments {
    /// A cartridge, or a .dsk, .m3u, .com, .bat or .cas file [default: the demo]
    file: Option<PathBuf>,
    /// How many frames to run; with --exit-code, at most [default then: 36000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), required_unless_present = "exit_code")]
    frames: Option<u32>,
    /// Stop when the MSX-DOS program ends, and exit with its code
    #[arg(long)]
    exit_code: bool,
    /// Print the last text screen, in place of the report
    #[arg(long)]
    text: bool,
    #[command(flatten)]
    outputs: Names,
    /// A file with an input script, or the script itself
    #[arg(long, value_name = "SCRIPT")]
    input: Option<PathBuf>,
    /// Set a core option; may be repeated
    #[arg(long = "option", value_name = "KEY=VALUE")]
    options: Vec<String>,
    /// The folder that holds your own ROMs, such as MSX.ROM
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    system: PathBuf,
    /// An MSX cartridge for the second slot
    #[arg(long = "slot-2", value_name = "FILE", requires = "file")]
    slot_2: Option<PathBuf>,
    /// Fail if anything would go wrong on the real card, or a Sega program is not converted
    #[arg(long)]
    strict: bool,
    /// For a .com or .bat file; for a disk, the command to run
    #[arg(last = true, value_name = "ARGUMENTS")]
    dos_arguments: Vec<String>,
}

impl Arguments {
    fn frames(&self) -> u32 {
        self.frames.unwrap_or(LONGEST_WAIT)
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let script = arguments.input.as_deref().map(read_script).transpose()?.unwrap_or_default();
    let mut emulator = start(arguments)?;
    if (arguments.exit_code || !arguments.dos_arguments.is_empty()) && !emulator.runs_dos() {
        return Err(
            "only an MSX-DOS program takes arguments or has an exit code: give a .com, .bat or .dsk file"
                .into(),
        );
    }
    refuse_harmful_outputs(arguments)?;
    let drafts = Drafts::create(&arguments.outputs, arguments.frames())?;

    emulator.watch_for_hazards();
    let mut recording = drafts.start_recording(&mut emulator)?;
    for frame in progress_bar(arguments.frames().into()).wrap_iter(0..arguments.frames()) {
        emulator.run_frame(&script.input(frame)?);
        recording.add_frame(&mut emulator)?;
        if arguments.exit_code && emulator.exit_code().is_some() {
            break;
        }
    }
    recording.end()?;
    drafts.finish(&mut emulator)?;

    for message in emulator.take_messages().iter().filter(|message| message.is_warning) {
        complain(&message.text);
    }
    if arguments.text {
        say(&emulator.screen_text().ok_or("the last screen is not an MSX's text screen: use --png")?)?;
    }
    report_hazards(&emulator, arguments)?;
    match emulator.exit_code() {
        _ if !arguments.exit_code => Ok(ExitCode::SUCCESS),
        Some(code) => Ok(code.into()),
        None => Err(format!(
            "the program has not ended after {} frames: raise --frames, or give it --input",
            arguments.frames()
        )),
    }
}

fn report_hazards(emulator: &Emulator, arguments: &Arguments) -> Result<(), Failure> {
    for hazard in emulator.hazards() {
        say(&format!(
            "PC {:04X}h, from frame {}, {} times: {}",
            hazard.pc, hazard.first_frame, hazard.count, hazard.problem
        ))?;
    }
    let frames = arguments.frames();
    if !emulator.runs_on_msx() {
        let verdict = format!(
            "{frames} frames on a Sega console. This program would not run on a real MSX: \
             check what franky convert makes of it, or add --option franky_sega_loader=converter"
        );
        return if arguments.strict { Err(verdict) } else { say(&verdict) };
    }
    match emulator.hazards().count() {
        0 if arguments.text || arguments.exit_code => Ok(()),
        0 => say(&format!("{frames} frames, and nothing seen that would go wrong on the real card")),
        places if arguments.strict => Err(format!("{places} places would go wrong on the real card")),
        _ => Ok(()),
    }
}

/// A script starts with a frame number and has a space in it.
fn read_script(argument: &Path) -> Result<Script, Failure> {
    match argument.to_str().filter(|text| {
        text.starts_with(|first: char| first.is_ascii_digit()) && text.contains(' ') && !argument.exists()
    }) {
        Some(text) => Script::parse(text.as_bytes()).map_err(|problem| format!("--input, {problem}")),
        None => Script::parse(&files::read(argument)?).map_err(|problem| files::about(argument, problem)),
    }
}

fn start(arguments: &Arguments) -> Result<Emulator, Failure> {
    let mut options = Options::default();
    options.set_system_folder(&arguments.system);
    options.set_dos_arguments(arguments.dos_arguments.join(" "));
    for option in &arguments.options {
        let (key, value) =
            option.split_once('=').ok_or(format!("\"{option}\" has no value: write --option KEY=VALUE"))?;
        options.set(key.trim(), value.trim()).map_err(|error| error.to_string())?;
    }
    if let Some(path) = &arguments.slot_2 {
        options.set_second_cartridge(&files::read(path)?, Some(path));
    }
    match &arguments.file {
        Some(path) => Emulator::load(&files::read(path)?, Some(path), &options)
            .map_err(|error| files::about(path, error)),
        None => Emulator::demo(&options).map_err(|error| error.to_string()),
    }
}

fn refuse_harmful_outputs(arguments: &Arguments) -> Result<(), Failure> {
    let mut inputs = files_named_to_dos(arguments)?;
    inputs.extend(arguments.file.iter().chain(&arguments.slot_2).chain(&arguments.input).cloned());
    arguments.outputs.refuse_harmful(|output| inputs.iter().any(|input| files::is_same_file(input, output)))
}

/// The files beside a .com or .bat file that the arguments or the batch name, such as a player's tune.
fn files_named_to_dos(arguments: &Arguments) -> Result<Vec<PathBuf>, Failure> {
    let Some(program) = &arguments.file else { return Ok(Vec::new()) };
    let mut commands = arguments.dos_arguments.join(" ");
    match program.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("com") => {}
        Some("bat") => commands = format!("{commands} {}", String::from_utf8_lossy(&files::read(program)?)),
        _ => return Ok(Vec::new()),
    }
    let words: Vec<&str> = commands.split(|it: char| it <= ' ' || ":\\<>|\"".contains(it)).collect();
    let beside = files::folder_of(program).read_dir().into_iter().flatten().flatten();
    let named = beside.filter(|file| words.iter().any(|word| file.file_name().eq_ignore_ascii_case(word)));
    Ok(named.map(|file| file.path()).collect())
}
