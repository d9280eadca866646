//! What can be done with a file without running it.

use std::path::Path;

use crate::Error;
use crate::cartridge::{Finding, System};
use crate::choice::Choice;
use crate::convert::{Conversion, Method};
use crate::detect::{Overrides, recognise};

/// What a file was recognised as. Values are named as the core options name them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// A value of `franky_system`.
    pub system: Finding<&'static str>,
    /// A value of `franky_machine`, for an MSX cartridge.
    pub machine: Option<Finding<&'static str>>,
    /// A value of `franky_mapper`.
    pub mapper: Finding<&'static str>,
    /// A value of `franky_region`.
    pub region: Finding<&'static str>,
    /// A value of `franky_vdp`.
    pub video_chip: Finding<&'static str>,
    /// A value of `franky_console`, for a Master System cartridge.
    pub console: Option<Finding<&'static str>>,
    /// `light-phaser`, `paddle` or `sports-pad`, for a title that is known to be played with one.
    pub controller: Option<&'static str>,
    /// Whether it needs a BIOS with BASIC.
    pub needs_basic: bool,
    /// Why it may not run, each with a remedy.
    pub doubts: Vec<String>,
    /// The cartridge's header in words, if it has one.
    pub header: Option<String>,
    /// Whether the checksum in a Sega header is right. Nothing depends on it.
    pub header_checksum_is_right: Option<bool>,
    /// Of the ROM, without what was dropped.
    pub size: usize,
    /// The CRC-32 of those bytes.
    pub crc32: u32,
    /// Copier header, padding or overdump that the file had besides.
    pub dropped: Vec<String>,
}

/// Recognises a file as [`Emulator::load`](crate::Emulator::load) does.
///
/// # Errors
/// If it is no cartridge for this machine.
pub fn inspect(file: &[u8], path: Option<&Path>) -> Result<Info, Error> {
    let content = recognise(file, path, Overrides::default())?;
    Ok(Info {
        system: content.system.map(Choice::name),
        machine: (content.system.value == System::Msx).then(|| content.generation.map(Choice::name)),
        mapper: content.mapper.map(Choice::name),
        region: content.region.map(Choice::name),
        video_chip: content.revision.map(Choice::name),
        console: (content.system.value == System::Sms).then(|| content.console.map(Choice::name)),
        controller: content.controller.map(Choice::name),
        needs_basic: content.needs_basic,
        doubts: content.doubts,
        header: content
            .sega_header
            .map(|header| header.to_string())
            .or(content.msx_header.map(|header| header.to_string())),
        header_checksum_is_right: content
            .sega_header
            .map(|header| header.verified_size(&content.rom).is_some()),
        size: content.rom.len(),
        crc32: content.checksum,
        dropped: content.dropped,
    })
}

/// Makes an MSX cartridge of a Sega program. The same file always gives the same cartridge.
///
/// # Errors
/// If it is no Sega program, is too large, or switches 8 KB banks.
pub fn convert(file: &[u8], path: Option<&Path>, method: Method) -> Result<Conversion, Error> {
    let mut conversion = Conversion::of(recognise(file, path, Overrides::default())?, method)?;
    conversion.pad_for_file();
    Ok(conversion)
}
