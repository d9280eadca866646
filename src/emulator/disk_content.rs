//! Content that goes into drive A:, and what can be asked of it while it runs.

use std::path::Path;

use super::disk_system::{self, DiskSystem};
use super::{AnyMachine, Emulator, Message};
use crate::Error;
use crate::cartridge::{Content, Finding};
use crate::choice::Choice;
use crate::detect::{DiskKind, DiskStart, NO_ROM, disk_rom};
use crate::disk::{Drive, Media};
use crate::dos::{self, Dos, LONGEST_COMMAND, LONGEST_PROGRAM};
use crate::error::Cause;
use crate::machine::Storage;
use crate::options::Options;

pub struct Disks {
    pub drive: Drive,
    /// `None` under the user's disk ROM.
    pub dos: Option<Box<Dos>>,
    pub storage: Storage,
    /// What to say if our own MSX-DOS is asked for BASIC.
    pub advice: Option<String>,
}

/// Gives the drive, and as the cartridge our own disk ROM if that is to run.
pub fn open(
    kind: DiskKind,
    file: &[u8],
    path: Option<&Path>,
    options: &Options,
    messages: &mut Vec<Message>,
) -> Result<(Content, Disks), Error> {
    let path = path.unwrap_or(Path::new("disk"));
    let mut command = Vec::new();
    let media = match kind {
        DiskKind::Image => {
            Media::from_image(file.into(), path.file_stem().unwrap_or_default().to_string_lossy().into())?
        }
        DiskKind::Playlist => Media::from_playlist(path, file)?,
        DiskKind::Program if file.len() > LONGEST_PROGRAM => {
            return Err(Cause::ProgramTooLarge(file.len()).into());
        }
        DiskKind::Program | DiskKind::Batch => {
            let folder = Media::from_folder(path, file)?;
            messages.extend(folder.left_out.map(Message::warning));
            command.extend(&*dos::spelled(&folder.program));
            command.push(b' ');
            folder.media
        }
    };
    command.extend(options.dos_arguments.bytes());
    let command = command.trim_ascii();
    if command.len() > LONGEST_COMMAND || !command.iter().all(|letter| (b' '..=b'~').contains(letter)) {
        return Err(Cause::BadCommand.into());
    }
    let mut drive = Drive::new(media);
    let mut start = DiskStart::of(&mut drive);
    start.needs_our_dos |= !command.is_empty();
    Ok(match disk_system::choose(start, options, messages) {
        DiskSystem::Ours { advice } => {
            let dos = Some(Box::new(Dos::new(command)));
            let disks = Disks { drive, dos, storage: Storage::Plain, advice: Some(advice) };
            (disk_rom(dos::kernel::ROM, path, options.machine), disks)
        }
        DiskSystem::Users { generation, storage } => {
            let mut content = Content { needs_basic: true, ..disk_rom(NO_ROM, path, options.machine) };
            if options.machine.is_none() {
                content.generation = Finding::known(generation, "your ROMs are for that one");
            }
            messages.push(Message::note(format!("the disk runs on your {}", storage.label())));
            (content, Disks { drive, dos: None, storage, advice: None })
        }
    })
}

impl Emulator {
    fn dos(&mut self) -> Option<&Dos> {
        let AnyMachine::Msx(machine) = &mut self.machine else { return None };
        machine.board().dos.as_deref()
    }

    pub(crate) fn drive(&mut self) -> Option<&mut Drive> {
        let AnyMachine::Msx(machine) = &mut self.machine else { return None };
        machine.board().drive()
    }

    /// For when the record of what programs have written has been filled from outside.
    pub(super) fn take_written_sectors(&mut self) {
        if let Some(warning) = self.drive().and_then(Drive::take_store) {
            self.tell(true, warning);
        }
    }

    /// Whether the content runs under Franky's own MSX-DOS.
    pub fn runs_dos(&mut self) -> bool {
        self.dos().is_some()
    }

    /// The code that the last MSX-DOS program or command ended with, while the shell waits at its prompt.
    pub fn exit_code(&mut self) -> Option<u8> {
        self.dos()?.exit_code()
    }

    /// What the MSX's own screen says, if its BIOS is in a text mode. Signs beyond ASCII become spaces.
    pub fn screen_text(&mut self) -> Option<String> {
        let AnyMachine::Msx(machine) = &mut self.machine else { return None };
        let (memory, board) = machine.bus.parts();
        let letter = |code: u8| if code.is_ascii_graphic() { char::from(code) } else { ' ' };
        let rows =
            board.text_screen(memory)?.into_iter().map(|row| String::from_iter(row.into_iter().map(letter)));
        Some(rows.map(|row| row.trim_end().to_owned()).collect::<Vec<_>>().join("\n").trim_end().into())
    }
}
