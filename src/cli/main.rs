//! The `franky` command.

mod convert;
mod disk;
mod files;
mod info;
mod outputs;
mod run;
mod script;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};

/// Converts Sega programs for the MSX's Franky card, and runs cartridges and disks without a frontend.
#[derive(Parser)]
#[command(
    name = "franky",
    version,
    after_help = "\
Examples:
  franky convert game.sms                     writes game.rom, an MSX cartridge
  franky run game.rom --frames 600 --png game.png
  franky info game.sms
  franky disk list game.dsk"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Arguments),
    Run(Box<run::Arguments>),
    Info(info::Arguments),
    Disk(disk::Arguments),
}

/// What went wrong, and what to do about it.
type Failure = String;

fn main() -> ExitCode {
    let result = match Arguments::try_parse_from(command_line()).map(|arguments| arguments.command) {
        Ok(Command::Convert(arguments)) => convert::convert(&arguments),
        Ok(Command::Run(arguments)) => match run::run(&arguments) {
            Ok(code) => return code,
            Err(failure) => Err(failure),
        },
        Ok(Command::Info(arguments)) => info::info(&arguments),
        Ok(Command::Disk(arguments)) => disk::disk(&arguments),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        // Left to itself, clap ignores a failure to print the help or the version.
        Err(help) => help.print().map_err(cannot_print),
    };
    result.map_or_else(
        |failure| {
            complain(&failure);
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Windows's shells leave `*.sms` to the program. Only `convert` takes many files, and the patterns
/// that `run` gets are for MSX-DOS.
fn command_line() -> Vec<OsString> {
    #[cfg(windows)]
    if std::env::args_os().nth(1).is_some_and(|command| command == "convert") {
        return wild::args_os().collect();
    }
    std::env::args_os().collect()
}

fn say(text: &str) -> Result<(), Failure> {
    let mut output = std::io::stdout();
    output.write_all(format!("{text}\n").as_bytes()).and_then(|()| output.flush()).map_err(cannot_print)
}

fn cannot_print(error: std::io::Error) -> Failure {
    format!("standard output cannot be written ({error}): check the file or the pipe that it goes to")
}

/// Names and arguments are quoted in it, and a terminal would obey their control characters.
fn complain(text: &str) {
    let text = text.replace(char::is_control, "\u{FFFD}");
    let _ = writeln!(std::io::stderr(), "franky: {text}");
}

/// It is drawn on standard error, and only on a terminal.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}
