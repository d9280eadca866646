//! Guesses a Sega cartridge's mapper from its code, so that a patched or translated game works too.

use super::file::used_length;
use super::scan::store_patterns;
use super::{Evidence, trial};
use crate::cartridge::{Content, Finding, Mapper, System};
use crate::cpu::KIB;

pub fn guess(evidence: &Evidence, content: &Content) -> Finding<Mapper> {
    if content.system.value == System::Sms { master_system(evidence, content) } else { sg1000(evidence) }
}

fn master_system(evidence: &Evidence, content: &Content) -> Finding<Mapper> {
    let rom = evidence.rom;
    if rom.len() <= 48 * KIB {
        return Finding::known(Mapper::SegaPlain, "it fits without switching banks");
    }
    if rom[..16].iter().all(|&byte| byte == rom[0]) && rom[rom.len() - 8 * KIB] == 0xF3 {
        return Finding::guess(Mapper::KoreanNemesis, "its start-up code is in the last 8 KiB");
    }
    let has_segas_stores = evidence.sega_code.stores(|address| address >= 0xFFFE) > 0;
    match other_mapper(evidence) {
        None if has_segas_stores => Finding::known(Mapper::Sega, "its code stores to FFFEh or FFFFh"),
        None => Finding::guess(Mapper::Sega, "nothing points to another"),
        Some(other) if other.value != Mapper::Janggun && needs_segas_mapper(content, other.value) => {
            Finding::guess(Mapper::Sega, "it runs best with that one")
        }
        Some(other) => other,
    }
}

fn other_mapper(evidence: &Evidence) -> Option<Finding<Mapper>> {
    let reached = |addresses: &[u16]| evidence.sega_code.stores(|address| addresses.contains(&address));
    let anywhere = |wanted| store_patterns(evidence.rom).filter(|&(_, address)| address == wanted).count();
    let sega = reached(&[0xFFFE, 0xFFFF]);
    let has_ram = reached(&[0xFFFC]) > 0;
    let (mapper, reason) = if reached(&[0x6000]) > 0 && reached(&[0x4000, 0x8000, 0xA000]) > 0 {
        (Mapper::Janggun, "its code stores to 6000h and the other 8 KiB windows")
    } else if reached(&[1, 2, 3]) > sega {
        (Mapper::KoreanMsx, "its code stores to 0001h-0003h")
    } else if (reached(&[0xA000]) > sega && !has_ram)
        || (sega <= 2 && anywhere(0xA000) > 2 * anywhere(0xFFFF) + 4)
    {
        (Mapper::Korean, "its code stores to A000h")
    } else if sega == 0 && !has_ram && reached(&[0x4000, 0x8000]) > 0 {
        (Mapper::Codemasters, "its code stores to 4000h or 8000h, and not to FFFFh")
    } else {
        return None;
    };
    Some(Finding::guess(mapper, reason))
}

/// Stray stores are common. Some Korean games set Sega's mapper up too, but only as it is at power-on.
fn needs_segas_mapper(content: &Content, other: Mapper) -> bool {
    let with_other = trial::run_sega(content, other);
    let with_segas = trial::run_sega(content, Mapper::Sega);
    let switches =
        |&(address, bank): &(u16, u8)| matches!((address, bank & 0x3F), (0xFFFE, 2..) | (0xFFFF, 3..));
    !with_segas.is_lost && (with_other.is_lost || with_segas.stores.iter().any(switches))
}

fn sg1000(evidence: &Evidence) -> Finding<Mapper> {
    let rom = evidence.rom;
    let stores = |range: std::ops::Range<u16>| evidence.sega_code.stores(|address| range.contains(&address));
    // RAM can be only where the ROM is blank, or absent.
    let is_blank = |part: &[u8]| part.iter().filter(|&&byte| byte != part[0]).count() < part.len() / 16;
    let strays_allowed = if rom.get(0x2000..0x4000).is_none_or(is_blank) { 0 } else { 7 };
    if used_length(rom) > 48 * KIB {
        Finding::guess(Mapper::Sega, "it is too large to fit without a mapper")
    } else if stores(0x2000..0x4000) > strays_allowed {
        Finding::guess(Mapper::Taiwan2000, "its code stores to 2000h-3FFFh")
    } else if stores(0x8000..0xC000) > 0 && used_length(rom) <= 32 * KIB {
        Finding::guess(Mapper::SgCastle, "its code stores to 8000h-BFFFh")
    } else {
        Finding::guess(Mapper::TaiwanC000, "8 KiB of RAM suit programs written for 1, 2 or 8")
    }
}

/// Whether any store to FFFCh may set bit 3. Most games only ever clear the register.
pub fn turns_ram_on(rom: &[u8]) -> bool {
    const RAM_ENABLED: u8 = 0x08;
    rom.windows(7).any(|code| match *code {
        [_, 0xAF, 0x32, 0xFC, 0xFF, ..] => false,
        [0x3E, value, 0x32, 0xFC, 0xFF, ..] | [_, _, 0x21, 0xFC, 0xFF, 0x36, value] => {
            value & RAM_ENABLED != 0
        }
        // LD (FFFCh),A, or LD HL,FFFCh and then SET 3,(HL), LD (HL),A or LD A,(HL).
        [_, _, 0x32, 0xFC, 0xFF, ..] | [_, _, 0x21, 0xFC, 0xFF, 0xCB | 0x77 | 0x7E, _] => true,
        _ => false,
    })
}
