//! Content that goes into the tape recorder.

use std::path::Path;

use super::Message;
use crate::Error;
use crate::cartridge::Content;
use crate::detect::empty_slot_for_tape;
use crate::error::Cause;
use crate::machine::tape::Tape;
use crate::options::Options;

pub fn open(
    file: &[u8],
    path: Option<&Path>,
    options: &Options,
    messages: &mut Vec<Message>,
) -> Result<(Content, Tape), Error> {
    let content = empty_slot_for_tape(file, path, options.machine)?;
    let tape = Tape::new(file).ok_or(Cause::ForeignTape)?;
    if tape.is_cut() {
        messages.push(Message::warning(
            "this tape is cut short within its last file, and may not load: use another copy".into(),
        ));
    } else if tape.start_command().is_empty() {
        messages.push(Message::warning(
            "this tape has no file that BASIC can start: load the side or the tape that has the program"
                .into(),
        ));
    }
    Ok((content, tape))
}
