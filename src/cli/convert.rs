//! `franky convert`

use std::io::Write;
use std::path::{Path, PathBuf, is_separator};

use franky_libretro::{Conversion, Method, Verdict};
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

/// Makes MSX cartridges for the Franky card from Master System and SG-1000 programs.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  franky convert game.sms                 writes game.rom
  franky convert *.sms -o converted/      one bad file does not stop the rest
  franky convert game.sms --method table -o manual.rom --json")]
pub struct Arguments {
    /// Sega programs (.sms, .sg)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write, or the folder for several [default: beside each FILE, ending in .rom]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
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
    conversion: Conversion,
    verdict: Verdict,
}

pub fn convert(arguments: &Arguments) -> Result<(), Failure> {
    let bar = progress_bar(2 * arguments.files.len() as u64);
    let mut written = Vec::new();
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
            }
            Err(failure) => {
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
    match arguments.files.len() - written.len() {
        0 => Ok(()),
        failed => Err(format!("{failed} of {} not converted", arguments.files.len())),
    }
}

fn output_path(arguments: &Arguments, input: &Path) -> Result<PathBuf, Failure> {
    let beside = input.with_extension("rom");
    let Some(output) = &arguments.output else { return Ok(beside) };
    if arguments.files.len() == 1 && !output.is_dir() && !output.to_string_lossy().ends_with(is_separator) {
        return Ok(output.clone());
    }
    std::fs::create_dir_all(output).map_err(|error| {
        files::about(output, format!("cannot be made a folder ({error}): give -o a folder"))
    })?;
    Ok(output.join(beside.file_name().unwrap_or_default()))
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
    if arguments.files.iter().chain(written).any(|other| files::is_same_file(other, &path)) {
        return Err(files::about(
            &path,
            "is an input, or was just written for another: use -o for another name",
        ));
    }
    let output = Output::create(&path)?;
    output.file().write_all(conversion.cartridge()).map_err(|error| output.failure(error))?;
    output.finish(arguments.force)?;

    bar.inc(1);
    bar.set_message(format!("comparing {} with the original", path.display()));
    Ok(Done { verdict: conversion.verify(), conversion, output: path })
}

fn as_text(input: &Path, Done { output, conversion, verdict }: &Done) -> String {
    let size = conversion.cartridge().len() / 1024;
    let mapper = conversion.mapper();
    let ram = conversion.ram_kib();
    let mut lines = vec![format!(
        "{} -> {} ({size} KB, mapper {mapper}), needs {ram} KB of mapper RAM",
        input.display(),
        output.display()
    )];
    lines.extend(conversion.changes().map(|(what, count)| format!("  changed {count:>4}  {what}")));
    lines.extend(conversion.problems().iter().map(|problem| format!("  not done: {problem}")));
    lines.push(match (verdict.matching, verdict.screens) {
        (_, 0) => "  not compared: the original shows no screen that stands still".into(),
        (matching, screens) if matching == screens => format!("  same screens as the original: all {screens}"),
        (0, screens) => format!("  none of the original's {screens} still screens was shown: it probably does not work"),
        (matching, screens) => format!("  same screens as the original: {matching} of {screens}; the slower MSX or chance can change the rest"),
    });
    lines.join("\n")
}

fn as_json(input: &Path, Done { output, conversion, verdict }: &Done) -> Value {
    json!({
        "file": input.to_string_lossy(),
        "output": output.to_string_lossy(),
        "mapper": conversion.mapper(),
        "size": conversion.cartridge().len(),
        "ram_kib": conversion.ram_kib(),
        "changes": conversion.changes().map(|(what, count)| json!({ "what": what, "count": count })).collect::<Value>(),
        "problems": conversion.problems(),
        "screens": verdict.screens,
        "matching_screens": verdict.matching,
    })
}
