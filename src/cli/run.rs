//! `franky run`

use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use franky_libretro::{Emulator, Options, Picture, SAMPLE_RATE};

use crate::files::{self, Output};
use crate::script::Script;
use crate::{Failure, complain, progress_bar, say};

/// A WAV file holds 4 GiB: over six hours.
const MOST_RECORDED_FRAMES: u32 = 1_000_000;

/// Ten minutes.
const LONGEST_WAIT: u32 = 36_000;

/// Runs a cartridge, a disk or an MSX-DOS program without a frontend, and reports what would go wrong on the real card.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  franky run --frames 300 --png demo.png
  franky run game.rom --frames 900 --input \"120 key:space; 200-400 right b\" --wav game.wav
  franky run game.rom --frames 600 --option franky_vdp=315-5124 --strict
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
    /// Save the last picture
    #[arg(long, value_name = "F")]
    png: Option<PathBuf>,
    /// Save all the sound
    #[arg(long, value_name = "F")]
    wav: Option<PathBuf>,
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
    let png = arguments.png.as_deref().map(Output::create).transpose()?;
    let wav = arguments.wav.as_deref().map(Output::create).transpose()?;
    if wav.is_some() && arguments.frames() > MOST_RECORDED_FRAMES {
        return Err(format!("so many frames do not fit in a WAV file: use {MOST_RECORDED_FRAMES} at most"));
    }

    emulator.watch_for_hazards();
    match &wav {
        Some(wav) => {
            let format = hound::WavSpec {
                channels: 2,
                sample_rate: SAMPLE_RATE,
                bits_per_sample: 16,
                sample_format: hound::SampleFormat::Int,
            };
            let mut writer = hound::WavWriter::new(BufWriter::new(wav.file()), format)
                .map_err(|error| wav.failure(error))?;
            play(&mut emulator, arguments, &script, |samples| {
                samples
                    .iter()
                    .try_for_each(|&sample| writer.write_sample(sample))
                    .map_err(|error| wav.failure(error))
            })?;
            writer.finalize().map_err(|error| wav.failure(error))?;
        }
        None => play(&mut emulator, arguments, &script, |_| Ok(()))?,
    }
    if let Some(png) = png {
        write_png(&png, emulator.picture()).map_err(|error| png.failure(error))?;
        png.finish(true)?;
    }
    if let Some(wav) = wav {
        // Where letter case does not count, two new names show themselves to be one only now.
        refuse_one_file_for_both(arguments)?;
        wav.finish(true)?;
    }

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
    for output in arguments.png.iter().chain(&arguments.wav) {
        let mut inputs = arguments.file.iter().chain(&arguments.slot_2).chain(&arguments.input);
        if inputs.any(|input| files::is_same_file(input, output)) {
            return Err(files::about(output, "is an input: choose another name"));
        }
        if files::may_hold_rom(output)? {
            return Err(files::about(output, "exists and may be a ROM: choose another name, or delete it"));
        }
    }
    refuse_one_file_for_both(arguments)
}

fn refuse_one_file_for_both(arguments: &Arguments) -> Result<(), Failure> {
    match (&arguments.png, &arguments.wav) {
        (Some(png), Some(wav)) if files::is_same_file(png, wav) => {
            Err(files::about(wav, "is named twice, by --png and --wav: choose another name for one"))
        }
        _ => Ok(()),
    }
}

fn play(
    emulator: &mut Emulator,
    arguments: &Arguments,
    script: &Script,
    mut record: impl FnMut(&[i16]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for frame in progress_bar(arguments.frames().into()).wrap_iter(0..arguments.frames()) {
        emulator.run_frame(&script.input(frame)?);
        record(emulator.samples().as_flattened())?;
        if arguments.exit_code && emulator.exit_code().is_some() {
            break;
        }
    }
    Ok(())
}

fn write_png(output: &Output, picture: Picture) -> Result<(), png::EncodingError> {
    let bytes: Vec<u8> =
        picture.rows().flatten().flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(1)).collect();
    let mut encoder = png::Encoder::new(output.file(), picture.width as u32, picture.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    writer.finish()
}
