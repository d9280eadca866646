//! Works out a cartridge's mapper from its bytes, so that a patched or translated game works too.

use super::file::used_length;
use super::header::{ConvertedHeader, MsxHeader, has_codemasters_header};
use super::scan::{Scan, count_stores};
use super::{Finding, Mapper, Placement, titles};
use crate::cpu::KIB;

fn contains(rom: &[u8], bytes: &[u8]) -> bool {
    rom.windows(bytes.len()).any(|window| window == bytes)
}

pub fn master_system_mapper(rom: &[u8], scan: &Scan) -> Finding<Mapper> {
    if has_codemasters_header(rom) && scan.stores(|address| address == 0xFFFF) == 0 {
        return Finding::known(Mapper::Codemasters, "it has Codemasters' header");
    }
    if rom.len() <= 48 * KIB {
        return Finding::known(Mapper::Sega, "it fits without switching banks");
    }
    if rom[..16].iter().all(|&byte| byte == rom[0]) && rom[rom.len() - 8 * KIB] == 0xF3 {
        return Finding::guess(Mapper::KoreanNemesis, "its start-up code is in the last 8 KiB");
    }
    let reached = |addresses: &[u16]| scan.stores(|address| addresses.contains(&address));
    let (sega, has_ram) = (reached(&[0xFFFE, 0xFFFF]), reached(&[0xFFFC]) > 0);
    // Some Korean games set up Sega's mapper too, once, and never use it.
    let [anywhere_sega, anywhere_korean] = count_stores(rom, [0xFFFF, 0xA000]);
    let (mapper, reason) = if reached(&[0x6000]) > 0 && reached(&[0x4000, 0x8000, 0xA000]) > 0 {
        (Mapper::Janggun, "its code stores to 6000h and the other 8 KiB windows")
    } else if reached(&[1, 2, 3]) > sega {
        (Mapper::KoreanMsx, "its code stores to 0001h-0003h")
    } else if (reached(&[0xA000]) > sega && !has_ram)
        || (sega <= 2 && anywhere_korean > 2 * anywhere_sega + 4)
    {
        (Mapper::Korean, "its code stores to A000h")
    } else if sega == 0 && !has_ram && reached(&[0x4000, 0x8000]) > 0 {
        (Mapper::Codemasters, "its code stores to 4000h or 8000h, and not to FFFFh")
    } else if sega > 0 {
        return Finding::known(Mapper::Sega, "its code stores to FFFEh or FFFFh");
    } else {
        (Mapper::Sega, "nothing points to another")
    };
    Finding::guess(mapper, reason)
}

pub fn sg1000_mapper(rom: &[u8], scan: &Scan) -> Finding<Mapper> {
    let stores = |range: std::ops::Range<u16>| scan.stores(|address| range.contains(&address));
    // RAM can be only where the ROM is blank, or absent.
    let is_blank = |part: &[u8]| part.iter().filter(|&&byte| byte != part[0]).count() < part.len() / 16;
    if used_length(rom) > 48 * KIB {
        Finding::guess(Mapper::Sega, "it is too large to fit without a mapper")
    } else if stores(0x2000..0x4000) > if rom.get(0x2000..0x4000).is_none_or(is_blank) { 0 } else { 7 } {
        Finding::guess(Mapper::Taiwan2000, "its code stores to 2000h-3FFFh")
    } else if stores(0x8000..0xC000) > 0 && used_length(rom) <= 32 * KIB {
        Finding::guess(Mapper::SgCastle, "its code stores to 8000h-BFFFh")
    } else {
        Finding::guess(Mapper::TaiwanC000, "8 KiB of RAM suit programs written for 1, 2 or 8")
    }
}

pub fn msx_mapper(rom: &[u8], checksum: u32) -> Finding<Mapper> {
    if let Some(header) = ConvertedHeader::find(rom) {
        return Finding::known(header.mapper(), "it was made by franky convert");
    }
    if contains(&rom[..rom.len().min(8 * KIB)], b"SMS2ROM MSX Rom Loader") {
        return Finding::known(Mapper::Ascii8, "it was made by SMS2ROM");
    }
    let declared = match rom.get(16..24) {
        Some(b"ROM_ASC8") => Some(Mapper::Ascii8),
        Some(b"ROM_AS16") => Some(Mapper::Ascii16),
        Some(b"ROM_KON4") => Some(Mapper::Konami),
        Some(b"ROM_KON5") => Some(Mapper::KonamiScc),
        _ => None,
    };
    if let Some(mapper) = declared {
        return Finding::known(mapper, "it names its mapper after the header");
    }
    if rom.len() <= 48 * KIB || (used_length(rom) <= 64 * KIB && !rom.starts_with(b"AB")) {
        return Finding::known(Mapper::Plain, "it fits in its slot");
    }
    let (mapper, votes) = vote(rom);
    if votes < 2 && used_length(rom) <= 64 * KIB && (votes == 0 || rom.len() <= 64 * KIB) {
        return Finding::guess(Mapper::Plain, "it fits in its slot, and does not seem to switch banks");
    }
    // `LD A,n` and a store to the register of the window at 8000h or A000h.
    let selects = |bank: usize| {
        u8::try_from(bank)
            .is_ok_and(|bank| [0x70, 0x78].iter().any(|&page| contains(rom, &[0x3E, bank, 0x32, 0x00, page])))
    };
    let is_listed = titles::HAVE_MSX_BATTERY.contains(&checksum);
    let size = rom.len().next_power_of_two();
    let with_battery = "its stores fit this mapper best, and it selects battery RAM";
    match mapper {
        Mapper::Ascii8 if (1..4).any(|part| selects(size / (8 * KIB) + part)) => {
            Finding::guess(Mapper::Koei32, with_battery)
        }
        Mapper::Ascii8 if is_listed || selects(size / (8 * KIB)) => {
            Finding::guess(Mapper::Ascii8Sram, with_battery)
        }
        Mapper::Ascii16 if is_listed || (size <= 256 * KIB && selects(0x10)) => {
            Finding::guess(Mapper::Ascii16Sram, with_battery)
        }
        _ => Finding::guess(mapper, "its stores fit this mapper best"),
    }
}

/// Each store is a vote for the mappers that have a register at its address.
fn vote(rom: &[u8]) -> (Mapper, usize) {
    let [at_4000, at_8000, at_a000, at_5000, at_9000, at_b000, at_6800, at_7800, at_77ff, at_6000, at_7000] =
        count_stores(
            rom,
            [0x4000, 0x8000, 0xA000, 0x5000, 0x9000, 0xB000, 0x6800, 0x7800, 0x77FF, 0x6000, 0x7000],
        );
    // The last of equals wins. ASCII8 gives up a vote, as it would get all of ASCII16's.
    let votes = [
        (
            Mapper::Ascii8,
            (at_6000 + at_7000 + at_6800 + at_7800).saturating_sub(usize::from(at_6800 == 0 || at_7800 == 0)),
        ),
        (Mapper::Ascii16, at_6000 + at_7000 + at_77ff),
        (Mapper::Konami, at_4000 + at_6000 + at_8000 + at_a000),
        (Mapper::KonamiScc, at_5000 + at_7000 + at_9000 + at_b000),
    ];
    // Stores to the two shared addresses alone are ASCII16's whole set, and only a part of the others'.
    let best = votes.into_iter().max_by_key(|&(_, votes)| votes).unwrap_or((Mapper::Plain, 0));
    if best.1 == at_6000 + at_7000 { (Mapper::Ascii16, best.1) } else { best }
}

pub fn placement(rom: &[u8], header: Option<MsxHeader>) -> Placement {
    let used = used_length(rom);
    let entry_page = header.map_or(1, |header| header.page());
    let page = match header {
        // BASIC would run its program once for each page that shows it.
        Some(header) if header.needs_basic() && header.offset == 0 && used <= 16 * KIB => {
            return Placement::Once { page: entry_page };
        }
        Some(header) if header.offset != 0 => usize::from(entry_page == 2 && used <= 32 * KIB),
        _ if rom.len() <= 16 * KIB || entry_page == 0 || used > 48 * KIB => 0,
        _ if entry_page == 2 && used <= 16 * KIB => 2,
        _ => 1,
    };
    if rom.len() <= 32 * KIB {
        Placement::Repeated { page, size: rom.len().next_power_of_two().max(8 * KIB) }
    } else {
        Placement::Once { page }
    }
}
