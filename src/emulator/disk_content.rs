//! Content that goes into drive A:, and what can be asked of it while it runs.

use std::path::Path;

use super::{AnyMachine, Emulator, Message};
use crate::Error;
use crate::cartridge::Content;
use crate::detect::{DiskKind, disk_rom};
use crate::disk::{Drive, Media};
use crate::dos::{self, Dos, LONGEST_COMMAND, LONGEST_PROGRAM};
use crate::error::Cause;
use crate::machine::msx::Disks;
use crate::options::Options;

/// Gives the disk ROM as the cartridge, and the drive.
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
    let content = disk_rom(dos::kernel::ROM, path, options.machine);
    Ok((content, Disks { drive: Drive::new(media), dos: Dos::new(command) }))
}

impl Emulator {
    pub(super) fn disks(&mut self) -> Option<&mut Disks> {
        match &mut self.machine {
            AnyMachine::Msx(machine) => machine.board().disks.as_deref_mut(),
            AnyMachine::Sega(_) => None,
        }
    }

    pub(crate) fn drive(&mut self) -> Option<&mut Drive> {
        self.disks().map(|disks| &mut disks.drive)
    }

    /// For when the record of what programs have written has been filled from outside.
    pub(super) fn take_written_sectors(&mut self) {
        if let Some(warning) = self.drive().and_then(Drive::take_store) {
            self.tell(true, warning);
        }
    }

    /// Whether the content runs under Franky's own MSX-DOS.
    pub fn runs_dos(&mut self) -> bool {
        self.disks().is_some()
    }

    /// The code that the last MSX-DOS program or command ended with, while the shell waits at its prompt.
    pub fn exit_code(&mut self) -> Option<u8> {
        self.disks()?.dos.exit_code()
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
