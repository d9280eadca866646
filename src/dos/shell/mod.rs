//! The shell: it takes a line from the keyboard or a batch file, and runs a command or a program.

mod batch;
mod commands;
mod file_commands;
mod picker;

use bytemuck::{Contiguous, Pod, Zeroable};

use batch::Batch;
use file_commands::Listing;
use picker::Picker;

use super::console::{STANDARD_INPUT, STANDARD_OUTPUT};
use super::editor::Line;
use super::functions::explain;
use super::handles::{INHERITED, NO_READING, NO_WRITING};
use super::kernel::bios;
use super::names::{self, Path, found};
use super::process::has_file;
use super::text::{Text, split_word};
use super::tree::{Object, WholePath, is_directory, joined};
use super::{Call, Outcome, Stop, Task};
use crate::disk::{Fault, Place};

pub const LONGEST_COMMAND: usize = 127;

/// It is at hand on every disk.
static REROUTE: &[u8] = include_bytes!("../../../assets/reroute/reroute.bin");

/// A program's codes below this are its own, and are not explained.
const FIRST_REPORTED_CODE: u8 = 0x20;
/// So that a batch file that calls itself leaves the host time for all else.
const BYTES_A_COMMAND: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Contiguous)]
#[repr(u8)]
enum Phase {
    SettingUp,
    Greeting,
    /// It is to get the next command.
    Between,
    /// The prompt is being printed.
    Prompting,
    Editing,
    /// A program has ended, and the screen is fit for text again.
    Reporting,
    // These commands take many steps.
    Listing,
    Typing,
    Copying,
    ListingItems,
    Pausing,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Shell {
    batch: Batch,
    listing: Listing,
    picker: Picker,
    phase: u8,
    last_code: u8,
    has_prompted: u8,
    echoes: u8,
}

impl Shell {
    fn phase(&self) -> Phase {
        Phase::from_integer(self.phase).unwrap_or(Phase::Between)
    }

    fn enter(&mut self, phase: Phase) {
        self.phase = phase as u8;
    }

    pub fn is_pad_at_rest(&self) -> bool {
        self.phase() == Phase::Editing && self.picker.is_at_rest()
    }

    pub fn exit_code(&self) -> Option<u8> {
        (self.phase() == Phase::Editing).then_some(self.last_code)
    }
}

impl Call<'_> {
    pub(super) fn return_to_shell(&mut self) {
        self.write_page_zero();
        self.set_task(Task::Shell);
        self.editor.abandon();
        [self.shell.last_code, _] = self.join(0).unwrap_or_default();
        if self.shell.phase() != Phase::SettingUp {
            self.shell.enter(Phase::Reporting);
            if self.guest.byte(bios::SCRMOD) > 1 {
                self.system.bios_call = bios::INITXT;
            }
        }
    }

    /// A boot sector that finds nothing to load goes to BASIC.
    pub(super) fn stand_in_for_basic(&mut self) {
        self.system.wanted_basic |= u8::from(self.shell.phase() != Phase::SettingUp);
        self.return_to_shell();
    }

    /// Gives whether it has to wait for an interrupt.
    pub(super) fn step_shell(&mut self) -> bool {
        let fault = match self.step_phase() {
            Ok(()) | Err(Stop::Again) => return false,
            Err(Stop::Wait) => return true,
            Err(Stop::Fault(fault)) => fault,
            Err(Stop::End(fault, _)) => fault,
        };
        self.shell.last_code = fault.0;
        self.shell.enter(Phase::Reporting);
        false
    }

    fn step_phase(&mut self) -> Outcome {
        match self.shell.phase() {
            Phase::SettingUp => self.set_up(),
            Phase::Greeting => self.greet(),
            Phase::Between => self.take_next_command(),
            Phase::Prompting | Phase::Editing => {
                self.shell.enter(Phase::Editing);
                let line = self.edit_line(LONGEST_COMMAND, true)?;
                self.show(b"\n");
                self.run_line(&line)
            }
            Phase::Reporting => {
                self.report();
                Ok(())
            }
            Phase::Listing => self.list_next_file(),
            Phase::Typing => self.type_on(),
            Phase::Copying => self.copy_next_file(),
            Phase::ListingItems => self.list_next_item(),
            Phase::Pausing => self.pause(),
        }
    }

    fn set_up(&mut self) -> Outcome {
        self.guest.set_byte(bios::CNSDFG, 0);
        self.guest.set_byte(bios::LINL40, 40);
        self.guest.set(bios::FORCLR, [15u8, 4, 4]);
        self.system.bios_call = bios::INITXT;
        self.shell.enter(Phase::Greeting);
        Ok(self.environment.set(b"PATH", b"A:\\")?)
    }

    fn greet(&mut self) -> Outcome {
        self.show(commands::VERSION);
        self.shell.enter(Phase::Between);
        if !self.first_command.is_empty() {
            self.run_line(&{ *self.first_command })
        } else if has_file(self.drive, b"AUTOEXECBAT") {
            self.run_line(b"AUTOEXEC.BAT")
        } else if has_file(self.drive, b"AUTOEXECBAS") {
            self.run_line(b"BASIC")
        } else {
            Ok(())
        }
    }

    fn start_new_line(&mut self) {
        if self.guest.byte(bios::CSRX) > 1 {
            self.show(b"\r\n");
        }
    }

    fn report(&mut self) {
        let fault = Fault(self.shell.last_code);
        if matches!(fault, Fault::CTRL_C | Fault::CTRL_STOP) {
            self.shell.batch.stop();
        }
        if fault.0 >= FIRST_REPORTED_CODE {
            self.start_new_line();
            self.show(&Text::<80>::of(&[b"*** ", &explain(fault), b"\r\n"]));
        }
        self.shell.enter(Phase::Between);
    }

    fn take_next_command(&mut self) -> Outcome {
        // This ends any redirection.
        self.join(0)?;
        if self.shell.batch.is_running() {
            self.obey_control_keys()?;
            return match self.next_batch_line()? {
                Some(line) => self.run_batch_line(&line),
                None => Ok(()),
            };
        }
        self.start_new_line();
        if std::mem::replace(&mut self.shell.has_prompted, 1) == 0 {
            self.show(b"\r\nType HELP, or pick a file with the pad.\r\n");
        }
        self.show_prompt();
        self.shell.picker.forget();
        self.shell.enter(Phase::Prompting);
        Ok(())
    }

    fn show_prompt(&mut self) {
        let path = self.current_path().unwrap_or(Text::EMPTY);
        self.show(&Text::<96>::of(&[&[self.drive_letter()], b":\\", &path, b">"]));
    }

    fn drive_letter(&self) -> u8 {
        b'A' + self.system.current_drive % 8
    }

    fn run_batch_line(&mut self, line: &[u8]) -> Outcome {
        let quiet = line.trim_ascii_start().strip_prefix(b"@");
        if self.shell.echoes != 0 && quiet.is_none() {
            self.show_prompt();
            self.show(&Text::<260>::of(&[line, b"\r\n"]));
        }
        self.run_line(quiet.unwrap_or(line))
    }

    fn run_line(&mut self, line: &[u8]) -> Outcome {
        self.shell.enter(Phase::Between);
        self.take_time_for(BYTES_A_COMMAND);
        let (first_word, _) = split_word(line);
        if first_word.is_empty() || first_word.eq_ignore_ascii_case(b"REM") || first_word.starts_with(b":") {
            return Ok(());
        }
        self.shell.last_code = 0;
        let line = self.redirect(line)?;
        let line = line.trim_ascii();
        if let (Some(drive), 2) = (names::parse_drive(line), line.len()) {
            self.check_drive(drive)?;
            self.select_drive(drive - 1);
            return Ok(());
        }
        // CD.., CD\ and ECHO. need no space.
        let (word, rest) =
            line.split_at(line.iter().take_while(|letter| letter.is_ascii_alphabetic()).count());
        let is_whole_word =
            !rest.first().is_some_and(|&letter| names::is_name_letter(letter) || letter == b':');
        let has_extension = rest.starts_with(b".")
            && Path::parse(line).last.name[8..] != *b"   "
            && !word.eq_ignore_ascii_case(b"ECHO");
        match commands::named(word).filter(|_| is_whole_word && !has_extension) {
            Some(command) => command(self, rest),
            None => {
                let (name, tail) = line.split_at(Path::parse(line).end);
                self.run_file(name, tail)
            }
        }
    }

    /// Opens what follows `<`, `>` and `>>`, and gives the line without those parts.
    fn redirect(&mut self, mut line: &[u8]) -> Result<Line, Fault> {
        let mut plain = Line::EMPTY;
        while let Some(at) = line.iter().position(|letter| b"<>".contains(letter)) {
            plain.add(line[..at].trim_ascii_end());
            let appends = line[at..].starts_with(b">>");
            let after_sign = line[at + 1 + usize::from(appends)..].trim_ascii_start();
            let (path, rest) = after_sign.split_at(Path::parse(after_sign).end);
            let (handle, mode, object) = match line[at] {
                b'<' => (STANDARD_INPUT, NO_WRITING, self.object(path)?),
                _ => match self.object(path) {
                    Ok(object) if appends => (STANDARD_OUTPUT, NO_READING, object),
                    _ => (STANDARD_OUTPUT, NO_READING, self.create_at(path, 0, true)?),
                },
            };
            self.files.close(handle)?;
            self.open(object, mode | INHERITED)?;
            if appends {
                self.seek(handle, 2, 0)?;
            }
            line = rest;
        }
        plain.add(line);
        Ok(plain)
    }

    /// A program, a batch file, or a directory to go to.
    fn run_file(&mut self, name: &[u8], tail: &[u8]) -> Outcome {
        let Some((place, path)) = self.find_program(name)? else {
            if matches!(&Path::parse(name).last.name, b"REROUTE    " | b"REROUTE COM") {
                return Ok(self.start_own_program(REROUTE, tail)?);
            }
            return Ok(self
                .change_directory(name)
                .ok()
                .filter(|()| !name.is_empty())
                .ok_or(Fault::BAD_COMMAND)?);
        };
        if path.ends_with(b".BAT") {
            self.shell.batch.start(self.disk_number()?, place, &Line::of(&[name, tail]));
            return Ok(());
        }
        self.environment.set(b"PARAMETERS", tail)?;
        self.environment.set(b"PROGRAM", &Line::of(&[b"A:\\", &path]))?;
        Ok(self.start_program(place, tail)?)
    }

    /// In the current directory, and then in those of PATH.
    fn find_program(&mut self, name: &[u8]) -> Result<Option<(Place, WholePath)>, Fault> {
        let found = Path::parse(name).found();
        if found & (found::WILDCARD | found::DOTS) != 0 || found & found::STEM == 0 {
            return Ok(None);
        }
        let endings: &[&[u8]] = if found & found::EXTENSION != 0 { &[b""] } else { &[b".COM", b".BAT"] };
        let path = self.environment.get(b"PATH");
        let others = path
            .split(|letter| b"; ".contains(letter))
            .filter(|_| found & (found::DIRECTORY | found::DRIVE) == 0);
        for directory in [&b""[..]].into_iter().chain(others) {
            let separator: &[u8] =
                if directory.is_empty() || directory.ends_with(b"\\") { b"" } else { b"\\" };
            for ending in endings {
                let text = Line::of(&[directory, separator, name, ending]);
                match self.object(&text) {
                    Ok(Object::Entry(place, entry))
                        if picker::is_program(&entry.name) && !is_directory(&entry) =>
                    {
                        return Ok(Some((place, joined(&self.target(&text)?.dir_path, &entry.name)?)));
                    }
                    Err(fault) if fault.0 >= Fault::CANNOT_FORMAT.0 => return Err(fault),
                    _ => {}
                }
            }
        }
        Ok(None)
    }
}
