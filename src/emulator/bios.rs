//! Chooses the BIOS.

use super::Message;
use crate::Error;
use crate::cartridge::{Content, ConvertedHeader};
use crate::error::Cause;
use crate::machine::BiosKind;
use crate::machine::msx::firmware::{Firmware, read_system_bios};
use crate::options::{BiosSource, Options};

/// The user's BIOS is read even when it is not asked for, so that a state saved with it can be adopted.
pub fn choose(
    options: &Options,
    content: &Content,
    messages: &mut Vec<Message>,
) -> Result<(Firmware, BiosKind), Error> {
    let has_built_in = Firmware::default().bios(BiosKind::BuiltIn).is_some();
    let wants_system = match options.bios {
        Some(source) => source == BiosSource::System,
        None => content.needs_basic,
    };
    let mut firmware = Firmware::default();
    let kind = match read_system_bios(options.system_folder.as_deref()) {
        Ok(bios) => {
            firmware.system_bios = Some(bios);
            if wants_system || !has_built_in { BiosKind::System } else { BiosKind::BuiltIn }
        }
        Err(error) if has_built_in => {
            if wants_system && !content.needs_basic {
                messages.push(Message::warning(format!("{error}. C-BIOS is used instead")));
            }
            BiosKind::BuiltIn
        }
        Err(_) if ConvertedHeader::find(&content.rom).is_some() => BiosKind::Starter,
        Err(error) => return Err(Cause::NoBios(error).into()),
    };
    if content.needs_basic && firmware.is_c_bios(kind) {
        // With no code of its own it cannot even start.
        if content.msx_header.is_some_and(|header| header.needs_basic()) {
            return Err(Cause::NeedsBasic(how_to_get_basic(options)).into());
        }
        messages.push(Message::warning(how_to_get_basic(options)));
    }
    Ok((firmware, kind))
}

pub fn how_to_get_basic(options: &Options) -> String {
    let remedy = match read_system_bios(options.system_folder.as_deref()) {
        Ok(_) => "set franky_bios to system, so that it gets your MSX.ROM, and load it again".into(),
        Err(error) => format!("{error}, and set franky_bios to auto or system"),
    };
    format!("this program needs BASIC, which C-BIOS lacks; {remedy}")
}
