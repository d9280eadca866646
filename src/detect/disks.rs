//! Tells content for the disk drive from cartridges.

use std::path::Path;

use super::name::Name;
use super::{Evidence, Scan, file, generation, market, revision};
use crate::cartridge::{Content, Finding, Generation, Mapper, MsxHeader, Placement, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskKind {
    Image,
    Playlist,
    Program,
    Batch,
}

impl DiskKind {
    /// Programs and texts have no header, so the ending decides. An image is also known by its boot sector.
    pub fn of(file: &[u8], path: Option<&Path>) -> Option<Self> {
        match &*Name::of(path).ending {
            "com" if !file.is_empty() => Some(Self::Program),
            "bat" => Some(Self::Batch),
            "m3u" => Some(Self::Playlist),
            _ if file::is_archive(file) || file::has_header(file) => None,
            "dsk" => Some(Self::Image),
            "sms" => None,
            _ => file::has_boot_sector(file).then_some(Self::Image),
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Image => "a disk image",
            Self::Playlist => "a list of disks",
            Self::Program => "an MSX-DOS program",
            Self::Batch => "an MSX-DOS batch file",
        }
    }
}

/// For a machine whose cartridge slot stays empty.
pub const NO_ROM: &[u8] = &[0xFF];

/// The cartridge that runs such content.
pub fn disk_rom(rom: &[u8], path: &Path, generation: Option<Generation>) -> Content {
    stand_in(rom, Some(path), generation, Finding::known(Generation::Msx2Plus, "it is for the disk drive"))
}

/// The cartridge for content that is none. Only the content's name says anything of the machine.
pub(super) fn stand_in(
    rom: &[u8],
    path: Option<&Path>,
    generation: Option<Generation>,
    usual: Finding<Generation>,
) -> Content {
    let evidence = Evidence {
        rom,
        title: None,
        signature: None,
        name: Name::of(path),
        sega_header: None,
        msx_header: MsxHeader::find(rom),
        sega_code: Scan::from_sega_vectors(rom),
    };
    let tagged = generation::stated(&evidence).filter(|_| usual.is_guess);
    Content {
        rom: rom.into(),
        dropped: Vec::new(),
        doubts: Vec::new(),
        checksum: crc32fast::hash(rom),
        system: Finding::known(System::Msx, usual.reason),
        generation: generation.map_or(tagged.unwrap_or(usual), |generation| {
            Finding::known(generation, "franky_machine says so")
        }),
        mapper: Finding::known(Mapper::Plain, usual.reason),
        placement: Placement::Once { page: 1 },
        region: market::region(&evidence),
        console: market::console(&evidence),
        revision: revision(None),
        controller: None,
        has_two_controllers: false,
        gun_lag: None,
        ram_at_power_on: 0,
        may_save: true,
        needs_basic: false,
        only_returns: false,
        sega_header: None,
        msx_header: evidence.msx_header,
    }
}
