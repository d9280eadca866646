//! `franky convert`

use std::io::Write;
use std::path::{Path, PathBuf, is_separator};

use franky_libretro::{Conversion, DosProgram, Method, Verdict};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::files::{self, Output};
use crate::{Failure, complain, progress_bar, say};

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Run the program and follow its code, then change instructions only
    Trace,
    /// The manual's tool: change byte patterns wherever they stand
    Table,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A cartridge, for a flash cartridge or an emulator
    Rom,
    /// A .COM and a .DAT file, for MSX-DOS 2 or Nextor
    Dos,
}

/// Makes MSX cartridges or MSX-DOS programs for the Franky card from Master System and SG-1000 programs.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  franky convert game.sms                 writes game.rom
  franky convert *.sms -o converted/      one bad file does not stop the rest
  franky convert game.sms --format dos    writes GAME.COM and GAME.DAT
  franky convert game.sms --method table -o manual.rom --json")]
pub struct Arguments {
    /// Sega programs (.sms, .sg)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, or the folder for several [default: beside each FILE, ending in .rom or .COM]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to make
    #[arg(long, value_enum, default_value = "rom", ignore_case = true)]
    format: Format,
    /// How to find what has to be changed
    #[arg(long, value_enum, default_value = "trace", ignore_case = true)]
    method: MethodName,
    /// Replace files that exist. An input is never replaced
    #[arg(long)]
    force: bool,
    /// Print the reports as a JSON array
    #[arg(long)]
    json: bool,
}

struct Done {
    output: PathBuf,
    /// With `--format dos`, and where its data went.
    dos: Option<(DosProgram, PathBuf)>,
    conversion: Conversion,
    verdict: Verdict,
}

pub fn convert(arguments: &Arguments) -> Result<(), Failure> {
    let bar = progress_bar(2 * arguments.files.len() as u64);
    let mut written = Vec::new();
    let mut failed = 0;
    let mut reports = Vec::new();
    // A report that cannot be printed is no reason to leave the batch half done.
    let mut printed = Ok(());
    for (index, input) in (0..).zip(&arguments.files) {
        bar.set_position(2 * index);
        match convert_one(arguments, input, &written, &bar) {
            Ok(done) => {
                reports.push(as_json(input, &done));
                if !arguments.json {
                    printed = printed.and_then(|()| bar.suspend(|| say(&as_text(input, &done))));
                }
                written.push(done.output);
                written.extend(done.dos.map(|(_, data)| data));
            }
            Err(failure) => {
                failed += 1;
                bar.suspend(|| complain(&failure));
                reports.push(json!({ "file": input.to_string_lossy(), "error": failure }));
            }
        }
    }
    drop(bar);
    if arguments.json {
        printed = say(&format!("{:#}", Value::from(reports)));
    }
    printed?;
    match failed {
        0 => Ok(()),
        _ => Err(format!("{failed} of {} not converted", arguments.files.len())),
    }
}

fn output_path(arguments: &Arguments, input: &Path) -> Result<PathBuf, Failure> {
    let beside = match arguments.format {
        Format::Rom => input.with_extension("rom"),
        Format::Dos => {
            let stem = DosProgram::short_stem(&input.file_stem().unwrap_or_default().to_string_lossy());
            input.with_file_name(format!("{stem}.COM"))
        }
    };
    let Some(output) = &arguments.output else { return Ok(beside) };
    if arguments.files.len() == 1 && !output.is_dir() && !output.to_string_lossy().ends_with(is_separator) {
        return Ok(output.clone());
    }
    std::fs::create_dir_all(output).map_err(|error| {
        files::about(output, format!("cannot be made a folder ({error}): give -o a folder"))
    })?;
    Ok(output.join(beside.file_name().unwrap_or_default()))
}

/// The program looks for its data under its own name, so that has to stay as it is on the MSX's disk.
fn data_path(program: &Path) -> Result<PathBuf, Failure> {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    let stem = DosProgram::short_stem(&program.file_stem().unwrap_or_default().to_string_lossy());
    if !name.eq_ignore_ascii_case(&format!("{stem}.COM")) {
        let remedy = format!("give up to eight letters or digits and .COM, such as {stem}.COM, or a folder");
        return Err(files::about(program, format!("is no name for an MSX-DOS program: {remedy}")));
    }
    Ok(program.with_extension(if name.ends_with("com") { "dat" } else { "DAT" }))
}

/// All of them or none.
fn write(arguments: &Arguments, contents: &[(&Path, &[u8])], written: &[PathBuf]) -> Result<(), Failure> {
    let mut outputs = Vec::new();
    for &(path, bytes) in contents {
        if arguments.files.iter().chain(written).any(|other| files::is_same_file(other, path)) {
            return Err(files::about(
                path,
                "is an input, or was just written for another: use -o for another name",
            ));
        }
        let output = Output::create(path)?;
        output.file().write_all(bytes).map_err(|error| output.failure(error))?;
        outputs.push(output);
    }
    Output::finish_all(&outputs, arguments.force)
}

fn convert_one(
    arguments: &Arguments,
    input: &Path,
    written: &[PathBuf],
    bar: &ProgressBar,
) -> Result<Done, Failure> {
    let file = files::read(input)?;
    let method = match arguments.method {
        MethodName::Trace => Method::Trace,
        MethodName::Table => Method::Table,
    };
    bar.set_message(format!("converting {}", input.display()));
    let conversion =
        franky_libretro::convert(&file, Some(input), method).map_err(|error| files::about(input, error))?;

    let path = output_path(arguments, input)?;
    let dos = match arguments.format {
        Format::Rom => None,
        Format::Dos => Some((conversion.for_dos(), data_path(&path)?)),
    };
    match &dos {
        None => write(arguments, &[(&path, conversion.cartridge())], written)?,
        Some((dos, data)) => write(arguments, &[(&path, &dos.program), (data, &dos.data)], written)?,
    }

    bar.inc(1);
    bar.set_message(format!("comparing {} with the original", path.display()));
    Ok(Done { verdict: conversion.verify(), conversion, dos, output: path })
}

impl Done {
    fn size(&self) -> usize {
        match &self.dos {
            None => self.conversion.cartridge().len(),
            Some((dos, _)) => dos.program.len() + dos.data.len(),
        }
    }

    fn ram_kib(&self) -> usize {
        self.dos.as_ref().map_or(self.conversion.ram_kib(), |(dos, _)| dos.free_ram_kib)
    }

    fn problems(&self) -> &[String] {
        self.dos.as_ref().map_or(self.conversion.problems(), |(dos, _)| &dos.problems)
    }

    fn summary(&self) -> String {
        let (output, size, ram) = (self.output.display(), self.size().div_ceil(1024), self.ram_kib());
        let mapper = self.conversion.mapper();
        match &self.dos {
            None => format!("{output} ({size} KB, mapper {mapper}), needs {ram} KB of mapper RAM"),
            Some((_, data)) => {
                format!("{output} and {} ({size} KB), needs {ram} KB of free mapper RAM", data.display())
            }
        }
    }
}

fn as_text(input: &Path, done @ Done { conversion, verdict, .. }: &Done) -> String {
    let mut lines = vec![format!("{} -> {}", input.display(), done.summary())];
    lines.extend(conversion.changes().map(|(what, count)| format!("  changed {count:>4}  {what}")));
    lines.extend(done.problems().iter().map(|problem| format!("  not done: {problem}")));
    lines.push(match (verdict.matching, verdict.screens) {
        (_, 0) => "  not compared: the original shows no screen that stands still".into(),
        (matching, screens) if matching == screens => format!("  same screens as the original: all {screens}"),
        (0, screens) => format!("  none of the original's {screens} still screens was shown"),
        (matching, screens) => format!("  same screens as the original: {matching} of {screens}; the slower MSX or chance can change the rest"),
    });
    lines.extend(match (verdict.pace, verdict.pace_with_wait_states) {
        (None, _) => None,
        (Some(pace), None) => Some(format!("  pace: {pace} % of the original's")),
        (Some(pace), Some(best)) => Some(format!(
            "  pace: {pace} % of the original's; with the MSX's wait states alone that has {best} %"
        )),
    });
    lines.push(format!("  verdict: {}", verdict_in_words(verdict)));
    lines.join("\n")
}

fn verdict_in_words(verdict: &Verdict) -> String {
    let faults: Vec<&str> = verdict.faults().collect();
    match faults[..] {
        _ if verdict.is_good() => "good".into(),
        [] => "it works, but slowly, and the MSX's wait states explain that".into(),
        _ => format!("try it before you rely on it: {}", faults.join("; ")),
    }
}

fn as_json(input: &Path, done @ Done { output, dos, conversion, verdict }: &Done) -> Value {
    json!({
        "file": input.to_string_lossy(),
        "output": output.to_string_lossy(),
        "data": dos.as_ref().map(|(_, data)| data.to_string_lossy()),
        "mapper": dos.is_none().then(|| conversion.mapper()),
        "size": done.size(),
        "ram_kib": done.ram_kib(),
        "changes": conversion.changes().map(|(what, count)| json!({ "what": what, "count": count })).collect::<Value>(),
        "problems": done.problems(),
        "screens": verdict.screens,
        "matching_screens": verdict.matching,
        "pace": verdict.pace,
        "pace_with_wait_states": verdict.pace_with_wait_states,
        "faults": verdict.faults().collect::<Value>(),
        "good": verdict.is_good(),
    })
}
