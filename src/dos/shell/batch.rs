//! Batch files. One that names another hands over to it for good, as in MSX-DOS 2.20.

use bytemuck::{Pod, Zeroable};

use super::LONGEST_COMMAND;
use crate::disk::{Fault, Place};
use crate::dos::Call;
use crate::dos::console::END_OF_TEXT;
use crate::dos::editor::Line;
use crate::dos::names::is_name_letter;
use crate::dos::text::{Text, words};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Batch {
    position: u32,
    place: Place,
    /// The command that started it, which has its arguments. Empty while none runs.
    command: Text<255>,
    /// Which of the drive's disks it is on.
    disk: u8,
}

impl Batch {
    pub fn start(&mut self, disk: u8, place: Place, command: &[u8]) {
        *self = Self { position: 0, place, command: Text::of(&[command]), disk };
    }

    pub fn stop(&mut self) {
        *self = Self::zeroed();
    }

    pub fn is_running(&self) -> bool {
        !self.command.is_empty()
    }
}

impl Call<'_> {
    /// Lines may end in CR, LF or both. The file ends at a 1Ah.
    pub(super) fn next_batch_line(&mut self) -> Result<Option<Line>, Fault> {
        let batch = self.shell.batch;
        self.shell.batch.stop();
        if batch.disk != self.disk_number()? {
            return Err(Fault::WRONG_DISK_FOR_FILE);
        }
        let mut buffer = [0; 1024];
        let count = self.drive.volume()?.read(batch.place, batch.position, &mut buffer)?;
        let length = buffer[..count]
            .iter()
            .take_while(|&&letter| !matches!(letter, b'\r' | b'\n' | END_OF_TEXT))
            .count();
        if length == 0 && (count == 0 || buffer[0] == END_OF_TEXT) {
            return Ok(None);
        }
        let taken = length + usize::from(matches!(buffer.get(length), Some(b'\r' | b'\n')));
        self.shell.batch = Batch { position: batch.position.saturating_add(taken as u32), ..batch };
        let text = buffer[..length].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&buffer[..length]);
        let line = self.substituted(text, &batch.command);
        let is_remark = words(&line).next().is_none_or(|word| word.eq_ignore_ascii_case(b"REM"));
        match line.len() {
            _ if is_remark => Ok(None),
            ..=LONGEST_COMMAND => Ok(Some(line)),
            _ => Err(Fault::COMMAND_TOO_LONG),
        }
    }

    /// `%0` to `%9` are the words of the command, `%NAME%` is an environment item, and `%%` the sign itself.
    fn substituted(&self, mut text: &[u8], command: &[u8]) -> Line {
        let mut line = Line::EMPTY;
        while let Some(at) = text.iter().position(|&letter| letter == b'%') {
            line.add(&text[..at]);
            text = &text[at + 1..];
            let name_length =
                text.iter().take_while(|&&letter| letter != b'%' && is_name_letter(letter)).count();
            let taken = match text {
                [digit @ b'0'..=b'9', ..] => {
                    line.add(words(command).nth(usize::from(digit - b'0')).unwrap_or_default());
                    1
                }
                _ if name_length > 0 && text.get(name_length) == Some(&b'%') => {
                    line.add(&self.environment.get(&text[..name_length]));
                    name_length + 1
                }
                _ => {
                    line.add(b"%");
                    usize::from(text.starts_with(b"%"))
                }
            };
            text = &text[taken..];
        }
        line.add(text);
        line
    }
}
