//! Tells tapes from cartridges.

use std::path::Path;

use super::name::Name;
use super::{ContentError, disks, file};
use crate::cartridge::{Content, Finding, Generation};
use crate::machine::tape::MARK;

pub fn is_tape(file: &[u8], path: Option<&Path>) -> bool {
    file.starts_with(&MARK)
        || (Name::of(path).ending == "cas" && !file::is_archive(file) && !file::has_header(file))
}

/// What stands for the cartridge while a tape plays. An MSX1 leaves a tape the most memory.
pub fn empty_slot_for_tape(
    file: &[u8],
    path: Option<&Path>,
    generation: Option<Generation>,
) -> Result<Content, ContentError> {
    const REASON: &str = "it is a tape";
    file::check_size(file)?;
    let content = disks::stand_in(disks::NO_ROM, path, generation, Finding::guess(Generation::Msx1, REASON));
    Ok(Content { checksum: crc32fast::hash(file), may_save: false, needs_basic: true, ..content })
}
