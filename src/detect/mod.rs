//! Works out what a file is, and what it needs. Every question goes by one order of evidence:
//!
//! 1. the user's option,
//! 2. the table of titles,
//! 3. a signature in the ROM,
//! 4. a tag in the file's name,
//! 5. a valid header,
//! 6. the file's ending,
//! 7. a guess from the code, which may be tried for a moment.

mod disk_start;
mod disks;
mod file;
mod generation;
mod market;
mod msx_mapper;
mod name;
mod placement;
mod scan;
mod sega_mapper;
mod signature;
mod system;
mod tapes;
#[cfg(test)]
mod tests;
mod titles;
mod trial;

use std::path::Path;

pub use disk_start::DiskStart;
pub use disks::{DiskKind, NO_ROM, disk_rom};
pub use file::{ContentError, SIZE_LIMIT};
pub use tapes::{empty_slot_for_tape, is_tape};

use name::Name;
use scan::Scan;
use signature::Signature;
use titles::Title;

use crate::cartridge::{Content, Finding, Generation, Mapper, MsxHeader, SegaHeader, System};
use crate::chips::Revision;
use crate::choice::Choice;

pub const KNOWN_TITLE: &str = "it is a known title";
const TAGGED: &str = "of a tag in its name";

/// The options that decide what else is looked for.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    pub system: Option<System>,
    pub generation: Option<Generation>,
    pub mapper: Option<Mapper>,
}

/// All that can be seen without running the ROM.
struct Evidence<'a> {
    rom: &'a [u8],
    title: Option<Title>,
    signature: Option<Signature>,
    name: Name,
    sega_header: Option<SegaHeader>,
    msx_header: Option<MsxHeader>,
    /// The code that a Sega console would reach.
    sega_code: Scan,
}

pub fn recognise(file: &[u8], path: Option<&Path>, overrides: Overrides) -> Result<Content, ContentError> {
    file::check_size(file)?;
    if let Some(kind) = DiskKind::of(file, path) {
        return Err(ContentError::NoCartridge(kind.description()));
    }
    let (rom, dropped) = file::clean(file);
    let checksum = crc32fast::hash(rom);
    let evidence = Evidence {
        rom,
        // The lists have some titles as overdumps.
        title: titles::find(checksum).or_else(|| titles::find(crc32fast::hash(file))),
        signature: Signature::find(rom),
        name: Name::of(path),
        sega_header: SegaHeader::find(rom),
        msx_header: MsxHeader::find(rom),
        sega_code: Scan::from_sega_vectors(rom),
    };
    let mut doubts = Vec::new();
    let system = match overrides.system {
        Some(system) => Finding::known(system, "franky_system says so"),
        None => system::find(&evidence, file, &mut doubts)?,
    };
    let is_msx = system.value == System::Msx;
    let evidence = evidence.about(is_msx);
    let title = evidence.title;
    if title.is_some_and(|title| title.is_unsupported) {
        doubts.push(
            "this cartridge has hardware that Franky lacks, and may not run: if so, use another core".into(),
        );
    }

    let stated_mapper =
        overridden_mapper(overrides, is_msx, &mut doubts).or_else(|| stated_mapper(&evidence, is_msx));
    let mut content = Content {
        rom: rom.into(),
        dropped,
        doubts,
        checksum,
        system,
        generation: Finding::guess(Generation::Msx1, "it needs only the card"),
        mapper: stated_mapper.unwrap_or(Finding::guess(Mapper::Plain, "")),
        placement: placement::find(&evidence),
        region: market::region(&evidence),
        console: market::console(&evidence),
        revision: revision(title),
        controller: title.and_then(|title| title.controller),
        has_two_controllers: title.is_some_and(|title| title.has_two_controllers),
        gun_lag: title.and_then(|title| title.gun_lag),
        ram_at_power_on: title.map_or(0, |title| title.ram_at_power_on),
        may_save: false,
        needs_basic: evidence.msx_header.is_some_and(|header| header.needs_basic()),
        only_returns: false,
        sega_header: evidence.sega_header,
        msx_header: evidence.msx_header,
    };
    if is_msx {
        let stated = generation::stated(&evidence);
        let trials =
            &mut trial::MsxTrials::new(&content, stated.map_or(Generation::Msx2Plus, |stated| stated.value));
        content.mapper = stated_mapper.unwrap_or_else(|| msx_mapper::guess(&evidence, trials));
        let mapper = content.mapper.value;
        content.generation = match overrides.generation {
            Some(generation) => Finding::known(generation, "franky_machine says so"),
            None => stated.unwrap_or_else(|| generation::guess(rom, trials.run(mapper))),
        };
        content.only_returns = !content.needs_basic && trials.run(mapper).only_returns;
        content.needs_basic |= trials.run(mapper).needs_basic;
        content.may_save = content.mapper.value.battery_size() > 0;
    } else {
        content.mapper = stated_mapper.unwrap_or_else(|| sega_mapper::guess(&evidence, &content));
        content.may_save = title.is_some_and(|title| title.has_battery) || sega_mapper::turns_ram_on(rom);
    }
    if content.mapper.value == Mapper::Codemasters && content.region.is_guess {
        content.region = market::CODEMASTERS_REGION;
    }
    Ok(content)
}

/// The cartridge for slot 2. The options for system and mapper speak of the first.
pub fn recognise_second(
    file: &[u8],
    path: Option<&Path>,
    generation: Option<Generation>,
) -> Result<Content, ContentError> {
    if is_tape(file, path) {
        return Err(ContentError::NotForSlot2("a tape"));
    }
    match recognise(file, path, Overrides { generation, ..Overrides::default() }) {
        Ok(content) if content.system.value == System::Msx => Ok(content),
        Ok(_) => Err(ContentError::NotForSlot2("not known as an MSX's")),
        Err(ContentError::NoCartridge(kind)) => Err(ContentError::NotForSlot2(kind)),
        Err(error) => Err(ContentError::InSlot2(error.into())),
    }
}

impl Evidence<'_> {
    /// Drops what speaks of the other kind of machine.
    fn about(self, is_msx: bool) -> Self {
        Self {
            title: self.title.filter(|title| (title.system == System::Msx) == is_msx),
            signature: self.signature.filter(|signature| signature.mapper.is_for_msx() == is_msx),
            sega_header: self.sega_header.filter(|_| !is_msx),
            msx_header: self.msx_header.filter(|_| is_msx),
            ..self
        }
    }
}

fn overridden_mapper(
    overrides: Overrides,
    is_msx: bool,
    doubts: &mut Vec<String>,
) -> Option<Finding<Mapper>> {
    let mapper = overrides.mapper?;
    if mapper.is_for_msx() != is_msx {
        doubts.push(format!(
            "franky_mapper = {} is for another system, and is ignored: set it to auto",
            mapper.name()
        ));
        return None;
    }
    Some(Finding::known(mapper, "franky_mapper says so"))
}

fn stated_mapper(evidence: &Evidence, is_msx: bool) -> Option<Finding<Mapper>> {
    if let Some(mapper) = evidence.title.and_then(|title| title.mapper) {
        Some(Finding::known(mapper, KNOWN_TITLE))
    } else if let Some(signature) = evidence.signature {
        Some(Finding::known(signature.mapper, signature.reason))
    } else {
        evidence.name.msx_mapper().filter(|_| is_msx).map(|mapper| Finding::known(mapper, TAGGED))
    }
}

fn revision(title: Option<Title>) -> Finding<Revision> {
    if title.is_some_and(|title| title.needs_5124) {
        Finding::known(Revision::Sega5124, "this title is known to need it")
    } else {
        Finding::guess(Revision::Sega5246, "it runs nearly everything")
    }
}
