//! Chooses the BIOS, and with it the machine.

use std::path::Path;

use super::Message;
use crate::Error;
use crate::cartridge::{Content, ConvertedHeader, Generation};
use crate::choice::Choice;
use crate::detect::NO_ROM;
use crate::error::Cause;
use crate::machine::BiosKind;
use crate::machine::msx::firmware::{Firmware, has_c_bios};
use crate::machine::msx::system_folder::{BiosError, KANJI, KANJI_DRIVER, RomFile, bios_files};
use crate::options::{BiosSource, Options};

pub struct Chosen {
    pub firmware: Firmware,
    pub kind: BiosKind,
    pub generation: Generation,
    pub candidates: &'static [Generation],
}

/// The machines that will do, best first.
fn candidates(options: &Options, content: &Content) -> &'static [Generation] {
    use Generation::*;
    match (options.machine, content.generation.value) {
        (Some(Msx1), _) => &[Msx1],
        (Some(Msx2), _) => &[Msx2],
        (Some(Msx2Plus), _) => &[Msx2Plus],
        (Some(TurboR), _) => &[TurboR],
        (None, Msx1) if content.needs_basic => &[Msx1, Msx2, Msx2Plus],
        (None, Msx1) => &[Msx1],
        // A BASIC compiler puts its code for the MSX2 into every program.
        (None, _) if content.needs_basic && content.generation.is_guess => &[Msx2Plus, Msx2, Msx1],
        (None, _) => &[Msx2Plus, Msx2],
    }
}

/// The first of the machines whose ROMs are all there. With it comes what is wrong with a set before it that
/// the user has begun; or, if no set is whole or begun, what the first lacks.
fn look_for_roms(folder: Option<&Path>, machines: &[Generation]) -> (Option<Generation>, Option<BiosError>) {
    let (mut absence, mut fault) = (None, None);
    for &machine in machines {
        match Firmware::default().read_system_bios(folder, machine) {
            Ok(()) => return (Some(machine), fault),
            Err(error) if bios_files(machine).iter().any(|file| file.is_in(folder)) => {
                fault = fault.or(Some(error));
            }
            Err(error) => absence = absence.or(Some(error)),
        }
    }
    (None, fault.or(absence))
}

pub fn choose(options: &Options, content: &Content, messages: &mut Vec<Message>) -> Result<Chosen, Error> {
    let folder = options.system_folder.as_deref();
    let mut firmware = Firmware::default();
    // The user's ROMs are read even when they are not asked for, so that a state saved with them can be adopted.
    for &(generation, ..) in Generation::ALL {
        _ = firmware.read_system_bios(folder, generation);
    }
    let candidates = candidates(options, content);
    let wants_system = options.bios.map_or(content.needs_basic, |source| source == BiosSource::System);

    let best = candidates[0];
    let (kind, generation) = match look_for_roms(folder, candidates) {
        (Some(generation), fault) if wants_system || !has_c_bios() => {
            let instead = bios_files(generation)[0].name;
            messages
                .extend(fault.map(|error| Message::warning(format!("{error}. {instead} is used instead"))));
            (BiosKind::System, generation)
        }
        (None, _) if !has_c_bios() && ConvertedHeader::find(&content.rom).is_some() => {
            (BiosKind::Starter, best)
        }
        (None, Some(error)) if !has_c_bios() => return Err(Cause::NoBios(error).into()),
        (None, Some(error)) if wants_system && !content.needs_basic => {
            messages.push(Message::warning(format!("{error}. C-BIOS is used instead")));
            (BiosKind::BuiltIn, best)
        }
        _ => (BiosKind::BuiltIn, best),
    };
    if content.needs_basic && firmware.roms(kind, generation).is_some_and(|roms| roms.is_c_bios()) {
        let advice = how_to_get_basic(options, candidates);
        // With no code of its own it cannot even start.
        if content.rom[..] == *NO_ROM || content.msx_header.is_some_and(|header| header.needs_basic()) {
            return Err(Cause::NeedsBasic(advice).into());
        }
        messages.push(Message::warning(advice));
    }
    let mut optional = |file: &RomFile| {
        file.read(folder, false).unwrap_or_else(|error| {
            messages.extend((!error.is_absence()).then(|| Message::warning(error.to_string())));
            Vec::new()
        })
    };
    if generation != Generation::Msx1 {
        firmware.kanji = optional(&KANJI);
    }
    if generation >= Generation::Msx2Plus {
        firmware.kanji_driver = optional(&KANJI_DRIVER);
    }
    Ok(Chosen { firmware, kind, generation, candidates })
}

pub fn how_to_get_basic(options: &Options, candidates: &[Generation]) -> String {
    let remedy = match look_for_roms(options.system_folder.as_deref(), candidates) {
        (None, Some(error)) => format!("{error}, and set franky_bios to auto or system"),
        (found, _) => format!(
            "set franky_bios to system, so that it gets your {}, and load it again",
            bios_files(found.unwrap_or(candidates[0]))[0].name
        ),
    };
    format!("this program needs BASIC, which C-BIOS lacks; {remedy}")
}
