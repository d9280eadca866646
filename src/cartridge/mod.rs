//! Recognises content, and maps it.

mod blocks;
mod file;
mod guess;
mod header;
mod mapper;
mod msx;
mod scan;
mod sega;
#[cfg(test)]
mod tests;
mod titles;

use std::path::Path;

pub use blocks::CartridgeBlocks;
pub use file::{ContentError, SIZE_LIMIT};
pub use header::ConvertedHeader;
pub use mapper::Mapper;
pub use msx::{MsxCartridge, Placement};
pub use sega::{SegaCartridge, wrap_bank};

use file::Name;
use header::{MsxHeader, SegaHeader};
use scan::Scan;

use crate::chips::Revision;
use crate::cpu::KIB;
use crate::time::Region;

choices! {
    pub enum System {
        Msx = "msx", "MSX";
        Sms = "master-system", "Master System";
        Sg1000 = "sg-1000", "SG-1000";
    }
}

/// Something that was detected, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<T> {
    /// What was chosen.
    pub value: T,
    /// A clause that can follow "because".
    pub reason: &'static str,
    /// False where the content says so itself, or is a known title.
    pub is_guess: bool,
}

impl<T> Finding<T> {
    pub(crate) fn known(value: T, reason: &'static str) -> Self {
        Self { value, reason, is_guess: false }
    }

    pub(crate) fn guess(value: T, reason: &'static str) -> Self {
        Self { value, reason, is_guess: true }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Finding<U> {
        Finding { value: change(self.value), reason: self.reason, is_guess: self.is_guess }
    }
}

/// A clean ROM, and what it needs.
#[derive(Clone)]
pub struct Content {
    pub rom: Vec<u8>,
    /// What was dropped from the file.
    pub dropped: Vec<String>,
    pub checksum: u32,
    pub system: Finding<System>,
    pub mapper: Finding<Mapper>,
    pub region: Finding<Region>,
    pub revision: Finding<Revision>,
    pub sega_header: Option<SegaHeader>,
    pub msx_header: Option<MsxHeader>,
}

impl Content {
    /// The path is only a hint: what the bytes say beats it.
    pub fn recognise(file: &[u8], path: Option<&Path>) -> Result<Self, ContentError> {
        let name = Name::of(path);
        file::refuse_what_is_no_rom(file, &name)?;
        let (rom, dropped) = file::clean(file);
        let (checksum, scan) = (crc32fast::hash(rom), Scan::of(rom));
        let system = system(rom, &name, &scan)?;
        let is_msx = system.value == System::Msx;
        let (sega_header, msx_header) =
            (SegaHeader::find(rom).filter(|_| !is_msx), MsxHeader::find(rom).filter(|_| is_msx));
        let mapper = match (system.value, titles::sega_mapper(checksum)) {
            (System::Msx, _) => guess::msx_mapper(rom, checksum),
            (_, Some(mapper)) => Finding::known(mapper, "it is a known title"),
            (System::Sms, None) => guess::master_system_mapper(rom, &scan),
            (System::Sg1000, None) => guess::sg1000_mapper(rom, &scan),
        };
        let revision = match titles::NEED_315_5124.contains(&checksum) {
            true => Finding::known(Revision::Sega5124, "this title is known to need it"),
            false => Finding::guess(Revision::Sega5246, "it runs nearly everything"),
        };
        let region = region(checksum, sega_header, mapper.value, &name);
        Ok(Self {
            rom: rom.into(),
            dropped,
            checksum,
            system,
            mapper,
            region,
            revision,
            sega_header,
            msx_header,
        })
    }

    /// The cartridge that the converter made of this content.
    pub fn converted(&self, rom: Vec<u8>, mapper: Mapper) -> Self {
        let (system, mapper) = (self.system.map(|_| System::Msx), Finding::known(mapper, "it was converted"));
        Self {
            msx_header: MsxHeader::find(&rom),
            rom,
            system,
            mapper,
            sega_header: None,
            dropped: Vec::new(),
            ..*self
        }
    }

    pub fn placement(&self) -> Placement {
        guess::placement(&self.rom, self.msx_header)
    }

    /// Names the content in a state. Blank space at the end is left out, as padding may have survived.
    pub fn identity(&self) -> u32 {
        let last = self.rom.iter().rposition(|byte| !matches!(byte, 0x00 | 0xFF | 0x1A));
        crc32fast::hash(&self.rom[..last.map_or(0, |last| last + 1)])
    }
}

fn system(rom: &[u8], name: &Name, scan: &Scan) -> Result<Finding<System>, ContentError> {
    let (sega_header, msx_header) = (SegaHeader::find(rom), MsxHeader::find(rom));
    let drives_sega_video = scan.uses_port(|port, _| matches!(port, 0xBE | 0xBF));
    // A converted cartridge holds the Sega header too, and a Korean port of an MSX game the MSX one.
    if msx_header.is_some_and(|header| header.offset == 0 || (sega_header.is_none() && !drives_sega_video)) {
        return Ok(Finding::known(System::Msx, "it has an MSX cartridge header"));
    }
    // Master System homebrew sometimes has a Game Gear's market code, so the ending or the code must agree.
    let uses_game_gear_ports = scan.uses_port(|port, writes| port == if writes { 0x06 } else { 0x00 });
    let is_game_gear = match sega_header {
        Some(header) => header.is_game_gear() && (name.ending == "gg" || uses_game_gear_ports),
        None => name.ending == "gg",
    };
    if is_game_gear {
        return Err(ContentError::GameGear);
    }
    let needs_master_system = file::used_length(rom) > 48 * KIB
        || scan.stores(|address| address >= 0xFFFC) > 0
        || scan
            .uses_port(|port, writes| matches!((port, writes), (0x3E | 0x3F, true) | (0x7E | 0x7F, false)));
    Ok(match (&*name.ending, sega_header) {
        // SG-1000 homebrew often has the header, so that a Master System will start it.
        ("sg", Some(_)) if !needs_master_system => Finding::known(System::Sg1000, "its name ends in .sg"),
        (_, Some(_)) => Finding::known(System::Sms, "it has a Sega header"),
        ("sg", None) if file::used_length(rom) <= 48 * KIB => {
            Finding::known(System::Sg1000, "its name ends in .sg")
        }
        ("sms", None) => Finding::known(System::Sms, "its name ends in .sms"),
        ("rom" | "mx1", None) if !drives_sega_video => Finding::guess(System::Msx, "of its name's ending"),
        _ if needs_master_system || !drives_sega_video => Finding::guess(System::Sms, "it has no MSX header"),
        _ => Finding::guess(
            System::Sg1000,
            "it drives Sega's video ports, and nothing that only a Master System has",
        ),
    })
}

fn region(checksum: u32, header: Option<SegaHeader>, mapper: Mapper, name: &Name) -> Finding<Region> {
    const NTSC_TAGS: [&str; 14] =
        ["usa", "u", "us", "japan", "j", "jp", "korea", "kr", "brazil", "world", "ue", "ju", "ntsc", "60hz"];
    const PAL_TAGS: [&str; 13] = [
        "europe",
        "e",
        "eu",
        "eur",
        "uk",
        "australia",
        "france",
        "germany",
        "italy",
        "spain",
        "netherlands",
        "pal",
        "50hz",
    ];
    // A European game that was also sold in Brazil, which is 60 Hz, was still made for 50.
    let has_tag = |tags: &[&str]| name.tags().any(|tag| tags.contains(&tag));
    let is_also_ntsc = name.tags().any(|tag| tag != "brazil" && NTSC_TAGS.contains(&tag));
    if titles::NEED_PAL.contains(&checksum) {
        Finding::known(Region::Pal, "this title is known to need it")
    } else if has_tag(&PAL_TAGS) && !is_also_ntsc {
        Finding::known(Region::Pal, "of a tag in its name")
    } else if has_tag(&NTSC_TAGS) {
        Finding::known(Region::Ntsc, "of a tag in its name")
    } else if header.is_some_and(|header| header.is_japanese()) {
        Finding::known(Region::Ntsc, "its header says Japan")
    } else if mapper == Mapper::Codemasters {
        Finding::guess(Region::Pal, "Codemasters' games were made for Europe")
    } else {
        Finding::guess(Region::Ntsc, "nothing says otherwise")
    }
}
