//! Which machine a ROM is for.

use super::file::{self, ContentError};
use super::scan::Scan;
use super::{Evidence, KNOWN_TITLE, TAGGED};
use crate::cartridge::{Finding, MsxHeader, System};
use crate::cpu::KIB;

pub fn find(
    evidence: &Evidence,
    file: &[u8],
    doubts: &mut Vec<String>,
) -> Result<Finding<System>, ContentError> {
    if let Some(title) = evidence.title {
        return Ok(Finding::known(title.system, KNOWN_TITLE));
    }
    file::refuse_what_is_no_rom(file, &evidence.name.ending)?;
    if let Some(signature) = evidence.signature.filter(|signature| signature.mapper.is_for_msx()) {
        return Ok(Finding::known(System::Msx, signature.reason));
    }
    if evidence.name.msx_mapper().is_some() && !has_sega_ending(evidence) {
        return Ok(Finding::known(System::Msx, TAGGED));
    }
    if evidence.msx_header.is_some_and(|header| is_valid(header, evidence)) {
        return Ok(Finding::known(System::Msx, "it has an MSX cartridge header"));
    }

    // Master System homebrew sometimes has a Game Gear's market code.
    let says_game_gear = evidence.sega_header.map(|header| header.is_game_gear());
    if evidence.name.ending == "gg" && says_game_gear != Some(false) {
        return Err(ContentError::GameGear);
    }
    let uses_game_gear_ports =
        evidence.sega_code.uses_port(|port, writes| port == if writes { 0x06 } else { 0x00 });
    if says_game_gear == Some(true) && uses_game_gear_ports {
        doubts
            .push("this seems to be a Game Gear ROM: if its colours are wrong, use a Game Gear core".into());
    }
    if evidence.sega_header.is_none() && file::has_size_of_disk(file) {
        doubts.push("this file has the size of a disk image: if it is one, end its name in .dsk".into());
    }
    Ok(without_msx_header(evidence))
}

fn has_sega_ending(evidence: &Evidence) -> bool {
    matches!(&*evidence.name.ending, "sms" | "sg" | "sc")
}

fn has_msx_ending(evidence: &Evidence) -> bool {
    matches!(&*evidence.name.ending, "rom" | "mx1" | "mx2")
}

fn drives_sega_video(evidence: &Evidence) -> bool {
    evidence.sega_code.uses_port(|port, _| matches!(port, 0xBE | 0xBF))
}

/// "AB" is also two harmless instructions, and Korean ports of MSX games keep the whole header.
/// So the signs for each machine are weighed.
fn is_valid(header: MsxHeader, evidence: &Evidence) -> bool {
    let weight =
        |signs: [(bool, u32); 3]| signs.iter().map(|&(holds, weight)| u32::from(holds) * weight).sum::<u32>();
    let code = Scan::from_msx_header(evidence.rom, header);
    let uses_msx_ports = code.uses_port(|port, _| matches!(port, 0x98 | 0x99 | 0xA0..=0xAB));
    let for_msx = weight([(header.is_tidy, 2), (uses_msx_ports, 2), (has_msx_ending(evidence), 1)]);
    let for_sega = weight([
        (evidence.sega_header.is_some(), 2),
        (drives_sega_video(evidence), 2),
        (has_sega_ending(evidence), 1),
    ]);
    for_msx >= for_sega
}

fn without_msx_header(evidence: &Evidence) -> Finding<System> {
    let code = &evidence.sega_code;
    let is_small = file::used_length(evidence.rom) <= 48 * KIB;
    let needs_master_system = !is_small
        || code.stores(|address| address >= 0xFFFC) > 0
        || code
            .uses_port(|port, writes| matches!((port, writes), (0x3E | 0x3F, true) | (0x7E | 0x7F, false)));
    // SG-1000 homebrew often has the header, so that a Master System will start it.
    let may_be_older = if evidence.sega_header.is_some() { !needs_master_system } else { is_small };
    match &*evidence.name.ending {
        "sg" if may_be_older => Finding::known(System::Sg1000, "its name ends in .sg"),
        "sc" if may_be_older => Finding::known(System::Sc3000, "its name ends in .sc"),
        _ if evidence.sega_header.is_some() => Finding::known(System::Sms, "it has a Sega header"),
        "sms" => Finding::known(System::Sms, "its name ends in .sms"),
        _ if has_msx_ending(evidence) && !drives_sega_video(evidence) => {
            Finding::guess(System::Msx, "of its name's ending")
        }
        _ if needs_master_system || !drives_sega_video(evidence) => {
            Finding::guess(System::Sms, "it has no MSX header")
        }
        _ => Finding::guess(
            System::Sg1000,
            "it drives Sega's video ports, and nothing that only a Master System has",
        ),
    }
}
