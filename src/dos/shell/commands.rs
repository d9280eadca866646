//! The shell's commands by name, and those that touch no file.

use super::Phase;
use crate::disk::Fault;
use crate::dos::kernel::bios;
use crate::dos::text::{Text, words};
use crate::dos::{Call, Outcome};

pub const VERSION: &[u8] = b"Franky DOS, a work-alike of MSX-DOS 2\r\n";

const HELP: &str = "\
DIR [files]        CD [directory]\r
TYPE file          MD directory\r
COPY files [to]    RD directory\r
DEL files          REN files name\r
SET [name=value]   PATH [directories]\r
ECHO text|ON|OFF   MODE columns\r
COLOR ink,paper    CLS PAUSE VER\r
REROUTE (on a turbo R)\r
A name runs a .COM or .BAT file.\r
\r
Up, down, Tab      pick a file\r
Right              takes it\r
Left on the pad    drops it\r
Button 1, Return   run the line\r
";

type Command = fn(&mut Call, &[u8]) -> Outcome;

/// Each takes what follows its name.
static COMMANDS: [(&[&str], Command); 19] = [
    (&["DIR"], |call, rest| call.start_listing(rest)),
    (&["CD", "CHDIR"], |call, rest| call.go_to_directory(rest)),
    (&["MD", "MKDIR"], |call, rest| call.make_directory(rest)),
    (&["RD", "RMDIR"], |call, rest| call.remove_directory(rest)),
    (&["TYPE"], |call, rest| call.start_typing(rest)),
    (&["COPY"], |call, rest| call.start_copying(rest)),
    (&["DEL", "ERA", "ERASE"], |call, rest| call.delete_files(rest)),
    (&["REN", "RENAME"], |call, rest| call.rename_files(rest)),
    (&["ECHO"], |call, rest| call.echo(rest)),
    (&["SET"], |call, rest| call.set(rest)),
    (&["PATH"], |call, rest| call.set_path(rest)),
    (&["MODE"], |call, rest| call.set_width(rest)),
    (&["COLOR"], |call, rest| call.set_colours(rest)),
    (&["CLS"], |call, _| call.print(b"\x0C")),
    (&["PAUSE"], |call, rest| call.start_pausing(rest)),
    (&["VER"], |call, _| call.print(VERSION)),
    (&["HELP"], |call, _| call.print(HELP.as_bytes())),
    (&["BASIC"], |call, _| call.refuse_basic()),
    (&["EXIT"], |call, _| call.leave_batch()),
];

pub fn named(word: &[u8]) -> Option<Command> {
    let is_it = |name: &&str| name.as_bytes().eq_ignore_ascii_case(word);
    COMMANDS.iter().find(|(names, _)| names.iter().any(is_it)).map(|&(_, command)| command)
}

fn number(word: &[u8]) -> Result<u8, Fault> {
    str::from_utf8(word).ok().and_then(|word| word.parse().ok()).ok_or(Fault::BAD_NUMBER)
}

impl Call<'_> {
    pub(super) fn print_line(&mut self, parts: &[&[u8]]) -> Outcome {
        for part in parts {
            self.print(part)?;
        }
        self.print(b"\r\n")
    }

    fn echo(&mut self, rest: &[u8]) -> Outcome {
        match rest.trim_ascii() {
            word if word.eq_ignore_ascii_case(b"ON") => self.shell.echoes = 1,
            word if word.eq_ignore_ascii_case(b"OFF") => self.shell.echoes = 0,
            _ => self.print_line(&[rest.get(1..).unwrap_or_default()])?,
        }
        Ok(())
    }

    /// A space will do for the equals sign.
    fn set(&mut self, rest: &[u8]) -> Outcome {
        let rest = rest.trim_ascii();
        match rest.iter().position(|letter| b"= ".contains(letter)) {
            None if rest.is_empty() => {
                self.system.progress = 0;
                self.shell.enter(Phase::ListingItems);
            }
            None => self.print_line(&[&self.environment.get(rest)])?,
            Some(end) => {
                let value = rest[end..].trim_ascii_start();
                self.environment
                    .set(&rest[..end], value.strip_prefix(b"=").unwrap_or(value).trim_ascii_start())?;
            }
        }
        Ok(())
    }

    pub(super) fn list_next_item(&mut self) -> Outcome {
        self.obey_control_keys()?;
        let item = self.environment.items().nth(self.system.progress.into());
        let Some(line) = item.map(|(name, value)| Text::<512>::of(&[name, b"=", value])) else {
            self.shell.enter(Phase::Between);
            return Ok(());
        };
        self.system.progress += 1;
        self.print_line(&[&line])
    }

    fn set_path(&mut self, rest: &[u8]) -> Outcome {
        self.set(&Text::<256>::of(&[b"PATH", rest]))
    }

    /// Up to 32 columns are SCREEN 1, as in MSX-DOS. More than 40 need an MSX2.
    fn set_width(&mut self, rest: &[u8]) -> Outcome {
        let most = if self.guest.byte(bios::EXBRSA) == 0 { 40 } else { 80 };
        let columns = number(words(rest).next().ok_or(Fault::MISSING_PARAMETER)?)?;
        if !(1..=most).contains(&columns) {
            return Err(Fault::BAD_PARAMETER.into());
        }
        let (variable, entry) =
            if columns <= 32 { (bios::LINL32, bios::INIT32) } else { (bios::LINL40, bios::INITXT) };
        self.guest.set_byte(variable, columns);
        self.system.bios_call = entry;
        Ok(())
    }

    /// Text, background and border.
    fn set_colours(&mut self, rest: &[u8]) -> Outcome {
        let numbers = rest.split(|letter| b", ".contains(letter)).filter(|word| !word.is_empty());
        for (variable, word) in (bios::FORCLR..).zip(numbers.take(3)) {
            let colour = Some(number(word)?).filter(|&colour| colour < 16).ok_or(Fault::BAD_PARAMETER)?;
            self.guest.set_byte(variable, colour);
        }
        self.system.bios_call = bios::CHGCLR;
        Ok(())
    }

    fn start_pausing(&mut self, rest: &[u8]) -> Outcome {
        if !rest.trim_ascii().is_empty() {
            self.print_line(&[rest.trim_ascii()])?;
        }
        self.show(b"Press any key to continue... ");
        self.shell.enter(Phase::Pausing);
        Ok(())
    }

    pub(super) fn pause(&mut self) -> Outcome {
        if self.take_pad_key().is_none() {
            self.checked_input()?;
        }
        self.hide_cursor();
        self.show(b"\r\n");
        self.shell.enter(Phase::Between);
        Ok(())
    }

    fn refuse_basic(&mut self) -> Outcome {
        self.system.wanted_basic = 1;
        self.show(b"BASIC needs your own MSX2.ROM,\r\nMSX2EXT.ROM and DISK.ROM.\r\n");
        self.leave_batch()
    }

    fn leave_batch(&mut self) -> Outcome {
        self.shell.batch.stop();
        Ok(())
    }
}
