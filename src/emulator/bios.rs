//! Chooses the BIOS, and with it the machine.

use super::Message;
use crate::Error;
use crate::cartridge::{Content, ConvertedHeader, Generation};
use crate::choice::Choice;
use crate::error::Cause;
use crate::machine::BiosKind;
use crate::machine::msx::firmware::{Firmware, has_c_bios};
use crate::machine::msx::system_folder::{KANJI, bios_files};
use crate::options::{BiosSource, Options};

pub struct Chosen {
    pub firmware: Firmware,
    pub kind: BiosKind,
    pub generation: Generation,
}

/// The machines that will do, best first.
fn candidates(options: &Options, content: &Content) -> &'static [Generation] {
    use Generation::*;
    match (options.machine, content.generation.value) {
        (Some(Msx1), _) => &[Msx1],
        (Some(Msx2), _) => &[Msx2],
        (Some(Msx2Plus), _) => &[Msx2Plus],
        (None, Msx1) if content.needs_basic => &[Msx1, Msx2, Msx2Plus],
        (None, Msx1) => &[Msx1],
        // A BASIC compiler puts its code for the MSX2 into every program.
        (None, _) if content.needs_basic && content.generation.is_guess => &[Msx2Plus, Msx2, Msx1],
        (None, _) => &[Msx2Plus, Msx2],
    }
}

/// The user's ROMs are read even when they are not asked for, so that a state saved with them can be adopted.
pub fn choose(options: &Options, content: &Content, messages: &mut Vec<Message>) -> Result<Chosen, Error> {
    let folder = options.system_folder.as_deref();
    let mut firmware = Firmware::default();
    let mut errors: Vec<_> = Generation::ALL
        .iter()
        .map(|&(generation, ..)| firmware.read_system_bios(folder, generation).err())
        .collect();
    let candidates = candidates(options, content);
    let wants_system = options.bios.map_or(content.needs_basic, |source| source == BiosSource::System);
    let with_own_roms = candidates.iter().copied().find(|&generation| errors[generation as usize].is_none());

    let best = candidates[0];
    let (kind, generation) = match (with_own_roms, errors.swap_remove(best as usize)) {
        (Some(generation), _) if wants_system || !has_c_bios() => (BiosKind::System, generation),
        (_, Some(_)) if !has_c_bios() && ConvertedHeader::find(&content.rom).is_some() => {
            (BiosKind::Starter, best)
        }
        (_, Some(error)) if !has_c_bios() => return Err(Cause::NoBios(error).into()),
        (_, Some(error)) if wants_system && !content.needs_basic => {
            messages.push(Message::warning(format!("{error}. C-BIOS is used instead")));
            (BiosKind::BuiltIn, best)
        }
        _ => (BiosKind::BuiltIn, best),
    };
    if content.needs_basic && firmware.roms(kind, generation).is_some_and(|roms| roms.is_c_bios()) {
        let advice = how_to_get_basic(options, candidates[0].min(candidates[candidates.len() - 1]));
        // With no code of its own it cannot even start.
        if content.msx_header.is_some_and(|header| header.needs_basic()) {
            return Err(Cause::NeedsBasic(advice).into());
        }
        messages.push(Message::warning(advice));
    }
    if generation != Generation::Msx1 {
        match KANJI.read(folder, false) {
            Ok(rom) => firmware.kanji = rom,
            Err(error) if error.is_absence() => {}
            Err(error) => messages.push(Message::warning(error.to_string())),
        }
    }
    Ok(Chosen { firmware, kind, generation })
}

pub fn how_to_get_basic(options: &Options, generation: Generation) -> String {
    let remedy = match Firmware::default().read_system_bios(options.system_folder.as_deref(), generation) {
        Ok(()) => format!(
            "set franky_bios to system, so that it gets your {}, and load it again",
            bios_files(generation)[0].name
        ),
        Err(error) => format!("{error}, and set franky_bios to auto or system"),
    };
    format!("this program needs BASIC, which C-BIOS lacks; {remedy}")
}
