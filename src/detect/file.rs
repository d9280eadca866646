//! From a file as people keep it to the bytes of the ROM.

use crate::cartridge::{MsxHeader, SegaHeader};
use crate::cpu::KIB;
use crate::machine::tape;

/// What NEO-16 and ASCII16-X can hold.
pub const SIZE_LIMIT: usize = 64 * KIB * KIB;
const COPIER_HEADER: usize = 512;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ContentError {
    #[error("the file is empty: copy or download it again")]
    Empty,
    #[error(
        "the file is larger than 64 MiB, which no cartridge is: load a .rom, .mx1, .mx2, .sms or .sg file"
    )]
    TooLarge,
    #[error("the file is a {0} archive, not a ROM: unpack it and load what is inside")]
    Archive(&'static str),
    #[error("the file is {0}, not a ROM for this machine: load a .rom, .sms, .sg, .dsk, .cas or .com file")]
    NoRom(&'static str),
    #[error("the file is {0}, not a cartridge: open it with the core or with `franky run`")]
    NoCartridge(&'static str),
    #[error("the file is a Game Gear ROM, and the card has the Master System's chip: use a Game Gear core")]
    GameGear,
    #[error("the file for slot 2 cannot be used, because {0}")]
    InSlot2(Box<ContentError>),
    #[error(
        "the file for slot 2 is {0}: give an MSX cartridge there, and load anything else as the first file"
    )]
    NotForSlot2(&'static str),
    #[error("a Sega program has no second slot: load it alone")]
    NoSecondSlot,
}

const ARCHIVES: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "zip"),
    (b"7z\xBC\xAF", "7z"),
    (b"Rar!", "rar"),
    (b"\x1F\x8B\x08", "gzip"),
    (b"\xFD7zXZ", "xz"),
];

const OTHER_FILES: [(&[u8], &str); 10] = [
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"GIF8", "a picture"),
    (b"%PDF", "a document"),
    (b"\x7FELF", "a PC program"),
    (b"MZ\x90\x00", "a PC program"),
    (b"RIFF", "a recording"),
    (b"NES\x1A", "a NES game"),
    (b"FRANKYST", "a save state"),
    (b"RASTATE", "a save state"),
];

pub fn is_archive(file: &[u8]) -> bool {
    ARCHIVES.iter().any(|(start, _)| file.starts_with(start))
}

pub fn has_header(rom: &[u8]) -> bool {
    SegaHeader::find(rom).is_some() || MsxHeader::find(rom).is_some()
}

fn is_text(file: &[u8]) -> bool {
    let is_printable =
        |text: &str| text.chars().all(|letter| !letter.is_control() || letter.is_ascii_whitespace());
    let is_utf16 = || {
        file.starts_with(b"\xFF\xFE")
            && file[2..].chunks(2).all(|pair| pair[0] != 0 && pair.get(1) == Some(&0))
    };
    str::from_utf8(file).is_ok_and(is_printable) || is_utf16()
}

/// A boot sector starts with a PC's jump and gives 512 bytes a sector.
pub fn has_boot_sector(file: &[u8]) -> bool {
    matches!(file, [0xEB | 0xE9, _, _, _, _, _, _, _, _, _, _, 0, 2, ..])
}

pub fn has_size_of_disk(file: &[u8]) -> bool {
    matches!(file.len(), 368_640 | 737_280)
}

pub fn check_size(file: &[u8]) -> Result<(), ContentError> {
    match file.len() {
        0 => Err(ContentError::Empty),
        1..=SIZE_LIMIT => Ok(()),
        _ => Err(ContentError::TooLarge),
    }
}

pub fn refuse_what_is_no_rom(file: &[u8], ending: &str) -> Result<(), ContentError> {
    let starting = |kinds: &[(&[u8], &'static str)]| {
        kinds.iter().find(|kind| file.starts_with(kind.0)).map(|kind| kind.1)
    };
    if let Some(kind) = starting(&ARCHIVES) {
        Err(ContentError::Archive(kind))
    } else if is_text(file) {
        Err(ContentError::NoRom("text"))
    } else if file.starts_with(&tape::MARK) {
        Err(ContentError::NoCartridge("a tape image"))
    } else if has_header(without_copier_header(file)) {
        Ok(())
    } else if let Some(kind) = starting(&OTHER_FILES) {
        Err(ContentError::NoRom(kind))
    } else if ending == "cas" {
        Err(ContentError::NoCartridge("a tape image"))
    } else {
        Ok(())
    }
}

/// The length without the run of FFh, 00h or 1Ah that ends the ROM.
pub fn used_length(rom: &[u8]) -> usize {
    match rom.last() {
        Some(filler @ (0xFF | 0x00 | 0x1A)) => {
            rom.iter().rposition(|byte| byte != filler).map_or(0, |last| last + 1)
        }
        _ => rom.len(),
    }
}

/// The size alone cannot tell a copier's header from 512 bytes of padding, or from a homebrew ROM of any length.
fn without_copier_header(file: &[u8]) -> &[u8] {
    let Some((head, rest)) = file.split_at_checked(COPIER_HEADER).filter(|(_, rest)| !rest.is_empty()) else {
        return file;
    };
    let is_almost_blank =
        head[16..].iter().all(|&byte| byte == 0) && !matches!(head[0], 0xF3 | 0xC3 | 0x18 | 0x31 | 0xED);
    let is_copier_header = match (has_header(file), has_header(rest)) {
        (true, _) => false,
        (false, true) => true,
        _ if is_almost_blank && (rest[0] == 0xF3 || rest.len() % KIB == 0) => true,
        _ => rest.len() % (8 * KIB) == 0 && used_length(file) > rest.len(),
    };
    if is_copier_header { rest } else { file }
}

/// Drops a copier's header, padding and the repeats of an overdump, and says what it dropped.
pub fn clean(file: &[u8]) -> (&[u8], Vec<String>) {
    let mut dropped = Vec::new();
    let mut shorten = |rom: &mut &[u8], length: usize, what: &str| {
        if length < rom.len() {
            dropped.push(format!("{} bytes of {what}", rom.len() - length));
            *rom = &rom[..length];
        }
    };
    let mut rom = without_copier_header(file);
    let had_copier_header = rom.len() < file.len();

    // Blank banks can be part of a ROM, so they go only where the size is one that no chip has,
    // or the header's checksum vouches for a smaller one.
    let is_chip_size = |length: usize| length >= 8 * KIB && (length.is_power_of_two() || length == 48 * KIB);
    let used = used_length(rom);
    if !is_chip_size(rom.len()) && (!rom.len().is_multiple_of(8 * KIB) || MsxHeader::find(rom).is_none()) {
        let length = (used.next_multiple_of(8 * KIB)..=rom.len())
            .step_by(8 * KIB)
            .filter(|&length| is_chip_size(length))
            .last();
        shorten(&mut rom, length.unwrap_or(usize::MAX), "padding");
    }
    if let Some(size) =
        SegaHeader::find(rom).and_then(|header| header.verified_size(rom)).filter(|&size| size >= used)
    {
        shorten(&mut rom, size, "padding");
    }
    while rom.len() >= 16 * KIB
        && rom.len().is_multiple_of(16 * KIB)
        && rom[..rom.len() / 2] == rom[rom.len() / 2..]
    {
        let half = rom.len() / 2;
        shorten(&mut rom, half, "overdump");
    }
    if had_copier_header {
        dropped.insert(0, "a 512-byte copier header".into());
    }
    (rom, dropped)
}
