//! Which MSX a cartridge needs. No header says. An MSX2+ runs nearly everything, so it is taken in doubt.

use super::trial::Outcome;
use super::{Evidence, KNOWN_TITLE, TAGGED};
use crate::cartridge::{ConvertedHeader, Finding, Generation};
use crate::cpu::KIB;

/// Code is looked for in so much of the ROM. In more, data would pass for it.
const SEARCHED: usize = 512 * KIB;

pub fn stated(evidence: &Evidence) -> Option<Finding<Generation>> {
    let known = |is_msx2, reason| {
        Some(Finding::known(if is_msx2 { Generation::Msx2Plus } else { Generation::Msx1 }, reason))
    };
    if let Some(title) = evidence.title {
        known(title.is_msx2, KNOWN_TITLE)
    } else if ConvertedHeader::find(evidence.rom).is_some() {
        known(false, "it was made by franky convert")
    } else if let Some(is_msx2) = evidence.name.says_msx2() {
        known(is_msx2, TAGGED)
    } else {
        match &*evidence.name.ending {
            "mx1" => known(false, "its name ends in .mx1"),
            "mx2" => known(true, "its name ends in .mx2"),
            _ => None,
        }
    }
}

/// `outcome` is that of a moment on an MSX2+.
pub fn guess(rom: &[u8], outcome: &Outcome) -> Finding<Generation> {
    if outcome.goes_beyond_msx1 {
        Finding::guess(Generation::Msx2Plus, "it turns on a screen mode that an MSX1 lacks")
    } else if has_code_for_msx2(&rom[..rom.len().min(SEARCHED)]) {
        Finding::guess(Generation::Msx2Plus, "it has code for the MSX2's video chip")
    } else if sets_80_columns(&rom[..rom.len().min(32 * KIB)]) {
        Finding::guess(Generation::Msx2Plus, "it has code that asks for 80 columns")
    } else {
        Finding::guess(Generation::Msx1, "it shows no need of more")
    }
}

/// CHGMOD with a new mode, or a write to the register that points into the palette or at another register.
fn has_code_for_msx2(rom: &[u8]) -> bool {
    rom.windows(5)
        .any(|code| matches!(code, [0x3E, 4..=8, 0xCD, 0x5F, 0x00] | [0x3E, 0x90 | 0x91, 0xD3, 0x99, _]))
}

/// `LD A,80` and a store to the BIOS's LINL40 or LINLEN, at once or in a routine. The code lies from 4000h.
fn sets_80_columns(code: &[u8]) -> bool {
    let stores_width = |code: &[u8]| matches!(code, [0x32, 0xAE | 0xB0, 0xF3, ..]);
    code.windows(5).any(|window| match *window {
        [0x3E, 80, 0xCD, low, high] => {
            let offset = u16::from_le_bytes([low, high]).wrapping_sub(0x4000);
            code.get(offset.into()..).is_some_and(stores_width)
        }
        [0x3E, 80, ..] => stores_width(&window[2..]),
        _ => false,
    })
}
